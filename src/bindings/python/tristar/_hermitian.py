"""Hermitian tridiagonal matrices."""

from __future__ import annotations

from ctypes import byref
from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _library as lib
from ._call import call
from ._library import Array, ComplexArray
from ._matrix import Matrix
from ._selection import check_selection, selection


def real_diagonal(d: ArrayLike) -> Array:
    array = lib.numeric(d)
    if np.iscomplexobj(array) and array.imag.any():
        raise ValueError("the diagonal of a Hermitian matrix must be real")
    return lib.real_vector(array.real)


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
    given = lib.numeric(e)
    diagonal = lib.tridiagonal(real_diagonal(d), given.real)[0]
    links, n = np.require(given, np.complex128, ["C", "A"]), diagonal.size
    matrix = Matrix(lib.HERMITIAN_TRIDIAGONAL, n, 1, d=diagonal, e=links)
    kind = check_selection(select, select_range, n)
    chosen = None if kind == "all" else selection(kind, select_range, "matrix_count", matrix)
    w = np.empty(chosen.count if chosen else n)
    q = None if eigvals_only else np.empty((n, w.size), np.complex128, order="F")
    if chosen:
        call("matrix_select", matrix, byref(chosen), w, lib.enum(lib.COL_MAJOR), q, n)
    elif q is None:
        call("matrix_eigenvalues", matrix, w)
    else:
        call("matrix_solve", matrix, w, lib.enum(lib.COL_MAJOR), q, n)
    return w if q is None else (w, q)
