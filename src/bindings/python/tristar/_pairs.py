"""All or some eigenpairs of a real Matrix."""

from __future__ import annotations

from ctypes import byref

import numpy as np
from numpy.typing import ArrayLike

from . import _library as lib
from ._call import call
from ._library import Array
from ._matrix import Matrix
from ._selection import check_selection


def eigenpairs(
    matrix: Matrix, eigvals_only: bool, select: str | int, bounds: ArrayLike | None
) -> Array | tuple[Array, Array]:
    n, layout = matrix.n, lib.enum(lib.COL_MAJOR)
    kind = check_selection(select, bounds, n)
    w = np.empty(n)
    if kind == "all" and eigvals_only:
        call("matrix_eigenvalues", matrix, w)
        return w
    if kind == "all":
        q = np.empty((n, n), order="F")
        call("matrix_solve", matrix, w, layout, q, n)
        return w, q
    low, high = np.asarray(bounds).tolist()
    if kind == "index":
        chosen = lib.Selection(lib.BY_INDEX, low, high - low + 1)
    else:
        chosen = lib.Selection(lib.BY_VALUE, 0, n, low, high)
    # A count costs as much as the values. They are kept, since they lie in the range for sure.
    values_first = eigvals_only or kind == "value"
    if values_first:
        call("matrix_select", matrix, byref(chosen), w, layout, None, n)
    w = w[: chosen.count].copy()
    if eigvals_only:
        return w
    q = np.empty((n, chosen.count), order="F")
    chosen.by = lib.BY_INDEX
    call("matrix_select", matrix, byref(chosen), w.copy() if values_first else w, layout, q, n)
    return w, q
