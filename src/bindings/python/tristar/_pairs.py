"""All or some eigenpairs of a Matrix, or of its whole stack."""

from __future__ import annotations

from ctypes import byref
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as lib
from ._call import call
from ._library import Array
from ._matrix import Matrix, Stack
from ._selection import check_selection, selection

Pairs = tuple[Array, NDArray[Any]]


def _of_stack(first: Matrix, eigvals_only: bool, kind: str, bounds: ArrayLike | None) -> Pairs:
    """The first problem tells how many values a range holds. Unwanted vectors have no rows."""
    stack = Stack(first)
    counter = "matrix_count" if stack.count else None
    chosen = None if kind == "all" else selection(kind, bounds, counter, first)
    w = np.empty((*first.stack, chosen.count if chosen else first.n))
    q: NDArray[Any] = np.empty((*w.shape, 0 if eigvals_only else first.n), first.kind)
    out = w.ravel(), lib.enum(lib.COL_MAJOR), None if eigvals_only else q
    call("matrix_solve_batch", stack.count, stack, byref(chosen) if chosen else None, *out)
    return w, q.swapaxes(-1, -2)


def eigenpairs(
    matrix: Matrix, eigvals_only: bool, select: str | int, bounds: ArrayLike | None
) -> Array | Pairs:
    n, layout = matrix.n, lib.enum(lib.COL_MAJOR)
    kind = check_selection(select, bounds, n)
    if matrix.stack:
        pairs = _of_stack(matrix, eigvals_only, kind, bounds)
        return pairs[0] if eigvals_only else pairs
    w = np.empty(n)
    if kind == "all" and eigvals_only:
        call("matrix_eigenvalues", matrix, w)
        return w
    if kind == "all":
        q: NDArray[Any] = np.empty((n, n), matrix.kind, order="F")
        call("matrix_solve", matrix, w, layout, q, n)
        return w, q
    if kind == "value" and eigvals_only:
        chosen = selection(kind, bounds, None)
        chosen.count = n
        call("matrix_select", matrix, byref(chosen), w, layout, None, n)
        return w[: chosen.count].copy()
    chosen = selection(kind, bounds, "matrix_count", matrix)
    w = np.empty(chosen.count)
    q = np.empty((0 if eigvals_only else n, chosen.count), matrix.kind, order="F")
    chosen.by = lib.BY_INDEX  # a second count could cost as much as the values
    call("matrix_select", matrix, byref(chosen), w, layout, None if eigvals_only else q, n)
    if kind == "value":
        np.clip(w, np.nextafter(chosen.low, np.inf), chosen.high, out=w)
    return w if eigvals_only else (w, q)
