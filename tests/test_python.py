"""The Python package, against SciPy."""

import copy
import importlib
import inspect
import os
import signal
import sys
import threading
import time
import tracemalloc
import unittest
from functools import partial
from xml.etree import ElementTree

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
            {"d": 1},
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


def hermitian_band(n, width, imaginary=0):
    """The dense matrix, and its upper and lower storage with 7 in the unused corners."""
    x, y = np.random.default_rng(n + width).standard_normal((2, n, n))
    a = x + imaginary * y
    a = np.tril(np.triu(a + a.conj().T, -width), width)
    lower = [np.append(np.diag(a, -k), [7] * min(k, n)) for k in range(width + 1)]
    upper = [np.append([7] * min(k, n), np.diag(a, k)) for k in range(width, -1, -1)]
    return a, np.array(upper), np.array(lower)


class OtherMatrices(Case):
    def assert_solves(self, a, w, q, first=0):
        exact = np.linalg.eigvalsh(a)
        bound = 2e-14 * np.abs(exact).max()
        self.assertEqual((q.shape, q.dtype), ((len(a), len(w)), a.dtype))
        np.testing.assert_allclose(w, exact[first : first + len(w)], rtol=0, atol=bound)
        np.testing.assert_allclose(a @ q, q * w, rtol=0, atol=bound)
        np.testing.assert_allclose(q.conj().T @ q, np.eye(len(w)), rtol=0, atol=5e-14)

    def assert_all_jobs(self, a, solve):
        n, exact = len(a), np.linalg.eigvalsh(a)
        cuts = np.r_[exact[0] - 1, (exact[1:] + exact[:-1]) / 2, exact[-1] + 1]
        first, end = n // 3, n // 2 + 1
        for select, bounds, start, count in [
            ("a", None, 0, n),
            ("i", (first, end - 1), first, end - first),
            ("v", cuts[[first, end]], first, end - first),
            ("v", (cuts[-1], np.inf), n, 0),
        ]:
            w, q = solve(select=select, select_range=bounds)
            self.assertEqual(len(w), count)
            self.assert_solves(a, w, q, start)
            w = solve(eigvals_only=True, select=select, select_range=bounds)
            self.assert_solves(a, w, q, start)

    def test_bands(self):
        for n, width, imaginary in [
            (1, 0, 0),
            (1, 2, 1j),
            (2, 3, 1j),
            (3, 5, 0),
            (9, 0, 0),
            (50, 1, 0),
            (50, 1, 1j),
            (60, 3, 0j),
            (60, 3, 1j),
            (150, 2, 0),
            (70, 20, 0),
        ]:
            a, *stored = hermitian_band(n, width, imaginary)
            for lower, reduction in (0, "never"), (1, "always"):
                band = stored[lower].copy()
                with self.subTest((n, width, lower)), tristar.Context(reduction=reduction):
                    self.assert_all_jobs(a, partial(tristar.eig_banded, band, lower))
                    w = tristar.eigvals_banded(band, lower, True, "i", (0, 0))
                    np.testing.assert_allclose(w, np.linalg.eigvalsh(a)[:1], rtol=0, atol=1e-13)
                    np.testing.assert_array_equal(band, stored[lower])

    def test_bands_have_scipys_arguments_and_exceptions(self):
        for name in "eig_banded", "eigvals_banded":
            both = [inspect.signature(getattr(module, name)) for module in (tristar, scipy.linalg)]
            ours, theirs = ([(p.name, p.default) for p in s.parameters.values()] for s in both)
            self.assertEqual(ours, theirs + [("b_band", None), ("periodic", False)])
        for change in [
            {"a_band": [1, 2, 3]},
            {"a_band": [[np.nan, 1], [2, 2]]},
            {"select": "x"},
            {"select": "i", "select_range": (0, 2)},
            {"select": "v", "select_range": (2, 1)},
        ]:
            for module in scipy.linalg, tristar:
                with self.subTest(change), self.assertRaises(ValueError):
                    module.eig_banded(**{"a_band": [[0, 1], [2, 2]], **change})
        unchecked = partial(tristar.eigvals_banded, check_finite=False)
        np.testing.assert_allclose(unchecked([[np.nan, 1], [2, 2]]), [1, 3])
        self.assertRaisesRegex(ValueError, "NaN", unchecked, [[0, np.nan], [2, 2]])
        self.assertEqual(tristar.eig_banded(np.ones((2, 0)))[1].shape, (0, 0))

    def test_rings(self):
        for n, imaginary in (1, 0), (2, 0), (2, 1j), (3, 0), (120, 0), (50, 1j):
            d, x, y = np.random.default_rng(n).standard_normal((3, n))
            e = x + imaginary * y
            links = np.roll(np.diag(e), 1, axis=0)
            a = np.diag(d) + links + links.conj().T
            self.assert_all_jobs(a, partial(tristar.eigh_periodic, d, e))
        w = tristar.eigh_periodic([0] * 1000, [1] * 1000, eigvals_only=True)
        exact = np.sort(2 * np.cos(np.arange(1000) * np.pi / 500))
        np.testing.assert_allclose(w, exact, rtol=0, atol=1e-14)
        self.assertRaisesRegex(ValueError, "one length", tristar.eigh_periodic, [1, 2, 3], [1, 1])

    def test_hermitian_matrices(self):
        for n in 1, 130:
            a = hermitian_band(n, 1, 1j)[0]
            solve = partial(tristar.eigh_hermitian_tridiagonal, np.diag(a), np.diag(a, -1))
            self.assert_all_jobs(a, solve)
        for message, e in ("one more", [1j, 1j]), ("NaN", [complex(1, np.nan)]):
            for only in False, True:
                with self.assertRaisesRegex(ValueError, message):
                    tristar.eigh_hermitian_tridiagonal([1, 2], e, only)

    def test_no_imaginary_part_is_dropped(self):
        z, factors = np.complex128(1 + 1j), tristar.factor([1, 2], [1])
        for error, function, *arguments in [
            (ValueError, tristar.eig_banded, [[0, 1], [z, 1]]),
            (ValueError, tristar.factor_banded, [[z, 1], [1, np.nan]], True),
            (ValueError, tristar.eigh_hermitian_tridiagonal, [z, 1], [1]),
            (ValueError, tristar.eigh_periodic, [[z], [1e20]], [1]),
            (ValueError, tristar.eigh_periodic, [1, 2, 3 + 1e-12j], [1, 1, z]),
            (TypeError, tristar.eigh_periodic, [1], [1], False, "v", (0, z)),
            (TypeError, tristar.svd_bidiagonal, [1, 2], [z]),
            (TypeError, factors.updated, 1, [z, 1]),
            (TypeError, factors.updated, z, [1, 1]),
            (TypeError, tristar.factor_rank_one, [1], [1], z),
            (TypeError, tristar.gauss, [1], [], z),
        ]:
            self.assertRaisesRegex(error, "real|complex", function, *arguments)

    def test_imaginary_zeros_and_noise_are_accepted(self):
        d, e = np.array([1.0, 2, 4]), np.array([1.0, 3])
        for function, *arguments in [
            (tristar.eigvalsh_tridiagonal, d, e, "v", e),
            (tristar.gauss, d, e, 2.0),
            (tristar.eig_tridiagonal, d, e, e),
            (tristar.svd_bidiagonal, d, e),
            (lambda *given: tristar.factor_rank_one(*given).eigenvalues, d, d, 2.0),
        ]:
            widened = [x if isinstance(x, str) else x + 0j for x in arguments]
            np.testing.assert_equal(function(*widened), function(*arguments))
        exact = np.linalg.eigvalsh(dense(d, e))
        for w in [
            tristar.eigvals_banded([[0, *e], d + 1e-16j]),
            tristar.eigvals_banded([0 * d, [0, *e], d + 1j]),  # whatever their size, as in SciPy
            tristar.eigh_hermitian_tridiagonal(d + 1e-16j, e, True),
            tristar.eigh_periodic(np.complex64(d + 1e-7j), [*e, 0], True),
        ]:
            np.testing.assert_allclose(w, exact, rtol=0, atol=1e-14)

    def test_a_complex_rank_one_term(self):
        d, z = np.array([3.0, 1, 1, -2, 0]), np.array([1j, 1 + 1j, -2, 0, 0.5 - 3j])
        for rho in 2, -1:
            f, a = tristar.factor_rank_one(d, z, rho), np.diag(d) + rho * np.outer(z, z.conj())
            q = f.vectors(0, d.size)
            np.testing.assert_allclose(f.eigenvalues, np.linalg.eigvalsh(a), rtol=0, atol=1e-13)
            np.testing.assert_allclose(q * f.eigenvalues @ q.conj().T, a, rtol=0, atol=1e-13)

    def test_bands_with_corners(self):
        n, width = 40, 3
        for imaginary in 0, 1j:
            x, y = np.random.default_rng(1).standard_normal((2, width + 1, n))
            lower, j = x + imaginary * y, np.arange(n)
            half = sum(np.roll(np.diag(lower[k]), k, axis=0) for k in range(1, width + 1))
            a = np.diag(x[0]) + half + half.conj().T
            upper = [a[j - k, j] for k in range(width, -1, -1)]
            self.assert_all_jobs(a, partial(tristar.eig_banded, lower, True, periodic=True))
            self.assert_solves(a, *tristar.eig_banded(upper, periodic=True))
            f = tristar.factor_banded(upper, periodic=True)
            self.assert_solves(a, f.eigenvalues, f @ np.eye(n))

    def test_stacks_of_bands(self):
        x, y = np.random.default_rng(1).uniform(-1, 1, (2, 2, 3, 3, 20))
        masses = y[:1] / 9 + [[0], [0], [1]]
        for bands, arguments in [
            (x, {}),
            (np.complex64(x + 1j * y), dict(lower=True, periodic=True)),
            (x + 1j * y, dict(select="i", select_range=(2, 4))),
            (x, dict(select="v", select_range=(-9, 9))),
        ]:
            w, q = tristar.eig_banded(bands, **arguments)
            np.testing.assert_allclose(tristar.eigvals_banded(bands, **arguments), w, atol=1e-14)
            for k in np.ndindex(2, 3):
                alone = tristar.eig_banded(bands[k], **arguments)
                np.testing.assert_allclose(w[k], alone[0], rtol=0, atol=1e-14)
                np.testing.assert_array_equal(q[k], alone[1])
        w = tristar.eigvals_banded(x, b_band=masses)
        np.testing.assert_array_equal(w[1, 2], tristar.eigvals_banded(x[1, 2], b_band=masses[0, 2]))
        x[1, 1, 1, 1] = np.nan
        self.assertRaisesRegex(ValueError, "problem 4", tristar.eig_banded, x, check_finite=False)
        self.assertRaisesRegex(ValueError, "stack", tristar.factor_banded, y)

    def test_empty_bands(self):
        for shape, of_w in ((0, 0), (0,)), ((0, 3, 5), (0, 5)), ((4, 2, 0), (4, 0)):
            for kind in float, complex:
                w, q = tristar.eig_banded(np.empty(shape, kind))
                self.assertEqual((w.shape, q.shape, q.dtype), (of_w, of_w + of_w[-1:], kind))

    def test_complex_factorizations(self):
        n = 40
        band, upper, _ = hermitian_band(n, 2, 1j)
        chain, v = hermitian_band(n, 1, 1j)[0], np.exp(1j * np.arange(n)) / 4
        d, e = np.diag(chain), np.diag(chain, -1)
        ring = chain + 1j * (np.eye(n, k=n - 1) - np.eye(n, k=1 - n))
        for a, f in [
            (band, tristar.factor_banded(upper)),
            (chain, tristar.factor(d, e)),
            (ring, tristar.factor_periodic(d, [*e, 1j])),
        ]:
            q = f.vectors(0, n)
            self.assert_solves(a, f.eigenvalues, q)
            products = f @ v.real, f.H @ v, f.T @ v, f.rows([3])[0]
            exact = q @ v.real, q.conj().T @ v, q.T @ v, q[3]
            np.testing.assert_allclose(products, exact, rtol=0, atol=1e-14)
            g = f.updated(-2, v)
            self.assert_solves(a - 2 * np.outer(v, v.conj()), g.eigenvalues, g.vectors(0, n))

    def test_the_butterfly(self):
        """At a flux of 1/2, the two bands reach from 0 to the roots of 8."""
        self.run_command([sys.executable, SOURCE / "doc/examples/hofstadter.py", "b.svg"])
        strokes = ElementTree.parse("b.svg").getroot()[0].attrib["d"]
        self.assertIn("M117.2 400.0H400.0M682.8 400.0H400.0", strokes)

    def test_factorizations_and_their_updates(self):
        n = 200
        band, upper, lower = hermitian_band(n, 3)
        ring = np.roll(np.eye(n), 1, axis=0)
        for a, factors in [
            (band, tristar.factor_banded(upper)),
            (band, tristar.factor_banded(lower, lower=True)),
            (ring + ring.T, tristar.factor_periodic(np.zeros(n), np.ones(n))),
        ]:
            u, v = np.random.default_rng(1).standard_normal((2, n))
            twice = factors.updated(0.1, u).updated(-0.02, v)
            self.assert_solves(a, factors.eigenvalues, factors @ np.eye(n))
            del factors
            a = a + 0.1 * np.outer(u, u) - 0.02 * np.outer(v, v)
            self.assert_solves(a, twice.eigenvalues, twice.vectors(0, n))
        self.assertRaisesRegex(ValueError, "order is 200", twice.updated, 1, u[1:])
        self.assertRaisesRegex(ValueError, "rho", twice.updated, np.inf, u)

    def test_the_svd(self):
        for n, lower in (1, False), (150, False), (150, True):
            d, e = np.random.default_rng(n).standard_normal((2, n))
            b = np.diag(d) + np.diag(e[1:], -1 if lower else 1)
            solve = partial(tristar.svd_bidiagonal, d, e[1:], lower)
            u, s, vt = solve()
            np.testing.assert_allclose(u * s @ vt, b, rtol=0, atol=5e-14)
            for values in s, solve(False), solve("u")[1]:
                np.testing.assert_allclose(values, scipy.linalg.svdvals(b), rtol=0, atol=5e-14)
            (u, _, no_vt), (no_u, _, vt) = solve("u"), solve("vh")
            self.assertEqual((no_u, no_vt), (None, None))
            for side, gram in (u, b @ b.T), (vt.T, b.T @ b):
                self.assert_solves(gram, s[::-1] ** 2, side[:, ::-1])
        self.assertRaisesRegex(ValueError, "compute_uv", solve, "v")
        self.assertRaisesRegex(ValueError, "relative", solve, relative=True)

    def test_some_triplets_and_rectangles(self):
        d, e = np.random.default_rng(5).standard_normal((2, 60))
        for m, lower in (59, False), (60, False), (60, True):
            b = (np.diag([*d, 0]) + np.diag(e, 1))[:60, : m + 1]
            b = b.T if lower else b
            exact = scipy.linalg.svdvals(b)
            solve = partial(tristar.svd_bidiagonal, d, e[:m], lower)
            for select, bounds, chosen in [
                ("a", None, exact),
                ("i", (0, 2), exact[:3]),
                ("i", (57, 59), exact[57:]),
                ("v", (1, 1.5), exact[(exact > 1) & (exact <= 1.5)]),
                ("v", (50, np.inf), exact[:0]),
            ]:
                u, s, vt = solve(select=select, select_range=bounds)
                for values in s, solve(False, select=select, select_range=bounds):
                    np.testing.assert_allclose(values, chosen, rtol=0, atol=5e-14)
                for x, y in (b @ vt.T, u * s), (u.T @ b, (vt.T * s).T), (u.T @ u, np.eye(len(s))):
                    np.testing.assert_allclose(x, y, rtol=0, atol=5e-14)
        self.assertRaisesRegex(ValueError, "out of bounds", solve, select="i", select_range=(0, 60))
        self.assertRaisesRegex(ValueError, "or as many", tristar.svd_bidiagonal, d[1:], e)

    def test_tiny_singular_values(self):
        """Their product is the determinant, 1, and the least is near 2^-200."""
        s = tristar.svd_bidiagonal([1] * 200, [2] * 199, compute_uv=False, relative=True)
        self.assertLess(s[-1], 1e-59)
        self.assertAlmostEqual(s.prod(), 1, delta=1e-12)


