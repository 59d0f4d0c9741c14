"""The shared library. ctypes releases the GIL during every call."""

from __future__ import annotations

import ctypes
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]

ROW_MAJOR, COL_MAJOR = 101, 102
NO_TRANSPOSE, TRANSPOSE = 111, 112
BY_INDEX, BY_VALUE = 121, 122
TRIDIAGONAL, PERIODIC, LOWER_BAND, UPPER_BAND, HERMITIAN_TRIDIAGONAL = 131, 132, 133, 134, 135
PENCIL, UNSYMMETRIC_TRIDIAGONAL = 136, 137
HERMITIAN_PERIODIC, HERMITIAN_LOWER_BAND, HERMITIAN_UPPER_BAND = 138, 139, 140
PERIODIC_BAND, HERMITIAN_PERIODIC_BAND = 143, 144
UPPER, LOWER, UPPER_WIDE, LOWER_TALL = 141, 142, 145, 146

_ROLE_BLAS = 151

# An imaginary part on a diagonal is noise up to this many rounding errors of the largest entry.
# More would let long sums pass, and hide a small loss or gain that was meant.
_NOISE = 100

_SONAME = "libtristar.so.0"
_ERRORS: dict[int, type[Exception]] = {1: ValueError, 2: ValueError, 3: MemoryError, 8: OSError}


def _locate() -> str:
    """TRISTAR_LIBRARY, or the library inside or installed with this package, or the system's."""
    if os.environ.get("TRISTAR_LIBRARY"):
        return os.environ["TRISTAR_LIBRARY"]
    bundled = Path(__file__).with_name(_SONAME)
    if bundled.exists():
        return str(bundled)
    note = Path(__file__).with_name("libdir.txt")
    if note.exists():
        installed = Path(os.fsdecode(note.read_bytes().rstrip(b"\n")), _SONAME)
        if installed.exists():
            return str(installed)
    return _SONAME


library = ctypes.CDLL(_locate())
library.tristar_version.restype = c_char_p
library.tristar_last_error.restype = c_char_p
library.tristar_option_name.restype = c_char_p
library.tristar_statistic_name.restype = c_char_p
library.tristar_context_statistic.restype = c_double
library.tristar_factorization_eigenvalues.restype = POINTER(c_double)
library.tristar_factorization_destroy.restype = None


def version() -> str:
    return str(library.tristar_version().decode())


class LikeBlas:
    """Within this block, the thread's calls take no more cores than the program allows its BLAS."""

    def __enter__(self) -> None:
        self.before = library.tristar_set_role(_ROLE_BLAS)

    def __exit__(self, *exception: object) -> None:
        library.tristar_set_role(self.before)


class Selection(ctypes.Structure):
    _fields_ = [
        ("by", c_int),
        ("first", c_int64),
        ("count", c_int64),
        ("low", c_double),
        ("high", c_double),
    ]


def check(status: int) -> None:
    if status != 0:
        message = library.tristar_last_error().decode(errors="replace")
        raise _ERRORS.get(status, np.linalg.LinAlgError)(message)


class Handle(c_void_p):
    """Owns a factorization, even one that a call finishes after Ctrl-C has left it."""

    def __del__(self, destroy: Any = library.tristar_factorization_destroy) -> None:
        destroy(self)


def enum(value: int) -> c_int:
    return c_int(value)


def eigenvalues_of(handle: c_void_p, n: int) -> Array:
    values = np.empty(n)
    ctypes.memmove(
        values.ctypes.data, library.tristar_factorization_eigenvalues(handle), values.nbytes
    )
    return values


def real(value: float) -> c_double:
    """ctypes alone would take the real part of NumPy's complex numbers."""
    if np.imag(value):
        raise TypeError(f"expected a real number, not {value}")
    return c_double(np.real(value))


def numeric(values: ArrayLike) -> NDArray[Any]:
    """Any array that SciPy's solvers take."""
    if isinstance(values, np.ma.MaskedArray):
        raise ValueError("masked arrays are not supported")
    array = np.asarray(values)
    if array.dtype == object:
        raise ValueError("object arrays are not supported")
    return array


def doubles(array: NDArray[Any]) -> NDArray[Any]:
    """Contiguous, in double precision, and complex if its type is."""
    return np.require(array, np.complex128 if np.iscomplexobj(array) else np.float64, ["C", "A"])


def vector(values: ArrayLike, stacked: bool = False) -> NDArray[Any]:
    array = numeric(values)
    if array.ndim != 1 and not (stacked and array.ndim > 1):
        raise ValueError("expected a 1-D array")
    return doubles(array)


def real_vector(values: ArrayLike, stacked: bool = False) -> Array:
    """With the exceptions of SciPy's tridiagonal solvers, unless only the type is complex."""
    array = vector(values, stacked)
    if np.iscomplexobj(array) and array.imag.any():
        raise TypeError("only real arrays are supported")
    return doubles(array.real)


def real_diagonal(d: ArrayLike, e: NDArray[Any]) -> Array:
    """Of Hermitian matrices with the off-diagonals e. Rounding may have left imaginary parts."""
    array = vector(d, stacked=True)
    if np.iscomplexobj(array):
        noise, *sizes = (np.abs(x).max(-1, initial=0) for x in (array.imag, array.real, e))
        rounding = np.finfo(np.result_type(numeric(d), np.complex64)).eps
        if np.isnan(noise).any() or (noise > _NOISE * rounding * np.maximum(*sizes)).any():
            raise ValueError("the diagonal of a Hermitian matrix must be real")
    return doubles(array.real)


def broadcast(arrays: list[NDArray[Any]], own: int) -> list[NDArray[Any]]:
    """Makes stacks alike. The last `own` dimensions of each array are those of one problem."""
    if len({a.shape[:-own] for a in arrays}) == 1:
        return arrays
    stack = np.broadcast_shapes(*(a.shape[:-own] for a in arrays))
    return [doubles(np.broadcast_to(a, stack + a.shape[-own:])) for a in arrays]


def tridiagonal(d: ArrayLike, e: ArrayLike, stacked: bool = False) -> tuple[Array, Array]:
    """The leading dimensions of a stack are broadcast."""
    diagonal, off_diagonal = real_vector(d, stacked), real_vector(e, stacked)
    n, m = diagonal.shape[-1], off_diagonal.shape[-1]
    if n != m + 1:
        raise ValueError(f"d ({n}) must have one more element than e ({m})")
    diagonal, off_diagonal = broadcast([diagonal, off_diagonal], 1)
    return diagonal, off_diagonal
