"""Matrices of every structure, as the library takes them."""

from __future__ import annotations

import ctypes
import math
from ctypes import c_int, c_int64, c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as lib


def _band_array(a_band: ArrayLike, check_finite: bool) -> NDArray[Any]:
    array = lib.numeric(a_band)
    if array.ndim < 2:
        raise ValueError("expected a 2-D array, with a row for each diagonal")
    if 0 in array.shape[-2:]:
        return np.empty((*array.shape[:-2], 1, 0), array.dtype)
    return np.asarray_chkfinite(array) if check_finite else array


def _check_diagonal(band: NDArray[Any], lower: bool, periodic: bool) -> None:
    """Of a tridiagonal matrix or a ring. SciPy's tests want that of a wider band ignored."""
    d, e = (band[..., 0, :], band[..., -1, :]) if lower else (band[..., -1, :], band[..., 0, :])
    lib.real_diagonal(d, e if periodic else e[..., :-1] if lower else e[..., 1:])


# The real and the complex structure, by whether a band is periodic and whether it is lower.
_BANDS = {
    (False, False): (lib.UPPER_BAND, lib.HERMITIAN_UPPER_BAND),
    (False, True): (lib.LOWER_BAND, lib.HERMITIAN_LOWER_BAND),
    (True, True): (lib.PERIODIC_BAND, lib.HERMITIAN_PERIODIC_BAND),
}


class Matrix(ctypes.Structure):
    """A tristar_matrix. It keeps its parts, even for a call that Ctrl-C has left.

    Parts may have the leading dimensions `stack`. It is then the first matrix of that stack.
    """

    stack: tuple[int, ...] = ()

    _fields_ = [
        ("structure", c_int),
        ("n", c_int64),
        ("d", c_void_p),
        ("e", c_void_p),
        ("kd", c_int64),
        ("ab", c_void_p),
        ("ldab", c_int64),
        ("a", c_void_p),
        ("b", c_void_p),
        ("upper", c_void_p),
    ]

    def __init__(self, structure: int, n: int, kd: int, **parts: NDArray[Any] | Matrix) -> None:
        addresses = {
            name: ctypes.addressof(part) if isinstance(part, Matrix) else part.ctypes.data
            for name, part in parts.items()
        }
        super().__init__(structure=structure, n=n, kd=kd, ldab=kd + 1, **addresses)
        self.parts = parts

    def stacked(self, stack: tuple[int, ...]) -> Matrix:
        self.stack = stack
        return self

    @property
    def kind(self) -> type:
        """Of the entries of its eigenvectors."""
        return complex if lib.library.tristar_matrix_is_complex(ctypes.byref(self)) else float

    @classmethod
    def band(cls, array: NDArray[Any], lower: bool, periodic: bool) -> Matrix:
        *stack, rows, n = array.shape
        if periodic and not lower:
            mirrored = [np.roll(array[..., -1 - k, :], -k, -1).conj() for k in range(rows)]
            array, lower = np.stack(mirrored, -2), True
        if rows <= 2 and np.iscomplexobj(array):
            _check_diagonal(array, lower, periodic)
        ab = lib.doubles(array.swapaxes(-1, -2))
        structure = _BANDS[bool(periodic), bool(lower)][np.iscomplexobj(ab)]
        return cls(structure, n, rows - 1, ab=ab).stacked(tuple(stack))

    @classmethod
    def banded(
        cls,
        a_band: ArrayLike,
        b_band: ArrayLike | None,
        lower: bool,
        periodic: bool,
        check_finite: bool = False,
    ) -> Matrix:
        """A band, or with b_band a pencil."""
        first = _band_array(a_band, check_finite)
        if b_band is None:
            return cls.band(first, lower, periodic)
        arrays = lib.broadcast([first, _band_array(b_band, check_finite)], 2)
        a, b = (cls.band(array, lower, periodic) for array in arrays)
        if a.n != b.n:
            raise ValueError(f"a_band ({a.n}) and b_band ({b.n}) must have equally many columns")
        return cls(lib.PENCIL, a.n, a.kd + b.kd, a=a, b=b).stacked(a.stack)

    @classmethod
    def _of_diagonals(cls, structure: int, d: ArrayLike, links: NDArray[Any]) -> Matrix:
        diagonal, links = lib.broadcast([lib.real_diagonal(d, links), links], 1)
        *stack, n = diagonal.shape
        return cls(structure, n, 1, d=diagonal, e=links).stacked(tuple(stack))

    @classmethod
    def ring(cls, d: ArrayLike, e: ArrayLike) -> Matrix:
        links = lib.vector(e, stacked=True)
        structure = lib.HERMITIAN_PERIODIC if np.iscomplexobj(links) else lib.PERIODIC
        matrix, m = cls._of_diagonals(structure, d, links), links.shape[-1]
        if matrix.n != m:
            raise ValueError(f"d ({matrix.n}) and e ({m}) must have one length")
        return matrix

    @classmethod
    def hermitian(cls, d: ArrayLike, e: ArrayLike) -> Matrix:
        links = lib.vector(e, stacked=True).astype(complex, copy=False)
        matrix, m = cls._of_diagonals(lib.HERMITIAN_TRIDIAGONAL, d, links), links.shape[-1]
        if matrix.n != m + 1:
            raise ValueError(f"d ({matrix.n}) must have one more element than e ({m})")
        return matrix

    @classmethod
    def unsymmetric(cls, d: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Matrix:
        diagonal, below, above = map(lib.real_vector, (d, lower, upper))
        n = diagonal.size
        if not below.size == above.size == max(n - 1, 0):
            raise ValueError(
                f"d ({n}) must have one more element than lower ({below.size}) and upper "
                f"({above.size})"
            )
        return cls(lib.UNSYMMETRIC_TRIDIAGONAL, n, 1, d=diagonal, e=below, upper=above)


class Stack:
    """The pointers to all matrices of a stack, with all that they point to."""

    def __init__(self, first: Matrix) -> None:
        self.first, self.count = first, math.prod(first.stack)
        self.n, self.kd = self.count * first.n, first.kd  # of their direct sum
        self.matrices = np.frombuffer(bytes(first) * self.count, np.dtype(Matrix)).copy()
        self.members = {k: Stack(v) for k, v in first.parts.items() if isinstance(v, Matrix)}
        for name, part in first.parts.items():
            self.matrices[name] = (
                self.members[name].pointers if isinstance(part, Matrix) else self._starts(part)
            )
        self.pointers: NDArray[np.uintp] = self._starts(self.matrices)
        self._as_parameter_ = c_void_p(self.pointers.ctypes.data)

    def _starts(self, array: NDArray[Any]) -> NDArray[np.uintp]:
        step = array.nbytes // max(self.count, 1)
        return (array.ctypes.data + step * np.arange(self.count)).astype(np.uintp)