class Relative(Case):
    def test_gauss_weights(self):
        n = 120
        nodes, weights = tristar.gauss(np.zeros(n), np.sqrt(np.arange(1, n) / 2), np.sqrt(np.pi))
        expected = importlib.import_module("scipy.special").roots_hermite(n)
        self.assertLess(expected[1][0], 1e-90)
        np.testing.assert_allclose(nodes, expected[0], rtol=0, atol=1e-13)
        np.testing.assert_allclose(weights, expected[1], rtol=1e-12)

    def test_a_ground_state_is_positive(self):
        x, step = np.linspace(-20, 20, 601, retstep=True)
        d, e = 2 / step**2 + x**2, np.full(600, -1 / step**2)
        state = tristar.eigh_tridiagonal(d, e, lapack_driver="stev")[1][:, 0]
        self.assertGreater((state / state[300]).min(), 0)
        self.assertLess(abs(state[0]), 1e-70)
        with tristar.Context(relative_ends=True):
            self.assertGreater(tristar.eigh_tridiagonal(d, e, False, "i", (0, 0))[1].min(), 0)

    def test_a_tol_is_met(self):
        """A zero diagonal beside an erratic grading, whose small values only bisection gets."""
        d, e = np.zeros(60), 10 ** np.random.default_rng(1).uniform(-8, 0, 59)
        exact = scipy.linalg.eigvalsh_tridiagonal(d, e, tol=1e-300, lapack_driver="stebz")
        for tol in 1e-10, 1e-25, 1e-300:
            w, q = tristar.eigh_tridiagonal(d, e, tol=tol)
            np.testing.assert_allclose(w, exact, rtol=1e-14, atol=tol)
            self.assert_eigenpairs(d, e, w, q)
            w = tristar.eigvalsh_tridiagonal(d, e, "i", (28, 31), tol=tol)
            np.testing.assert_allclose(w, exact[28:32], rtol=1e-14, atol=tol)


