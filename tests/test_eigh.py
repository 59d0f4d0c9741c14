"""Python's eigh, pencils and unsymmetric matrices, against SciPy and closed forms."""

import importlib
import itertools
import os
import sys
import tracemalloc
import unittest

from harness import LIBRARIES, SANITIZED, SOURCE, Case, needs, np, scipy

needs(not SANITIZED, "a build without sanitizers, which Python cannot load")
os.environ["TRISTAR_LIBRARY"] = str(LIBRARIES / "libtristar.so")
os.environ["PYTHONPATH"] = str(SOURCE / "src/bindings/python")
sys.path.insert(0, os.environ["PYTHONPATH"])
tristar = importlib.import_module("tristar")

N = 70


def band(width, imaginary=0, shift=0, corner=0, n=N):
    """Hermitian and full of random numbers; a shift of 1 makes it definite."""
    x, y = np.random.default_rng([width, shift]).uniform(-1, 1, (2, n, n))
    half = np.tril(np.triu(x + imaginary * y, -width))
    half[-1, 0] += corner
    return half + half.conj().T + shift * (4 + 3 * width) * np.eye(n)


def stored(a, width, lower):
    rows = [np.pad(np.diag(a, k), (0, k) if lower else (k, 0)) for k in range(width + 1)]
    return np.array(rows if lower else rows[::-1])


def chain(n, *entries):
    offsets = range(1 - len(entries), len(entries))
    diagonals = [entries[abs(k)] if k <= 0 else np.conj(entries[k]) for k in offsets]
    return scipy.sparse.diags(diagonals, offsets, (n, n), dtype=np.result_type(*entries, 1.0))


def shuffled(a):
    order = np.random.default_rng(1).permutation(a.shape[0])
    return a[order][:, order]


def periodic(a):
    """The sum with a copy that is moved along the diagonal, into the corners."""
    return a + np.roll(a, (9, 9), (0, 1))


PROBLEMS = {
    "diagonal": [band(0)],
    "tridiagonal": [band(1)],
    "Hermitian tridiagonal": [band(1, 1j)],
    "ring": [band(1, corner=0.5)],
    "corner alone": [band(0, corner=0.5)],
    "band": [band(3)],
    "band of complex type": [band(3, 0j)],
    "band with a corner": [band(2, corner=0.5)],
    "complex band": [band(2, 1j)],
    "complex ring": [band(1, 0j, corner=0.5j)],
    "complex band with corners": [periodic(band(2, 1j))],
    "pencil with corners": [periodic(band(2)), band(1, 1j, shift=1)],
    "opposite rows": [band(2, 1j, n=4)],
    "shuffled band": [shuffled(band(2, 1j))],
    "shuffled pencil": [shuffled(band(1)), shuffled(band(2, shift=1))],
    "full": [band(N)],
    "diagonal mass": [band(2), band(0, shift=1)],
    "tridiagonal pencil": [band(1), band(1, shift=1)],
    "wider mass": [band(1), band(3, shift=1)],
    "ring pencil": [band(1, corner=0.5), band(1, shift=1, corner=0.5)],
    "full pencil": [band(N), band(N, shift=1)],
    "complex pencil": [band(9), band(9, 1j, shift=1)],
    "order 1": [band(0, n=1), band(0, shift=1, n=1)],
    "order 2": [band(1, n=2)],
    "order 3": [band(2, n=3)],
}


class Pairs(Case):
    def assert_pairs(self, matrices, w, v, exact):
        a, b = (*matrices, np.eye(len(v)))[:2]
        norms = np.linalg.norm(a, 2) + abs(w) * np.linalg.norm(b, 2)
        np.testing.assert_allclose(w, exact, rtol=0, atol=2e-14 * np.linalg.norm(a, 2))
        residuals = np.linalg.norm(a @ v - b @ v * w, axis=0) / np.linalg.norm(v, axis=0)
        np.testing.assert_array_less(residuals, 2e-14 * norms)
        np.testing.assert_allclose(v.conj().T @ b @ v, np.eye(len(w)), rtol=0, atol=5e-14)


