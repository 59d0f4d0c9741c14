"""Hofstadter's butterfly: the energies of a square lattice against its magnetic flux.

With p / q flux quanta in each cell, each wave vector gives a complex ring of q sites, and the
spectrum has q bands. The picture goes to the file that is named, or to hofstadter.svg.
"""

import sys
from pathlib import Path

import numpy as np

import tristar

LARGEST_Q, SIZE = 50, 800

# Times q. The first two give the edges of the bands. The others must give equal energies, since
# the lattice looks the same after a quarter turn.
WAVE_VECTORS = np.array([(0, 0), (np.pi, np.pi), (0.4, 1.7), (1.7, 0.4)])


def main() -> int:
    strokes, error = [], 0.0
    for q in range(1, LARGEST_Q + 1):
        fluxes = np.array([p / q for p in range(q + 1) if np.gcd(p, q) == 1])
        kx, ky = WAVE_VECTORS.T[..., None, None] / q
        d = 2 * np.cos(2 * np.pi * fluxes[:, None] * np.arange(q) + ky)
        e = np.exp(1j * kx) * np.ones(q)

        # One call solves the stack of all wave vectors and fluxes.
        energies = np.asarray(tristar.eigh_periodic(d, e, eigvals_only=True))
        error = max(error, np.abs(energies[2] - energies[3]).max())
        for flux, starts, ends in zip(fluxes, *(SIZE * (energies[:2] + 4) / 8)):
            y = SIZE * (1 - flux)
            strokes += [f"M{start:.1f} {y:.1f}H{end:.1f}" for start, end in zip(starts, ends)]

    path = Path(sys.argv[1] if len(sys.argv) > 1 else "hofstadter.svg")
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-40 -10 {SIZE + 50} {SIZE + 50}" '
        'style="background: white" font-family="sans-serif" text-anchor="middle">\n'
        f'<path stroke="navy" stroke-linecap="round" d="{"".join(strokes)}"/>\n'
        f'<text x="{SIZE / 2}" y="{SIZE + 28}">energy, from -4 to 4</text>\n'
        f'<text transform="rotate(-90)" x="{-SIZE / 2}" y="-18">flux, from 0 to 1</text>\n</svg>\n'
    )
    print(f"{len(strokes)} bands are drawn in {path}")
    print(f"largest change under a quarter turn: {error:.0e}")
    return 0 if error < 1e-12 else 1


if __name__ == "__main__":
    sys.exit(main())
