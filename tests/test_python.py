"""The Python package, against SciPy."""

import copy
import importlib
import os
import sys
import threading
import time
import tracemalloc
import unittest

from harness import LIBRARIES, SANITIZED, SOURCE, Case, dense, legendre, needs, np, scipy

needs(not SANITIZED, "a build without sanitizers, which Python cannot load")
os.environ["TRISTAR_LIBRARY"] = str(LIBRARIES / "libtristar.so")
os.environ["PYTHONPATH"] = str(SOURCE / "src/bindings/python")
sys.path.insert(0, os.environ["PYTHONPATH"])
tristar = importlib.import_module("tristar")


class LikeScipy(Case):
    def test_all_eigenpairs_from_any_array(self):
        d, e = legendre(600)
        self.assert_eigenpairs(d, e, *tristar.eigh_tridiagonal(d, e))
        wide = np.arange(20, dtype=">i4")
        self.assert_eigenpairs(
            wide[::2] * 1.0, [1] * 9, *tristar.eigh_tridiagonal(wide[::2], [1] * 9)
        )
        w, q = tristar.eigh_tridiagonal([3], [])
        self.assertEqual((w.tolist(), q.tolist()), ([3], [[1]]))

    def test_selections(self):
        d, e = legendre(500)
        for select, bounds, first in [
            ("i", (7, 19), 7),
            ("V", (0, 0.2), 250),
            (2, (499, 499), 499),
        ]:
            expected = scipy.linalg.eigvalsh_tridiagonal(d, e, select, bounds)
            np.testing.assert_allclose(
                tristar.eigvalsh_tridiagonal(d, e, select, bounds), expected, atol=1e-14
            )
            w, q = tristar.eigh_tridiagonal(d, e, select=select, select_range=bounds)
            self.assert_eigenpairs(d, e, w, q, first)
            np.testing.assert_array_equal(w, tristar.eigh_tridiagonal(d, e, True, select, bounds))
        self.assertEqual(tristar.eigh_tridiagonal(d, e, False, "v", (5, 6))[1].shape, (500, 0))

    def test_the_same_exceptions(self):
        for change in [
            {"d": [1, np.nan, 3]},
            {"e": [1, 1, 1]},
            {"d": [[1, 2, 3]]},
            {"e": [1j, 1]},
            {"select": "x"},
            {"select": "i"},
            {"select": "i", "select_range": (1, 3)},
            {"select": "i", "select_range": (0.0, 1.0)},
            {"select": "v", "select_range": (2, 1)},
            {"select": "v", "select_range": (1, 2), "lapack_driver": "stev"},
            {"lapack_driver": "sterf"},
            {"lapack_driver": "fast"},
            {"lapack_driver": 1},
        ]:
            arguments = {"d": [1, 2, 3], "e": [1, 1], **change}
            with self.subTest(change), self.assertRaises((ValueError, TypeError)) as theirs:
                scipy.linalg.eigh_tridiagonal(**arguments)
            with self.subTest(change), self.assertRaises(type(theirs.exception)):
                tristar.eigh_tridiagonal(**arguments)
        with self.assertRaises(np.linalg.LinAlgError):
            tristar.eigvalsh_tridiagonal([1e308, 1e308], [1e308])

    def test_q_is_not_copied(self):
        d, e = legendre(1000)
        tracemalloc.start()
        q = tristar.eigh_tridiagonal(d, e)[1]
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        self.assertTrue(q.nbytes <= peak < 1.1 * q.nbytes)

    def test_the_gil_is_released(self):
        """The solve cannot end until this thread has read its trace from a pipe."""
        os.mkfifo("pipe")
        os.environ["TRISTAR_TRACE"] = "pipe"
        self.addCleanup(os.environ.pop, "TRISTAR_TRACE")
        solver = threading.Thread(target=tristar.eigh_tridiagonal, args=legendre(100))
        solver.start()
        time.sleep(0.2)
        with open("pipe") as pipe:
            self.assertIn("leaf", pipe.read())
        solver.join()


class Operator(Case):
    def test_it_acts_as_q(self):
        d, e = legendre(700)
        w, q = tristar.eigh_tridiagonal(d, e)
        factors = tristar.factor(d, e)
        self.assertIsInstance(factors, scipy.sparse.linalg.LinearOperator)
        np.testing.assert_array_equal(factors.eigenvalues, w)
        x = np.random.default_rng(1).standard_normal((700, 4))
        for operand in (x, x[:, 0], x[:, 1] + 1j * x[:, 2], np.asfortranarray(x * 1j)):
            np.testing.assert_allclose(factors @ operand, q @ operand, atol=1e-13)
            np.testing.assert_allclose(factors.T @ operand, q.T @ operand, atol=1e-13)
            np.testing.assert_allclose(factors.H @ operand, q.T @ operand, atol=1e-13)
        np.testing.assert_allclose(factors.rows([699, 0]), q[[699, 0]], atol=1e-14)
        self.assertRaises(ValueError, factors.rows, [700])
        self.assertRaises(ValueError, factors.vectors, 699, 2)
        self.assertRaises(TypeError, copy.copy, factors)

    def test_rank_one(self):
        d, z = np.array([2.0, 1, 2, 5]), np.array([1.0, -2, 3, 0])
        factors = tristar.factor_rank_one(d, z, -0.5)
        q = factors.vectors(0, 4)
        expected = dense(d, np.zeros(3)) - 0.5 * np.outer(z, z)
        np.testing.assert_allclose(q * factors.eigenvalues @ q.T, expected, atol=1e-14)

    def test_the_example(self):
        done = self.run_command([sys.executable, SOURCE / "doc/examples/oscillator.py"])
        self.assertIn("overlap", done.stdout)


if __name__ == "__main__":
    unittest.main()
