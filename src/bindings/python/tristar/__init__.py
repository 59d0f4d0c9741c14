"""Eigenvalues and eigenvectors of real symmetric tridiagonal matrices, by Tristar."""

from ._context import Context
from ._factorization import Factorization, factor, factor_rank_one
from ._gauss import gauss
from ._library import version
from ._scipy import eigh_tridiagonal, eigvalsh_tridiagonal

__version__ = version()

__all__ = [
    "Context",
    "Factorization",
    "eigh_tridiagonal",
    "eigvalsh_tridiagonal",
    "factor",
    "factor_rank_one",
    "gauss",
]
