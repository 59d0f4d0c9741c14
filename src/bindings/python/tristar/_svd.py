"""The bidiagonal SVD."""

from __future__ import annotations

from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _library as lib
from ._call import call
from ._library import Array

# Whether U and V.T are wanted.
_SIDES: dict[object, tuple[bool, bool]] = {
    True: (True, True),
    False: (False, False),
    "u": (True, False),
    "vh": (False, True),
}


@overload
def svd_bidiagonal(
    d: ArrayLike,
    e: ArrayLike,
    lower: bool = ...,
    compute_uv: Literal[True] = ...,
    relative: bool = ...,
) -> tuple[Array, Array, Array]:
    ...


@overload
def svd_bidiagonal(
    d: ArrayLike,
    e: ArrayLike,
    lower: bool = ...,
    compute_uv: bool | Literal["u", "vh"] = ...,
    relative: bool = ...,
) -> Any:
    ...


def svd_bidiagonal(
    d: ArrayLike,
    e: ArrayLike,
    lower: bool = False,
    compute_uv: bool | Literal["u", "vh"] = True,
    relative: bool = False,
) -> Array | tuple[Array | None, Array, Array | None]:
    """U, descending s and V.T, as scipy.linalg.svd gives, for e above the diagonal d or below it.

    compute_uv=False returns s alone, in O(n log n) time. With "u" or "vh" the other side is None,
    as in scipy.sparse.linalg.svds. The values are accurate beside the largest one; with
    compute_uv=False, relative=True makes each accurate beside itself, in up to O(n^2) time.
    """
    diagonal, off_diagonal = lib.tridiagonal(d, e)
    sides = _SIDES.get(compute_uv)
    if sides is None:
        raise ValueError(f'compute_uv must be True, False, "u" or "vh", not {compute_uv!r}')
    if relative and any(sides):
        raise ValueError("relative=True needs compute_uv=False")
    n = diagonal.size
    s = np.empty(n)
    u, vt = (np.empty((n, n), order="F") if wanted else None for wanted in sides)
    matrix = lib.enum(lib.LOWER if lower else lib.UPPER), n, diagonal, off_diagonal
    options = {"relative_values": "1"} if relative else {}
    call("svd", *matrix, s, lib.enum(lib.COL_MAJOR), u, n, vt, n, options=options)
    return (u, s, vt) if any(sides) else s
