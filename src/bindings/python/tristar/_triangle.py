"""The half of a dense or sparse Hermitian matrix that counts, and how wide a band it is."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.sparse  # type: ignore[import]
from numpy.typing import NDArray
from scipy.sparse.csgraph import reverse_cuthill_mckee  # type: ignore[import]


def _dense_offsets(a: NDArray[Any]) -> NDArray[np.intp]:
    """Cut into lines of n + 1 entries, a matrix has diagonal -k in the column n + 1 - k."""
    n = len(a)
    lines = np.tril(a != 0, -1).ravel()[:-1].reshape(n - 1, n + 1)
    return n + 1 - np.flatnonzero(lines.any(axis=0))


class Triangle:
    """The lower half of a square matrix of order 1 or more. Stored zeros do not count.

    `width` is the number of diagonals below the main one. `periodic_width` is that number if they
    go on into the corners.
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
            offsets = half.row - half.col
        else:
            offsets = _dense_offsets(self.entries)
        self.width = int(offsets.max(initial=0))
        self.periodic_width = int(np.minimum(offsets, n - offsets).max(initial=0))

    def band(self, periodic: bool = False) -> NDArray[Any]:
        """In LAPACK's lower storage, and real if it can be. The diagonal always is."""
        n, width = self.n, self.periodic_width if periodic else self.width
        a, kind = self.entries, complex if np.iscomplexobj(self.entries) else float
        band: NDArray[Any] = np.zeros((width + 1, n), kind, order="F")
        if self.is_sparse:
            k = a.row - a.col
            inside, corner = k <= width, k > width
            band[k[inside], a.col[inside]] = a.data[inside]
            band[n - k[corner], a.row[corner]] = a.data[corner].conj()
        else:
            for k in range(width + 1):
                band[k, : n - k] = a.diagonal(-k)
                if periodic and n - k > width:
                    band[k, n - k :] = a.diagonal(k - n).conj()
        band[0] = band[0].real
        return band if kind is complex and band.imag.any() else band.real

    def moved(self, places: NDArray[np.intp]) -> Triangle:
        """Of a sparse matrix: row and column i go to places[i]."""
        a = self.entries
        i, j = places[a.row], places[a.col]
        below = np.where(i < j, a.data.conj(), a.data), (np.maximum(i, j), np.minimum(i, j))
        return Triangle(scipy.sparse.coo_matrix(below, a.shape), True, False)

    def dense(self) -> NDArray[Any]:
        """Whatever lies above its diagonal means nothing."""
        return np.asarray(self.entries.toarray() if self.is_sparse else self.entries)

    def is_real(self) -> bool:
        a = self.entries
        if not np.iscomplexobj(a):
            return True
        return not (a.data.imag[a.row > a.col] if self.is_sparse else np.tril(a.imag, -1)).any()


def narrowing_order(halves: list[Triangle]) -> NDArray[np.intp]:
    """The rows of sparse matrices, in the reverse Cuthill-McKee order of all their entries."""
    pattern = (halves[0].entries != 0) + (halves[-1].entries != 0)
    graph = (pattern + pattern.T).tocsr()
    return np.asarray(reverse_cuthill_mckee(graph, symmetric_mode=True), np.intp)
