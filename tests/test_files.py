"""Files that NumPy and SciPy write and read, and outputs that appear whole or not at all."""

import gzip
import io
import itertools
import json
import os
import resource
import signal
import subprocess
import tarfile
import tempfile
import time
import unittest
import zipfile
from pathlib import Path

from harness import BUILD, SANITIZED, TOOL, Case, dense, legendre, np, numbers, scipy


D, E = np.array([3, 1, 4, 100, 5]), np.array([2, 7, 1, 8])


class Input(Case):
    def assert_reads(self, name, d=D, e=E):
        expected = scipy.linalg.eigvalsh(dense(d, e).astype(float))
        np.testing.assert_allclose(numbers(self.tool(f"solve {name}").stdout), expected, atol=1e-12)

    def test_npy_of_every_type_and_order(self):
        types = ["f8", "f4", "f2", "i8", "i4", "i2", "i1", "u8", "u1"]
        for kind, ends, order in itertools.product(types, "<>", "CF"):
            d = D if kind[0] == "u" else -D / 4 if kind[0] == "f" else -D
            for array in (np.column_stack([d, [*E, 0]]), dense(d, E)):
                np.save("t.npy", np.array(array, dtype=ends + kind, order=order))
                self.assert_reads("t.npy", d)

    def test_npy_versions_from_a_pipe(self):
        for version in [(1, 0), (2, 0), (3, 0)]:
            with open("t.npy", "wb") as file:
                np.lib.format.write_array(file, dense(D, E), version)
            with subprocess.Popen(["cat", "t.npy"], stdout=subprocess.PIPE) as cat:
                self.assertEqual(len(numbers(self.tool("solve -", stdin=cat.stdout).stdout)), 5)

    def test_npy_that_is_refused(self):
        for array, words in [
            (np.ones(5), "--off-diagonal"),
            (np.array([D, -D]), "--rows 1,2 reads.*--rows 2,1 reads"),
            (np.ones((3, 3, 3)), "shape"),
            (np.ones((3, 2)) * 1j, "not Hermitian"),
            (np.array([D, [*E, 0], [1, 2, 3, 0, 0]]), "--band lower reads"),
            (np.eye(5, k=2), r"not symmetric: entry \(3, 1\)"),
            (np.diag([1.0, 2], 1), "not symmetric"),
            (np.array([[2, 1], [1, 0]]), "ambiguous"),
            (np.array([[2, 1], [np.nan, 3], [1, 0]]), "d 2 is NaN"),
        ]:
            np.save("t.npy", array)
            self.assertRegex(self.tool("solve t.npy", status=3).stderr, words)

    def test_matrix_market_and_tables(self):
        for matrix in (dense(D, E), scipy.sparse.coo_matrix(dense(D, E) * 1.0)):
            for symmetry in ("general", "symmetric"):
                scipy.io.mmwrite("t.mtx", matrix, symmetry=symmetry)
                self.assert_reads("t.mtx")
        np.savetxt("t.txt", np.column_stack([np.arange(5), D, [*E, 0]]), header="i d e")
        self.assert_reads("t.txt")

    def test_diagonals_as_rows_and_as_two_files(self):
        for rows in ([D, [*E, 0]], [[0, *E], D, [*E, 0]]):
            np.save("t.npy", np.array(rows, order="F"))
            self.assert_reads("t.npy")
        np.save("d.npy", D)
        np.savetxt("e.txt", E)
        self.assert_reads("d.npy --off-diagonal e.txt")
        self.assertIn("e has 5", self.tool("solve e.txt --off-diagonal d.npy", status=3).stderr)
        for name, values in (("d.csv", D), ("e.csv", E)):
            np.savetxt(name, values, "%d", header="0", comments="")
        self.assertIn("--skip 1", self.tool("solve d.csv --off-diagonal e.csv", status=3).stderr)
        self.assert_reads("d.csv --off-diagonal e.csv --skip 1")

    def test_flags_state_the_layout(self):
        columns = np.column_stack([[9, *E], D, D])
        np.savetxt("t.csv", columns, delimiter=",", header="t,x,V", footer="end", comments="")
        self.assert_reads("t.csv --columns V,t --e-joins previous --take 5")
        np.savetxt("t.txt", np.vstack([np.ones(5), columns.T]))
        self.assert_reads("t.txt --skip 1 --rows 3,1 --e-joins previous --decimal point")
        np.save("t.npy", [[0, 1], [1, 0]])
        self.assert_reads("t.npy --square", [0, 0], [1])

    def test_what_is_assumed_or_dropped_gets_one_line(self):
        for table, words in [("d e\n1 2\n3 4\n", "the last e, 4"), ("1 2\n3\n", "column 2")]:
            self.assertRegex(self.tool("solve -", input=table).stderr, rf"\Anote: .*{words}.*\n\Z")
            stats = json.loads(self.tool("solve - --stats=json", input=table).stderr)
            self.assertIn(words, stats["note"])
        self.assertEqual(self.tool("solve -", input="d e\n1 2\n3 0\n").stderr, "")

    def test_rounding_noise_off_the_band(self):
        a = np.random.default_rng(1).standard_normal((40, 40))
        np.save("t.npy", scipy.linalg.hessenberg(a + a.T))
        done = self.tool("solve t.npy")
        self.assertIn("rounding noise", done.stderr)
        np.testing.assert_allclose(numbers(done.stdout), np.linalg.eigvalsh(a + a.T), atol=1e-12)

    def test_the_check_counts_the_noise_that_was_dropped(self):
        a = np.random.default_rng(1).standard_normal((40, 40))
        for kind, status in (np.float64, 0), (np.float32, 1):
            np.save("t.npy", scipy.linalg.hessenberg((a + a.T).astype(kind)))
            done = self.tool("solve t.npy --check", status=status)
            self.assertEqual("noise that was dropped" in done.stderr, status == 1)

    def test_the_outer_diagonal_of_a_stencil_is_no_noise(self):
        """Beside high walls, in single precision, and far from the diagonal."""
        for kind, wall, far, share in [
            (np.float64, 1e15, 4, 1e-3),
            (np.float32, 2, 6, 1e-7),
            (np.float64, 1e20, 90, 0.5),
        ]:
            column = np.zeros(200)
            column[[0, 1, far]] = 2, -1, share
            a = scipy.linalg.toeplitz(column).astype(kind)
            a[0, 0] = wall
            np.save("t.npy", a)
            done = self.tool("solve t.npy --values-only --stats=json")
            self.assertEqual(json.loads(done.stderr)["width"], far)
            exact = np.linalg.eigvalsh((a if wall == 2 else a[1:, 1:]).astype(float))
            np.testing.assert_allclose(numbers(done.stdout)[:9], exact[:9], atol=1e-12)
        a = scipy.linalg.toeplitz([2, -1, 1e-5j, 0, 0]).astype(np.complex64)
        np.save("t.npy", a)
        exact = np.linalg.eigvalsh(a.astype(complex))
        self.assertLess(abs(numbers(self.tool("solve t.npy").stdout) - exact).max(), 1e-14)

    def test_a_file_that_is_full_of_noise(self):
        d, e = legendre(2400)
        np.save("t.npy", (dense(d, e) + 1e-9).astype(np.float32))
        stats = json.loads(self.tool("solve t.npy --values-only --stats=json").stderr)
        self.assertNotIn("width", stats)
        self.assertIn("noise of up to 1.0e-09", stats["note"])

    def test_arrays_beside_d_and_e_are_read_or_named(self):
        self.needs_archives()
        ring = dense(D, E) + 9 * np.eye(5, k=4) + 9 * np.eye(5, k=-4)
        band = dense(D, E) + np.diag(E[1:], 2) + np.diag(E[1:], -2)
        for arrays, a in [
            ({"e": E, "corner": 9}, ring),
            ({"e2": E[1:], "e": E}, band),
            ({"e": E * np.exp(1j * D[1:])}, dense(D, E)),
        ]:
            np.savez("t.npz", d=D, **arrays)
            found = numbers(self.tool("solve t.npz").stdout)
            np.testing.assert_allclose(found, np.linalg.eigvalsh(a), atol=1e-12)
        np.savez("t.npz", d=D, e=E, x=D, h=0.1, q=np.eye(5))
        self.assertIn('left out array "x"', self.tool("solve t.npz").stderr)
        np.savez("t.npz", d=D, e=E, other=E[1:])
        self.assertIn("--columns d,e,other reads", self.tool("solve t.npz", status=3).stderr)
        np.savez("t.npz", d=D, e=E, scale=1e3)
        self.assertIn('left out array "scale"', self.tool("solve t.npz", status=3).stderr)

    def needs_archives(self):
        if "-DHAVE_ARCHIVES" not in (BUILD / "Makefile").read_text():
            self.skipTest("needs libarchive")

    def test_npz_of_arrays_and_of_sparse_matrices(self):
        self.needs_archives()
        for arrays in [
            {"beta": E, "alpha": D, "mass": 2},
            {"arr_0": E, "arr_1": D},
            {"a": [0, *E], "b": D, "c": [*E, 0]},
            {"T": dense(D, E)},
        ]:
            np.savez_compressed("t.npz", **arrays)
            self.assert_reads("t.npz")
        np.savez("t.npz", t=[*E, 0], V=D)
        self.assertIn("--columns V,t reads", self.tool("solve t.npz", status=3).stderr)
        self.assert_reads("t.npz --columns V,t")
        sparse = scipy.sparse.coo_matrix(dense(D, E))
        halves = (np.tile(sparse.data / 2, 2), (np.tile(sparse.row, 2), np.tile(sparse.col, 2)))
        for matrix in [
            *(sparse.asformat(kind) for kind in ("csr", "csc", "dia")),
            sparse.tobsr((1, 5)),
            scipy.sparse.coo_matrix(halves),
        ]:
            scipy.sparse.save_npz("t.npz", matrix)
            self.assert_reads("t.npz")
        scipy.sparse.save_npz("t.npz", scipy.sparse.triu(sparse, format="csc"))
        self.assertIn("(2, 1) is 0", self.tool("solve t.npz", status=3).stderr)
        np.savez("t.npz", **{**np.load("t.npz"), "indptr": [0, 1, 3, 5, 7, 99]})
        self.assertIn("do not fit", self.tool("solve t.npz", status=3).stderr)

    def test_gzip_and_tar(self):
        self.needs_archives()
        os.mkdir("T")
        scipy.io.mmwrite("T/T.mtx", dense(D, E))
        scipy.io.mmwrite("T/T_b.mtx", np.eye(2))
        with tarfile.open("T.tar.gz", "w:gz") as archive:
            archive.add("T")
        self.assert_reads("T.tar.gz")
        self.assert_reads("T.tar.gz --member T_b", [1, 1], [0])
        self.assertIn("T/T.mtx", self.tool("solve T.tar.gz --member U", status=3).stderr)
        text = Path("T/T.mtx").read_bytes()
        packed = gzip.compress(text[:70]) + gzip.compress(text[70:], 0)
        Path("t.gz").write_bytes(packed)
        self.assert_reads("t.gz")
        for damaged in (packed[:-3], packed.replace(b"\n100\n", b"\n101\n")):
            Path("t.gz").write_bytes(damaged)
            self.assertIn("damaged gzip", self.tool("solve t.gz", status=3).stderr)

    def test_archives_that_are_refused(self):
        self.needs_archives()
        huge = tarfile.TarInfo("T.mtx")
        huge.size = (1 << 30) + 1
        sheet = io.BytesIO()
        with zipfile.ZipFile(sheet, "w") as archive:
            for name in ("[Content_Types].xml", "xl/workbook.xml"):
                archive.writestr(name, "<x/>")
        for content, words in [
            (huge.tobuf(), "limit of 1.0 GiB"),
            (sheet.getvalue(), ".xlsx"),
            (gzip.compress(gzip.compress(b"1 0")), "within an archive"),
        ]:
            Path("t").write_bytes(content)
            self.assertIn(words, self.tool("solve t", status=3).stderr)

    def test_generate_writes_what_others_read(self):
        d, e = legendre(6)
        for name in ("t.dat", "t.npy", "t.mtx", "t.csv"):
            self.tool(f"generate legendre:6 -o {name}")
            self.assert_reads(name, d, e)
        np.testing.assert_array_equal(scipy.io.mmread("t.mtx").toarray(), dense(d, e))
        np.testing.assert_array_equal(np.load("t.npy")[:-1, 1], e)
        self.assertEqual(
            self.tool("generate --matrix legendre:6").stdout, Path("t.dat").read_text()
        )
        drawn = [self.tool(f"generate random:6 --seed {seed}").stdout for seed in (1, 1, 2)]
        self.assertTrue(drawn[0] == drawn[1] != drawn[2])


