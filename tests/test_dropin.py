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
SMALL = {"TRISTAR_HSS_THRESHOLD": "4", "TRISTAR_LEAF_SIZE": "4", "TRISTAR_REDUCTION": "never"}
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

SVD = """
import numpy as np, scipy.linalg
random = np.random.default_rng(1)
x, y = random.standard_normal((2, 130, 130))
for a in x[:25, :25], x[:100], x[:, :110] + 1j * y[:, :110], x[:120, :40] @ y[:40]:
    u, s, vt = np.linalg.svd(a, full_matrices=False)
    assert np.abs(u * s @ vt - a).max() < 1e-14 * s[0]
    assert np.abs(u.conj().T @ u - vt @ vt.conj().T).max() < 1e-13
    assert np.abs(s - scipy.linalg.svd(a, lapack_driver="gesvd")[1]).max() < 1e-14 * s[0]
assert np.abs(scipy.linalg.svdvals(x) - scipy.linalg.svd(x, lapack_driver="gesvd")[1]).max() < 1e-12
"""

# The reduction leaves a bidiagonal matrix as it is, and dgesvd's QR has relative accuracy.
TINY = """
import numpy as np, scipy.linalg
def error(d, e, vectors):
    b = np.diag(d) + np.diag(e, 1)
    s = np.linalg.svd(b)[1] if vectors else np.linalg.svd(b, compute_uv=False)
    print(np.abs(s / scipy.linalg.svd(b, lapack_driver="gesvd")[1] - 1).max())
error(np.ones(100), np.full(99, 2), False)
error(10 ** np.random.default_rng(1).uniform(-9, 0, 101), np.ones(100) / 1e4, False)
error(np.ones(25), np.full(24, 9), True)
error(np.ones(99), np.r_[np.ones(78), 0, np.full(19, 9)], True)
"""

BANDS = """
import numpy as np, scipy.linalg
random = np.random.default_rng(1)
for n, width, vectors, decades in [
    (100, 2, 1, 0), (200, 2, 1, 0), (201, 2, 1, 30), (202, 9, 1, 0), (203, 120, 1, 0),
    (204, 2, 0, 0), (1000, 2, 0, 0), (500, 4, 1, 0),
]:
    band = random.standard_normal((width + 1, n)) * np.logspace(0, -decades, n)
    w = scipy.linalg.eig_banded(band)[0] if vectors else scipy.linalg.eigvals_banded(band)
    full = sum(np.diag(band[width - k, k:], k) for k in range(width + 1))
    exact = scipy.linalg.eigvalsh(full, lower=False, subset_by_index=(n - 9, n - 1))
    assert np.abs(w[-9:] - exact).max() < 2e-14 * w[-1]
"""

SELECTIONS = """
import numpy as np, scipy.linalg
for n, width, imaginary in (30, 2, 1j), (170, 1, 0), (171, 2, 0), (172, 2, 1j):
    x, y = np.random.default_rng(n).standard_normal((2, width + 1, n))
    band = x + imaginary * y
    half = sum(np.diag(band[width - k, k:], k) for k in range(1, width + 1))
    a = np.diag(x[-1]) + half + half.conj().T
    exact = np.linalg.eigvalsh(a)
    between = exact[2:4].mean(), exact[8:10].mean()
    for select, bounds in ("a", None), ("i", (3, 8)), ("v", between):
        w, q = scipy.linalg.eig_banded(band, select=select, select_range=bounds)
        wanted = exact[3:9] if bounds else exact
        assert max(np.abs(w - wanted).max(), np.abs(a @ q - q * w).max()) < 2e-14 * exact[-1]
"""

