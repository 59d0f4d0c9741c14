"""The eigenpairs of bands and pencils, with SciPy's arguments and exceptions, and of rings."""

from __future__ import annotations

from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Array
from ._matrix import Matrix
from ._pairs import eigenpairs


@overload
def eig_banded(
    a_band: ArrayLike,
    lower: bool = ...,
    eigvals_only: Literal[False] = ...,
    overwrite_a_band: bool = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
    max_ev: int = ...,
    check_finite: bool = ...,
    b_band: ArrayLike | None = ...,
    periodic: bool = ...,
) -> tuple[Array, NDArray[Any]]:
    ...


@overload
def eig_banded(
    a_band: ArrayLike,
    lower: bool = ...,
    eigvals_only: bool = ...,
    overwrite_a_band: bool = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
    max_ev: int = ...,
    check_finite: bool = ...,
    b_band: ArrayLike | None = ...,
    periodic: bool = ...,
) -> Array | tuple[Array, NDArray[Any]]:
    ...


def eig_banded(
    a_band: ArrayLike,
    lower: bool = False,
    eigvals_only: bool = False,
    overwrite_a_band: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
    max_ev: int = 0,
    check_finite: bool = True,
    b_band: ArrayLike | None = None,
    periodic: bool = False,
) -> Array | tuple[Array, NDArray[Any]]:
    """Ascending eigenvalues w and eigenvectors v[:, i], as scipy.linalg.eig_banded gives.

    With u diagonals beside the main one, a[i, j] is a_band[u + i - j, j] for i <= j, or if lower
    a_band[i - j, j] for i >= j. Imaginary parts on the diagonal are ignored, but if u is 0 or 1
    they must be mere noise. Leading dimensions make a stack of problems. Results are always double
    precision, a_band is never overwritten, and max_ev is not needed. check_finite=False spares only
    what lies outside the matrix.

    b_band is a positive definite B in the same storage, of any width. The pairs are then those of
    A v = w B v, with v.conj().T @ B @ v the identity.

    If periodic, i counts modulo n, so that the diagonals go on into the corners of the matrix.
    """
    matrix = Matrix.banded(a_band, b_band, lower, periodic, check_finite)
    return eigenpairs(matrix, eigvals_only, select if matrix.n else "a", select_range)


def eigvals_banded(
    a_band: ArrayLike,
    lower: bool = False,
    overwrite_a_band: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
    check_finite: bool = True,
    b_band: ArrayLike | None = None,
    periodic: bool = False,
) -> Array:
    """Ascending eigenvalues; the arguments are those of eig_banded."""
    how = select, select_range, 0, check_finite, b_band, periodic
    return np.asarray(eig_banded(a_band, lower, True, False, *how))


@overload
def eigh_periodic(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: Literal[False] = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> tuple[Array, NDArray[Any]]:
    ...


@overload
def eigh_periodic(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: bool = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> Array | tuple[Array, NDArray[Any]]:
    ...


def eigh_periodic(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
) -> Array | tuple[Array, NDArray[Any]]:
    """Ascending eigenvalues and eigenvectors of a ring, where a[(i + 1) % n, i] is e[i].

    The vectors are complex if e is. The other arguments are those of eigh_tridiagonal.
    """
    return eigenpairs(Matrix.ring(d, e), eigvals_only, select, select_range)
