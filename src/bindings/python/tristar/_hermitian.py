"""Hermitian tridiagonal matrices."""

from __future__ import annotations

from typing import Literal, overload

from numpy.typing import ArrayLike

from ._library import Array, ComplexArray
from ._matrix import Matrix
from ._pairs import eigenpairs


@overload
def eigh_hermitian_tridiagonal(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: Literal[False] = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> tuple[Array, ComplexArray]:
    ...


@overload
def eigh_hermitian_tridiagonal(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: bool = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> Array | tuple[Array, ComplexArray]:
    ...


def eigh_hermitian_tridiagonal(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
) -> Array | tuple[Array, ComplexArray]:
    """Ascending eigenvalues and complex eigenvectors, for the subdiagonal H[i + 1, i] = e[i].

    The other arguments are those of eigh_tridiagonal.
    """
    return eigenpairs(Matrix.hermitian(d, e), eigvals_only, select, select_range)
