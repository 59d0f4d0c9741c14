"""libtristar_lapack, preloaded and linked. A trace or TRISTAR_VERBOSE shows who did the work."""

import os
import subprocess
import sys
import unittest
from pathlib import Path

from harness import BUILD, LIBRARIES, SANITIZED, Case, needs

needs(not SANITIZED, "a build without sanitizers, which cannot be preloaded")

PRELOAD = {
    "LD_PRELOAD": str(LIBRARIES / "libtristar_lapack.so"),
    "LD_LIBRARY_PATH": os.pathsep.join(
        filter(None, [str(LIBRARIES), os.environ.get("LD_LIBRARY_PATH")])
    ),
}
VERBOSE = {**PRELOAD, "TRISTAR_VERBOSE": "1"}
TESTERS = list(Path("/usr/lib").glob("*/lapack/xeigtstd"))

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

DRIVERS = """
import numpy as np, scipy.linalg
random = np.random.default_rng(1)
for n in 5, 150:
    a = random.standard_normal((n, n)) + 1j * random.standard_normal((n, n))
    pair = (a + a.T).real, a + a.conj().T
    for a in pair:
        for driver in "ev", "evr":
            w, q = scipy.linalg.eigh(a, driver=driver)
            assert np.abs(a @ q - q * w).max() < 1e-13 * np.abs(w).max()
            assert np.abs(q.conj().T @ q - np.eye(n)).max() < 1e-13
        assert np.abs(np.linalg.eigvalsh(a) - w).max() < 1e-13 * np.abs(w).max()
"""

KEPT = """
import hashlib, numpy as np
from scipy.linalg import lapack
i = np.arange(400.0)
steep, valley = 10 ** (125 - i * 0.625), 10 ** (-abs(i - 200) / 9)
for d, e in [
    (np.sin(i), i[1:] % 5),
    (steep, steep[1:] / 3),
    (0 * i, 1 / valley[1:]),
    (np.where(i == 7, np.nan, i), i[1:]),
]:
    w, q, info = lapack.dstev(d, e)
    print(info, hashlib.sha1(w.tobytes() + q.tobytes()).hexdigest())
"""

GRADED = """
import numpy as np, scipy.linalg
i = np.arange(300.0)
for decades in i / 5, abs(i - 150) / 2, np.random.default_rng(1).uniform(0, 60, 300):
    d = 10**-decades
    e = 0.4 * np.sqrt(d[1:] * d[:-1])
    exact = scipy.linalg.eigvalsh_tridiagonal(d, e, lapack_driver="stebz", tol=1e-300)
    for vectors in 0, 1:
        w = scipy.linalg.lapack.dsbevd([d, np.append(e, 0)], compute_v=vectors, lower=1)[0]
        print(np.abs(w / exact - 1).max())
"""

ALONE = """
from ctypes import CDLL, byref, c_double, c_int
d = (c_double * 2)(2, 2)
CDLL(None).dsterf_(byref(c_int(2)), d, byref(c_double(1)), byref(c_int()))
print(*(round(x, 14) for x in d), hasattr(CDLL(None), "dgemm_"))
"""