class Stacks(Case):
    def test_each_problem_is_as_if_alone(self):
        random = np.random.default_rng(1)
        for n, select in (1, ()), (20, ()), (20, ("i", (3, 5))), (9, ("v", (-99, 99))):
            d, e = random.standard_normal((3, 1, n)), random.standard_normal((50, n - 1))
            with tristar.Context(execution="starpu"):
                w, q = tristar.eigh_tridiagonal(d, e, False, *select)
            values = tristar.eigvalsh_tridiagonal(d, e, *select)
            self.assertEqual(q.shape, (3, 50, n, w.shape[2]))
            for i, j in np.ndindex(3, 50):
                alone = tristar.eigh_tridiagonal(d[i, 0], e[j], False, *select)
                np.testing.assert_array_equal(w[i, j], alone[0])
                np.testing.assert_array_equal(q[i, j], alone[1])
            np.testing.assert_allclose(values, w, rtol=0, atol=1e-13)

    def test_large_problems_report_progress(self):
        d, e = legendre(12000)
        shares = []
        with tristar.Context(progress=shares.append):
            w = tristar.eigvalsh_tridiagonal([d, d + 1], e)
        np.testing.assert_array_equal(w[1], tristar.eigvalsh_tridiagonal(d + 1, e))
        self.assertEqual((sorted(shares), shares[-1]), (shares, 1))
        self.assertGreater(len(shares), 4)

    def test_empty_and_bad_stacks(self):
        self.assertEqual(tristar.eigh_tridiagonal(np.ones((0, 3)), [1, 1])[1].shape, (0, 3, 3))
        for message, *arguments in [
            (r"problem 1: d\[0\] is NaN", [[1, 2], [np.nan, 2]], [1]),
            ("problem 1: 0 eigenvalues", [[1, 2], [8, 9]], [0], "v", (0, 3)),
            ("broadcast", np.ones((2, 2)), np.ones((3, 1))),
        ]:
            self.assertRaisesRegex(ValueError, message, tristar.eigvalsh_tridiagonal, *arguments)


