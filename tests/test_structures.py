"""The tool on bands, rings, Hermitian and bidiagonal matrices, against dense LAPACK."""

import csv
import io
import json
import os
import resource
import unittest
from pathlib import Path

from harness import BUILD, SANITIZED, Case, dense, np, numbers, scipy

# The matrices are small, and idle threads would only spin in each of the many runs.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
ARCHIVES = "-DHAVE_ARCHIVES" in (BUILD / "Makefile").read_text()


def band(n, width):
    a = np.random.default_rng(n).standard_normal((n, n))
    return np.triu(np.tril(a + a.T, width), -width)


def ring(n):
    a = band(n, 1)
    a[0, -1] = a[-1, 0] = 0.75
    return a


def hermitian(n):
    a = np.tril(band(n, 1)) + 1j * np.diag(np.cos(np.arange(n - 1)), -1)
    return a + a.conj().T


def cornered(n, width):
    a = np.random.default_rng(n).standard_normal((n, n))
    i, j = np.indices((n, n))
    return (a + a.T) * ((i - j + width) % n <= 2 * width)


def twisted(a):
    angles = np.random.default_rng(0).standard_normal(a.shape)
    return a * np.exp(1j * (angles - angles.T))


def bidiagonal(n, lower):
    return (np.tril if lower else np.triu)(band(n, 1))


def files_of(a):
    """Saves it in each format in turn."""
    sparse = scipy.sparse.coo_matrix(a)
    np.save("t.npy", np.asfortranarray(a))
    yield "t.npy"
    for form, symmetry in (a, None), (sparse, None), (sparse, "general"):
        scipy.io.mmwrite("t.mtx", form, symmetry=symmetry, precision=17)
        yield "t.mtx"
    for kind in ("csc", "dia") * ARCHIVES:
        scipy.sparse.save_npz("t.npz", sparse.asformat(kind))
        yield "t.npz"
    np.savetxt("t.txt", a)
    yield "t.txt"


