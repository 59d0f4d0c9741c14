"""The two tridiagonal solvers of scipy.linalg, with their arguments and exceptions."""

from __future__ import annotations

from ctypes import byref
from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _library as lib
from ._call import call
from ._library import Array
from ._selection import check_selection, selection

_DRIVERS = ("auto", "stemr", "sterf", "stebz", "stev", "stevd")
_ACCURACY = 2e-14  # of any eigenvalue, beside the norm, which is at most three entries


def _check_driver(driver: object, kind: str, eigvals_only: bool) -> None:
    if not isinstance(driver, str):
        raise TypeError("lapack_driver must be str")
    if driver not in _DRIVERS:
        raise ValueError(f"lapack_driver must be one of {_DRIVERS}, got {driver}")
    if driver in ("sterf", "stev", "stevd") and kind != "all":
        raise ValueError(f'{driver} can only be used when select == "a"')
    if driver == "sterf" and not eigvals_only:
        raise ValueError("sterf can only be used when eigvals_only is True")


def _solve(
    d: Array, e: Array, chosen: lib.Selection | None, with_vectors: bool, options: dict[str, str]
) -> tuple[Array, Array]:
    """The vectors have no rows unless they are asked for."""
    n = d.shape[-1]
    w = np.empty((*d.shape[:-1], chosen.count if chosen else n))
    q = np.empty((*w.shape, n * with_vectors))
    out = w, lib.enum(lib.COL_MAJOR), q if with_vectors else None
    if d.ndim > 1:
        selection = byref(chosen) if chosen else None
        call("solve_batch", d.size // n, n, d.ravel(), e, selection, *out, options=options)
    elif chosen:
        call("select", n, d, e, byref(chosen), *out, n, options=options)
    elif with_vectors:
        call("solve", n, d, e, *out, n, options=options)
    else:
        call("eigenvalues", n, d, e, w, options=options)
    return w, q.swapaxes(-1, -2)


def _needs_bisection(d: Array, e: Array, tol: float) -> bool:
    if not (tol > 0 and d.size):
        return False
    return bool(tol < 3 * _ACCURACY * max(np.abs(d).max(), np.abs(e).max(initial=0)))


def _eigenpairs(
    d: ArrayLike,
    e: ArrayLike,
    with_vectors: bool,
    select: str | int,
    bounds: ArrayLike | None,
    tol: float,
    driver: str,
) -> tuple[Array, Array]:
    matrix = lib.tridiagonal(d, e, stacked=True)
    n = matrix[0].shape[-1]
    kind = check_selection(select, bounds, n)
    _check_driver(driver, kind, not with_vectors)
    # In a stack, the first problem tells how many values a range holds.
    counter = "count" if matrix[0].size else None
    chosen = None if kind == "all" else selection(kind, bounds, counter, n, *matrix)
    options = {"relative_ends": "1"} if driver == "stev" else {}
    if not _needs_bisection(*matrix, float(tol)):
        return _solve(*matrix, chosen, with_vectors, options)
    # Alone, since vectors that fail their check would take the values back to the factorization.
    wanted = chosen or lib.Selection(lib.BY_INDEX, 0, n)
    w, q = _solve(*matrix, wanted, False, {"selection": "direct"})
    return w, _solve(*matrix, chosen, True, options)[1] if with_vectors else q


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
    included. Leading dimensions of d and e make a stack of problems. Results are always double
    precision, and the input is always checked. A positive tol that divide and conquer might miss
    brings in bisection. lapack_driver="stev" gives the decaying ends of the vectors relative
    accuracy; other valid drivers change nothing.
    """
    w, q = _eigenpairs(d, e, not eigvals_only, select, select_range, tol, lapack_driver)
    return w if eigvals_only else (w, q)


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
    return _eigenpairs(d, e, False, select, select_range, tol, lapack_driver)[0]
