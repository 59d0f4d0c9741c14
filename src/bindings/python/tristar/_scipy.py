"""The two functions of scipy.linalg, with their arguments and exceptions."""

from __future__ import annotations

from ctypes import byref, c_double, c_int64
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _library as lib
from ._library import Array

_SELECTIONS: dict[object, str] = {
    spelling: name
    for number, name in enumerate(("all", "value", "index"))
    for spelling in (number, name, name[0])
}
_DRIVERS = ("auto", "stemr", "sterf", "stebz", "stev", "stevd")


def _check_selection(select: str | int, bounds: ArrayLike | None, n: int) -> str:
    kind = _SELECTIONS.get(select.lower() if isinstance(select, str) else select)
    if kind is None:
        raise ValueError("invalid argument for select")
    if kind == "all":
        return kind
    pair = np.asarray(bounds if bounds is not None else [])
    if pair.shape != (2,) or not pair[0] <= pair[1]:
        raise ValueError("select_range must be a 2-element array-like in nondecreasing order")
    if kind == "index" and pair.dtype.kind not in "iu":
        raise ValueError(f'select="i" needs integers in select_range, not {pair.dtype}')
    if kind == "index" and (pair[0] < 0 or pair[1] >= n):
        raise ValueError("select_range out of bounds")
    return kind


def _check_driver(driver: object, kind: str, eigvals_only: bool) -> None:
    if not isinstance(driver, str):
        raise TypeError("lapack_driver must be str")
    if driver not in _DRIVERS:
        raise ValueError(f"lapack_driver must be one of {_DRIVERS}, got {driver}")
    if driver in ("sterf", "stev", "stevd") and kind != "all":
        raise ValueError(f'{driver} can only be used when select == "a"')
    if driver == "sterf" and not eigvals_only:
        raise ValueError("sterf can only be used when eigvals_only is True")


def _select(d: Array, e: Array, kind: str, bounds: Any, with_vectors: bool) -> tuple[Array, Array]:
    """The vectors have no rows unless they are asked for."""
    low, high = np.asarray(bounds).tolist()
    if kind == "index":
        chosen = lib.Selection(lib.BY_INDEX, low, high - low + 1)
    else:
        first, count = c_int64(), c_int64()
        lib.call("count", d.size, d, e, c_double(low), c_double(high), byref(first), byref(count))
        chosen = lib.Selection(lib.BY_VALUE, first, count, low, high)
    w, q = np.empty(chosen.count), np.empty((d.size * with_vectors, chosen.count), order="F")
    layout = lib.enum(lib.COL_MAJOR)
    lib.call("select", d.size, d, e, byref(chosen), w, layout, q if with_vectors else None, d.size)
    return w, q


@overload
def eigh_tridiagonal(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: Literal[False] = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
    check_finite: bool = ...,
    tol: float = ...,
    lapack_driver: str = ...,
) -> tuple[Array, Array]:
    ...


@overload
def eigh_tridiagonal(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: bool,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
    check_finite: bool = ...,
    tol: float = ...,
    lapack_driver: str = ...,
) -> Array | tuple[Array, Array]:
    ...


def eigh_tridiagonal(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
    check_finite: bool = True,
    tol: float = 0.0,
    lapack_driver: str = "auto",
) -> Array | tuple[Array, Array]:
    """Ascending eigenvalues w and eigenvectors v[:, i], as scipy.linalg.eigh_tridiagonal gives.

    select="v" takes the values in (low, high], and select="i" the indices low to high, both
    included. Results are always double precision and as accurate as Tristar can make them, and the
    input is always checked: tol and check_finite change nothing. lapack_driver="stev" gives the
    decaying ends of the vectors relative accuracy; other valid drivers change nothing.
    """
    if eigvals_only:
        return eigvalsh_tridiagonal(d, e, select, select_range, check_finite, tol, lapack_driver)
    diagonal, off_diagonal = lib.tridiagonal(d, e)
    n = diagonal.size
    kind = _check_selection(select, select_range, n)
    _check_driver(lapack_driver, kind, eigvals_only=False)
    if kind != "all":
        return _select(diagonal, off_diagonal, kind, select_range, with_vectors=True)
    w, q = np.empty(n), np.empty((n, n), order="F")
    options = {"relative_ends": "1"} if lapack_driver == "stev" else None
    lib.call("solve", n, diagonal, off_diagonal, w, lib.enum(lib.COL_MAJOR), q, n, options=options)
    return w, q


def eigvalsh_tridiagonal(
    d: ArrayLike,
    e: ArrayLike,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
    check_finite: bool = True,
    tol: float = 0.0,
    lapack_driver: str = "auto",
) -> Array:
    """Ascending eigenvalues in O(n log n) time; the arguments are those of eigh_tridiagonal."""
    diagonal, off_diagonal = lib.tridiagonal(d, e)
    kind = _check_selection(select, select_range, diagonal.size)
    _check_driver(lapack_driver, kind, eigvals_only=True)
    if kind != "all":
        return _select(diagonal, off_diagonal, kind, select_range, with_vectors=False)[0]
    w = np.empty(diagonal.size)
    lib.call("eigenvalues", diagonal.size, diagonal, off_diagonal, w)
    return w
