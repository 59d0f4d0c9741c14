"""libtristar_lapack, preloaded. A trace file shows that Tristar did the work."""

import glob
import os
import sys
import unittest

from harness import LIBRARIES, SANITIZED, Case, needs

needs(not SANITIZED, "a build without sanitizers, which cannot be preloaded")

PRELOAD = {
    "LD_PRELOAD": str(LIBRARIES / "libtristar_lapack.so"),
    "LD_LIBRARY_PATH": os.pathsep.join(
        filter(None, [str(LIBRARIES), os.environ.get("LD_LIBRARY_PATH")])
    ),
}
TESTERS = glob.glob("/usr/lib/*/lapack/xeigtstd")

SCRIPT = """
import numpy as np, scipy.linalg
n = 900
random = np.random.default_rng(1)
a = random.standard_normal((n, n)) + {imaginary} * random.standard_normal((n, n))
a = np.tril(np.triu(a + a.conj().T, -{band}), {band})
if {band} < n:
    a = a / 1000 + np.diag(np.ones(n - 1), 1) + np.diag(np.ones(n - 1), -1)
lower = np.array([np.pad(np.diag(a, -k), (0, k)) for k in range(3)])
w, q = {call}
assert np.abs(a @ q - q * w).max() < 1e-13 * np.abs(w).max()
assert np.abs(q.conj().T @ q - np.eye(n)).max() < 1e-13
"""


class DropIn(Case):
    def test_lapacks_drivers_reach_hss(self):
        for imaginary, band, call in [
            ("0", 900, "np.linalg.eigh(a)"),
            ("1j", 900, "np.linalg.eigh(a)"),
            ("0", 900, "scipy.linalg.eigh(a, driver='evd')"),
            ("0", 2, "scipy.linalg.eig_banded(lower, lower=True)"),
        ]:
            with self.subTest(call):
                script = SCRIPT.format(imaginary=imaginary, band=band, call=call)
                self.run_command(
                    [sys.executable, "-c", script], env={**PRELOAD, "TRISTAR_TRACE": "t"}
                )
                with open("t") as trace:
                    self.assertRegex(trace.read(), r"Task w\d+ hss_node")
                os.remove("t")

    @unittest.skipUnless(TESTERS, "needs the package liblapack-test")
    def test_lapacks_own_tester_passes(self):
        for settings in ({}, {"TRISTAR_HSS_THRESHOLD": "4", "TRISTAR_LEAF_SIZE": "4"}):
            with open(os.path.join(os.path.dirname(TESTERS[0]), "sep.in")) as problems:
                shown = self.run_command(
                    TESTERS[:1], stdin=problems, env={**PRELOAD, **settings}
                ).stdout
            self.assertNotRegex(shown, "(?i)fail")
            self.assertEqual(shown.count("passed"), 11, shown)
            self.assertIn("passed the tests of the error exits", shown)

    @unittest.skipUnless(TESTERS, "needs the package liblapack-test")
    def test_the_tester_would_notice_a_failure(self):
        with open(os.path.join(os.path.dirname(TESTERS[0]), "sep.in")) as problems:
            broken = {**PRELOAD, "TRISTAR_METHOD": "none"}
            self.assertIn(
                "DSTEDC", self.run_command(TESTERS[:1], stdin=problems, env=broken).stdout
            )


if __name__ == "__main__":
    unittest.main()
