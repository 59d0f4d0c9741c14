"""The tool on pencils and on unsymmetric matrices, against closed forms and dense LAPACK."""

import csv
import io
import json
import os
import unittest
from pathlib import Path

from harness import Case, dense, np, numbers, scipy

# The matrices are small, and idle threads would only spin in each of the many runs.
os.environ["OPENBLAS_NUM_THREADS"] = "1"


def band(n, width, seed=0):
    a = np.random.default_rng(seed).uniform(-1, 1, (n, n))
    return np.triu(np.tril(a + a.T, width), -width)


def definite(n, width):
    return band(n, width, 1) + (4 * width + 3) * np.eye(n)


def elements(h):
    """Stiffness and mass of linear elements of these lengths, with fixed ends."""
    return dense(1 / h[1:] + 1 / h[:-1], -1 / h[1:-1]), dense((h[1:] + h[:-1]) / 3, h[1:-1] / 6)


def save(**matrices):
    for name, a in matrices.items():
        scipy.io.mmwrite(f"{name}.mtx", scipy.sparse.coo_matrix(a), precision=17)


class Pencils(Case):
    def assert_solves(self, a, b, flags, first=0):
        done = self.tool(f"solve {flags} --vectors x.npy --check --stats=json")
        w, x = numbers(done.stdout), np.load("x.npy")
        exact = scipy.linalg.eigvalsh(a, b)
        self.assertLessEqual(abs(w - exact[first : first + len(w)]).max(), 2e-14 * abs(exact).max())
        size = (np.linalg.norm(a, 2) + abs(w) * np.linalg.norm(b, 2)) * np.linalg.norm(x, axis=0)
        self.assertLessEqual((np.linalg.norm(a @ x - b @ x * w, axis=0) / size).max(), 2e-14)
        self.assertLessEqual(abs(x.conj().T @ b @ x - np.eye(len(w))).max(), 5e-14)
        return json.loads(done.stderr)

    def test_every_job(self):
        for widths in (1, 1), (3, 1), (0, 2), (2, 0), (0, 0):
            a, b = band(101, widths[0]), definite(101, widths[1])
            save(a=a, b=b)
            pair = "a.mtx --mass b.mtx"
            stats = self.assert_solves(a, b, f"{pair} --trace t.paje")
            self.assertEqual((stats["width"], stats["mass_width"]), widths)
            self.assertIn("Paje", Path("t.paje").read_text())
            stats = self.assert_solves(a, b, f"{pair} --memory 300M --set panel_height=16")
            self.assertEqual(stats["streamed"], 1)
            self.assert_solves(a, b, f"{pair} --index 2:3", 1)
            w = numbers(self.tool(f"solve {pair} --values-only --check").stdout)
            stats = self.assert_solves(a, b, f"{pair} --range {w[30]!s}:{w[40]!s}", 31)
            self.assertEqual(stats["eigenvectors"], 10)

    def test_either_matrix_may_be_complex_or_have_corners(self):
        for n, first, second, job, shape in [
            (41, "complex-band1", "band2", "", (1, 2, None)),
            (40, "ring2", "complex-band1", "--index 1:3", (2, 1, 1)),
            (41, "complex-band3", "complex-ring", "--memory 300M --set panel_height=16", (3, 1, 1)),
            (20, "band12", "ring", "", (12, 19, None)),
        ]:
            self.tool(f"generate {first}:{n} -o a.npy")
            self.tool(f"generate {second}:{n} -o b.npy")
            a, b = np.load("a.npy"), np.load("b.npy") + 6 * np.eye(n)
            save(b=b)
            stats = self.assert_solves(a, b, f"a.npy --mass b.mtx {job}")
            self.assertEqual((stats["width"], stats["mass_width"], stats.get("periodic")), shape)

    def test_the_forms_of_b(self):
        a, masses = band(6, 1), np.arange(2.0, 8)
        save(a=a)
        np.save("m.npy", masses)
        np.savetxt("m.txt", masses, fmt="%d")
        for name in "m.npy", "m.txt":
            self.assert_solves(a, np.diag(masses), f"a.mtx --mass {name}")
        np.savetxt("b.txt", [[0, 1, 1, 1, 1, 1], [4] * 6])
        self.assert_solves(a, dense([4] * 6, [1] * 5), "a.mtx --mass b.txt --band upper")
        for n in 1, 2, 3:
            a, b = band(n, 2), definite(n, 2)
            save(a=a, b=b)
            self.assert_solves(a, b, "a.mtx --mass b.mtx")

    def test_the_check_passes_an_ill_conditioned_b_and_says_so(self):
        k, m = elements(np.geomspace(1e-9, 1, 100))
        square = np.linalg.matrix_power(dense([2] * 99, [-1] * 98), 2)
        for a, b, ill in (k, m, False), (band(99, 2), square, True):
            save(a=a, b=b)
            for flags in "", "--values-only", "--memory 300M":
                done = self.tool(f"solve a.mtx --mass b.mtx --check --stats=json {flags}")
                root = np.sqrt(np.diag(b))
                condition = np.linalg.cond(b / root / root[:, None])
                self.assertTrue(1 <= json.loads(done.stderr)["mass_condition"] / condition < 2.5)
                self.assertEqual(condition > 1e6, ill)

    def test_a_failed_check(self):
        """The eigenvalues are subnormal, so no double is near enough to them."""
        save(a=band(9, 2) * 1e-200, b=definite(9, 1) * 1e119)
        for flags in "", "--values-only", "--memory 1G":
            done = self.tool(f"solve a.mtx --mass b.mtx --check {flags}", status=1)
            self.assertIn("check failed", done.stderr)

    def test_the_check_sees_a_small_eigenvalue_that_a_reduction_lost(self):
        walls = np.diag(np.where(abs(np.arange(101) - 50) > 25, 1e20, 30))
        a = walls + scipy.linalg.toeplitz(np.r_[0, -16, 1, np.zeros(98)])
        save(a=a, b=dense([4] * 101, [1] * 100))
        self.tool("solve a.mtx --mass b.mtx --check")
        done = self.tool("solve a.mtx --mass b.mtx --check --set reduction=always", status=1)
        self.assertIn("other leading digits", done.stderr)

    def test_the_built_in_pencils_have_their_formula_and_deflate_little(self):
        i, j = np.indices((7, 7)) + 1
        off = abs(i - j)
        for width in 1, 3:
            self.tool(f"generate pencil{width}:7 -o a.mtx --mass b.mtx")
            a, b = (scipy.io.mmread(name).toarray() for name in ("a.mtx", "b.mtx"))
            window = np.maximum(1 - off / (width + 1), 0) / 2
            np.testing.assert_allclose(b, np.where(off, window, 1 + 1 / (4 * i)), rtol=1e-15)
            self.assert_solves(a, b, f"--matrix pencil{width}:7")
            self.assert_solves(a, b, f"--matrix band{width}:7 --mass b.mtx")
            done = self.tool(f"solve --matrix pencil{width}:1000 --values-only --stats=json")
            self.assertLess(json.loads(done.stderr)["deflated_share"], 0.03)
        turn = np.sign(i - j) * 1j
        a, b = a * np.exp(turn), b * np.exp(turn * off / 2)
        self.assert_solves(a, b, "--matrix complex-pencil3:7")
        for kind in "pencil2:0", "pencil2:1", "pencil5:3":
            self.assertIn("check passed", self.tool(f"solve --matrix {kind} --check").stderr)

    def test_bench_checks_every_solver(self):
        save(a=band(60, 1), b=definite(60, 2))
        for flags in "--matrix pencil2:60", "a.mtx --mass b.mtx --values-only":
            shown = self.tool(f"bench --repeat 1 --csv {flags}").stdout
            rows = [(row["solver"], row["answer"]) for row in csv.DictReader(io.StringIO(shown))]
            self.assertEqual(rows, [("tristar", "ok"), ("dsbgvd", "ok"), ("dsygvd", "ok")])
        shown = self.tool("bench --repeat 1 --csv --matrix complex-ring2:60 --mass b.mtx").stdout
        rows = [(row["solver"], row["answer"]) for row in csv.DictReader(io.StringIO(shown))]
        self.assertEqual(rows, [("tristar", "ok"), ("zhbgvd", "ok"), ("zhegvd", "ok")])

    def test_refusals(self):
        bad, skew = definite(30, 2), definite(30, 1)
        bad[6, 6] = -1
        skew[0, 1] *= 2
        save(a=band(30, 1), short=definite(29, 1), bad=bad, skew=skew)
        for line, status, words in [
            ("solve a.mtx --mass bad.mtx", 3, "not positive definite.* row 7 "),
            ("solve a.mtx --mass bad.mtx --memory 1G --check", 3, "not positive definite.* row 7 "),
            ("bench a.mtx --mass bad.mtx", 3, "not positive definite.* row 7 "),
            ("solve a.mtx --mass short.mtx", 3, "a.mtx has 30 rows and short.mtx has 29"),
            ("solve --matrix complex-ring:30 --mass bad.mtx", 3, "not positive definite.* row 7 "),
            ("solve skew.mtx --mass a.mtx", 3, r"skew.mtx.*not symmetric: entry \(2, 1\)"),
            ("solve a.mtx --mass none.mtx", 3, "cannot open none.mtx"),
            ("solve a.mtx bad.mtx", 2, "goes after --mass"),
            ("solve a.mtx --mass bad.mtx --values ./bad.mtx", 2, "both an input and an output"),
            ("solve - --mass -", 2, "standard input can be read once"),
            ("solve --matrix pencil1:30 --mass a.mtx", 2, "has its own B"),
            ("solve --matrix pencil2:1000000", 4, "TiB of memory for a pencil"),
            ("gauss --matrix pencil1:9", 2, "gauss takes.*a pencil"),
            ("generate pencil1:9", 2, "needs --mass"),
            ("generate ring:9 --mass b.mtx", 2, "pencil"),
            ("generate pencil1:9 -o b.mtx --mass ./b.mtx", 2, "two outputs"),
        ]:
            with self.subTest(line):
                self.assertRegex(self.tool(line, status=status).stderr, "tristar: .*" + words)


