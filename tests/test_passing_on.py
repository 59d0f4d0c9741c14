"""The drop-in leaves to LAPACK the matrices that LAPACK gets right and Tristar may not, and no
others."""

import sys
import unittest

from harness import LIBRARIES, SANITIZED, Case, needs, np, scipy

needs(not SANITIZED, "a build without sanitizers, which cannot be preloaded")

LAPACK = "import numpy as np; from scipy.linalg import lapack; a = np.load('a.npy'); "


def bisected(d, e):
    return scipy.linalg.eigvalsh_tridiagonal(d, e, lapack_driver="stebz", tol=1e-300)


class PassingOn(Case):
    def preloaded(self, a, expression):
        """Its value for the array a, and the routines that were served."""
        np.save("a.npy", a)
        done = self.run_command(
            [sys.executable, "-c", f"{LAPACK}np.save('w.npy', {expression})"],
            env={"LD_PRELOAD": str(LIBRARIES / "libtristar_lapack.so"), "TRISTAR_VERBOSE": "1"},
        )
        return np.load("w.npy"), [line.split()[1][:-2] for line in done.stderr.splitlines()]

    def test_a_rising_zero_diagonal_goes_to_qr(self):
        k = np.arange(200)
        a = np.array([0 * k, 2.0 ** (k // 2) * 1.01**k])
        w, served = self.preloaded(a, "lapack.dsterf(a[0], a[1, :-1])[0]")
        np.testing.assert_allclose(w, bisected(a[0], a[1, :-1]), rtol=1e-12)
        self.assertEqual(served, [])

    def test_what_underflows_in_qr_or_is_barely_dominant_is_served(self):
        shuffled = np.logspace(0, -120, 100)[np.arange(100) * 37 % 100]
        for d, share in (np.logspace(-100, -170, 100), 0.25), (shuffled, 0.4999):
            a = np.array([d, share * np.sqrt(d) * np.sqrt(np.roll(d, -1))]) * 1e100
            exact = bisected(a[0], a[1, :-1]) / 1e100
            for call in "dsterf", "dstev":
                w, _ = self.preloaded(a / 1e100, f"lapack.{call}(a[0], a[1, :-1])[0]")
                np.testing.assert_allclose(w, exact, rtol=1e-12)

    def test_dstemr_keeps_its_word_on_round_numbers(self):
        d = 4.0 ** -np.random.default_rng(1).integers(0, 90, 96)
        e = np.sqrt(d[1:] * d[:-1]) / 4
        w, served = self.preloaded([d, np.r_[e, 0]], "lapack.dstemr(*a, 0, 0, 0, 0, 0)[1]")
        np.testing.assert_allclose(w, bisected(d, e), rtol=6e-14)
        self.assertEqual(served, ["dstemr"])

    def test_a_steep_band_is_served_at_any_order(self):
        """Its walls cut off an inner band, which is not graded."""
        for n, vectors, lower in (30, 0, 1), (31, 1, 0), (201, 0, 0):
            inner = scipy.linalg.toeplitz(np.r_[30, -16, 1, np.zeros(n - 23)])
            a = np.array([np.r_[[1e25] * 10, inner.diagonal(), [1e25] * 10], [-16] * n, [1] * n])
            call = f"lapack.dsbevd(a, compute_v={vectors}, lower={lower})[0]"
            w, served = self.preloaded(a if lower else a[::-1], call)
            np.testing.assert_allclose(w[:-20], np.linalg.eigvalsh(inner), atol=1e-12)
            self.assertEqual(served, ["dsbevd"])

    def test_a_decaying_band_is_served(self):
        a = np.outer(5e-6 ** np.arange(4), np.ones(900))
        w, served = self.preloaded(a, "lapack.dsbevd(a, compute_v=0, lower=1)[0]")
        exact = np.linalg.eigvalsh(scipy.linalg.toeplitz(np.r_[a[:, 0], np.zeros(896)]))
        np.testing.assert_allclose(w, exact, rtol=0, atol=1e-14)
        self.assertEqual(served, ["dsbevd"])

    def test_tiny_singular_values_are_not_raised_to_the_norms_rounding_error(self):
        d = 10.0 ** -np.arange(26)
        s, served = self.preloaded(np.diag(d) + np.diag(d[1:], 1), "np.linalg.svd(a)[1]")
        exact = bisected(np.zeros(52), np.repeat(d, 2)[1:])
        np.testing.assert_allclose(s, exact[:25:-1], rtol=1e-13)
        self.assertEqual(served, ["dbdsdc"])


unittest.main()
