"""Bands, rings and Hermitian matrices, as the library takes them."""

from __future__ import annotations

import ctypes
from ctypes import c_int, c_int64, c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as lib


def band_array(a_band: ArrayLike) -> NDArray[Any]:
    array = lib.numeric(a_band)
    if array.ndim != 2 or len(array) == 0:
        raise ValueError("expected a 2-D array, with a row for each diagonal")
    return array


class Matrix(ctypes.Structure):
    """A tristar_matrix. It keeps its arrays, even for a call that Ctrl-C has left."""

    _fields_ = [
        ("structure", c_int),
        ("n", c_int64),
        ("d", c_void_p),
        ("e", c_void_p),
        ("kd", c_int64),
        ("ab", c_void_p),
        ("ldab", c_int64),
    ]

    def __init__(self, structure: int, n: int, kd: int, **arrays: NDArray[Any]) -> None:
        addresses = {name: array.ctypes.data for name, array in arrays.items()}
        super().__init__(structure=structure, n=n, kd=kd, ldab=kd + 1, **addresses)
        self.arrays = arrays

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