class Eigh(Pairs):
    def test_every_structure_from_either_half(self):
        forms = np.array, scipy.sparse.csr_matrix
        for name, form, lower in itertools.product(PROBLEMS, forms, (True, False)):
            with self.subTest(name, form=form, lower=lower):
                matrices = PROBLEMS[name]
                other = np.triu(np.full_like(matrices[0], 7), 1)
                given = [form(m + (other if lower else other.T)) for m in matrices]
                exact, like = scipy.linalg.eigh(*matrices)
                w, v = tristar.eigh(*given, lower=lower)
                self.assertEqual((w.dtype, v.dtype), (exact.dtype, like.dtype))
                self.assert_pairs(matrices, w, v, exact)

    def test_subsets(self):
        for name, matrices in PROBLEMS.items():
            if len(matrices[0]) < N:
                continue
            with self.subTest(name):
                given = [scipy.sparse.coo_matrix(m) for m in matrices]
                exact = scipy.linalg.eigvalsh(*matrices)
                between = exact[2:4].mean(), exact[8:10].mean()
                for subset in dict(subset_by_index=[3, 8]), dict(subset_by_value=between):
                    self.assert_pairs(matrices, *tristar.eigh(*given, **subset), exact[3:9])
                    w = tristar.eigh(*given, eigvals_only=True, **subset)
                    np.testing.assert_allclose(w, exact[3:9], rtol=0, atol=1e-13)
                none = tristar.eigh(*given, subset_by_value=(99, np.inf))[1]
                self.assertEqual(none.shape, (N, 0))

    def test_narrow_sparse_matrices_stay_so(self):
        n = 12000
        angles = np.pi * np.arange(1, 4) / (n + 1)
        springs, ring = 2 - 2 * np.cos(angles), chain(n, 2, -1).tolil()
        ring[-1, 0] = ring[0, -1] = -1
        zeros = scipy.sparse.coo_matrix(([0, 1, -1], ([n - 1, n - 2, n - 2], [0, 0, 0])), (n, n))
        plain = chain(n, 2, -1).tocoo()
        padded = scipy.sparse.coo_matrix(
            (
                np.r_[plain.data, zeros.data],
                (np.r_[plain.row, zeros.row], np.r_[plain.col, zeros.col]),
            )
        )
        for matrices, exact in [
            ([padded], springs),
            ([chain(n, 2, 1j)], springs),
            ([plain @ plain], springs**2),
            ([ring], 2 - 2 * np.cos(2 * np.pi * np.array([0, 1, 1]) / n)),
            ([plain, chain(n, 4, 1)], springs / (6 - springs)),
            ([ring @ ring], (2 - 2 * np.cos(2 * np.pi * np.array([0, 1, 1]) / n)) ** 2),
            ([shuffled(plain.tocsr())], springs),
        ]:
            tracemalloc.start()
            w, v = tristar.eigh(*matrices, subset_by_index=(0, 2))
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            np.testing.assert_allclose(w, exact, rtol=0, atol=2e-14)
            self.assertEqual(v.shape, (n, 3))
            self.assertLess(peak, 1000 * n)
        self.assertEqual(padded.nnz, plain.nnz + 3)
        with self.assertRaisesRegex(ValueError, "reorder"):
            tristar.eigh(plain + shuffled(plain.tocsr()))
        with self.assertRaisesRegex(TypeError, "type=1"):
            tristar.eigh(plain, chain(n, 4, 1), type=2)

    def test_a_reordered_mass_fails_in_the_callers_row(self):
        a, b = PROBLEMS["shuffled pencil"]
        with self.assertRaisesRegex(np.linalg.LinAlgError, "row 7 "):
            tristar.eigh(*map(scipy.sparse.csr_matrix, (a, b - 99 * np.diag(np.arange(N) == 7))))

    def test_scipys_types(self):
        a = np.array([[2, 1], [1, 2]])
        for kinds in "?", "b", "i", "f", "g", "F", "D", "ff", "fd", "fF", "Fd":
            matrices = [m.astype(kind) for m, kind in zip((a, np.eye(2)), kinds)]
            for ours, theirs in zip(tristar.eigh(*matrices), scipy.linalg.eigh(*matrices)):
                self.assertEqual(ours.dtype, theirs.dtype)
                np.testing.assert_allclose(abs(ours), abs(theirs), atol=1e-6)

    def test_scipys_other_arguments(self):
        a, b = PROBLEMS["wider mass"]
        unread = np.triu(np.full_like(a, np.nan), 1) + 1j * np.eye(N)
        for matrices, arguments in [
            ([a, b], dict(type=2)),
            ([a, b], dict(type=3, driver="gvx", subset_by_index=(1, 2))),
            ([a], dict(type=4, driver="evd")),
            ([a + unread], dict(check_finite=False)),
            ([a.tolist()], {}),
        ]:
            w = tristar.eigh(*matrices, eigvals_only=True, **arguments)
            np.testing.assert_allclose(w, scipy.linalg.eigvalsh(*matrices, **arguments), atol=1e-12)

    def test_scipys_exceptions(self):
        one = np.eye(2)
        for error, arguments in [
            (ValueError, dict(a=[1, 2])),
            (ValueError, dict(a=np.ones((2, 3)))),
            (ValueError, dict(a=[[1, np.nan], [0, 1]])),
            (ValueError, dict(a=np.ma.array(one))),
            (ValueError, dict(b=np.eye(3))),
            (ValueError, dict(b=one, type=0)),
            (ValueError, dict(b=one, driver="evr")),
            (ValueError, dict(driver="gv")),
            (ValueError, dict(driver="qr")),
            (ValueError, dict(driver="evd", subset_by_index=(0, 0))),
            (ValueError, dict(subset_by_index=(0, 0), subset_by_value=(0, 1))),
            (ValueError, dict(subset_by_index=(0, 2))),
            (ValueError, dict(subset_by_index=(1, 0))),
            (ValueError, dict(subset_by_value=(1, 1))),
            (np.linalg.LinAlgError, dict(b=[[1, 2], [2, 1]])),
        ]:
            for solver in scipy.linalg.eigh, tristar.eigh:
                with self.subTest(arguments), self.assertRaises(error):
                    solver(**{"a": one, **arguments})

    def test_stacks_and_empty_matrices(self):
        a, b = PROBLEMS["tridiagonal pencil"]
        w, v = tristar.eigh([[a, 2 * a]], b, subset_by_index=(0, 4))
        self.assertEqual((w.shape, v.shape), ((1, 2, 5), (1, 2, N, 5)))
        self.assert_pairs([2 * a, b], w[0, 1], v[0, 1], 2 * w[0, 0])
        self.assertEqual([x.shape for x in tristar.eigh(np.empty((0, 0)))], [(0,), (0, 0)])

    def test_the_example(self):
        done = self.run_command([sys.executable, SOURCE / "doc/examples/hydrogen.py"])
        self.assertIn("5d: energy -0.0200000000", done.stdout)


