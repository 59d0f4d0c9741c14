"""The eigenpairs of bands and pencils, with SciPy's arguments and exceptions, and of rings."""

from __future__ import annotations

from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._hermitian import eigh_hermitian_tridiagonal, real_diagonal
from ._library import Array
from ._matrix import Matrix, band_array
from ._pairs import eigenpairs


def _complex_eigenpairs(
    band: NDArray[Any], lower: bool, eigvals_only: bool, select: str | int, bounds: ArrayLike | None
) -> Array | tuple[Array, NDArray[Any]]:
    n = band.shape[1]
    rows = (band if lower else band[::-1].conj())[: max(n, 1)]
    d, *below = (row[: n - k] if lower else row[k:] for k, row in enumerate(rows))
    diagonal = real_diagonal(d)
    if not any(e.imag.any() for e in below):
        result = eigenpairs(Matrix.band(band.real, lower), eigvals_only, select, bounds)
        return (result[0], result[1].astype(complex)) if isinstance(result, tuple) else result
    if any(e.any() for e in below[1:]):
        raise TypeError("a complex band must be tridiagonal; SciPy's eig_banded takes wider ones")
    return eigh_hermitian_tridiagonal(diagonal, below[0], eigvals_only, select, bounds)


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
) -> Array | tuple[Array, NDArray[Any]]:
    """Ascending eigenvalues w and eigenvectors v[:, i], as scipy.linalg.eig_banded gives.

    With u diagonals beside the main one, a[i, j] is a_band[u + i - j, j] for i <= j, or if lower
    a_band[i - j, j] for i >= j. A complex band must be tridiagonal. Results are always double
    precision, a_band is never overwritten, and max_ev is not needed. check_finite=False spares
    only the corner of a_band that lies outside the matrix.

    b_band is a positive definite B in the same storage, of any width. The pairs are then those of
    A v = w B v, with v.T @ B @ v the identity, and both bands must be real.
    """
    band = band_array(a_band, check_finite)
    if b_band is not None:
        pencil = Matrix.pencil(band, band_array(b_band, check_finite), lower)
        return eigenpairs(pencil, eigvals_only, select, select_range)
    if np.iscomplexobj(band):
        return _complex_eigenpairs(band, lower, eigvals_only, select, select_range)
    return eigenpairs(Matrix.band(band, lower), eigvals_only, select, select_range)


def eigvals_banded(
    a_band: ArrayLike,
    lower: bool = False,
    overwrite_a_band: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
    check_finite: bool = True,
    b_band: ArrayLike | None = None,
) -> Array:
    """Ascending eigenvalues; the arguments are those of eig_banded."""
    w = eig_banded(a_band, lower, True, False, select, select_range, 0, check_finite, b_band)
    return np.asarray(w)


@overload
def eigh_periodic(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: Literal[False] = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> tuple[Array, Array]:
    ...


@overload
def eigh_periodic(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: bool = ...,
    select: str | int = ...,
    select_range: ArrayLike | None = ...,
) -> Array | tuple[Array, Array]:
    ...


def eigh_periodic(
    d: ArrayLike,
    e: ArrayLike,
    eigvals_only: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
) -> Array | tuple[Array, Array]:
    """Ascending eigenvalues and eigenvectors of a real ring: e[i] joins rows i and (i + 1) % n.

    The other arguments are those of eigh_tridiagonal.
    """
    return eigenpairs(Matrix.ring(d, e), eigvals_only, select, select_range)
