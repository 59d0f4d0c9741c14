"""The eigenpairs of bands, with SciPy's arguments and exceptions, and of rings."""

from __future__ import annotations

from ctypes import byref
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as lib
from ._call import call
from ._hermitian import eigh_hermitian_tridiagonal, real_diagonal
from ._library import Array
from ._matrix import Matrix, band_array
from ._selection import check_selection


def _eigenpairs(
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


def _complex_eigenpairs(
    band: NDArray[Any], lower: bool, eigvals_only: bool, select: str | int, bounds: ArrayLike | None
) -> Array | tuple[Array, NDArray[Any]]:
    n = band.shape[1]
    rows = (band if lower else band[::-1].conj())[: max(n, 1)]
    d, *below = (row[: n - k] if lower else row[k:] for k, row in enumerate(rows))
    diagonal = real_diagonal(d)
    if not any(e.imag.any() for e in below):
        result = _eigenpairs(Matrix.band(band.real, lower), eigvals_only, select, bounds)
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
) -> Array | tuple[Array, NDArray[Any]]:
    """Ascending eigenvalues w and eigenvectors v[:, i], as scipy.linalg.eig_banded gives.

    With u diagonals beside the main one, a[i, j] is a_band[u + i - j, j] for i <= j, or if lower
    a_band[i - j, j] for i >= j. A complex band must be tridiagonal. Results are always double
    precision, a_band is never overwritten, and max_ev is not needed. check_finite=False spares
    only the corner of a_band that lies outside the matrix.
    """
    band = band_array(a_band)
    if check_finite:
        np.asarray_chkfinite(band)
    if np.iscomplexobj(band):
        return _complex_eigenpairs(band, lower, eigvals_only, select, select_range)
    return _eigenpairs(Matrix.band(band, lower), eigvals_only, select, select_range)


def eigvals_banded(
    a_band: ArrayLike,
    lower: bool = False,
    overwrite_a_band: bool = False,
    select: str | int = "a",
    select_range: ArrayLike | None = None,
    check_finite: bool = True,
) -> Array:
    """Ascending eigenvalues; the arguments are those of eig_banded."""
    w = eig_banded(a_band, lower, True, overwrite_a_band, select, select_range, 0, check_finite)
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
    return _eigenpairs(Matrix.ring(d, e), eigvals_only, select, select_range)
