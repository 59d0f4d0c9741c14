"""Times a stack of small complex bands against a loop over SciPy, and checks both answers.

doc/performance.md has the figures. Run it on an idle machine, where Python finds Tristar.
"""

import sys
import time
from typing import Any, Callable, Tuple

import numpy as np
import scipy.linalg

import tristar

PROBLEMS, ORDER, WIDTH, RUNS = 1000, 100, 2, 3


def median_time(solve: Callable[[], Any]) -> Tuple[float, Any]:
    times = []
    for _ in range(RUNS):
        time.sleep(0.2)  # OpenBLAS's idle threads spin for a while
        start = time.perf_counter()
        answer = solve()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), answer


def errors(band: np.ndarray, w: np.ndarray, q: np.ndarray) -> Tuple[float, float]:
    """The residual and the orthogonality."""
    below = sum(np.diag(band[k, :-k], -k) for k in range(1, WIDTH + 1))
    a = np.diag(band[0]) + below + np.conj(below).T
    residual = np.linalg.norm(a @ q - q * w, axis=0).max() / abs(w).max()
    return residual, abs(q.conj().T @ q - np.eye(ORDER)).max()


def main() -> int:
    real, imaginary = np.random.default_rng(0).standard_normal((2, PROBLEMS, WIDTH + 1, ORDER))
    imaginary[:, 0] = 0
    bands = real + 1j * imaginary
    solvers = {
        "tristar": lambda: tristar.eig_banded(bands, lower=True),
        "scipy": lambda: tuple(zip(*(scipy.linalg.eig_banded(b, lower=True) for b in bands))),
    }
    seconds, accurate = {}, True
    for name, solve in solvers.items():
        seconds[name], answer = median_time(solve)
        residual, skew = np.max([errors(*problem) for problem in zip(bands, *answer)], axis=0)
        print(f"{name}: {seconds[name]:.3f} s, residual {residual:.1e}, orthogonality {skew:.1e}")
        accurate = accurate and residual <= 2e-14 and skew <= 5e-14
    print(f"ratio: {seconds['scipy'] / seconds['tristar']:.2f}")

    own, found = median_time(lambda: tristar.eigvals_banded(bands, lower=True))
    other, exact = median_time(lambda: [scipy.linalg.eigvals_banded(b, lower=True) for b in bands])
    error = (abs(found - exact).max(axis=1) / abs(found).max(axis=1)).max()
    print(f"values alone: {own:.3f} and {other:.3f} s, ratio {other / own:.2f}, error {error:.1e}")
    return 0 if accurate and error <= 2e-14 else 1


if __name__ == "__main__":
    sys.exit(main())
