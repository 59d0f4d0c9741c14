"""Tridiagonal matrices whose opposite entries have one sign."""

from __future__ import annotations

from typing import Any, Literal, overload

from numpy.typing import ArrayLike

from ._library import Array
from ._matrix import Matrix
from ._pairs import eigenpairs


@overload
def eig_tridiagonal(
    d: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    left: Literal[False] = ...,
    *,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> tuple[Array, Array]:
    ...


@overload
def eig_tridiagonal(
    d: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    left: Literal[True],
    *,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> tuple[Array, Array, Array]:
    ...


@overload
def eig_tridiagonal(
    d: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    left: bool = ...,
    *,
    eigvals_only: bool = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> Any:
    ...


def eig_tridiagonal(
    d: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    left: bool = False,
    *,
    eigvals_only: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
) -> Any:
    """Real ascending eigenvalues w and right eigenvectors; if left, w, left and right ones.

    a[i + 1, i] is lower[i] and a[i, i + 1] is upper[i]. The two must have one sign, or both be 0.
    The vectors are columns of unit length, as from scipy.linalg.eig. The keyword arguments are
    those of eigh_tridiagonal.
    """
    result = eigenpairs(Matrix.unsymmetric(d, lower, upper), eigvals_only, select, select_range)
    if eigvals_only or not left:
        return result
    transposed = eigenpairs(Matrix.unsymmetric(d, upper, lower), False, select, select_range)
    return result[0], transposed[1], result[1]
