"""The half of a dense or sparse Hermitian matrix that counts, and how wide a band it is."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.sparse  # type: ignore[import]
from numpy.typing import NDArray


def _dense_reach(a: NDArray[Any]) -> NDArray[np.intp]:
    """How far left of the diagonal each row goes, without the corner."""
    nonzero = a != 0
    np.fill_diagonal(nonzero, True)
    nonzero[-1, 0] = len(a) == 1
    reach: NDArray[np.intp] = np.arange(len(a)) - nonzero.argmax(axis=1)
    return reach


class Triangle:
    """The lower half of a square matrix of order 1 or more. Stored zeros do not count.

    `width` is the number of diagonals below the main one, and `is_ring` tells whether that would be
    1 at most without `corner`, the first entry of the last row.
    """

    def __init__(self, a: Any, lower: bool, check_finite: bool) -> None:
        self.n = n = a.shape[0]
        self.is_sparse = scipy.sparse.issparse(a)
        if self.is_sparse:
            a = scipy.sparse.coo_matrix(a, copy=True)
        if check_finite:
            np.asarray_chkfinite(a.data if self.is_sparse else a)
        self.entries = a if lower else a.conj().T
        if self.is_sparse:
            self.entries = half = scipy.sparse.tril(self.entries).tocsr().tocoo()  # adds duplicates
            half.eliminate_zeros()
            reach = half.row - half.col
            self.corner, reach = half.data[reach == n - 1].sum(), reach[reach < n - 1]
        else:
            self.corner, reach = self.entries[-1, 0], _dense_reach(self.entries)
        inner = int(reach.max(initial=0))
        self.width = n - 1 if self.corner != 0 else inner
        self.is_ring = inner <= 1 < self.width

    def band(self, width: int | None = None) -> NDArray[Any]:
        """In LAPACK's lower storage, and real if it can be. The diagonal always is."""
        width = self.width if width is None else width
        a, kind = self.entries, complex if np.iscomplexobj(self.entries) else float
        band: NDArray[Any] = np.zeros((width + 1, self.n), kind, order="F")
        if self.is_sparse:
            inside = a.row - a.col <= width
            band[(a.row - a.col)[inside], a.col[inside]] = a.data[inside]
        else:
            for k in range(width + 1):
                band[k, : self.n - k] = a.diagonal(-k)
        band[0] = band[0].real
        return band if kind is complex and band.imag.any() else band.real

    def dense(self) -> NDArray[Any]:
        """Whatever lies above its diagonal means nothing."""
        return np.asarray(self.entries.toarray() if self.is_sparse else self.entries)

    def is_real(self) -> bool:
        a = self.entries
        if not np.iscomplexobj(a):
            return True
        return not (a.data.imag[a.row > a.col] if self.is_sparse else np.tril(a.imag, -1)).any()