class Contexts(Case):
    def test_options_and_statistics(self):
        with tristar.Context(method="adc1", cores=0) as outer:
            tristar.eigh_tridiagonal(*legendre(800))
            compressed = outer.statistics["flops"]
            with tristar.Context(method="dense") as inner:
                tristar.eigh_tridiagonal(*legendre(800))
        tristar.eigh_tridiagonal([1], [])
        self.assertGreater(inner.statistics["flops"], compressed)
        self.assertEqual(inner.statistics, outer.statistics)
        self.assertIn("kernels", inner.describe())
        self.assertRaisesRegex(ValueError, "method", tristar.Context, method="none")
        self.assertRaisesRegex(ValueError, "colour", tristar.Context, colour=1)

    def test_an_exception_in_progress_cancels(self):
        for n in 500, 30000:
            with tristar.Context(progress=lambda share: 1 / 0) as context:
                self.assertRaises(ZeroDivisionError, tristar.factor, *legendre(n))
            self.assertEqual(context.statistics, {})

    def test_ctrl_c_ends_a_call(self):
        """The callback holds the solve up, so the call must return while C still runs."""
        self.addCleanup(signal.signal, signal.SIGINT, signal.getsignal(signal.SIGINT))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for function, *arguments in [
            (tristar.eigvalsh_tridiagonal, *legendre(50000)),
            (tristar.factor_banded, np.ones((5, 8000))),
            (tristar.eigh_periodic, np.zeros(20000), np.ones(20000), True),
            (tristar.svd_bidiagonal, *legendre(50000), False, False),
        ]:
            with self.subTest(function.__name__):
                self.interrupt(function, arguments)

    def interrupt(self, function, arguments):
        shares, left = [], threading.Event()

        def interrupt(share):
            shares.append(share)
            os.kill(os.getpid(), signal.SIGINT)
            left.wait(60)

        with tristar.Context(progress=interrupt) as context:
            self.assertRaises(KeyboardInterrupt, function, *arguments)
        (thread,) = [thread for thread in threading.enumerate() if thread.name == "tristar"]
        left.set()
        thread.join()
        self.assertEqual((len(shares), context.statistics), (1, {}))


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
