"""The radial equation of hydrogen in B-splines: a banded pencil H c = E S c."""

import sys

import numpy as np
from scipy.interpolate import BSpline  # type: ignore[import]
from scipy.special import roots_legendre  # type: ignore[import]

import tristar

DEGREE, INTERVALS, RADIUS, LEVELS = 7, 200, 150, 5


def main() -> int:
    # The knots crowd at the nucleus. Without the first and last spline, u(r) is 0 at both ends.
    breaks = RADIUS * np.linspace(0, 1, INTERVALS + 1) ** 2
    splines = BSpline(np.pad(breaks, DEGREE, "edge"), np.eye(INTERVALS + DEGREE)[:, 1:-1], DEGREE)

    # A Gauss rule in each interval gives the integrals.
    x, weights = roots_legendre(DEGREE + 3)
    half = np.diff(breaks)[:, None] / 2
    r, dr = (breaks[:-1, None] + half * (x + 1)).ravel(), (half * weights).ravel()
    u, slope = splines(r), splines(r, nu=1)
    overlap, kinetic = u.T * dr @ u, slope.T * dr @ slope / 2

    error = 0.0
    for ell in range(3):
        hamiltonian = kinetic + u.T * (dr * (ell * (ell + 1) / (2 * r**2) - 1 / r)) @ u
        energies, c = tristar.eigh(hamiltonian, overlap, subset_by_index=(0, LEVELS - ell - 1))
        radii = (r * dr) @ (u @ c) ** 2  # c.T S c = I, so the states are normalised
        for n, (energy, radius) in enumerate(zip(energies, radii), ell + 1):
            print(f"{n}{'spd'[ell]}: energy {energy:.12f}, mean radius {radius:.8f}")
            exact_radius = (3 * n**2 - ell * (ell + 1)) / 2
            error = max(error, abs(2 * n**2 * energy + 1), abs(radius / exact_radius - 1))
    print(f"largest relative error: {error:.0e}")
    return 0 if error < 1e-9 else 1


if __name__ == "__main__":
    sys.exit(main())
