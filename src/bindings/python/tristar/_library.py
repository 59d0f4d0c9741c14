"""The shared library. ctypes releases the GIL during every call."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_int64, c_void_p
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

ROW_MAJOR, COL_MAJOR = 101, 102
NO_TRANSPOSE, TRANSPOSE = 111, 112
BY_INDEX, BY_VALUE = 121, 122

_SONAME = "libtristar.so.0"
_ERRORS: dict[int, type[Exception]] = {1: ValueError, 2: ValueError, 3: MemoryError, 8: OSError}


def _locate() -> str:
    """TRISTAR_LIBRARY, or the library installed with this package, or the system's."""
    if os.environ.get("TRISTAR_LIBRARY"):
        return os.environ["TRISTAR_LIBRARY"]
    note = Path(__file__).with_name("libdir.txt")
    if note.exists():
        installed = Path(os.fsdecode(note.read_bytes().rstrip(b"\n")), _SONAME)
        if installed.exists():
            return str(installed)
    return _SONAME


_library = ctypes.CDLL(_locate())
_library.tristar_version.restype = c_char_p
_library.tristar_last_error.restype = c_char_p
_library.tristar_factorization_eigenvalues.restype = POINTER(c_double)
_library.tristar_factorization_destroy.restype = None


def version() -> str:
    return str(_library.tristar_version().decode())


class Selection(ctypes.Structure):
    _fields_ = [
        ("by", c_int),
        ("first", c_int64),
        ("count", c_int64),
        ("low", c_double),
        ("high", c_double),
    ]


def _check(status: int) -> None:
    if status != 0:
        message = _library.tristar_last_error().decode(errors="replace")
        raise _ERRORS.get(status, np.linalg.LinAlgError)(message)


@contextmanager
def _context_with(options: dict[str, str] | None) -> Iterator[c_void_p | None]:
    if not options:
        yield None
        return
    handle, context = c_void_p(), c_void_p()
    try:
        _check(_library.tristar_options_create(byref(handle)))
        for name, value in options.items():
            _check(_library.tristar_options_set(handle, name.encode(), value.encode()))
        _check(_library.tristar_context_create(byref(context), handle))
        yield context
    finally:
        _library.tristar_context_destroy(context)
        _library.tristar_options_destroy(handle)


def call(name: str, *arguments: object, options: dict[str, str] | None = None) -> None:
    """Calls tristar_<name> with a context of these options, and raises what its status calls for.

    An array goes as its address and a Python int as an int64_t.
    """
    converted = [
        c_void_p(a.ctypes.data)
        if isinstance(a, np.ndarray)
        else c_int64(a)
        if isinstance(a, int)
        else a
        for a in arguments
    ]
    with _context_with(options) as context:
        _check(getattr(_library, "tristar_" + name)(context, *converted))


def enum(value: int) -> c_int:
    return c_int(value)


def eigenvalues_of(handle: c_void_p, n: int) -> Array:
    values = np.empty(n)
    ctypes.memmove(
        values.ctypes.data, _library.tristar_factorization_eigenvalues(handle), values.nbytes
    )
    return values


def destroy(handle: c_void_p) -> None:
    _library.tristar_factorization_destroy(handle)


def real_vector(values: ArrayLike) -> Array:
    """Contiguous doubles, with the exceptions of SciPy's tridiagonal solvers."""
    if isinstance(values, np.ma.MaskedArray):
        raise ValueError("masked arrays are not supported")
    array = np.asarray(values)
    if array.dtype == object:
        raise ValueError("object arrays are not supported")
    if array.ndim != 1:
        raise ValueError("expected a 1-D array")
    if np.iscomplexobj(array):
        raise TypeError("only real arrays are supported")
    return np.require(array, np.float64, ["C", "A"])


def tridiagonal(d: ArrayLike, e: ArrayLike) -> tuple[Array, Array]:
    diagonal, off_diagonal = real_vector(d), real_vector(e)
    if diagonal.size != off_diagonal.size + 1:
        raise ValueError(
            f"d ({diagonal.size}) must have one more element than e ({off_diagonal.size})"
        )
    return diagonal, off_diagonal
