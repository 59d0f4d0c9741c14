"""Gauss rules."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _library as lib
from ._call import call
from ._library import Array


def gauss(d: ArrayLike, e: ArrayLike, mass: float = 1.0) -> tuple[Array, Array]:
    """The nodes and weights of the Jacobi matrix (d, e), for a measure of that total mass.

    Tiny weights have relative accuracy.
    """
    diagonal, off_diagonal = lib.tridiagonal(d, e)
    nodes, weights = np.empty(diagonal.size), np.empty(diagonal.size)
    call("gauss", diagonal.size, diagonal, off_diagonal, lib.real(mass), nodes, weights)
    return nodes, weights
