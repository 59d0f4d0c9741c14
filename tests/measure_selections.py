"""Times a few eigenpairs of bands against eigsh and dsbevx, and checks all answers.

doc/performance.md has the figures. Run it on an idle machine, where Python finds Tristar:

    measure_selections.py ORDER COUNTS MATRICES [--dsbevx]    # 10000 1,10 smooth2,ring,pencil3
"""

import sys
import time
from typing import Any, Callable, Dict, Optional, Tuple

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

import tristar

RUNS, PATIENCE = 5, 2.0  # a solver stops repeating after so many seconds
Pairs = Tuple[np.ndarray, np.ndarray]


def sparse(band: np.ndarray, periodic: bool) -> Any:
    n = band.shape[1]
    offset, column = np.indices(band.shape)
    keep = (offset > 0) & (periodic | (offset + column < n))
    places = (offset + column)[keep] % n, column[keep]
    below = scipy.sparse.csc_matrix((band[keep], places), shape=(n, n))
    return (scipy.sparse.diags(band[0]) + below + below.T).tocsc()


def lower_band(matrix: Any, width: int) -> np.ndarray:
    return np.array([np.pad(matrix.diagonal(-k), (0, k)) for k in range(width + 1)], order="F")


class Problem:
    """`smoothB` has -1 / k^2 on diagonal k, up to B, and rows that add up to 0 away from its ends.

    `disorderB` adds uniform numbers to its diagonal, `pencilB` has a mass of the same width, and
    `ring` is smooth1 with corners.
    """

    def __init__(self, name: str, n: int):
        kind = name.rstrip("0123456789")
        width = int(name[len(kind) :] or 1)
        links = 1 / np.arange(1, width + 1) ** 2
        self.band = np.asfortranarray(np.outer([2 * links.sum(), *-links], np.ones(n)))
        if kind == "disorder":
            self.band[0] += np.random.default_rng(0).random(n)
        self.mass: Optional[np.ndarray] = abs(self.band) if kind == "pencil" else None
        if self.mass is not None:
            self.mass[0] *= 2
        self.n, self.periodic = n, kind == "ring"
        self.a = sparse(self.band, self.periodic)
        self.b = None if self.mass is None else sparse(self.mass, False)

    def tristar(self, select: str, ends: Tuple[float, float], values_only: bool = False) -> Any:
        how = select, ends, 0, False, self.mass, self.periodic
        return tristar.eig_banded(self.band, True, values_only, False, *how)

    def lowest_by_eigsh(self, count: int, shift: float) -> Callable[[], Pairs]:
        """Only the factorization and the iteration are timed. A ring is folded beforehand."""
        rows = np.arange(self.n)
        order = np.where(rows % 2, self.n - 1 - rows // 2, rows // 2) if self.periodic else rows
        a = self.a[order][:, order]
        shifted = a - shift * (scipy.sparse.identity(self.n) if self.b is None else self.b)
        band = lower_band(shifted, 2 if self.periodic else len(self.band) - 1)

        def solve() -> Pairs:
            factor = scipy.linalg.cholesky_banded(band, lower=True, check_finite=False), True
            inverse = scipy.sparse.linalg.LinearOperator(
                a.shape, lambda x: scipy.linalg.cho_solve_banded(factor, x, check_finite=False)
            )
            w, x = scipy.sparse.linalg.eigsh(a, count, self.b, sigma=shift, OPinv=inverse)
            return w, x[np.argsort(order)] if self.periodic else x

        return solve

    def errors(self, pairs: Pairs, values: np.ndarray) -> Tuple[float, ...]:
        """The residual, the orthogonality, and the distance from the given values."""
        w, x = pairs
        bx = x if self.b is None else self.b @ x
        norm = abs(self.a).sum(axis=0).max()
        residual = np.linalg.norm(self.a @ x - bx * w, axis=0) / np.linalg.norm(x, axis=0)
        distance = abs(np.sort(w) - values).max() if len(w) == len(values) else np.inf
        return residual.max() / norm, abs(x.T @ bx - np.eye(len(w))).max(), distance / norm


def race(problem: Problem, label: str, solvers: Dict[str, Callable[[], Pairs]]) -> bool:
    """The solvers take turns. Returns whether the first is accurate, and the other agrees."""
    times: Dict[str, list] = {name: [] for name in solvers}
    answers = {}
    for _ in range(RUNS):
        for name, solve in solvers.items():
            if sum(times[name]) < PATIENCE:
                time.sleep(0.15)  # idle threads spin for a while
                start = time.perf_counter()
                answers[name] = solve()
                times[name].append(time.perf_counter() - start)
    errors = {name: problem.errors(answers[name], answers["tristar"][0]) for name in solvers}
    own = np.median(times["tristar"])
    for name in solvers:
        seconds, (residual, skew, distance) = np.median(times[name]), errors[name]
        print(f"{label:24} {name:8} {seconds:8.4f} s  ratio {seconds / own:6.2f}", end="  ")
        print(f"residual {residual:.0e}  orthogonality {skew:.0e}  values {distance:.0e}")
    return max(errors.pop("tristar")) <= 1e-13 and min(e[2] for e in errors.values()) <= 1e-13


def race_for_values(problem: Problem, label: str, count: int) -> bool:
    """Once each, on a plain band. With vectors, dsbevx would add O(n^3) time to this."""
    start = time.perf_counter()
    own = problem.tristar("i", (0, count - 1), True)
    middle = time.perf_counter()
    other = scipy.linalg.eigvals_banded(problem.band, True, False, "i", (0, count - 1))
    seconds, distance = time.perf_counter() - middle, abs(own - other).max() / abs(problem.a).max()
    ratio = seconds / (middle - start)
    print(f"{label:24} dsbevx   {seconds:8.4f} s  ratio {ratio:6.2f}  values {distance:.0e}")
    return bool(distance <= 1e-13)


def measure(name: str, n: int, count: int) -> bool:
    """eigsh is told what a user seldom knows: a shift just below the lowest eigenvalue, or one in
    the middle of those in the range. An even count leaves a ring's pairs whole there."""
    problem = Problem(name, n)
    low = problem.tristar("i", (0, 3), True)
    solvers = {
        "tristar": lambda: problem.tristar("i", (0, count - 1)),
        "eigsh": problem.lowest_by_eigsh(count, low[0] - (low[3] - low[0]) / 15),
    }
    accurate = race(problem, f"{name}, lowest {count}", solvers)
    if "--dsbevx" in sys.argv:
        accurate = race_for_values(problem, f"{name}, {count} values", count) and accurate
    first = n // 3 | 1
    w = problem.tristar("i", (first - 1, first + count + count % 2 * problem.periodic), True)
    ends, middle = ((w[0] + w[1]) / 2, (w[-2] + w[-1]) / 2), (w[1] + w[-2]) / 2
    shift = middle + min(w[1] - w[0], w[-1] - w[-2]) / 7
    solvers = {
        "tristar": lambda: problem.tristar("v", ends),
        "eigsh": lambda: scipy.sparse.linalg.eigsh(problem.a, len(w) - 2, problem.b, sigma=shift),
    }
    return race(problem, f"{name}, {len(w) - 2} inside", solvers) and accurate


def main() -> int:
    n, counts, names = int(sys.argv[1]), sys.argv[2].split(","), sys.argv[3].split(",")
    return 0 if all([measure(name, n, int(count)) for name in names for count in counts]) else 1


if __name__ == "__main__":
    sys.exit(main())