# Linear elements, with one more diagonal in a wider A. SciPy has no dsbgvd.
PENCILS = """
import numpy as np, scipy.linalg
from ctypes import CDLL, byref, c_int
for n, width, job, decades, sign in [
    (60, 1, b"V", 0, 1), (61, 1, b"V", 6, 1), (64, 1, b"V", 0, 1), (200, 1, b"N", 0, 1),
    (250, 1, b"N", 0, 1), (99, 2, b"V", 0, 1), (100, 40, b"N", 0, 1), (101, 1, b"V", 0, -1),
]:
    a, b = np.zeros((2, n, width + 1))
    a[:, width], a[:, :2], b[:, :2] = 0.5, (2, -1), (4, 1)
    b[:, 0] *= np.logspace(decades, 0, n)
    b[70:71] *= sign
    full = [sum(np.diag(m[: n - k, k], -k) for k in range(width + 1)) for m in (a, b)]
    w, z, work, info = np.empty(n), np.empty(n * n), np.empty(3 * n * n), c_int()
    order, kd, ld, room = (byref(c_int(i)) for i in (n, width, width + 1, work.size))
    CDLL(None).dsbgvd_(job, b"L", order, kd, kd, a.ctypes, ld, b.ctypes, ld, w.ctypes, z.ctypes,
                       order, work.ctypes, room, work.copy().ctypes, room, byref(info))
    assert info.value == (0 if sign > 0 else n + 71)
    assert sign < 0 or np.abs(w - scipy.linalg.eigvalsh(*full)).max() < 1e-14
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

# A full band of ones, and a graded bidiagonal matrix. libtristar would hand both to LAPACK routines
# with 32-bit integers. dlamch keeps the linker from dropping LAPACK.
REDUCIBLE = """
#include <math.h>
void dsbevd_(), dbdsdc_();
double dlamch_();
static double ab[200 * 200], w[200], e[200], z[200 * 200], work[90000];
int main(void)
{
    INT n = 200, kd = n - 1, room = 90000, iwork[2000], info[3];
    for (int i = 0; i < n * n; i++)
        ab[i] = 1;
    dsbevd_("V", "L", &n, &kd, ab, &n, w, z, &n, work, &room, iwork, &room, info, 1L, 1L);
    double error = fabs(w[0]) + fabs(w[kd] - n) + fabs(fabs(z[n * kd]) - 1 / sqrt(n)), product = 1;
    for (int i = 0; i < n; i++)
        w[i] = e[i] = pow(2, (99.5 - i) / 20);
    dbdsdc_("U", "N", &n, w, e, z, &n, z, &n, z, iwork, work, iwork, info + 1, 1L, 1L);
    for (int i = 0; i < n; i++)
        product *= w[i];
    return info[0] || info[1] || !(error + fabs(product - 1) < 1e5 * dlamch_("E", 1L));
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

    def test_it_serves_the_dense_svd(self):
        """Real, complex, of low rank, and without vectors."""
        self.assertEqual(self.python(SVD)[1], [f"dbdsdc_, n = {n}" for n in (100, 110, 120, 130)])

    def test_tiny_singular_values_are_as_accurate_as_lapacks(self):
        errors, served = self.python(TINY)
        self.assertEqual([float(error) < 1e-13 for error in errors.split()], [True] * 4)
        self.assertEqual(served, ["dbdsdc_, n = 100", "dbdsdc_, n = 101"])

    def test_it_serves_the_bands_that_gain(self):
        served = [line for line in self.python(BANDS)[1] if "dsbevd" in line]
        self.assertEqual(served, [f"dsbevd_, n = {n}" for n in (200, 201, 203, 1000, 500)])

    def test_it_serves_selections_and_complex_bands(self):
        served = [line for line in self.python(SELECTIONS)[1] if "bev" in line]
        real, hermitian = ["dsbevd", "dsbevx", "dsbevx"], ["zhbevd", "zhbevx", "zhbevx"]
        calls = [("dsbevd", 170)] + [(r, 171) for r in real] + [(r, 172) for r in hermitian]
        self.assertEqual(served, [f"{routine}_, n = {n}" for routine, n in calls])

    def test_it_serves_the_pencils_that_gain(self):
        served = [line for line in self.python(PENCILS)[1] if "dsbgvd" in line]
        self.assertEqual(served[:-1], [f"dsbgvd_, n = {n}" for n in (61, 64, 250, 100)])
        self.assertRegex(served[-1], "^dsbgvd_, n = 101, .* not positive definite.*; passed on")

    def test_a_band_that_is_not_finite_goes_to_lapack(self):
        script = "from scipy.linalg import lapack; lapack.dsbevd([[float('nan')] * 160] * 2)"
        self.assertRegex(self.python(script)[1][0], "^dsbevd_, n = 160, .* NaN; passed on")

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

    def link(self, program, width):
        """With integers of that width, and against a LAPACK that has them."""
        if subprocess.run(["pkg-config", "--exists", f"openblas{width}"]).returncode:
            self.skipTest(f"needs the package libopenblas{width}-dev")
        Path("main.c").write_text(program)
        files = [BUILD / f"tristar-lapack{width}.pc", f"openblas{width}"]
        flags = self.run_command(["pkg-config", "--libs", *files]).stdout.split()
        self.run_command(
            ["cc", f"-DINT={'long' if width else 'int'}", "main.c", f"-L{LIBRARIES}"]
            + ["-Wl,--as-needed", *flags, "-lm"]
        )

    def served_when_linked(self, **variables):
        return self.run_command(["./a.out"], env={**VERBOSE, "LD_PRELOAD": "", **variables}).stderr

    def test_the_flags_of_pkg_config_take_effect(self):
        for width in "", "64":
            with self.subTest(width):
                self.link(PROGRAM, width)
                for kernel in "auto", "portable":
                    served = self.served_when_linked(TRISTAR_KERNEL=kernel)
                    self.assertEqual(served, "tristar: dsteqr_, n = 400\n")

    def test_libtristar_calls_a_lapack_of_either_width(self):
        for width in "", "64":
            self.link(REDUCIBLE, width)
            served = self.served_when_linked()
            self.assertEqual(served, "tristar: dsbevd_, n = 200\ntristar: dbdsdc_, n = 200\n")


@unittest.skipUnless(TESTERS, "needs the package liblapack-test")
class Testers(Case):
    def run_tester(self, kind, name, changes, **variables):
        """On LAPACK's own input of that name, with changes to the lines of these numbers."""
        own = TESTERS[0].with_name(name).read_text().splitlines()
        lines = [changes.get(number, line) for number, line in enumerate(own, 1)]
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
            done = self.run_tester(kind, "sep.in", {2: "7", 3: "0 1 2 3 5 20 66", 4: "1"})
            self.assert_passed(done, 3, ["dstedc", "dsterf", kind + "steqr", kind + "stemr"], 66)

    def test_they_pass_with_nothing_passed_on(self):
        """The tests of the drivers are those that call the routines for bands."""
        for kind, settings in ("d", {"TRISTAR_REDUCTION": "always"}), ("d", SMALL), ("z", {}):
            done = self.run_tester(kind, "sep.in", {}, TRISTAR_PASS_ON="0", **settings)
            routines = ["dsterf", kind + "steqr", kind + "stemr"]
            routines += ["dsbevd", "dsbevx"] if kind == "d" else ["zhbevd", "zhbevx"]
            self.assert_passed(done, 11, routines, 20)

    def test_those_of_bands_pass(self):
        done = self.run_tester("d", "dsb.in", {}, TRISTAR_PASS_ON="0")
        self.assert_passed(done, 2, ["dsteqr"], 20)

    def test_those_of_pencils_pass(self):
        """With one block size, by the dense reduction and by merges."""
        for settings in {"TRISTAR_REDUCTION": "always"}, SMALL:
            changes = {2: "8", 3: "0 1 2 3 5 10 16 40", 4: "1"}
            done = self.run_tester("d", "dsg.in", changes, TRISTAR_PASS_ON="0", **settings)
            self.assertNotRegex(done.stdout, "(?i)fail|returned")
            self.assertIn("All tests for DSG passed", done.stdout)
            self.assertIn("dsbgvd_, n = 40\n", done.stderr)

    def test_those_of_the_svd_pass(self):
        """With one block size: on LAPACK's shapes, and on some with larger merges."""
        done = self.run_tester("d", "svd.in", {5: "1"}, TRISTAR_PASS_ON="0", **SMALL)
        self.assert_passed(done, 8, ["dbdsdc"], 40)
        done = self.run_tester("d", "svd.in", {2: "2", 3: "26 81", 4: "30 80", 5: "1"})
        self.assert_passed(done, 8, ["dbdsdc"], 80)

    def test_they_would_notice_a_failure(self):
        """Without the drivers, whose tester overruns an array when many calls fail."""
        for name, changes, complaint in [
            ("sep.in", {2: "1", 3: "5", 4: "1", 10: "F"}, "DSTEQR(V) returned INFO"),
            ("svd.in", {2: "1", 3: "5", 4: "5", 5: "1", 12: "F"}, "DBDSDC(vects) returned INFO"),
        ]:
            broken = self.run_tester("d", name, changes, TRISTAR_PASS_ON="0", TRISTAR_METHOD="none")
            self.assertIn(complaint, broken.stdout)


if __name__ == "__main__":
    unittest.main()
