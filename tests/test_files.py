"""Files that NumPy and SciPy write and read, and outputs that appear whole or not at all."""

import itertools
import json
import os
import resource
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from harness import SANITIZED, TOOL, Case, dense, legendre, np, numbers, scipy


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
            (np.ones(5), r"shape is \(5,\)"),
            (np.ones((2, 5)), r"shape is \(2, 5\)"),
            (np.ones((3, 3, 3)), "shape"),
            (np.ones((3, 2), complex), "c16"),
            (np.ones((3, 3)), r"not tridiagonal: entry \(1, 3\)"),
            (np.diag([1.0, 2], 1), "not symmetric"),
            (np.array([[2, 1], [1, 3]]), "ambiguous"),
            (np.array([[2, 1], [np.nan, 3], [1, 0]]), r"d\[1\] is NaN"),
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
