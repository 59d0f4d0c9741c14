"""The tristar command: its flags, messages and exit statuses."""

import csv
import io
import json
import os
import pty
import re
import select
import subprocess
import unittest
from pathlib import Path
from xml.etree import ElementTree

from harness import BUILD, SANITIZED, SOURCE, TOOL, Case, legendre, np, numbers


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


class Solve(Case):
    def test_values_have_all_their_digits_and_nothing_else_is_printed(self):
        done = self.tool("solve --matrix clement:7")
        np.testing.assert_allclose(numbers(done.stdout), np.arange(-6, 7, 2), atol=1e-14)
        self.assertRegex(done.stdout, r"\A(-?\d\.\d{16}e[-+]\d+\n){7}\Z")
        self.assertEqual(done.stderr, "")

    def test_each_method_writes_its_vectors(self):
        for method in ("auto", "adc1", "adc2", "dense"):
            done = self.tool(
                f"solve --matrix legendre:701 --method {method} --vectors q.npy --check"
            )
            self.assert_eigenpairs(*legendre(701), numbers(done.stdout), np.load("q.npy"))
            self.assertIn("check passed", done.stderr)
            self.assertNotIn("sampled", done.stderr)

    def test_selections(self):
        done = self.tool("solve --matrix legendre:900 --index 11:30 --vectors q.npy --check")
        w = numbers(done.stdout)
        self.assert_eigenpairs(*legendre(900), w, np.load("q.npy"), first=10)
        self.assertEqual(len(w), 20)
        for flags in ("--vectors q.npy", "--values-only"):
            done = self.tool(
                f"solve --matrix legendre:900 --range {w[0]!s}:{w[5]!s} {flags} --check"
            )
            np.testing.assert_array_equal(numbers(done.stdout), w[1:6])
        self.assert_eigenpairs(*legendre(900), w[1:6], np.load("q.npy"), first=11)

    def test_a_printed_eigenvalue_as_the_end_of_a_range(self):
        w = numbers(self.tool("solve --matrix legendre:901 --values-only").stdout)
        for low in (0, 200, 444, 451, 700):
            done = self.tool(f"solve --matrix legendre:901 --range {w[low]!s}:{w[low + 4]!s}")
            np.testing.assert_allclose(numbers(done.stdout), w[low + 1 : low + 5], 0, 1e-15)
        done = self.tool("solve - --range 0.5:1", input="d e\n1 0\n1.0000000000000002 0\n0.5\n")
        self.assertEqual(list(numbers(done.stdout)), [1])

    def test_empty_answers(self):
        done = self.tool(
            "solve --matrix legendre:50 --range 2: --vectors q.npy --check --plot p.svg"
        )
        self.assertEqual((done.stdout, np.load("q.npy").shape), ("", (50, 0)))
        self.assertIn("no eigenvalue lies in", done.stderr)
        for flags in ("", "--memory 1G"):
            done = self.tool(f"solve --matrix toeplitz:0 --vectors q.npy --check --stats {flags}")
            self.assertEqual((done.stdout, np.load("q.npy").shape), ("", (0, 0)))

    def test_a_sampled_check_says_so(self):
        for flags in ("", "--values-only", "--memory 200M"):
            matrix = "hermite:20100" if "values" in flags else "hermite:3100"
            self.assertIn(
                "sampled", self.tool(f"solve --matrix {matrix} --check {flags}").stderr
            )

    @unittest.skipIf(SANITIZED, "the sanitizer must be the first library loaded")
    def test_a_stream_near_its_bound_is_measured_in_a_second_pass(self):
        line = "solve --matrix ring:1500 --check --memory 64M --vectors q.npy"
        preload = str(BUILD / "tests/.libs/skewed_stream.so")
        for skew, status, again in (1e-13, 1, True), (4e-14, 0, True), (1e-14, 0, False):
            done = self.tool(line, status=status, env={"LD_PRELOAD": preload, "SKEW": str(skew)})
            self.assertEqual(os.listdir(), [] if status else ["q.npy"])
            self.assertIn("sampled: 32 of" if again else "sampled: 32 probes", done.stderr)
            found = float(re.search(r"orthogonality (\S+)", done.stderr)[1])
            self.assertAlmostEqual(found, skew, delta=5e-15)

    def test_a_failed_check_gives_status_1_and_no_file(self):
        """The eigenvalues are subnormal, so no double is near enough to them."""
        table = "d e\n0 5e-324\n0 5e-324\n0\n"
        for flags in ("--vectors q.npy", "--values-only", "--vectors q.npy --memory 1G"):
            done = self.tool(f"solve - --check {flags}", input=table, status=1)
            self.assertIn("check failed", done.stderr)
            self.assertEqual(os.listdir(), [])

    def test_statistics(self):
        done = self.tool("solve --matrix toeplitz:2000 --stats=json --check --simulate 16")
        stats = json.loads(done.stderr)
        self.assertEqual((stats["order"], stats["passed"]), (2000, True))
        self.assertGreater(stats["deflated_share"], 0.1)
        self.assertTrue(10 < stats["max_rank"] < 100 and 50 < stats["flops_per_n2"] < 600)
        self.assertLessEqual(stats["critical_path_seconds"], stats["simulated_seconds"])
        self.assertLess(stats["simulated_seconds"], stats["work_seconds"])
        self.assertIn("expand_seconds", self.tool("solve --matrix toeplitz:20 --stats").stderr)

    def test_plots_are_svg_at_any_scale(self):
        for table in ("d e\n1e308 1\n-1e308 0\n", "d e\n0 0\n", "d e\n1 1e-16\n1 0\n"):
            self.tool("solve - --plot p.svg", input=table)
            drawn = " ".join(node.get("d", "") for node in ElementTree.parse("p.svg").iter())
            self.assertNotRegex(drawn, "nan|inf")

    def test_a_plot_has_its_title_short_ticks_and_vectors(self):
        name = "\u03bb<\u00e9>.csv"
        Path(name).write_text("d,e\n" + "1000,1e-9\n" * 30)
        self.tool(f"solve {name} --index 2:3 --plot p.svg")
        texts = [node.text for node in ElementTree.parse("p.svg").iterfind(".//{*}text")]
        self.assertIn(name, texts)
        self.assertEqual(texts[-5:], ["eigenvectors", "row", "entry", "2", "3"])
        self.assertIn("eigenvalue \u2212 999.999999998", texts)
        self.assertLess(max(len(text) for text in texts if text[0] in "-0123456789"), 11)

    def test_progress_covers_the_writing(self):
        """Nothing reads the pipe, so the writing lasts until a line has come."""
        master, terminal = pty.openpty()
        line = "solve --matrix legendre:300 --vectors -"
        command = [TOOL, *line.split()]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as run:
            shown = b""
            while b"writing" not in shown and select.select([master], [], [], 200)[0]:
                shown += os.read(master, 100)
            run.communicate()
        os.close(terminal)
        os.close(master)
        self.assertRegex(shown.decode(), r"writing: \d+ s")

    def test_progress_shows_on_a_terminal(self):
        """The dense method on one core takes minutes, so a line must come."""
        master, terminal = pty.openpty()
        line = "solve --matrix legendre:40000 --method dense --memory 400M --set cores=1"
        with subprocess.Popen([TOOL, *line.split()], stderr=terminal) as process:
            os.close(terminal)
            shown = os.read(master, 100)
            process.terminate()
        os.close(master)
        self.assertRegex(shown.decode(), r"solving: +\d+%")

    def test_mistakes_get_their_own_status(self):
        for line, status, words in [
            ("", 2, "a command is missing"),
            ("salve", 2, "no command"),
            ("solve", 2, "needs a FILE"),
            ("solve a b", 2, "one too many"),
            ("solve a --chec", 2, "does not take --chec"),
            ("solve a --csv", 2, "does not take --csv"),
            ("solve a --vectors", 2, "needs a value"),
            ("solve --matrix magic:5", 2, "not one of clement"),
            ("solve --matrix legendre:-5", 2, "not KIND:N"),
            ("solve --matrix legendre:5 --method qr", 2, '"qr"'),
            ("solve --matrix legendre:5 --memory lots", 2, '"lots"'),
            ("solve --matrix legendre:5 --index 0:3", 2, "1 <= I <= J"),
            ("solve --matrix legendre:5 --index 4:6", 2, "the order is 5"),
            ("solve --matrix legendre:5 --range 2:1", 2, "LO <= HI"),
            ("solve --matrix legendre:5 --index 1:2 --range 1:2", 2, "one --index"),
            ("solve --matrix legendre:5 --values-only --vectors q.npy", 2, "--values-only"),
            ("solve a --columns 1", 2, "not D,E"),
            ("solve a --rows 1,2 --square", 2, "give one"),
            ("solve a --e-joins up", 2, "not next or previous"),
            ("solve --matrix legendre:5 --skip 1", 2, "need a FILE"),
            ("solve missing.dat", 3, "cannot open missing.dat"),
            ("solve .", 3, "cannot read"),
            ("solve --matrix toeplitz:3000000", 4, "TiB of memory.*--values-only"),
            ("solve --matrix toeplitz:9000000000", 4, "past the limit"),
            ("solve --matrix toeplitz:9000 --memory 1M", 4, r"needs --memory \d+M"),
            ("solve --matrix toeplitz:9 --vectors no/q.npy", 5, "cannot write no/q.npy"),
            ("solve --matrix toeplitz:9 --trace no/t.paje", 5, "no/t.paje"),
            ("solve --matrix toeplitz:3000000 --vectors q.npy --memory 99G", 5, "disk space"),
        ]:
            with self.subTest(line):
                done = self.tool(line, status=status)
                self.assertRegex(done.stderr, "^tristar: .*" + words)
                self.assertEqual((done.stdout, os.listdir()), ("", []))
        done = self.tool("solve --matrix legendre:5", status=2, env={"STARPU_NCPU": "many"})
        self.assertIn('STARPU_NCPU is "many"', done.stderr)
        self.tool("solve -", input="d e\n1e308 1e308\n1e308\n", status=6)


