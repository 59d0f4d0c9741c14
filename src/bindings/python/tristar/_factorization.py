"""Q in factored form, as a SciPy LinearOperator."""

from __future__ import annotations

import operator
from ctypes import byref
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import LinearOperator  # type: ignore[import]

from . import _library as lib
from ._call import call
from ._matrix import Matrix


class Factorization(LinearOperator):  # type: ignore[misc]
    """The orthogonal Q of A = Q diag(eigenvalues) Q.T, in O(n log n) memory.

    The functions `factor...` make one. `q @ x` and `q.T @ x` take real or complex vectors and
    matrices. It never changes, so threads may share it.

    That of a complex matrix is unitary, and `q.H` takes the place of `q.T`.

    For a pencil, Q is not orthogonal: Q.T B Q is the identity, and Q.T A Q is diag(eigenvalues).
    """

    def __init__(self, handle: lib.Handle, n: int) -> None:
        self._handle = handle
        is_complex = lib.library.tristar_factorization_is_complex(handle)
        super().__init__(np.dtype(complex if is_complex else float), (n, n))
        self.eigenvalues = lib.eigenvalues_of(handle, n)
        self.eigenvalues.flags.writeable = False

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Factorization cannot be copied or pickled")

    def vectors(self, first: int, count: int) -> NDArray[Any]:
        """Eigenvectors first to first + count - 1, as columns."""
        first, count, n = operator.index(first), operator.index(count), self.eigenvalues.size
        if not 0 <= first <= first + count <= n:
            raise ValueError(f"there are no {count} eigenvectors from {first}: the order is {n}")
        q = np.empty((n, count), self.dtype, order="F")
        call("factorization_vectors", self._handle, first, count, lib.enum(lib.COL_MAJOR), q, n)
        return q

    def rows(self, indices: ArrayLike) -> NDArray[Any]:
        """The rows of Q with these indices."""
        given = np.asarray(indices)
        if given.ndim != 1 or (given.size > 0 and given.dtype.kind not in "iu"):
            raise ValueError("expected a 1-D array of integers")
        rows, n = np.require(given, np.int64, ["C", "A"]), self.eigenvalues.size
        q = np.empty((rows.size, n), self.dtype)
        call("factorization_rows", self._handle, rows.size, rows, lib.enum(lib.ROW_MAJOR), q, n)
        return q

    def updated(self, rho: float, v: ArrayLike) -> Factorization:
        """The factorization of A + rho v v.H, in O(n log n). This one stays valid.

        v may be complex if A was given as a complex array, whatever its values.
        """
        given, n = lib.vector(v), self.eigenvalues.size
        if self.dtype == float and given.imag.any():
            raise TypeError("v is complex: factor the matrix as a complex array, to update it so")
        vector = lib.real_vector(given) if self.dtype == float else given.astype(complex)
        if vector.size != n:
            raise ValueError(f"v has {vector.size} elements, but the order is {n}")
        return _made_by("factorization_add_rank_one", n, self._handle, lib.real(rho), vector)

    def _apply(self, transpose: int, x: ArrayLike) -> NDArray[Any]:
        # For a real Q, the two parts of a complex column are two columns.
        kind = np.complex128 if np.iscomplexobj(x) else self.dtype
        y = np.array(x, dtype=kind, order="C")
        if y.ndim != 2 or len(y) != self.eigenvalues.size:
            raise ValueError(f"expected {self.eigenvalues.size} rows, not the shape {y.shape}")
        m = y.shape[1] * (y.itemsize // self.dtype.itemsize)
        how = lib.enum(transpose), lib.enum(lib.ROW_MAJOR)
        call("factorization_apply", self._handle, *how, m, y, m, y, m)
        return y

    def _matmat(self, x: ArrayLike) -> NDArray[Any]:
        return self._apply(lib.NO_TRANSPOSE, x)

    def _rmatmat(self, x: ArrayLike) -> NDArray[Any]:
        return self._apply(lib.TRANSPOSE, x)

    def _rmatvec(self, x: ArrayLike) -> NDArray[Any]:
        return self._rmatmat(np.reshape(x, (-1, 1)))


def _made_by(name: str, n: int, *arguments: object) -> Factorization:
    handle = lib.Handle()
    call(name, *arguments, byref(handle))
    return Factorization(handle, n)


def _of_matrix(matrix: Matrix) -> Factorization:
    if matrix.stack:
        raise ValueError(f"expected one matrix, not a stack of the shape {matrix.stack}")
    return _made_by("matrix_factor", matrix.n, matrix)


def factor(d: ArrayLike, e: ArrayLike) -> Factorization:
    """Factors the tridiagonal matrix with diagonal d and subdiagonal e, which may be complex."""
    if np.iscomplexobj(e):
        return _of_matrix(Matrix.hermitian(d, e))
    diagonal, off_diagonal = lib.tridiagonal(d, e)
    return _made_by("factor", diagonal.size, diagonal.size, diagonal, off_diagonal)


def factor_banded(
    a_band: ArrayLike, lower: bool = False, b_band: ArrayLike | None = None, periodic: bool = False
) -> Factorization:
    """Factors a symmetric or Hermitian band, or with b_band a pencil, stored as for eig_banded."""
    return _of_matrix(Matrix.banded(a_band, b_band, lower, periodic))


def factor_periodic(d: ArrayLike, e: ArrayLike) -> Factorization:
    """Factors a ring, given as for eigh_periodic."""
    return _of_matrix(Matrix.ring(d, e))


def factor_rank_one(d: ArrayLike, z: ArrayLike, rho: float = 1.0) -> Factorization:
    """Factors diag(d) + rho z z.H, where z may be complex."""
    diagonal, vector = lib.real_vector(d), lib.vector(z)
    if diagonal.size != vector.size:
        raise ValueError(f"d ({diagonal.size}) and z ({vector.size}) must have one length")
    n = diagonal.size
    if np.iscomplexobj(vector):
        return factor_periodic(diagonal, np.zeros(n, complex)).updated(rho, vector)
    return _made_by("factor_rank_one", n, n, diagonal, vector, lib.real(rho))