class Pencils(Pairs):
    def test_bands_of_any_widths(self):
        for widths, lower in itertools.product([(1, 1), (3, 0), (2, 4)], (False, True)):
            a, b = band(widths[0]), band(widths[1], shift=1)
            a_band, b_band = stored(a, widths[0], lower), stored(b, widths[1], lower)
            exact = scipy.linalg.eigvalsh(a, b)
            self.assert_pairs([a, b], *tristar.eig_banded(a_band, lower, b_band=b_band), exact)
            w = tristar.eigvals_banded(a_band, lower, False, "i", (2, 5), b_band=b_band)
            np.testing.assert_allclose(w, exact[2:6], rtol=0, atol=1e-14)
            f = tristar.factor_banded(a_band, lower, b_band)
            x, v = f @ np.eye(N), np.cos(np.arange(N))
            self.assert_pairs([a, b], f.eigenvalues, x, exact)
            np.testing.assert_allclose(f.T @ v, x.T @ v, rtol=0, atol=1e-13)
            g, updated = f.updated(0.1, v), a + 0.1 * np.outer(v, v)
            exact = scipy.linalg.eigvalsh(updated, b)
            self.assert_pairs([updated, b], g.eigenvalues, g.vectors(0, N), exact)

    def test_refusals(self):
        for error, words, b_band in [
            (np.linalg.LinAlgError, "row 2", [[1, 1, -1]]),
            (ValueError, "columns", [[1, 1]]),
            (ValueError, "NaN", [[1, 1, np.nan]]),
            (np.linalg.LinAlgError, "row 1", [[1, 1, 1], [2j, 0, 0]]),
        ]:
            with self.assertRaisesRegex(error, words):
                tristar.eig_banded([[1, 2, 3]], lower=True, b_band=b_band)


class Unsymmetric(Case):
    def test_a_queue(self):
        """Its symmetrising diagonal spans 1e440."""
        lower, upper = np.arange(1.0, 400), np.ones(399)
        d = -np.r_[upper, 0] - np.r_[0, lower]
        a = np.diag(d) + np.diag(lower, -1) + np.diag(upper, 1)
        w, left, right = tristar.eig_tridiagonal(d, lower, upper, left=True)
        np.testing.assert_allclose(w[-9:], np.arange(-8, 1), atol=1e-12)
        for matrix, x in (a, right), (a.T, left):
            np.testing.assert_allclose(np.linalg.norm(x, axis=0), 1, rtol=1e-14)
            self.assertLess(np.linalg.norm(matrix @ x - x * w, axis=0).max(), 2e-14 * 400)
        np.testing.assert_array_equal(tristar.eig_tridiagonal(d, lower, upper)[1], right)
        top = tristar.eig_tridiagonal(d, lower, upper, select="v", select_range=(-0.5, 1))[1]
        np.testing.assert_allclose(top, np.full((400, 1), 0.05), rtol=1e-10)
        alone = tristar.eig_tridiagonal(d, lower, upper, eigvals_only=True)
        np.testing.assert_allclose(alone, w, atol=1e-11)

    def test_refusals(self):
        for error, words, upper in [
            (ValueError, "row 1", [1, -1]),
            (ValueError, "one more", [1]),
            (TypeError, "real", [1, 1j]),
        ]:
            with self.assertRaisesRegex(error, words):
                tristar.eig_tridiagonal([1, 2, 3], [1, 1], upper)


if __name__ == "__main__":
    unittest.main()
