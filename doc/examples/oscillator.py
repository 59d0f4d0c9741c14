"""The harmonic oscillator on a grid: its lowest levels, and a function of its Hamiltonian."""

import sys

import numpy as np

import tristar


def main() -> int:
    x, step = np.linspace(-12, 12, 20001, retstep=True)
    d = 1 / step**2 + x**2 / 2
    e = np.full(x.size - 1, -0.5 / step**2)

    levels, states = tristar.eigh_tridiagonal(d, e, select="i", select_range=(0, 4))
    print("levels:", levels)

    # exp(-20 H) leaves only the ground state of any even vector.
    q = tristar.factor(d, e)
    cooled = q @ (np.exp(-20 * q.eigenvalues) * (q.T @ np.ones(x.size)))
    overlap = abs(states[:, 0] @ cooled) / np.linalg.norm(cooled)
    print("overlap with the ground state:", overlap)
    return 0 if np.allclose(levels, np.arange(5) + 0.5) and abs(overlap - 1) < 1e-12 else 1


if __name__ == "__main__":
    sys.exit(main())
