"""Hermitian tridiagonal matrices, which a diagonal matrix of phases makes real."""

from __future__ import annotations

from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _library as lib
from ._call import call, converted
from ._library import Array, ComplexArray
from ._scipy import eigh_tridiagonal, eigvalsh_tridiagonal
from ._selection import check_selection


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
    if check_selection(select, select_range, n) == "all" and not eigvals_only:
        w, q = np.empty(n), np.empty((n, n), np.complex128, order="F")
        call("hermitian_solve", n, diagonal, links, w, lib.enum(lib.COL_MAJOR), q, n)
        return w, q
    moduli, phases = np.empty(n - 1), np.empty(n, np.complex128)
    lib.check(lib.library.tristar_hermitian_phases(*converted(n, links, moduli, phases)))
    if eigvals_only:
        return eigvalsh_tridiagonal(diagonal, moduli, select, select_range)
    w, vectors = eigh_tridiagonal(diagonal, moduli, False, select, select_range)
    return w, phases[:, np.newaxis] * vectors