class Eigenpairs(Case):
    def assert_solves(self, a, flags, first=0, load=np.load, name="q.npy"):
        done = self.tool(f"solve {flags} --vectors {name} --check --stats=json")
        self.assert_dense_eigenpairs(a, numbers(done.stdout), load(name), first)
        return json.loads(done.stderr)

    def test_every_format(self):
        for a, shape in [
            (band(9, 3), (3, 0)),
            (ring(9), (1, 1)),
            (hermitian(9), (None, None)),
            (cornered(9, 2), (2, 1)),
            (twisted(band(9, 3)), (3, 0)),
            (twisted(ring(9)), (1, 1)),
            (twisted(cornered(9, 3)), (3, 1)),
        ]:
            for name in files_of(a):
                stats = self.assert_solves(a, name)
                self.assertEqual((stats.get("width"), stats.get("periodic")), shape)

    def test_every_job(self):
        real = band(201, 3), band(40, 39), ring(201), cornered(100, 2)
        for a in *real, hermitian(101), *map(twisted, (band(90, 2), ring(91), cornered(91, 3))):
            n, exact = len(a), np.linalg.eigvalsh(a)
            scipy.io.mmwrite("t.mtx", scipy.sparse.coo_matrix(a), precision=17)
            self.assert_solves(a, "t.mtx --trace t.paje")
            self.assertIn("Paje", Path("t.paje").read_text())
            stats = self.assert_solves(a, "t.mtx --memory 300M --set panel_height=16")
            self.assertEqual(stats["streamed"], 1)
            self.assert_solves(a, "t.mtx --index 2:3", 1, scipy.io.mmread, "q.mtx")
            w = numbers(self.tool("solve t.mtx --values-only --check").stdout)
            np.testing.assert_allclose(w, exact, rtol=0, atol=2e-14 * abs(exact).max())
            within = f"t.mtx --range {w[n // 3]!s}:{w[n - 1]!s}"
            stats = self.assert_solves(a, within, n // 3 + 1)
            self.assertEqual(stats["eigenvectors"], n - 1 - n // 3)
            some = numbers(self.tool(f"solve {within} --values-only --check").stdout)
            np.testing.assert_allclose(some, w[n // 3 + 1 :], rtol=0, atol=1e-13)

    def test_complex_vectors_as_text_and_single_precision(self):
        a = hermitian(12).astype(">c8")
        np.save("t.npy", a)
        a = a.astype(complex)
        self.assert_solves(a, "t.npy", 0, scipy.io.mmread, "q.mtx")
        self.assert_solves(
            a, "t.npy --vectors-format csv", 0, lambda f: np.loadtxt(f, complex, delimiter=","), "q"
        )

    def test_the_reported_hermitian_file(self):
        path = Path(os.environ.get("TRISTAR_TEST_DATA", "."), "faults/files/hermitian.mtx")
        if not path.exists():
            self.skipTest("needs TRISTAR_TEST_DATA")
        Path("t.mtx").write_bytes(path.read_bytes())
        self.assert_solves(scipy.io.mmread(path).toarray(), "t.mtx")

    def test_the_reported_complex_bands_and_rings(self):
        folder = Path(os.environ.get("TRISTAR_TEST_DATA", "."), "open/structures")
        if not folder.exists():
            self.skipTest("needs TRISTAR_TEST_DATA")
        for name in "complex-band-rotor.mtx", "complex-ring-harper.mtx":
            Path("t.mtx").write_bytes((folder / name).read_bytes())
            self.assert_solves(scipy.io.mmread("t.mtx").toarray(), "t.mtx")
        Path("t.npy").write_bytes((folder / "noisy-diagonal-band.npy").read_bytes())
        for flags in "", "--band lower":
            self.assert_solves(dense([2, 2, 2], [1, 1]), f"t.npy {flags}")

    def test_band_storage_may_be_complex_and_go_on_into_the_corners(self):
        j = np.arange(9)
        for a, flags in (twisted(band(9, 2)), ""), (twisted(cornered(9, 2)), "--periodic"):
            for side, offsets in ("lower", (0, 1, 2)), ("upper", (-2, -1, 0)):
                np.save("t.npy", [a[(j + k) % 9, j] for k in offsets])
                self.assertEqual(self.assert_solves(a, f"t.npy --band {side} {flags}")["width"], 2)

    def test_imaginary_noise_is_ignored(self):
        for a in cornered(9, 2), twisted(band(9, 2)):
            np.save("t.npy", a + 1e-17j * np.eye(9))
            self.assertIn("noise of up to 1.0e-17", self.assert_solves(a, "t.npy")["note"])
            self.assertEqual(np.load("q.npy").dtype, a.dtype)
            np.save("t.npy", a + 1e-9j * np.eye(9))
            self.assertIn("not Hermitian", self.tool("solve t.npy", status=3).stderr)
        np.save("real.npy", band(9, 1))
        np.save("t.npy", band(9, 1) + 1e-17j * np.eye(9))
        self.assertEqual(self.tool("gauss t.npy").stdout, self.tool("gauss real.npy").stdout)

    def test_a_table_with_a_corner(self):
        a = ring(8)
        d, e = np.diag(a), np.append(np.diag(a, 1), a[0, -1])
        for columns, flags in [
            ([d, e], ""),
            ([d, np.roll(e, 1)], "--e-joins previous"),
            ([np.roll(e, 1), d, e], ""),
        ]:
            np.savetxt("t.txt", np.column_stack(columns))
            self.assert_solves(a, f"t.txt --periodic {flags}")
        np.savetxt("t.txt", np.column_stack([[9, *e[:-1]], d, e]))
        self.assertIn("not symmetric", self.tool("solve t.txt --periodic", status=3).stderr)

    def test_noise_does_not_widen_a_band_but_small_entries_within_it_stay(self):
        a = band(150, 3)
        a[2, 0] = a[0, 2] = 1e-13
        np.save("clean.npy", a)
        np.save("t.npy", np.where(a == 0, 1e-16, a))
        done = self.tool("solve t.npy --stats=json")
        self.assertEqual(done.stdout, self.tool("solve clean.npy").stdout)
        stats = json.loads(done.stderr)
        self.assertEqual(stats["width"], 3)
        self.assertIn("noise of up to 1.0e-16", stats["note"])

    def test_the_built_in_kinds_have_their_formula_and_deflate_little(self):
        i, j = np.indices((7, 7)) + 1
        around = (i - j + 3) % 7 - 3
        for kind, width, below in [
            ("band3", 3, i - j),
            ("ring", 1, around),
            ("complex-band2", 2, i - j),
            ("complex-ring", 1, around),
            ("complex-ring2", 2, around),
        ]:
            a = (abs(below) <= width) * (1 + 1 / (i + j)) / np.sqrt(np.maximum(abs(below), 1))
            a = a * np.exp(1j * np.sign(below)) if "complex" in kind else a
            self.tool(f"generate {kind}:7 -o t.npy")
            np.testing.assert_allclose(np.load("t.npy"), a, rtol=1e-15)
            self.tool(f"generate {kind}:7 -o t.csv")
            self.assert_solves(a, "t.csv")
            Path("t").write_text(self.tool(f"generate {kind}:7").stdout)
            self.assert_solves(a, "t")
            flags = "--values-only --set reduction=never --stats=json"
            done = self.tool(f"solve --matrix {kind}:1000 {flags}")
            folded = kind == "complex-ring2"  # which leaves two independent chains in most blocks
            self.assertLess(json.loads(done.stderr)["deflated_share"], 0.3 if folded else 0.02)
        angles = 2 * np.pi * np.arange(50) / 50
        exact = np.sort(30 - 32 * np.cos(angles) + 2 * np.cos(2 * angles))
        found = numbers(self.tool("solve --matrix stencil:50 --check").stdout)
        np.testing.assert_allclose(found, exact, rtol=0, atol=1e-13)
        for kind in "band5:0", "band5:3", "ring:2", "ring:3", "complex-ring3:2", "ring3:6":
            self.assertIn("check passed", self.tool(f"solve --matrix {kind} --check").stderr)

    def test_a_failed_check(self):
        """The eigenvalues are subnormal, so no double is near enough to them."""
        for a in band(9, 3), hermitian(9), twisted(cornered(9, 2)):
            np.save("t.npy", a * 1e-320)
            for flags in "", "--values-only", "--memory 1G":
                done = self.tool(f"solve t.npy --check {flags}", status=1)
                self.assertIn("check failed", done.stderr)

    def test_the_check_sees_a_small_eigenvalue_that_a_reduction_lost(self):
        walls = np.diag(np.where(abs(np.arange(201) - 100) > 50, 1e20, 30))
        for outer, flags in (1, ""), (1, "--values-only"), (1, "--index 1:3"), (1j, ""):
            np.save("t.npy", walls + scipy.linalg.toeplitz(np.r_[0, -16, outer, np.zeros(198)]))
            self.tool(f"solve t.npy --check {flags}")
            done = self.tool(f"solve t.npy --check {flags} --set reduction=always", status=1)
            self.assertIn("other leading digits", done.stderr)

    def test_a_wide_band_is_reduced_where_its_chains_would_not_fit(self):
        done = self.tool("solve --matrix band21:2000 --values-only --memory 5M --stats=json")
        self.assertEqual(json.loads(done.stderr)["reduced"], 1)

    @unittest.skipIf(SANITIZED, "the sanitizer's own memory would count")
    def test_the_forecast_of_memory_is_within_30_percent(self):
        def stats(line):
            return json.loads(self.tool(f"{line} --stats=json --set cores=2").stderr)

        program = stats("solve --matrix legendre:1000 --values-only")["peak_memory_bytes"]
        for line in [
            "solve --matrix legendre:200000 --values-only",
            "solve --matrix ring:200000 --values-only",
            "solve --matrix band6:30000 --values-only",
            "solve --matrix band600:2400 --values-only",
            "solve --matrix legendre:400000 --index 1:10",
            "solve --matrix band3:20000 --index 1:10",
            "solve --matrix band3:20000 --index 1:100",
            "solve --matrix pencil1:100000 --values-only",
            "solve --matrix pencil3:2000",
            "solve --matrix legendre:3000",
            "solve --matrix band8:2500",
            "solve --matrix complex-ring2:1500",
            "svd --matrix bidiagonal:200000 --values-only",
            "svd --matrix bidiagonal:2500",
            "svd --matrix bidiagonal:100000 --index 1:10",
        ]:
            run = stats(line)
            share = run["forecast_bytes"] / (run["peak_memory_bytes"] - program)
            self.assertAlmostEqual(share, 1, delta=0.3, msg=line)

    @unittest.skipIf(SANITIZED, "the sanitizer cannot run under a limit on memory")
    def test_what_does_not_fit_is_refused_before_any_work(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (1000000 << 10,) * 2)

        for line, words in [
            ("solve --matrix legendre:3000000 --values-only", "needs at least 1"),
            ("solve --matrix band2:1500000 --values-only", "needs 1.* even with --values-only"),
            ("gauss --matrix legendre:3000000", r"needs [^-]*$"),
            ("solve --matrix band40:300000 --values-only", "a band of width 40"),
            ("tune --matrix legendre:20000", "a smaller matrix$"),
            ("bench --matrix legendre:20000", "fewer with --index$"),
        ]:
            self.assertRegex(self.tool(line, status=4, preexec_fn=limit).stderr, words)

    @unittest.skipIf(SANITIZED, "the sanitizer's own memory would count")
    def test_workspaces_do_not_grow_with_the_cores(self):
        line = "solve --matrix band2:4000 --stats=json --values w.txt --set oversubscribe=1"
        one, many = (json.loads(self.tool(f"{line} --set cores={c}").stderr) for c in (1, 64))
        self.assertEqual(many["cores"], 64)
        self.assertLess(many["peak_memory_bytes"] - one["peak_memory_bytes"], 256e6)
        self.assertAlmostEqual(many["forecast_bytes"] / many["peak_memory_bytes"], 1, delta=0.3)

    @unittest.skipIf(SANITIZED, "the sanitizer's own memory would count")
    def test_a_streamed_band_keeps_to_its_budget(self):
        line = "solve --matrix band3:3100 --check --stats=json --memory 80M"
        self.assertLess(json.loads(self.tool(line).stderr)["peak_memory_bytes"], 80 << 20)


class Singular(Case):
    def assert_svd(self, b, s, u, v):
        self.assertLessEqual(abs(s - scipy.linalg.svdvals(b)).max(), 2e-14 * s[0])
        self.assertLessEqual(np.linalg.norm(b @ v - u * s, axis=0).max(), 2e-14 * s[0])
        for q in u, v:
            self.assertLessEqual(abs(q.T @ q - np.eye(len(s))).max(), 5e-14)

    def assert_decomposes(self, b, flags):
        done = self.tool(f"svd {flags} --left u.npy --right v.npy --check")
        self.assert_svd(b, numbers(done.stdout), np.load("u.npy"), np.load("v.npy"))

    def test_every_format(self):
        for lower in False, True:
            b = bidiagonal(9, lower)
            for name in files_of(b):
                self.assert_decomposes(b, name)
            self.tool(f"generate bidiagonal:9 -o g.mtx {'--lower' * lower}")
            made = scipy.io.mmread("g.mtx").toarray()
            self.assertEqual((made != 0).tolist(), (b != 0).tolist())
            self.assert_decomposes(made, f"--matrix bidiagonal:9 {'--lower' * lower}")
        columns = np.column_stack([np.diag(b), [*np.diag(b, -1), 0]])
        for header, flags, read in ("d e", "", b.T), ("d e", "--lower", b), ("diag sub", "", b):
            np.savetxt("t.txt", columns, header=header)
            self.assert_decomposes(read, f"t.txt {flags}")
        self.assert_decomposes(np.triu(dense([2] * 5, [1] * 4)), "--matrix toeplitz:5")

    def test_each_side_alone_and_in_each_order(self):
        b = bidiagonal(201, False)
        np.save("b.npy", b)
        for end, load in ("npy", np.load), ("mtx", scipy.io.mmread):
            for flag, sides in (f"--left u.{end}", (201, 0)), (f"--right v.{end}", (0, 201)):
                done = self.tool(f"svd b.npy {flag} --stats=json --trace t.paje")
                stats = json.loads(done.stderr)
                self.assertEqual((stats["left_vectors"], stats["right_vectors"]), sides)
            self.assert_svd(b, numbers(done.stdout), load(f"u.{end}"), load(f"v.{end}"))
        self.assertIn("Paje", Path("t.paje").read_text())
        self.tool("svd b.npy --left U.mtx --right V.npy --values s.npy --check")
        self.assert_svd(b, np.load("s.npy"), scipy.io.mmread("U.mtx"), np.load("V.npy"))
        done = self.tool("svd b.npy --values-only --check --stats=json")
        np.testing.assert_allclose(numbers(done.stdout), np.load("s.npy"), rtol=0, atol=1e-13)
        self.assertLess(json.loads(done.stderr)["singular_value_error"], 2e-14)
        self.assertEqual(self.tool("svd --matrix bidiagonal:0 --check").stdout, "")

    def test_one_more_row_or_column(self):
        tall = bidiagonal(9, True)[:, :8]
        for b in tall, tall.T:
            for name in files_of(b):
                with self.subTest(name):
                    self.assert_decomposes(b, name)
        rows = [f"{d!r} {e!r}\n" for d, e in zip(np.diag(tall), np.diag(tall, -1))]
        Path("t.txt").write_text("alpha beta\n" + "".join(rows))
        Path("t.dat").write_text("8\n" + "".join(f"{i + 1} {row}" for i, row in enumerate(rows)))
        self.assert_decomposes(tall, "t.txt --lower")
        self.assert_decomposes(tall.T, "t.txt")
        self.assertIn("9 by 8", self.tool("svd t.txt --lower").stderr)
        for spare in "t.txt --e-joins next", "t.dat":
            self.assert_decomposes(tall[:8], f"{spare} --lower")
        either = self.tool("svd -", input="1 0\n3 4\n5 6\n", status=3)
        self.assertRegex(either.stderr, "--e-joins next reads.*dropped the last e")
        np.save("small.npy", tall[:3, :2])
        self.assert_decomposes(tall[:3, :2], "small.npy --square")
        for b, flags in (tall.T, "--lower"), (tall[:, :7], ""), (tall[::-1], ""):
            scipy.io.mmwrite("b.mtx", b)
            self.assertRegex(self.tool(f"svd b.mtx {flags}", status=3).stderr, "not (lower|square)")

    def test_selections(self):
        b = bidiagonal(91, True)[:, :90]
        np.save("b.npy", b)
        s = scipy.linalg.svdvals(b)
        printed = self.tool("svd b.npy --values-only").stdout.split()
        for flags, chosen in [
            ("--index 1:4", s[:4]),
            ("--index 88:90 --set selection=factor", s[87:]),
            (f"--range {printed[9]}:{printed[5]}", s[5:9]),
            (f"--range :{(s[86] + s[87]) / 2}", s[87:]),
        ]:
            done = self.tool(f"svd b.npy {flags} --left u.npy --right v.npy --check")
            u, v = np.load("u.npy"), np.load("v.npy")
            alone = self.tool(f"svd b.npy {flags} --values-only --check")
            for values in numbers(done.stdout), numbers(alone.stdout):
                np.testing.assert_allclose(values, chosen, rtol=0, atol=2e-14 * s[0])
            for x, y in (b @ v, u * chosen), (b.T @ u, v * chosen), (v.T @ v, np.eye(len(chosen))):
                np.testing.assert_allclose(x, y, rtol=0, atol=1e-13)
        none = self.tool("svd b.npy --range 99: --left u.npy --right v.npy --check")
        self.assertIn("no singular value lies", none.stderr)
        self.assertEqual((np.load("u.npy").shape, np.load("v.npy").shape), ((91, 0), (90, 0)))

    def test_a_failed_check_leaves_no_file(self):
        table = "d e\n5e-324 5e-324\n5e-324\n"
        for flags in "--left u.npy --right v.npy", "--values-only":
            done = self.tool(f"svd - --check {flags}", input=table, status=1)
            self.assertIn("check failed", done.stderr)
            self.assertEqual(os.listdir(), [])


class Commands(Case):
    def test_bench_checks_every_solver(self):
        bands = "--matrix band3:90 --matrix ring:91 --matrix stencil:90"
        for flags, solvers in [
            (bands, ["tristar", "dsbevd", "dsyevd"] * 3),
            ("--matrix complex-ring2:61", ["tristar", "zhbevd", "zheevd"]),
            ("--matrix complex-band1:60 --values-only", ["tristar", "zhbevd", "zheevd"]),
            (
                "--matrix ring:91 --matrix bidiagonal:90 --values-only",
                ["tristar", "dsbevd", "dsyevd", "tristar", "dlasq1"],
            ),
            ("--matrix random:90 --svd --lower", ["tristar", "dbdsdc"]),
            ("--matrix bidiagonal:90 --lower --index 3:9", ["tristar", "dstein"]),
            ("--matrix bidiagonal:90 --index 81:90 --values-only", ["tristar", "dstebz"]),
        ]:
            shown = self.tool(f"bench --repeat 1 --csv {flags}").stdout
            rows = list(csv.DictReader(io.StringIO(shown)))
            self.assertEqual([row["solver"] for row in rows], solvers)
            self.assertEqual({row["answer"] for row in rows}, {"ok"})
            own, *baselines = (float(row["seconds"]) for row in rows[:3])
            ratio = min(baselines) / own
            self.assertAlmostEqual(float(rows[0]["over_fastest"]), ratio, delta=0.01 + ratio / 99)
        line = "bench --matrix ring:9 --repeat 1 --solvers dsyevd,dstedc,zheevd --csv"
        shown = self.tool(line).stdout
        answers = [row.split(",")[-1] for row in shown.splitlines()[1:]]
        self.assertEqual(answers, ["ok", *["not for this matrix"] * 2])

    def test_refusals_name_the_structure(self):
        np.save("band.npy", band(9, 3))
        np.save("upper.npy", bidiagonal(9, False))
        np.save("complex.npy", hermitian(9))
        for line, status, words in [
            ("gauss band.npy", 3, "gauss takes.*band of width 3"),
            ("gauss complex.npy", 3, "gauss takes.*Hermitian"),
            ("gauss --matrix ring:9", 2, "gauss takes.*periodic"),
            ("gauss --matrix complex-ring2:9", 2, "a complex band of width 2 with corners"),
            ("solve --matrix complex-legendre:9", 2, "not one of"),
            ("svd --matrix bidiagonal:9 --index 9:10", 2, "out of range"),
            ("solve upper.npy", 3, "not symmetric"),
            ("solve --matrix bidiagonal:9", 2, "svd"),
            ("solve --matrix band0:9", 2, "not one of"),
            ("solve --matrix ring:9 --set relative_ends=1", 2, "not for a periodic"),
            ("solve --matrix band900000:1000000", 4, "needs .*TiB"),
            ("solve --matrix band4:1000000", 4, "TiB of memory.*--values-only"),
            ("solve --matrix band50:9000 --values-only --memory 5M", 4, "even with --values-only"),
            ("solve --matrix ring:3000 --range 0: --memory 20M", 4, r"\d+ eigenvectors of order"),
            ("svd band.npy", 3, "not (upper|lower) bidiagonal"),
            ("svd upper.npy --lower", 3, r"not lower bidiagonal: entry \(1, 2\)"),
            ("svd --matrix ring:9", 2, "takes a bidiagonal"),
            ("svd upper.npy --left u --right ./u", 2, "two outputs"),
            ("svd upper.npy --right v --values-only", 2, "computes nothing"),
            ("svd --matrix bidiagonal:3000000", 4, "singular vectors.*TiB"),
        ]:
            with self.subTest(line):
                self.assertRegex(self.tool(line, status=status).stderr, "^tristar: .*" + words)


if __name__ == "__main__":
    unittest.main()
