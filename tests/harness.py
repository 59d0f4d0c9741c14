"""What the Python tests share. They run in the build folder, under `make check`."""

import os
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

    def tool(self, line, **options):
        return self.run_command([TOOL, *line.split()], **options)

    def assert_eigenpairs(self, d, e, w, q, first=0):
        exact = scipy.linalg.eigvalsh_tridiagonal(d, e, lapack_driver="stebz")
        norm = np.abs(exact).max()
        self.assertEqual(q.shape, (len(d), len(w)))
        self.assertLessEqual(np.abs(w - exact[first : first + len(w)]).max(), 2e-14 * norm)
        self.assertLessEqual(np.linalg.norm(dense(d, e) @ q - q * w, axis=0).max(), 2e-14 * norm)
        self.assertLessEqual(np.abs(q.T @ q - np.eye(len(w))).max(), 5e-14)
