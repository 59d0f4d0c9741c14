"""One to four ranks on this host, against the one-process answer."""

import json
import os
import re
import shutil
import unittest
from pathlib import Path

from harness import BUILD, SOURCE, Case, legendre, needs, np, numbers, scipy

MPI_TOOL = BUILD / "tristar-mpi"
needs(MPI_TOOL.exists() and shutil.which("mpirun"), "a build with MPI")

OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    # Open MPI leaks, from modules that it has unloaded by then.
    "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0",
}
TRANSPORTS = ("self,vader", "self,tcp")


class Ranks(Case):
    def mpirun(self, ranks, *command, transport=TRANSPORTS[0], env=None, **options):
        environment = {**OPEN_MPI, "OMPI_MCA_btl": transport, **(env or {})}
        return self.run_command(["mpirun", "-np", ranks, *command], env=environment, **options)

    def test_the_library_on_every_grid(self):
        for ranks, grids in ((1, 1), (2, 2), (3, 2), (4, 3)):
            for transport in TRANSPORTS:
                done = self.mpirun(
                    ranks, BUILD / "tests/mpi_grids", transport=transport, env={"STARPU_NCPU": "1"}
                )
                self.assertEqual((done.stdout, done.stderr), (f"{grids} grids\n", ""))

    def test_the_library_on_the_programs_starpu_mpi(self):
        settings = {"STARPU_NCPU": "1", "STARPU_WORKERS_NOBIND": "1", "STARPU_MPI_NOBIND": "1"}
        # StarPUs that start at once in one home race for its calibration files.
        apart = 'STARPU_HOME=$(mktemp -d -p "$PWD") exec "$0" hosted'
        done = self.mpirun(3, "sh", "-c", apart, BUILD / "tests/mpi_grids", env=settings)
        self.assertEqual(done.stdout, "2 grids\n")

    def test_all_ranks_write_one_file(self):
        for n in (2, 1001):
            alone = self.tool(f"solve --matrix legendre:{n} --vectors alone.npy")
            for ranks in (1, 2, 3, 4):
                line = f"solve --matrix legendre:{n} --vectors q.npy --check"
                done = self.mpirun(
                    ranks, MPI_TOOL, *line.split(), transport=TRANSPORTS[(ranks + n) % 2]
                )
                self.assertEqual(done.stdout, alone.stdout)
                self.assertEqual(done.stderr.count("check passed"), 1)
                np.testing.assert_allclose(
                    np.load("q.npy"), np.load("alone.npy"), rtol=0, atol=1e-14
                )
                os.remove("q.npy")

    def test_ranks_check_the_rows_of_a_band_or_a_ring_at_their_borders(self):
        real = (3, "band5:301"), (4, "band5:9"), (2, "ring:101")
        for ranks, matrix in *real, (3, "complex-ring2:100"):
            self.tool(f"generate {matrix} -o a.npy")
            done = self.mpirun(ranks, MPI_TOOL, *"solve a.npy --vectors q.npy --check".split())
            self.assertIn("check passed", done.stderr)
            self.assert_dense_eigenpairs(np.load("a.npy"), numbers(done.stdout), np.load("q.npy"))

    def test_ranks_share_a_pencil(self):
        self.tool("generate pencil3:101 -o a.npy --mass b.npy")
        line = "solve a.npy --mass b.npy --vectors x.npy --check"
        done = self.mpirun(3, MPI_TOOL, *line.split())
        self.assertIn("check passed", done.stderr)
        a, b, x = (np.load(f"{name}.npy") for name in "abx")
        np.testing.assert_allclose(x.T @ b @ x, np.eye(101), rtol=0, atol=5e-14)
        np.testing.assert_allclose(a @ x, b @ x * numbers(done.stdout), rtol=0, atol=2e-14)

    def test_the_other_flags_of_solve(self):
        table = self.tool("generate legendre:300").stdout
        line = "solve - --index 5:9 --vectors q.npy --check --trace t.paje"
        done = self.mpirun(2, MPI_TOOL, *line.split(), input=table)
        self.assert_eigenpairs(*legendre(300), numbers(done.stdout), np.load("q.npy"), 4)
        self.assertTrue(Path("t.paje").exists())

    def test_an_error_on_any_rank_ends_all_with_one_message(self):
        line = [MPI_TOOL, *"solve --matrix legendre:900 --vectors q.npy".split()]
        for command, status, words in [
            ([MPI_TOOL, "solve", "missing.dat"], 3, "cannot open"),
            ([*line, ":", "-np", "1", *line, "--memory", "1M"], 4, "rank 2: streaming"),
            ([*line, ":", "-np", "1", "env", "TRISTAR_SEED=x", *line], 2, "rank 2: TRISTAR_SEED"),
            ([*line, ":", "-np", "1", "-wdir", "/", *line], 5, "rank 2: cannot write"),
        ]:
            done = self.mpirun(2, *command, status=status)
            self.assertEqual(done.stderr.count("tristar-mpi: "), 1)
            self.assertIn(words, done.stderr)
            self.assertEqual((done.stdout, os.listdir()), ("", []))

    def test_the_manuals_command_gives_a_rank_all_cores(self):
        manual = (SOURCE / "doc/distributed.md").read_text()
        flags = re.search(r"^mpirun -np \d+ (.*)tristar-mpi", manual, re.MULTILINE)[1].split()
        line = "solve --matrix legendre:100 --set execution=starpu --stats=json"
        alone = json.loads(self.tool(line).stderr)
        done = self.mpirun(1, *flags, MPI_TOOL, *line.split())
        self.assertEqual(json.loads(done.stderr)["cores"], alone["cores"])

    def test_small_eigenvalues_keep_their_digits(self):
        d = 4.0 ** -np.random.default_rng(1).integers(0, 90, 700)
        e = np.sqrt(d[1:] * d[:-1]) / 4
        np.savetxt("T.csv", np.c_[d, np.r_[e, 0]], delimiter=",", header="d,e", comments="")
        self.mpirun(2, MPI_TOOL, *"solve T.csv --vectors Q.npy --values w.npy".split())
        exact = scipy.linalg.eigvalsh_tridiagonal(d, e, lapack_driver="stebz", tol=1e-300)
        np.testing.assert_allclose(np.load("w.npy"), exact, rtol=6e-14)

    def test_bench(self):
        line = "bench --matrix legendre:500 --matrix band3:300 --matrix ring:300 --repeat 2 --csv"
        alone = "--matrix pencil2:200 --matrix complex-ring2:200"
        shown = self.mpirun(2, MPI_TOOL, *line.split(), *alone.split()).stdout
        answers = [row.split(",")[-1] for row in shown.splitlines()[1:]]
        self.assertIn(answers, (["ok"] * 10, ["ok"] * 16))


if __name__ == "__main__":
    unittest.main()
