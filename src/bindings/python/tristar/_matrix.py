"""Matrices of every structure, as the library takes them."""

from __future__ import annotations

import ctypes
from ctypes import c_int, c_int64, c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as lib


def band_array(a_band: ArrayLike, check_finite: bool = False) -> NDArray[Any]:
    array = lib.numeric(a_band)
    if array.ndim != 2 or len(array) == 0:
        raise ValueError("expected a 2-D array, with a row for each diagonal")
    return np.asarray_chkfinite(array) if check_finite else array


class Matrix(ctypes.Structure):
    """A tristar_matrix. It keeps its parts, even for a call that Ctrl-C has left."""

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

    @classmethod
    def band(cls, array: NDArray[Any], lower: bool) -> Matrix:
        if np.iscomplexobj(array):
            raise TypeError("only real arrays are supported")
        ab = np.require(array, np.float64, ["F", "A"])
        return cls(lib.LOWER_BAND if lower else lib.UPPER_BAND, ab.shape[1], len(ab) - 1, ab=ab)

    @classmethod
    def ring(cls, d: ArrayLike, e: ArrayLike) -> Matrix:
        diagonal, links = lib.real_vector(d), lib.real_vector(e)
        if diagonal.size != links.size:
            raise ValueError(f"d ({diagonal.size}) and e ({links.size}) must have one length")
        return cls(lib.PERIODIC, diagonal.size, 1, d=diagonal, e=links)

    @classmethod
    def pencil(cls, a_band: NDArray[Any], b_band: NDArray[Any], lower: bool) -> Matrix:
        a, b = cls.band(a_band, lower), cls.band(b_band, lower)
        if a.n != b.n:
            raise ValueError(f"a_band ({a.n}) and b_band ({b.n}) must have equally many columns")
        return cls(lib.PENCIL, a.n, a.kd + b.kd, a=a, b=b)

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
