"""scipy.linalg.eigh for dense and sparse matrices, by the solver that suits their structure."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Literal, overload

import numpy as np
import scipy.linalg  # type: ignore[import]
import scipy.sparse  # type: ignore[import]
from numpy.typing import ArrayLike, NDArray

from . import _library as lib
from ._banded import eig_banded
from ._triangle import Triangle, narrowing_order

Pairs = tuple[NDArray[Any], NDArray[Any]]

# Whether each driver takes a subset. Those for a pencil start with a "g".
_DRIVERS = dict(ev=False, evd=False, evr=True, evx=True, gv=False, gvd=False, gvx=True)

# A band is narrow if it has this many rows for each diagonal below the main one. With fewer, a
# full matrix is reduced about as fast.
_NARROW = 16

# Up to this width Tristar keeps the small eigenvalues of a graded band, which SciPy may lose.
_PROMISED_WIDTH = 16

# The largest order at which a sparse matrix that is not narrow is filled in without being asked.
_LARGEST_FILLED = 10_000

# Vectors go back to the caller's order this many at a time: fewer take less memory, and more calls.
_MOVED_TOGETHER = 64


@dataclass
class _Job:
    eigvals_only: bool
    select: str
    bounds: tuple[Any, Any] | None
    type: int


def _square(name: str, given: Any) -> Any:
    a = given if scipy.sparse.issparse(given) else lib.numeric(given)
    if a.ndim < 2 or a.shape[-1] != a.shape[-2]:
        raise ValueError(f'expected square "{name}" matrix, not the shape {a.shape}')
    return a


def _subset(by_index: Any, by_value: Any, n: int) -> tuple[str, tuple[Any, Any] | None]:
    if by_index is not None and by_value is not None:
        raise ValueError("either subset_by_index or subset_by_value can be given, not both")
    if by_index is not None:
        low, high = (int(bound) for bound in by_index)
        if not 0 <= low <= high < n:
            raise ValueError(f"subset_by_index is ({low}, {high}), but must ascend in [0, {n - 1}]")
        return "i", (low, high)
    if by_value is not None:
        low, high = by_value
        if not low < high:
            raise ValueError(f"subset_by_value is ({low}, {high}), but must have low < high")
        return "v", (lib.real(low).value, lib.real(high).value)
    return "a", None


def _check_driver(driver: str | None, is_pencil: bool, job: _Job) -> None:
    if driver is None:
        return
    if driver not in _DRIVERS:
        raise ValueError(f'the driver "{driver}" is unknown; it may be one of {tuple(_DRIVERS)}')
    if driver.startswith("g") != is_pencil:
        raise ValueError(f'the driver "{driver}" {"takes no" if is_pencil else "needs a"} matrix b')
    if job.bounds and not _DRIVERS[driver]:
        raise ValueError(f'the driver "{driver}" cannot compute subsets of eigenvalues')


def _as_full(halves: list[Triangle], job: _Job) -> Any:
    """SciPy's default driver for all pairs of one matrix is less accurate than the bounds allow."""
    full = [h.dense().astype(complex if np.iscomplexobj(h.entries) else float) for h in halves]
    return scipy.linalg.eigh(
        *full,
        eigvals_only=job.eigvals_only,
        overwrite_a=True,
        overwrite_b=True,
        type=job.type,
        subset_by_index=job.bounds if job.select == "i" else None,
        subset_by_value=job.bounds if job.select == "v" else None,
        driver="evd" if len(full) == 1 and not job.bounds else None,
    )


def _layout(halves: list[Triangle]) -> tuple[int, bool]:
    """The width of the band that is solved, and whether that is a folded periodic one."""
    width = max(half.width for half in halves)
    periodic = max(half.periodic_width for half in halves)
    folded = 1 if periodic == 1 and len(halves) == 1 else 2 * periodic  # a ring needs no folding
    return min(width, folded), folded < width


def _solve(halves: list[Triangle], job: _Job) -> Any:
    n, (width, periodic) = halves[0].n, _layout(halves)
    narrow, all_sparse = _NARROW * width <= n, all(half.is_sparse for half in halves)
    if all_sparse and not narrow and n > _LARGEST_FILLED:
        raise ValueError(
            f"the sparse matrix has entries {width} places from its diagonal, in the best order "
            "that was found: reorder it to a narrow band, or pass a dense array"
        )
    # Of a full matrix, only all pairs without a b spend much time beyond the reduction.
    all_pairs = len(halves) == 1 and not (job.eigvals_only or job.bounds)
    gains = narrow or width <= _PROMISED_WIDTH or (all_pairs and halves[0].is_real())
    if gains and job.type == 1:
        a, *b = (half.band(periodic) for half in halves)
        how: dict[str, Any] = dict(select=job.select, select_range=job.bounds, periodic=periodic)
        return eig_banded(a, True, job.eigvals_only, b_band=b[0] if b else None, **how)
    if all_sparse and narrow:
        raise TypeError("a pencil of sparse bands must have type=1; or pass dense arrays")
    return _as_full(halves, job)


