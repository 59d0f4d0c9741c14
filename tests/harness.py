"""What the Python tests share. They run in the build folder, under `make check`."""

import functools
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SKIP = 77

try:
    import numpy as np
    import scipy.io
    import scipy.linalg
    import scipy.sparse.linalg
except ImportError:
    print("skipped: this Python lacks SciPy")
    sys.exit(SKIP)

BUILD = Path.cwd()
SOURCE = Path(__file__).resolve().parent.parent
LIBRARIES = BUILD / ".libs"
TOOL = BUILD / "tristar"
SANITIZED = "-fsanitize" in os.environ.get("TRISTAR_TEST_CFLAGS", "")


def needs(available, what):
    """Skips the whole file."""
    if not available:
        print(f"skipped: needs {what}")
        sys.exit(SKIP)


@functools.lru_cache(maxsize=None)
def unwrapped_tool():
    """Libtool's wrapper takes longer than most runs. Unless it relinks, it only sets a path."""
    if b"program='tristar'" not in TOOL.read_bytes():
        return TOOL, {}
    paths = filter(None, [str(LIBRARIES), os.environ.get("LD_LIBRARY_PATH")])
    return LIBRARIES / "tristar", {"LD_LIBRARY_PATH": ":".join(paths)}


def from_makefile(variable):
    return re.search(rf"^{variable} =(.*)", (BUILD / "Makefile").read_text(), re.M)[1].split()


def legendre(n):
    i = np.arange(1.0, n)
    return np.zeros(n), (i + 1) / np.sqrt((2 * i + 1) * (2 * i + 3))


def dense(d, e):
    return np.diag(d) + np.diag(e, 1) + np.diag(e, -1)


def numbers(text):
    return np.array([float(line) for line in text.splitlines()])


class Case(unittest.TestCase):
    """Each test runs in an empty folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, BUILD)
        os.chdir(folder.name)

    def run_command(self, command, status=0, env=None, **options):
        options.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run(
            [str(word) for word in command],
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, **(env or {})},
            timeout=280,
            **options,
        )
        self.assertEqual(done.returncode, status, f"{command}: {done.stderr}")
        return done

    def tool(self, line, env=None, **options):
        program, paths = unwrapped_tool()
        return self.run_command([program, *line.split()], env={**paths, **(env or {})}, **options)

    def assert_eigenpairs(self, d, e, w, q, first=0):
        exact = scipy.linalg.eigvalsh_tridiagonal(d, e, lapack_driver="stebz")
        self.assert_dense_eigenpairs(dense(d, e), w, q, first, exact)

    def assert_dense_eigenpairs(self, a, w, q, first=0, exact=None):
        exact = np.linalg.eigvalsh(a) if exact is None else exact
        norm = np.abs(exact).max()
        self.assertEqual(q.shape, (len(a), len(w)))
        self.assertLessEqual(np.abs(w - exact[first : first + len(w)]).max(), 2e-14 * norm)
        self.assertLessEqual(np.linalg.norm(a @ q - q * w, axis=0).max(), 2e-14 * norm)
        self.assertLessEqual(np.abs(q.conj().T @ q - np.eye(len(w))).max(), 5e-14)