class Output(Case):
    def test_values_and_vectors_in_each_format(self):
        done = self.tool("solve --matrix legendre:40 --values w.npy --vectors q.mtx")
        self.assertEqual(done.stdout, "")
        self.assert_eigenpairs(*legendre(40), np.load("w.npy"), scipy.io.mmread("q.mtx"))
        self.tool("solve --matrix legendre:40 --values w.txt --index 3:5 --vectors q.mtx")
        self.assert_eigenpairs(*legendre(40), np.loadtxt("w.txt"), scipy.io.mmread("q.mtx"), 2)

    def test_csv_and_standard_output(self):
        line = "solve --matrix legendre:9 --vectors-format csv --vectors -"
        done = self.tool(f"{line} --values w.txt --index 3:5")
        q = np.loadtxt(io.StringIO(done.stdout), delimiter=",")
        self.assert_eigenpairs(*legendre(9), np.loadtxt("w.txt"), q, 2)
        self.assertEqual(self.tool(line).stdout.count("\n"), 9)
        self.assertEqual(self.tool("generate toeplitz:1 -o -").stdout.split()[:2], ["1", "1"])
        self.assertEqual(os.listdir(), ["w.txt"])
        done = self.tool("solve --matrix legendre:9 --vectors q.csv")
        self.assertRegex(done.stderr, "^note: q.csv .*npy.*--vectors-format")
        self.assert_eigenpairs(*legendre(9), numbers(done.stdout), np.load("q.csv"))

    def test_no_output_overwrites_an_input_or_another_output(self):
        Path("t").write_text("d e\n1 0\n")
        os.symlink("t", "soft")
        os.link("t", "hard")
        os.symlink(".", "here")
        os.symlink("new", "dangling")
        before = sorted(os.listdir())
        for line, words in [
            ("solve t --values ./t", "both an input"),
            ("solve soft --vectors hard", "both an input"),
            ("solve t --trace soft", "both an input"),
            ("solve - --plot t", "both an input"),
            ("solve d --off-diagonal t --values t", "both an input"),
            ("bench t --plot here/t", "both an input"),
            ("solve t --values new --vectors here/new", "two outputs"),
            ("solve t --plot new --set trace=dangling", "two outputs"),
            ("solve t --values - --vectors /dev/stdout", "standard output"),
            ("tune t --plot -", "standard output"),
            ("solve t --vectors --check", "looks like a flag"),
            ("generate toeplitz:3 -o --seed", "looks like a flag"),
        ]:
            with open("t") as table:
                self.assertIn(words, self.tool(line, status=2, stdin=table).stderr)
        with open("t", "a") as table:
            self.tool("solve t", status=2, stdout=table)
        self.assertEqual((sorted(os.listdir()), Path("t").read_text()), (before, "d e\n1 0\n"))
        self.tool("solve t --values /dev/null --vectors /dev/null")

    @unittest.skipIf(SANITIZED, "the sanitizer cannot run under a limit on memory")
    def test_a_check_ends_under_a_limit_on_memory(self):
        for megabytes, order in [(160, 300), (400, 900), (976, 9000)]:
            done = subprocess.run(
                [TOOL, "solve", "--check", "--matrix", f"legendre:{order}"],
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2),
                capture_output=True,
                timeout=280,
            )
            self.assertIn(done.returncode, (0, 4), done.stderr)

    def test_a_streamed_file_is_the_same_file(self):
        for n in (1, 9, 1203):
            self.tool(f"solve --matrix legendre:{n} --vectors whole.npy")
            self.tool(f"solve --matrix legendre:{n} --vectors streamed.npy --memory 200M --check")
            self.assertEqual(Path("whole.npy").read_bytes(), Path("streamed.npy").read_bytes())

    @unittest.skipIf(SANITIZED, "the sanitizer's own memory would count")
    def test_a_stream_keeps_to_its_budget(self):
        for method, budget in (("adc1", 100), ("adc2", 200)):
            line = f"solve --matrix legendre:8000 --check --stats=json --method {method}"
            stats = json.loads(self.tool(f"{line} --memory {budget}M").stderr)
            self.assertLess(stats["peak_memory_bytes"], budget << 20)

    @unittest.skipIf(SANITIZED, "the sanitizer cannot run under a limit on memory")
    def test_it_streams_by_itself_when_q_does_not_fit(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_DATA, (500 << 20, 500 << 20))

        line = "solve --matrix toeplitz:8000 --stats=json"
        options = {"preexec_fn": limit, "env": {"OPENBLAS_NUM_THREADS": "1", "STARPU_NCPU": "2"}}
        self.tool(line, status=4, **options)
        self.assertEqual(
            json.loads(self.tool(line + " --vectors q.npy", **options).stderr)["streamed"], 1
        )
        row = np.abs(np.load("q.npy", mmap_mode="r")[-1])
        exact = np.sqrt(2 / 8001) * np.sin(np.arange(1, 8001) * np.pi / 8001)
        np.testing.assert_allclose(row, exact, atol=1e-12)

    def test_a_write_that_fails_leaves_the_old_file(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

        for flags in ("--vectors old", "--vectors old --memory 1G", "--values old", "--plot old"):
            Path("old").write_text("kept")
            done = self.tool(f"solve --matrix toeplitz:600 {flags}", status=5, preexec_fn=limit)
            self.assertIn("cannot write old", done.stderr)
            self.assertEqual((os.listdir(), Path("old").read_text()), (["old"], "kept"))

    def test_a_full_disk_is_reported(self):
        os.symlink("/dev/full", "full")
        self.assertIn(
            "No space", self.tool("solve --matrix toeplitz:9 --vectors full", status=5).stderr
        )
        with open("full", "w") as full:
            self.tool("solve --matrix toeplitz:9 --vectors q.npy", status=5, stdout=full)
        self.assertEqual(os.listdir(), ["full"])

    def test_a_signal_leaves_no_file(self):
        line = "solve --matrix legendre:9000 --method dense --vectors q.npy --memory 300M"
        models = tempfile.TemporaryDirectory()
        self.addCleanup(models.cleanup)
        for number in (signal.SIGINT, signal.SIGTERM):
            with subprocess.Popen(
                [TOOL, *line.split()],
                env={**os.environ, "STARPU_PERF_MODEL_DIR": models.name},
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            ) as process:
                while process.poll() is None and not any(
                    p.stat().st_size for p in Path().glob("*.part")
                ):
                    time.sleep(0.01)
                process.send_signal(number)
            self.assertEqual((process.returncode, os.listdir()), (-number, []))


if __name__ == "__main__":
    unittest.main()