def _pairs(halves: list[Triangle], job: _Job) -> Pairs:
    """The vectors have no rows unless they are asked for."""
    result = _solve(halves, job)
    w, v = (result, np.empty((0, result.size))) if job.eigvals_only else result
    return w, v


def _reordered_pairs(halves: list[Triangle], job: _Job) -> Pairs:
    order = narrowing_order(halves)
    places = np.argsort(order)
    moved = [half.moved(places) for half in halves]
    if _layout(moved)[0] >= _layout(halves)[0]:
        return _pairs(halves, job)
    try:
        w, v = _pairs(moved, job)
    except np.linalg.LinAlgError as error:
        error.args = (re.sub(r"(?<=row )\d+", lambda row: str(order[int(row[0])]), str(error)),)
        raise
    for first in range(0, 0 if job.eigvals_only else w.size, _MOVED_TOGETHER):
        some = v[:, first : first + _MOVED_TOGETHER].T
        some[:] = some.take(places, axis=1)
    return w, v


def _one(matrices: list[Any], job: _Job, lower: bool, check_finite: bool) -> Pairs:
    if matrices[0].shape[0] == 0:
        return np.empty(0), np.empty((0, 0))
    halves = [Triangle(matrix, lower, check_finite) for matrix in matrices]
    may_narrow = job.type == 1 and all(half.is_sparse for half in halves) and _layout(halves)[0] > 1
    return _reordered_pairs(halves, job) if may_narrow else _pairs(halves, job)


def _stack(matrices: list[Any], job: _Job, lower: bool, check_finite: bool) -> Pairs:
    shape = np.broadcast_shapes(*(matrix.shape for matrix in matrices))
    if 0 in shape[:-2]:
        raise ValueError("the stack holds no matrix")
    stacks = [m if m.ndim == 2 else np.broadcast_to(m, shape) for m in matrices]
    problems = ([m if m.ndim == 2 else m[k] for m in stacks] for k in np.ndindex(shape[:-2]))
    w, v = map(np.stack, zip(*(_one(p, job, lower, check_finite) for p in problems)))
    return w.reshape(shape[:-2] + w.shape[1:]), v.reshape(shape[:-2] + v.shape[1:])


@overload
def eigh(a: Any, b: Any = ..., *, eigvals_only: Literal[False] = ..., **others: Any) -> Pairs:
    ...


@overload
def eigh(a: Any, b: Any = ..., *, eigvals_only: Literal[True], **others: Any) -> NDArray[Any]:
    ...


@overload
def eigh(a: Any, b: Any = ..., *, eigvals_only: bool, **others: Any) -> NDArray[Any] | Pairs:
    ...


def eigh(  # type: ignore[misc]
    a: Any,
    b: Any = None,
    *,
    lower: bool = True,
    eigvals_only: bool = False,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    type: int = 1,
    check_finite: bool = True,
    subset_by_index: ArrayLike | None = None,
    subset_by_value: ArrayLike | None = None,
    driver: str | None = None,
) -> NDArray[Any] | Pairs:
    """Ascending eigenvalues w and eigenvectors v[:, i] of a v = w b v, as scipy.linalg.eigh gives.

    a and b are arrays or SciPy's sparse matrices, of which only the half that `lower` names is
    used. b is positive definite, and v.conj().T @ b @ v is the identity. A sparse matrix is
    reordered if that narrows it, and a narrow one is never made dense. The work is done in double
    precision, and the results have SciPy's types. Nothing is overwritten, and a valid driver
    changes nothing.
    """
    matrices = [_square("a", a)] if b is None else [_square("a", a), _square("b", b)]
    n = matrices[0].shape[-1]
    if matrices[-1].shape[-1] != n:
        raise ValueError(f"b has the shape {matrices[-1].shape}, but a has {matrices[0].shape}")
    if b is not None and type not in (1, 2, 3):
        raise ValueError(f"type is {type}, not 1, 2 or 3")
    select, bounds = _subset(subset_by_index, subset_by_value, n) if n else ("a", None)
    job = _Job(eigvals_only, select, bounds, type if b is not None else 1)
    _check_driver(driver, b is not None, job)
    solve = _stack if any(matrix.ndim > 2 for matrix in matrices) else _one
    w, v = solve(matrices, job, lower, check_finite)
    kind = scipy.linalg.find_best_blas_type([np.empty(0, matrix.dtype) for matrix in matrices])[1]
    w = w.astype(np.finfo(kind).dtype, copy=False)
    return w if eigvals_only else (w, v.astype(kind, copy=False))