# The chain of springs, at an order that is passed on and at one that is served.
PROGRAM = """
#include <math.h>
void dstev_(char *, INT *, double *, double *, double *, INT *, double *, INT *, long);
static double d[400], e[400], z[400 * 400], work[800];
int main(void)
{
    for (INT n = 4, info = -1; n <= 400; n *= 100, info = -1) {
        for (int i = 0; i < n; i++)
            d[i] = 2, e[i] = -1;
        dstev_("V", &n, d, e, z, &n, work, &info, 1);
        for (int j = 0; j < n; j++) {
            double angle = (j + 1) * M_PI / (n + 1), entry = sqrt(2. / (n + 1)) * sin(angle);
            if (info || !(fabs(d[j] - 2 + 2 * cos(angle)) + fabs(fabs(z[j * n]) - entry) < 1e-12))
                return 1;
        }
    }
}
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

    def python(self, script, **variables):
        """What the script prints, and the calls that Tristar served."""
        done = self.run_command([sys.executable, "-c", script], env={**VERBOSE, **variables})
        return done.stdout, done.stderr.replace("tristar: ", "").splitlines()

    def test_each_driver_is_served_unless_it_is_tiny(self):
        served = "dsteqr dstemr dsterf zsteqr zstemr dsterf".split()
        self.assertEqual(self.python(DRIVERS)[1], [f"{name}_, n = 150" for name in served])

    def test_lapack_keeps_what_it_does_as_well(self):
        """Bit for bit: split, beyond Tristar's relative accuracy, and not finite."""
        ours, served = self.python(KEPT)
        self.assertEqual(ours, self.run_command([sys.executable, "-c", KEPT]).stdout)
        self.assertEqual(served, ["dsteqr_, n = 400, failed: d[7] is NaN; passed on to LAPACK"])

    def test_graded_matrices_are_not_left_to_a_lapack_that_gets_them_wrong(self):
        errors = [float(line) for line in self.python(GRADED)[0].split()]
        self.assertEqual(len(errors), 6)
        self.assertLess(max(errors), 1e-12)

    def test_a_failure_names_its_cause(self):
        script = "from scipy.linalg import lapack; print(lapack.dsterf([2] * 99, [1] * 98)[1])"
        info, served = self.python(script, TRISTAR_METHOD="none")
        self.assertEqual(int(info), 98)
        self.assertRegex(served[0], "^dsterf_, n = 99, failed: TRISTAR_METHOD")

    def test_it_loads_nothing_until_it_is_called(self):
        maps = self.run_command(["cat", "/proc/self/maps"], env=PRELOAD).stdout
        self.assertIn("libtristar_lapack", maps)
        self.assertNotRegex(maps, r"libtristar\.|blas|starpu|hwloc")

    def test_it_brings_no_blas_into_scope(self):
        """With no LAPACK to pass the call on to, Tristar takes any order."""
        shown, served = self.python(ALONE)
        self.assertEqual((shown.split(), served), (["1.0", "3.0", "False"], ["dsterf_, n = 2"]))

    def test_the_flags_of_pkg_config_take_effect(self):
        """With both widths of integer, and against LAPACKs that have them."""
        Path("main.c").write_text(PROGRAM)
        for width, integer in ("", "int"), ("64", "long"):
            with self.subTest(width):
                if subprocess.run(["pkg-config", "--exists", f"openblas{width}"]).returncode:
                    self.skipTest(f"needs the package libopenblas{width}-dev")
                files = [BUILD / f"tristar-lapack{width}.pc", f"openblas{width}"]
                flags = self.run_command(["pkg-config", "--libs", *files]).stdout.split()
                self.run_command(
                    ["cc", f"-DINT={integer}", "main.c", f"-L{LIBRARIES}", "-Wl,--as-needed"]
                    + [*flags, "-lm"]
                )
                for kernel in "auto", "portable":
                    linked = {**VERBOSE, "LD_PRELOAD": "", "TRISTAR_KERNEL": kernel}
                    served = self.run_command(["./a.out"], env=linked).stderr
                    self.assertEqual(served, "tristar: dsteqr_, n = 400\n")


@unittest.skipUnless(TESTERS, "needs the package liblapack-test")
class Testers(Case):
    def run_tester(self, kind, orders=None, drivers="T", **variables):
        """On LAPACK's own input, or on that with one block size and these orders."""
        lines = TESTERS[0].with_name("sep.in").read_text().splitlines()
        if orders:
            lines[1:4] = str(len(orders)), " ".join(map(str, orders)), "1"
            lines[9] = drivers
        env = {**VERBOSE, "OPENBLAS_NUM_THREADS": "1", **variables}
        command = [TESTERS[0].with_name("xeigtst" + kind)]
        return self.run_command(command, input="\n".join(lines) + "\n", env=env)

    def assert_passed(self, done, passes, routines, n):
        self.assertNotRegex(done.stdout, "(?i)fail")
        self.assertEqual(done.stdout.count("passed"), passes, done.stdout)
        self.assertIn("passed the tests of the error exits", done.stdout)
        for routine in routines:
            self.assertTrue(f"{routine}_, n = {n}\n" in done.stderr, routine)

    def test_they_pass(self):
        for kind in "dz":
            done = self.run_tester(kind, [0, 1, 2, 3, 5, 20, 66])
            self.assert_passed(done, 3, ["dstedc", "dsterf", kind + "steqr", kind + "stemr"], 66)

    def test_they_pass_with_nothing_passed_on(self):
        small = {"TRISTAR_HSS_THRESHOLD": "4", "TRISTAR_LEAF_SIZE": "4"}
        for kind, settings in ("d", {}), ("d", small), ("z", {}):
            done = self.run_tester(kind, TRISTAR_PASS_ON="0", **settings)
            self.assert_passed(done, 11, ["dsterf", kind + "steqr", kind + "stemr"], 20)

    def test_they_would_notice_a_failure(self):
        """Without the drivers, whose tester overruns an array when many calls fail."""
        broken = self.run_tester("d", [5], "F", TRISTAR_PASS_ON="0", TRISTAR_METHOD="none")
        self.assertIn("DSTEQR(V) returned INFO", broken.stdout)


if __name__ == "__main__":
    unittest.main()
