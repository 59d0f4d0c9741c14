"""The bidiagonal SVD."""

from __future__ import annotations

from ctypes import byref
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _library as lib
from ._call import call
from ._library import Array
from ._selection import check_selection, selection

# Whether U and V.T are wanted.
_SIDES: dict[object, tuple[bool, bool]] = {
    True: (True, True),
    False: (False, False),
    "u": (True, False),
    "vh": (False, True),
}

# By whether e lies below d, and whether it is as long.
_TRIANGLES = {
    (False, False): lib.UPPER,
    (True, False): lib.LOWER,
    (False, True): lib.UPPER_WIDE,
    (True, True): lib.LOWER_TALL,
}


@overload
def svd_bidiagonal(
    d: ArrayLike,
    e: ArrayLike,
    lower: bool = ...,
    compute_uv: Literal[True] = ...,
    relative: bool = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> tuple[Array, Array, Array]:
    ...


@overload
def svd_bidiagonal(
    d: ArrayLike,
    e: ArrayLike,
    lower: bool = ...,
    compute_uv: bool | Literal["u", "vh"] = ...,
    relative: bool = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> Any:
    ...


def svd_bidiagonal(
    d: ArrayLike,
    e: ArrayLike,
    lower: bool = False,
    compute_uv: bool | Literal["u", "vh"] = True,
    relative: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
) -> Array | tuple[Array | None, Array, Array | None]:
    """U, descending s and V.T, as scipy.linalg.svd gives, for e above the diagonal d or below it.

    compute_uv=False returns s alone, in O(n log n) time. With "u" or "vh" the other side is None,
    as in scipy.sparse.linalg.svds. The values are accurate beside the largest one; with
    compute_uv=False, relative=True makes each accurate beside itself, in up to O(n^2) time.

    With n entries in e, B is (n + 1) by n if lower, and else n by (n + 1). U and V still have n
    columns, as with full_matrices=False.

    select="i" gives the triplets with the indices select_range=(first, last), where 0 is the
    largest, and select="v" those with values in (low, high]. A few take O(n) time each.
    """
    diagonal, off_diagonal = lib.real_vector(d), lib.real_vector(e)
    n, m = diagonal.size, off_diagonal.size
    if m not in (n - 1, n):
        raise ValueError(f"d ({n}) must have one more element than e ({m}), or as many")
    sides = _SIDES.get(compute_uv)
    if sides is None:
        raise ValueError(f'compute_uv must be True, False, "u" or "vh", not {compute_uv!r}')
    if relative and any(sides):
        raise ValueError("relative=True needs compute_uv=False")
    kind = check_selection(select, select_range, n)
    matrix = lib.enum(_TRIANGLES[bool(lower), m == n]), n, diagonal, off_diagonal
    chosen = None if kind == "all" else selection(kind, select_range, "svd_count", *matrix)
    count = n if chosen is None else chosen.count
    rows, columns = (m + 1, n) if lower else (n, m + 1)
    s = np.empty(count)
    u = np.empty((rows, count), order="F") if sides[0] else None
    vt = np.empty((count, columns), order="F") if sides[1] else None
    results = s, lib.enum(lib.COL_MAJOR), u, rows, vt, count
    options = {"relative_values": "1"} if relative else {}
    if chosen is None:
        call("svd", *matrix, *results, options=options)
    else:
        call("svd_select", *matrix, byref(chosen), *results, options=options)
    return (u, s, vt) if any(sides) else s