class Others(Case):
    def test_help_and_the_man_page_have_every_flag(self):
        flags = re.findall(
            r'^    \{"([a-z-]+)", ', (SOURCE / "src/tools/cli/arguments.c").read_text(), re.M
        )
        manual = (SOURCE / "doc/tristar.1").read_text().replace("\\-", "-")
        shown = self.tool("--help").stdout
        self.assertGreater(len(flags), 20)
        for flag in flags:
            self.assertIn("--" + flag, manual)
            self.assertIn("--" + flag, shown)
        self.assertRegex(self.tool("--version").stdout, r"^tristar \d+\.\d+\.\d+\n$")

    def test_info_shows_teams_on_two_sockets(self):
        machine = {"HWLOC_SYNTHETIC": "package:2 numa:1 core:8 pu:2", "STARPU_NCPU": "16"}
        shown = self.tool("info --set max_workers=4 --set oversubscribe=1", env=machine).stdout
        for words in ("2 sockets", "4 on 16 cores", "team of up to 4", "StarPU:", "kernels:"):
            self.assertIn(words, shown)

    def test_bench_checks_every_solver(self):
        for flags, solvers in [
            ("--plot t.svg", ["tristar", "dstedc", "dstemr"]),
            ("--values-only", ["tristar", "dsterf"]),
            ("--index 40:49", ["tristar", "dstemr", "dstein"]),
            ("--index 40:49 --values-only", ["tristar", "dstebz", "dstemr", "dsterf"]),
        ]:
            rows = rows_of(
                self.tool(f"bench --matrix legendre:120 --repeat 1 --csv {flags}").stdout
            )
            self.assertEqual([row["solver"] for row in rows], solvers)
            self.assertEqual(rows[0]["answer"], "ok")
            self.assertTrue(all(float(row["value_error"]) < 1e-13 for row in rows))
            ratio = float(rows[1]["seconds"]) / float(rows[0]["seconds"])
            self.assertAlmostEqual(
                float(rows[0]["over_" + solvers[1]]), ratio, delta=0.01 + ratio / 99
            )
        ElementTree.parse("t.svg")

    def test_bench_keeps_names_as_text_and_joins_only_one_kind(self):
        names = ["=1+1.csv", "a\nb.csv"]
        for name in names:
            Path(name).write_text("d,e\n1,0\n")
        line = "bench --solvers tristar --repeat 1 --csv --plot t.svg"
        line += " --matrix random:30 --matrix clement:20 --matrix random:10"
        rows = rows_of(self.run_command([TOOL, *line.split(), *names]).stdout)
        self.assertEqual([row["matrix"] for row in rows[3:]], ["'=1+1.csv", "a\nb.csv"])
        path = ElementTree.parse("t.svg").find(".//{*}path[@stroke-width='2']").get("d")
        self.assertEqual(re.sub("[^ML]", "", path), "MMMML")

    def test_the_papers_examples(self):
        rows = rows_of(self.tool("bench --paper 1 --csv").stdout)
        ranks = [int(row["rank"]) for row in rows]
        np.testing.assert_allclose(ranks, [18, 20, 21, 22, 23, 23, 23, 24, 24, 24], atol=1)
        self.assertEqual(rows[2]["estimate"], "32")
        rows = rows_of(self.tool("bench --paper 2 --order 600 --repeat 1 --csv").stdout)
        self.assertEqual({row["method"] for row in rows}, {"adc1", "adc2"})
        rows = rows_of(self.tool("bench --paper 3 --order 500 --repeat 1 --csv").stdout)
        self.assertEqual([row["answer"] for row in rows], ["ok"] * 15)

    def test_tune_ends_with_settings_that_work(self):
        shown = self.tool("tune --matrix legendre:500 --repeat 1 --plot s.svg").stdout
        exports = dict(re.findall(r"^export (\w+)=(\w+)$", shown, re.M))
        self.assertEqual(len(exports), 5)
        self.assertRegex(shown, r"STARPU_NCPU +1 +\S+ +1.00 +1.00")
        self.tool("solve --matrix legendre:500 --check", env=exports)
        ElementTree.parse("s.svg")

    def test_tune_runs_a_small_order_on_the_cores_that_it_names(self):
        line = "tune --matrix legendre:40 --repeat 1 --csv --set cores=2 --set oversubscribe=1"
        done = self.tool(line)
        rows = [row.split(",") for row in done.stdout.splitlines()]
        (two,) = (row for row in rows if row[:2] == ["STARPU_NCPU", "2"])
        self.assertAlmostEqual(float(two[4]), float(two[3]) / 2, delta=0.011)

    def test_tune_times_no_scheduler_that_teams_would_bypass(self):
        shown = self.tool("tune --matrix legendre:100 --repeat 1 --set max_workers=1").stdout
        self.assertNotRegex(shown, r"STARPU_SCHED +eager")


if __name__ == "__main__":
    unittest.main()
