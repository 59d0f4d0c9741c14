"""Everything in released.txt still exists, unchanged. Releases may only add to that list."""

import inspect
import json
import os
import shutil
import subprocess
import sys
import unittest

from harness import BUILD, LIBRARIES, SANITIZED, SOURCE, TOOL, Case, from_makefile

HAS_MPI = (BUILD / "tristar-mpi").exists()


def released(kind):
    lines = (SOURCE / "tests/released.txt").read_text().splitlines()
    found = [line.split(" ", 1)[1] for line in lines if line.startswith(kind + " ")]
    assert found, f"released.txt has no {kind}"
    return [entry for entry in found if HAS_MPI or "mpi" not in entry.lower()]


class Released(Case):
    def assert_kept(self, kind, present):
        self.assertEqual([entry for entry in released(kind) if entry not in present], [])

    def compile(self, conditions):
        headers = ["tristar.h", "tristar_starpu.h"] + ["tristar_mpi.h"] * HAS_MPI
        text = "".join(f"#include <{header}>\n" for header in headers)
        text += "#define IS(x, ...) __builtin_types_compatible_p(__typeof__(x), __VA_ARGS__)\n"
        text += "".join(f'_Static_assert({c}, "{c}");\n' for c in conditions)
        flags = from_makefile("STARPU_CFLAGS") + from_makefile("MPI_CFLAGS")
        command = [*from_makefile("CC"), "-fsyntax-only", f"-I{SOURCE}/include", *flags, "-xc", "-"]
        return subprocess.run(command, input=text, text=True, capture_output=True)

    def test_signatures_and_constants(self):
        done = self.compile(released("c"))
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_a_changed_signature_would_show(self):
        for wrong in "IS(tristar_release, void(int))", "IS(tristar_gone, int)", "TRISTAR_OK == 1":
            self.assertNotEqual(self.compile([wrong]).returncode, 0)

    def test_symbols(self):
        present = []
        for library in LIBRARIES.glob("libtristar*.so.0"):
            listing = self.run_command(["nm", "-DP", "--defined-only", library]).stdout
            present += [f"{library.name} {line.split()[0]}" for line in listing.splitlines()]
        self.assert_kept("symbol", present)

    def test_options(self):
        clean = {k: v for k, v in os.environ.items() if not k.startswith(("TRISTAR_", "STARPU_"))}
        info = subprocess.check_output([TOOL, "info"], env=clean, text=True)
        table = info.split("environment variable")[1].splitlines()[1:]
        self.assert_kept("option", [f"{i} {' '.join(r.split()[:2])}" for i, r in enumerate(table)])
        for setting in released("setting"):
            self.tool(f"info --set {setting}")

    def test_flags(self):
        for command in released("command"):
            self.tool(command)

    def test_statistics_and_json_keys(self):
        keys = set()
        for flags in "", "--values-only":
            report = self.tool(f"solve --matrix toeplitz:9 --check --stats=json {flags}").stderr
            keys |= json.loads(report).keys()
        self.assert_kept("key", keys)
        names = [key for key in json.loads(report) if key != "flops_per_n2"]
        names = names[names.index("seconds") :]
        self.assert_kept("statistic", [f"{i} {name}" for i, name in enumerate(names)])

    def test_csv_columns(self):
        for entry in released("csv"):
            columns, command = entry.split(" ", 1)
            heading = self.tool(command).stdout.splitlines()[0]
            self.assertTrue((heading + ",").startswith(columns + ","), heading)

    def test_fortran(self):
        if not shutil.which("gfortran"):
            self.skipTest("needs gfortran")
        (module,) = SOURCE.glob("src/**/tristar.f90")
        text = self.run_command(["gfortran", "-fsyntax-only", "-fc-prototypes", module]).stdout
        self.assert_kept("fortran", text.splitlines())

    def test_python(self):
        if SANITIZED:
            self.skipTest("Python cannot load a sanitized library")
        os.environ["TRISTAR_LIBRARY"] = str(LIBRARIES / "libtristar.so")
        sys.path.insert(0, str(SOURCE / "src/bindings/python"))
        package = __import__("tristar")
        for entry in released("python"):
            name, *expected = entry.split()
            function = package
            for part in name.split("."):
                function = getattr(function, part)
            now = [
                p.name if p.default is p.empty else f"{p.name}={p.default!r}"
                for p in inspect.signature(function).parameters.values()
            ]
            self.assertEqual(now[: len(expected)], expected, name)
            self.assertTrue(all("=" in added for added in now[len(expected) :]), name)


unittest.main()