class Unsymmetric(Case):
    def test_both_sides_of_every_job(self):
        n = 100
        a = np.diag([1.5] * (n - 1), -1) - 2 * np.eye(n) + np.diag([0.5] * (n - 1), 1)
        exact = -2 + np.sqrt(3) * np.cos(np.arange(n, 0, -1) * np.pi / (n + 1))
        save(a=a)
        np.save("a.npy", a)
        np.savetxt("a.txt", [[1.5, -2, 0.5]] * n, header="dl d du")
        w = numbers(self.tool("solve a.mtx --values-only --check").stdout)
        for flags, first, end in [
            ("a.mtx", 0, n),
            ("a.npy --memory 1G", 0, n),
            ("a.txt --index 3:9", 2, 9),
            (f"a.txt --range {w[10]!s}:{w[20]!s}", 11, 21),
        ]:
            done = self.tool(f"solve {flags} --vectors x.npy --left y.mtx --check --stats=json")
            found = numbers(done.stdout)
            np.testing.assert_allclose(found, exact[first:end], rtol=0, atol=2e-14)
            for side, x in (a, np.load("x.npy")), (a.T, scipy.io.mmread("y.mtx")):
                self.assertLess(np.linalg.norm(side @ x - x * found, axis=0).max(), 4e-13)
                np.testing.assert_allclose(np.linalg.norm(x, axis=0), 1, rtol=5e-14)
            stats = json.loads(done.stderr)
            self.assertIn("not symmetric", stats["note"])
            self.assertTrue(stats["orthogonality"] is None and stats["length_error"] < 5e-14)

    def test_the_left_vector_of_a_chain_is_its_stationary_law(self):
        n = 40
        a = np.diag(np.arange(1.0, n), -1) + np.diag([3.0] * (n - 1), 1)
        save(a=a - np.diag(a.sum(axis=1)))
        self.tool(f"solve a.mtx --index {n}:{n} --left y.npy --check")
        poisson = np.cumprod([1, *(3 / np.arange(1, n))])
        poisson /= np.linalg.norm(poisson)
        np.testing.assert_allclose(np.load("y.npy")[:, 0], poisson, rtol=0, atol=1e-14)

    def test_refusals(self):
        a = dense([2.0] * 6, [1.0] * 5) + np.eye(6, k=1)
        save(a=a, signs=a - 2 * np.diag([0, 0, 0, 1, 0], -1))
        save(tiny=a * 1e-320)
        for line, status, words in [
            ("solve signs.mtx", 3, r"entry \(5, 4\) is -1, but entry \(4, 5\) is 2.*one sign"),
            ("solve tiny.mtx --values-only --check", 1, "check failed"),
            ("solve a.mtx --values-only --left y.npy", 2, "computes nothing for --left"),
            ("gauss a.mtx", 3, "not symmetric"),
            ("bench a.mtx", 3, "not symmetric"),
        ]:
            with self.subTest(line):
                self.assertRegex(self.tool(line, status=status).stderr, "tristar: .*" + words)


if __name__ == "__main__":
    unittest.main()
