"""Tridiagonal, banded, periodic and generalised eigenproblems, and the bidiagonal SVD."""

from ._banded import eig_banded, eigh_periodic, eigvals_banded
from ._context import Context
from ._eigh import eigh
from ._factorization import Factorization, factor, factor_banded, factor_periodic, factor_rank_one
from ._gauss import gauss
from ._hermitian import eigh_hermitian_tridiagonal
from ._library import version
from ._scipy import eigh_tridiagonal, eigvalsh_tridiagonal
from ._svd import svd_bidiagonal
from ._unsymmetric import eig_tridiagonal

__version__ = version()

__all__ = [
    "Context",
    "Factorization",
    "eig_banded",
    "eig_tridiagonal",
    "eigh",
    "eigh_hermitian_tridiagonal",
    "eigh_periodic",
    "eigh_tridiagonal",
    "eigvals_banded",
    "eigvalsh_tridiagonal",
    "factor",
    "factor_banded",
    "factor_periodic",
    "factor_rank_one",
    "gauss",
    "svd_bidiagonal",
]
