/* Complex bands, rings and pencils: closed forms, LAPACK, seeded properties, and every job. */
#include "tests/support.h"

#include <cblas.h>
#include <complex.h>
#include <float.h>
#include <stdio.h>

typedef double complex number;

void zhegv_(const int *type, const char *job, const char *uplo, const int *n, number *a,
            const int *lda, number *b, const int *ldb, double *w, number *work, const int *lwork,
            double *rwork, int *info, size_t job_length, size_t uplo_length);

static number *numbers(int64_t count)
{
    return test_alloc(count, sizeof(number));
}

static number *random_numbers(int64_t count, uint64_t seed)
{
    return (number *)random_doubles(2 * count, seed);
}

static number *copy_of(int64_t count, const number *x)
{
    return memcpy(numbers(count), x, (size_t)count * sizeof *x);
}

/* op(x) y, column-major, for an m-by-k op(x) and a k-by-n y. */
static number *product(CBLAS_TRANSPOSE op, int64_t m, int64_t k, int64_t n, const number *x,
                       const number *y)
{
    number *z = numbers(m * n);
    cblas_zgemm(CblasColMajor, op, CblasNoTrans, (int)m, (int)n, (int)k, &(number){1}, x,
                (int)(op == CblasNoTrans ? m : k), y, (int)k, &(number){0}, z, (int)m);
    return z;
}

/* A caller's matrix of either layout, with padding. */
struct array {
    int64_t rows, columns;
    tristar_layout layout;
    int64_t ld;
    double *data;
};

static number *at(const struct array *x, int64_t i, int64_t j)
{
    return (number *)x->data + (x->layout == TRISTAR_ROW_MAJOR ? i * x->ld + j : i + j * x->ld);
}

/* From column-major entries, or else noise. */
static struct array array_of(int64_t rows, int64_t columns, bool row_major, const number *entries)
{
    const int64_t ld = (row_major ? columns : rows) + 1;
    const struct array x = {rows, columns, row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, ld,
                            random_doubles(2 * ld * (row_major ? rows : columns), 1)};
    for (int64_t k = 0; entries && k < rows * columns; k++)
        *at(&x, k % rows, k / rows) = entries[k];
    return x;
}

static number *entries_of(const struct array *x)
{
    number *entries = numbers(x->rows * x->columns);
    for (int64_t k = 0; k < x->rows * x->columns; k++)
        entries[k] = *at(x, k % x->rows, k / x->rows);
    return entries;
}

static void assert_near(const struct array *x, const number *expected, const char *label)
{
    for (int64_t k = 0; k < x->rows * x->columns; k++)
        EXPECT(cabs(*at(x, k % x->rows, k / x->rows) - expected[k]) < 1e-13, "%s, entry %ld", label,
               (long)k);
}

static int keep_panel(void *user, const tristar_panel *panel)
{
    for (int64_t k = 0; k < panel->count * panel->n; k++)
        *at(user, panel->first + k / panel->n, k % panel->n) = ((const number *)panel->rows)[k];
    return 0;
}

/* A problem, and dense copies of its matrices. */
struct model {
    int64_t n;
    number *a, *b;
    tristar_matrix matrix;
};

static void add_entry(int64_t n, number *a, int64_t i, int64_t j, number entry)
{
    a[i + j * n] += entry;
    a[j + i * n] += conj(entry);
}

enum shape { RANDOM, TOEPLITZ, ROUND, SPARSE, TINY, REAL, SHAPES };

static number *shaped(enum shape shape, int64_t n, int64_t width, uint64_t seed)
{
    static const double tiny[] = {1, 1e-8, 0x1p-51, 0x1p-53, 1e-170, 1e-310};
    const number *random = random_numbers((n + 1) * (width + 1), seed);
    number *a = numbers(n * n);
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k <= width && j + k < n; k++) {
            const number x = random[k + j * (width + 1)];
            const int choice = (int)(1e6 * fabs(creal(x))) % COUNT(tiny);
            const number entry = shape == TOEPLITZ ? random[k]
                                 : shape == ROUND  ? round(creal(x)) + I * round(cimag(x))
                                 : shape == SPARSE ? (choice < 2) * x
                                 : shape == TINY   ? (k > 0 ? tiny[choice] : 1) * x
                                 : shape == REAL   ? creal(x)
                                                   : x;
            add_entry(n, a, j + k, j, k > 0 ? entry : entry / 2);
        }
    return a;
}

/* All that must not be read is NaN. */
static tristar_matrix band_of(int64_t n, const number *a, int64_t width, bool upper)
{
    const int64_t ld = width + 2;
    double *ab = doubles(2 * n * ld);
    for (int64_t k = 0; k < 2 * n * ld; k++)
        ab[k] = NAN;
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k <= width && (upper ? j - k >= 0 : j + k < n); k++)
            memcpy(ab + 2 * ((upper ? width - k : k) + j * ld), a + (upper ? j - k : j + k) + j * n,
                   (k > 0 ? 2 : 1) * sizeof *ab);
    return (tristar_matrix){upper ? TRISTAR_HERMITIAN_UPPER_BAND : TRISTAR_HERMITIAN_LOWER_BAND, n,
                            .kd = width, .ab = ab, .ldab = ld};
}

static tristar_matrix tridiagonal_of(int64_t n, const number *a)
{
    double *d = doubles(n);
    number *e = numbers(n);
    for (int64_t i = 0; i < n; i++) {
        d[i] = creal(a[i + i * n]);
        e[i] = i + 1 < n ? a[i + 1 + i * n] : 0;
    }
    return (tristar_matrix){TRISTAR_HERMITIAN_TRIDIAGONAL, n, .d = d, .e = (double *)e};
}

static struct model model_of(int64_t n, number *a, tristar_matrix matrix)
{
    const struct model m = {n, a, numbers(n * n), matrix};
    for (int64_t i = 0; i < n; i++)
        m.b[i + i * n] = 1;
    return m;
}

static struct model band(enum shape shape, int64_t n, int64_t width, uint64_t seed)
{
    number *a = shaped(shape, n, width, seed);
    return model_of(n, a, band_of(n, a, width, seed % 2));
}

static struct model ring(enum shape shape, int64_t n, uint64_t seed)
{
    number *a = shaped(shape, n, 1, seed);
    tristar_matrix matrix = tridiagonal_of(n, a);
    const number corner = shape == REAL ? -0.75 : shape == ROUND ? I : random_numbers(1, seed)[0];
    matrix.structure = TRISTAR_HERMITIAN_PERIODIC;
    ((number *)matrix.e)[n - 1] = corner;
    add_entry(n, a, 0, n - 1, corner);
    return model_of(n, a, matrix);
}

/* B is dominant. */
static struct model with_mass(struct model m, enum shape shape, int64_t width, uint64_t seed)
{
    const int64_t n = m.n;
    m.b = shaped(shape, n, width, seed + 77);
    for (int64_t i = 0; i < n; i++)
        m.b[i + i * n] = 1 + 1.05 * cblas_dzasum((int)n, m.b + i * n, 1);
    tristar_matrix *members = test_alloc(2, sizeof *members);
    members[0] = m.matrix;
    members[1] = width == 1 && seed % 2 ? tridiagonal_of(n, m.b) : band_of(n, m.b, width, seed % 3);
    m.matrix = (tristar_matrix){TRISTAR_PENCIL, n, .a = members, .b = members + 1};
    return m;
}

static double *lapack_values(const struct model *m)
{
    const int n = (int)m->n;
    int info = 0;
    double *w = doubles(n);
    zhegv_(&(int){1}, "N", "L", &n, copy_of(m->n * n, m->a), &n, copy_of(m->n * n, m->b), &n, w,
           numbers(2 * m->n), &(int){2 * n}, doubles(3 * m->n), &info, 1, 1);
    ck_assert_int_eq(info, 0);
    return w;
}

/* No more than the 2-norm. */
static double longest_column(int64_t n, const number *a)
{
    double length = 0;
    for (int64_t j = 0; j < n; j++)
        length = fmax(length, cblas_dznrm2((int)n, a + j * n, 1));
    return length;
}

/* The bounds of the manual, for some pairs. Only a pencil has a norm of B in its residual. */
static void assert_pairs(const struct model *m, const double *w, const struct array *vectors,
                         double loosening)
{
    const int64_t n = m->n;
    const int64_t count = vectors->columns;
    const bool pencil = m->matrix.structure == TRISTAR_PENCIL;
    const number *x = entries_of(vectors);
    const number *bx = pencil ? product(CblasNoTrans, n, n, count, m->b, x) : x;
    const number *gram = product(CblasConjTrans, count, n, count, x, bx);
    number *r = product(CblasNoTrans, n, n, count, m->a, x);
    const double norm = fmax(longest_column(n, m->a), pencil ? 0 : fmax(-w[0], w[count - 1]));
    const double mass = pencil ? longest_column(n, m->b) : 0;
    for (int64_t j = 0; j < count; j++) {
        cblas_zaxpy((int)n, &(number){-w[j]}, bx + j * n, 1, r + j * n, 1);
        const double residual =
            cblas_dznrm2((int)n, r + j * n, 1) / cblas_dznrm2((int)n, x + j * n, 1);
        EXPECT(residual <= loosening * 2e-14 * (norm + fabs(w[j]) * mass),
               "vector %ld has the residual %g", (long)j, residual / norm);
        for (int64_t k = 0; k < count; k++)
            EXPECT(cabs(gram[k + j * count] - (k == j)) <= fmin(loosening, 2) * 5e-14,
                   "vectors %ld and %ld", (long)k, (long)j);
    }
}

/* LAPACK's values have errors of their own. */
static void assert_solved(const struct model *m, const char *settings, bool row_major)
{
    const int64_t n = m->n;
    const struct array q = array_of(n, n, row_major, NULL);
    const double *expected = lapack_values(m);
    const double tolerance = 4e-14 * fmax(-expected[0], expected[n - 1]);
    tristar_context *context = context_with(settings);
    double *w = doubles(n);
    ASSERT_OK(tristar_matrix_solve(context, &m->matrix, w, q.layout, q.data, q.ld));
    assert_pairs(m, w, &q, strstr(settings, "adc2") ? 5 : 1);
    ck_assert_double_le(largest_difference(n, w, expected), tolerance);
    ASSERT_OK(tristar_matrix_eigenvalues(context, &m->matrix, w));
    ck_assert_double_le(largest_difference(n, w, expected), tolerance);
}

static const int64_t orders[] = {1, 2, 3, 7, 16, 17, 33, 40, 64, 90, 131};
static const int64_t widths[] = {0, 1, 2, 3, 5, 8, 16};
#define CHAINS "execution=direct reduction=never hss_threshold=48 leaf_size=16"

START_TEST(seeded_bands)
{
    const struct model m =
        band(_i % SHAPES, orders[_i % COUNT(orders)], widths[_i % COUNT(widths)], _i / 6 + _i);
    assert_solved(&m, _i % 5 ? CHAINS : "reduction=always", _i % 4 == 1);
}
END_TEST

START_TEST(seeded_rings)
{
    const struct model m = ring(_i % SHAPES, orders[_i % COUNT(orders)], _i);
    assert_solved(&m, CHAINS, _i % 5 < 2);
}
END_TEST

START_TEST(seeded_pencils)
{
    const int64_t n = orders[_i % COUNT(orders)];
    struct model m = band(_i % SHAPES, n, widths[_i % 5], _i);
    if (_i % 10 == 1)
        m.matrix = tridiagonal_of(n, m.a);
    m = with_mass(m, _i / 2 % SHAPES, widths[_i % 7 % 5], _i);
    assert_solved(&m, _i % 4 ? CHAINS : "reduction=always", _i % 3 == 1);
}
END_TEST

START_TEST(every_method_and_kernel)
{
    const struct model m = band(TOEPLITZ, 150, 2 + _i % 3, _i);
    if (variant(_i))
        assert_solved(&m, variant(_i), _i % 2);
}
END_TEST

/* Reflections for the values, and a dense reduction for the vectors. */
START_TEST(wide_bands_are_reduced)
{
    const struct model m = band(_i < 2 ? RANDOM : REAL, 120, _i % 2 ? 20 : 100, _i);
    for (int64_t j = 0; j + 20 < m.n; j++)
        m.a[j + 20 + j * m.n] = m.a[j + (j + 20) * m.n] = 1e-9;
    const struct model weak = model_of(m.n, m.a, band_of(m.n, m.a, m.matrix.kd, _i % 2));
    assert_solved(&weak, "", false);
    assert_solved(&weak, "", true);
}
END_TEST

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* With the flux f in all, the values are 2 cos((2 pi k + f) / n). Those of 0 and pi are double. */
START_TEST(a_ring_with_flux)
{
    enum { N = 1200 };
    const double flux = (const double[]){0, 1e-9, 0.3, M_PI, N * M_PI / 2}[_i];
    number *e = numbers(N);
    double expected[N];
    double w[N];
    for (int k = 0; k < N; k++) {
        e[k] = cexp(I * flux / N);
        expected[k] = (double)(2 * cosl((2 * M_PIl * k + flux) / N));
    }
    qsort(expected, N, sizeof *expected, ascending);
    const tristar_matrix a = {TRISTAR_HERMITIAN_PERIODIC, N, .d = doubles(N), .e = (double *)e};
    const struct array q = array_of(3, N, false, NULL);
    ASSERT_OK(tristar_matrix_solve_rows(NULL, &a, w, 3, (const int64_t[]){0, 1, N - 1}, q.layout,
                                        q.data, q.ld));
    ck_assert_double_le(largest_difference(N, w, expected), 4e-15);
    for (int j = 0; j < N; j++) {
        EXPECT(cabs(conj(e[0]) * *at(&q, 1, j) + e[0] * *at(&q, 2, j) - w[j] * *at(&q, 0, j)) <
                   1e-14,
               "the first equation of vector %d", j);
        EXPECT(_i != 2 || fabs(cabs(*at(&q, 0, j)) * sqrt(N) - 1) < 1e-8, "vector %d is no wave",
               j);
    }
}
END_TEST

/* In both layouts, in a stream, and off the cache lines. The last ring is rough. */
START_TEST(a_ring_has_filled_rows)
{
    enum { N = 301 };
    const struct model m = ring(TOEPLITZ, N, 2);
    for (int64_t i = 0; _i == 3 && i < N; i++)
        m.a[i + i * N] = ((double *)m.matrix.d)[i] += 0.05 * sin((double)(i * i));
    tristar_context *context = context_with("");
    struct array q = array_of(N, N, _i == 1 || _i == 2, NULL);
    q.data += _i == 3;
    double w[N];
    ASSERT_OK(_i == 2 ? tristar_matrix_stream(context, &m.matrix, w, N, NULL, keep_panel, &q)
                      : tristar_matrix_solve(context, &m.matrix, w, q.layout, q.data, q.ld));
    ck_assert_double_gt(tristar_context_statistic(context, "filled_share"), 0.25);
    assert_pairs(&m, w, &q, 1);
}
END_TEST

/* Powers of two scale a definite band exactly, so the product of the eigenvalues is known. */
START_TEST(graded_bands_keep_their_small_values)
{
    enum { N = 60 };
    const int64_t width = widths[2 + _i % 5];
    struct model m = with_mass(band(RANDOM, N, 0, 0), _i % SHAPES, width, _i);
    m = model_of(N, m.b, m.matrix);
    const double *unscaled = lapack_values(&m);
    const double *random = random_doubles(N, _i);
    int exponent[N];
    for (int i = 0; i < N; i++)
        exponent[i] = _i % 2 ? 2 * i : (int)(60 * random[i]);
    for (int k = 0; k < N * N; k++)
        m.a[k] *= ldexp(1, exponent[k % N] + exponent[k / N]);
    const tristar_matrix a = band_of(N, m.a, width, false);
    double w[N];
    ASSERT_OK(tristar_matrix_eigenvalues(NULL, &a, w));
    long double ratio = 1;
    for (int i = 0; i < N; i++)
        ratio *= ldexpl((long double)w[i] / unscaled[i], -2 * exponent[i]);
    ck_assert_double_eq_tol((double)ratio, 1, 2e-13);
}
END_TEST

/* A mass whose leaves need refining and Jacobi's method: a Laplacian, nearly singular, with phases.
 */
START_TEST(an_ill_conditioned_mass)
{
    enum { N = 40 };
    struct model m = band(RANDOM, N, 2, _i);
    for (int i = 0; i < N; i++) {
        m.b[i + i * N] = 2.01;
        if (i > 0)
            add_entry(N, m.b, i, i - 1, i % 3 ? I : -1);
    }
    const tristar_matrix members[] = {m.matrix, band_of(N, m.b, 1, _i)};
    m.matrix = (tristar_matrix){TRISTAR_PENCIL, N, .a = members, .b = members + 1};
    const struct array q = array_of(N, N, false, NULL);
    double w[N];
    ASSERT_OK(tristar_matrix_solve(context_with(CHAINS), &m.matrix, w, q.layout, q.data, q.ld));
    assert_pairs(&m, w, &q, 1);
}
END_TEST

enum { KINDS = 7, ORDER = 100 };

static struct model kind(int index)
{
    const struct model a = band(index == 2 ? REAL : TOEPLITZ, ORDER, index < 3 ? 3 : 1, 5);
    return index == 1   ? with_mass(a, RANDOM, 2, 1)
           : index == 4 ? with_mass(a, RANDOM, 0, 1)
           : index >= 5 ? ring(index == 5 ? TOEPLITZ : REAL, ORDER, 3)
                        : a;
}

static number *part_of(const number *q, const tristar_part *part)
{
    number *x = numbers(part->row_count * part->column_count);
    for (int64_t j = 0; j < part->column_count; j++)
        for (int64_t i = 0; i < part->row_count; i++)
            x[i + j * part->row_count] =
                q[part->rows[i] + (part->columns ? part->columns[j] : j) * ORDER];
    return x;
}

static const number *solved(tristar_context *context, const struct model *m, double *w)
{
    const struct array q = array_of(ORDER, ORDER, false, NULL);
    ASSERT_OK(tristar_matrix_solve(context, &m->matrix, w, q.layout, q.data, q.ld));
    assert_pairs(m, w, &q, 1);
    return entries_of(&q);
}

static const int64_t rows[] = {0, 1, 17, 50, ORDER - 1};

START_TEST(parts_streams_and_products_are_of_one_q)
{
    const struct model m = kind(_i / 2);
    const bool row_major = _i % 2;
    tristar_context *context = context_with(CHAINS " panel_height=40 memory=100000000");
    double w[ORDER];
    const number *q = solved(context, &m, w);

    const tristar_part part = {COUNT(rows), 3, rows, (const int64_t[]){2, 3, 90}};
    struct array x = array_of(COUNT(rows), 3, row_major, NULL);
    ASSERT_OK(
        tristar_matrix_solve_part(context, NULL, &m.matrix, w, &part, x.layout, x.data, x.ld));
    assert_near(&x, part_of(q, &part), "part");

    x = array_of(row_major ? COUNT(rows) : ORDER, ORDER, true, NULL);
    ASSERT_OK(tristar_matrix_stream(context, &m.matrix, w, x.rows, row_major ? rows : NULL,
                                    keep_panel, &x));
    assert_near(&x, row_major ? part_of(q, &(tristar_part){COUNT(rows), ORDER, rows, NULL}) : q,
                "stream");

    const int64_t height = _i % 4 < 2 ? 3 : 141; /* enough to flatten subtrees */
    const number *z = random_numbers(height * ORDER, 9);
    x = array_of(height, ORDER, row_major, z);
    ASSERT_OK(tristar_matrix_accumulate(context, &m.matrix, w, x.layout, height, x.data, x.ld));
    assert_near(&x, product(CblasNoTrans, height, ORDER, ORDER, z, q), "Z Q");
}
END_TEST

START_TEST(a_stream_within_its_least_memory)
{
    const struct model m = kind(_i);
    double w[ORDER];
    const number *q = solved(context_with(CHAINS), &m, w);
    struct array x = array_of(ORDER, ORDER, true, NULL);
    double least = 0;
    ASSERT_OK(tristar_matrix_stream_memory(options_with(CHAINS), &m.matrix, &least));
    for (int less = 0; less <= 4; less += 4) {
        char settings[200];
        snprintf(settings, sizeof settings, CHAINS " memory=%.0f", least - less);
        ck_assert_int_eq(tristar_matrix_stream(context_with(settings), &m.matrix, w, ORDER, NULL,
                                               keep_panel, &x),
                         less ? TRISTAR_ERROR_MEMORY : TRISTAR_OK);
    }
    assert_near(&x, q, "stream");
}
END_TEST

START_TEST(huge_rows_do_not_overflow)
{
    const struct model m = kind(0);
    tristar_context *context = context_with(CHAINS);
    double w[ORDER];
    const number *z = random_numbers(3L * ORDER, 9);
    const number *expected = product(CblasNoTrans, 3, ORDER, ORDER, z, solved(context, &m, w));
    const struct array x = array_of(3, ORDER, _i, z);
    const int count = (int)(2 * x.ld * (_i ? 3 : ORDER));
    cblas_dscal(count, 0x1p1020, x.data, 1);
    ASSERT_OK(tristar_matrix_accumulate(context, &m.matrix, w, x.layout, 3, x.data, x.ld));
    cblas_dscal(count, 0x1p-1020, x.data, 1);
    assert_near(&x, expected, "Z Q");
}
END_TEST

START_TEST(selections_and_counts)
{
    const struct model m = kind(_i / 2);
    tristar_context *context = context_with(_i % 3 ? CHAINS : "reduction=always");
    const double *expected = lapack_values(&m);
    const int64_t count = _i % 4 < 2 ? 2 : 80;
    tristar_selection s = {TRISTAR_BY_VALUE, 0, count, (expected[4] + expected[5]) / 2,
                           (expected[4 + count] + expected[5 + count]) / 2};
    const struct array x = array_of(ORDER, count, _i % 2, NULL);
    double w[ORDER];
    ASSERT_OK(tristar_matrix_count(context, &m.matrix, s.low, s.high, &s.first, &s.count));
    ck_assert(s.first == 5 && s.count == count);
    ASSERT_OK(tristar_matrix_select(context, &m.matrix, &s, w, x.layout, x.data, x.ld));
    ck_assert_double_le(largest_difference(count, w, expected + 5), 1e-13);
    assert_pairs(&m, w, &x, 5);
    for (int64_t j = 0; _i / 2 != 3 && _i / 2 != 4 && _i / 2 != 6 && j < count; j++) {
        double largest = 0;
        double positive = 0;
        for (int64_t i = 0; i < ORDER; i++) {
            largest = fmax(largest, cabs(*at(&x, i, j)));
            positive = cimag(*at(&x, i, j)) == 0 ? fmax(positive, creal(*at(&x, i, j))) : positive;
        }
        EXPECT(positive >= largest * (1 - 4 * DBL_EPSILON), "the phase of vector %ld", (long)j);
    }
}
END_TEST

static void assert_products(tristar_context *context, const tristar_factorization *f,
                            const number *q, bool row_major)
{
    static const int64_t counts[] = {1, 2, 3, 37};
    for (int k = 0; k < 2 * COUNT(counts); k++) {
        const int64_t count = counts[k / 2];
        const number *entries = random_numbers(ORDER * count, k);
        const struct array x = array_of(ORDER, count, row_major, entries);
        ASSERT_OK(tristar_factorization_apply(context, f,
                                              k % 2 ? TRISTAR_TRANSPOSE : TRISTAR_NO_TRANSPOSE,
                                              x.layout, count, x.data, x.ld, x.data, x.ld));
        assert_near(&x,
                    product(k % 2 ? CblasConjTrans : CblasNoTrans, ORDER, ORDER, count, q, entries),
                    "product");
    }
    struct array x = array_of(COUNT(rows), ORDER, row_major, NULL);
    ASSERT_OK(tristar_factorization_rows(context, f, COUNT(rows), rows, x.layout, x.data, x.ld));
    assert_near(&x, part_of(q, &(tristar_part){COUNT(rows), ORDER, rows, NULL}), "rows");
    const number *z = random_numbers(9L * ORDER, 2);
    x = array_of(9, ORDER, row_major, z);
    ASSERT_OK(tristar_factorization_accumulate(context, f, x.layout, 9, x.data, x.ld));
    assert_near(&x, product(CblasNoTrans, 9, ORDER, ORDER, z, q), "Z Q");
}

START_TEST(factorizations_and_their_updates)
{
    const struct model m = kind(_i);
    tristar_context *context = context_with(CHAINS " multipole_threshold=60");
    tristar_factorization *f = NULL;
    ASSERT_OK(tristar_matrix_factor(context, &m.matrix, &f));
    for (int step = 0; step < 3; step++) {
        ck_assert(tristar_factorization_is_complex(f));
        const struct array q = array_of(ORDER, ORDER, step % 2, NULL);
        ASSERT_OK(tristar_factorization_vectors(context, f, 0, ORDER, q.layout, q.data, q.ld));
        assert_pairs(&m, tristar_factorization_eigenvalues(f), &q, 1);
        assert_products(context, f, entries_of(&q), (_i + step) % 2);
        const number *v = random_numbers(ORDER, step);
        const double rho = step ? -0.01 : 0.02;
        tristar_factorization *old = f;
        ASSERT_OK(tristar_factorization_add_rank_one(context, old, rho, (const double *)v, &f));
        tristar_factorization_destroy(old);
        for (int k = 0; k < ORDER * ORDER; k++)
            m.a[k] += rho * v[k % ORDER] * conj(v[k / ORDER]);
    }
    tristar_factorization_destroy(f);
}
END_TEST

START_TEST(real_entries_give_the_bits_of_a_real_band)
{
    const struct model m = kind(2);
    double *ab = doubles(4L * ORDER);
    for (int k = 0; k < 4 * ORDER; k++)
        ab[k] = k / 4 + k % 4 < ORDER ? creal(m.a[k % 4 + k / 4 * (ORDER + 1)]) : 0;
    const tristar_matrix real = {TRISTAR_LOWER_BAND, ORDER, .kd = 3, .ab = ab, .ldab = 4};
    tristar_context *context = context_with(_i ? CHAINS : "reduction=always");
    double w[ORDER];
    double *expected = doubles(1L * ORDER * ORDER);
    ASSERT_OK(tristar_matrix_solve(context, &real, w, TRISTAR_COL_MAJOR, expected, ORDER));
    const double flops = tristar_context_statistic(context, "flops");
    const number *q = solved(context, &m, w);
    ck_assert_double_eq(tristar_context_statistic(context, "flops"), flops);
    for (int k = 0; k < ORDER * ORDER; k++)
        EXPECT(q[k] == expected[k], "entry %d", k);
    ck_assert(tristar_matrix_is_complex(&m.matrix) && !tristar_matrix_is_complex(&real));
}
END_TEST

START_TEST(the_bits_do_not_depend_on_the_cores)
{
    enum { N = 300 };
    const struct model m = _i ? ring(TOEPLITZ, N, 1) : band(TOEPLITZ, N, 3, 1);
    double *q[2];
    double w[N];
    for (int k = 0; k < 2; k++) {
        tristar_context *context =
            context_with(k ? "reduction=never hss_threshold=100 execution=starpu cores=2"
                           : "reduction=never hss_threshold=100 execution=direct");
        q[k] = doubles(2L * N * N);
        ASSERT_OK(tristar_matrix_solve(context, &m.matrix, w, TRISTAR_COL_MAJOR, q[k], N));
        ASSERT_OK(tristar_matrix_accumulate(context, &m.matrix, w, TRISTAR_COL_MAJOR, N, q[k], N));
    }
    ck_assert_double_eq(largest_difference(2L * N * N, q[0], q[1]), 0);
}
END_TEST

START_TEST(the_ends_of_the_range)
{
    struct model m = _i < 2 ? band(RANDOM, 40, 3, 0) : ring(RANDOM, 40, 0);
    const double *expected = lapack_values(&m);
    const double scale = _i % 2 ? 0x1p1019 : 0x1p-1000;
    const tristar_matrix *a = &m.matrix;
    cblas_dscal(_i < 2 ? 80 * (int)a->ldab : 80, scale, (double *)(_i < 2 ? a->ab : a->e), 1);
    cblas_dscal(_i < 2 ? 0 : 40, scale, (double *)a->d, 1);
    const struct array q = array_of(40, 40, false, NULL);
    double w[40];
    ASSERT_OK(tristar_matrix_solve(context_with(CHAINS), a, w, q.layout, q.data, q.ld));
    cblas_dscal(40, 1 / scale, w, 1);
    assert_pairs(&m, w, &q, 1);
    ck_assert_double_le(largest_difference(40, w, expected), 1e-13);
}
END_TEST

START_TEST(bad_input_is_named)
{
    double w[ORDER];
    struct model m = kind(0);
    const struct array z = array_of(2, ORDER, false, NULL);
    ((double *)at(&z, 1, 7))[1] = INFINITY;
    ASSERT_FAILS(tristar_matrix_accumulate(NULL, &m.matrix, w, z.layout, 2, z.data, z.ld),
                 TRISTAR_ERROR_NOT_FINITE, "row 1, column 7 of z");
    double *entry = (double *)m.matrix.ab + 2 * (2 + 4 * m.matrix.ldab);
    entry[1] = NAN;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &m.matrix, w), TRISTAR_ERROR_NOT_FINITE,
                 "ab[22], in row 3 and column 4, is NaN");
    entry[0] = entry[1] = DBL_MAX;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &m.matrix, w), TRISTAR_ERROR_OVERFLOW, "beyond");
    m = kind(5);
    ((double *)m.matrix.e)[2 * ORDER - 1] = NAN;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &m.matrix, w), TRISTAR_ERROR_NOT_FINITE, "e[99]");
    m = kind(0);
    add_entry(ORDER, m.b, 6, 4, I);
    const tristar_matrix b = band_of(ORDER, m.b, 2, true);
    ASSERT_FAILS(tristar_matrix_eigenvalues(
                     NULL, &(tristar_matrix){TRISTAR_PENCIL, ORDER, .a = &m.matrix, .b = &b}, w),
                 TRISTAR_ERROR_NOT_DEFINITE, "row 6 ");
    tristar_factorization *f = NULL;
    tristar_factorization *updated = NULL;
    ASSERT_OK(tristar_matrix_factor(NULL, &m.matrix, &f));
    ASSERT_FAILS(tristar_factorization_add_rank_one(NULL, f, 1, z.data, &updated),
                 TRISTAR_ERROR_NOT_FINITE, "v[22] is infinite");
    tristar_factorization_destroy(f);
    ASSERT_OK(
        tristar_matrix_factor(NULL, &(tristar_matrix){TRISTAR_HERMITIAN_PERIODIC, .n = 0}, &f));
    ck_assert(tristar_factorization_is_complex(f) && !tristar_matrix_is_complex(NULL));
    tristar_factorization_destroy(f);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("complex");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, seeded_bands, 0, 77);
    tcase_add_loop_test(all, seeded_rings, 0, 33);
    tcase_add_loop_test(all, seeded_pencils, 0, 55);
    tcase_add_loop_test(all, every_method_and_kernel, 0, VARIANTS);
    tcase_add_loop_test(all, wide_bands_are_reduced, 0, 4);
    tcase_add_loop_test(all, a_ring_with_flux, 0, 5);
    tcase_add_loop_test(all, a_ring_has_filled_rows, 0, 4);
    tcase_add_loop_test(all, graded_bands_keep_their_small_values, 0, 10);
    tcase_add_loop_test(all, an_ill_conditioned_mass, 0, 2);
    tcase_add_loop_test(all, parts_streams_and_products_are_of_one_q, 0, 2 * KINDS);
    tcase_add_loop_test(all, a_stream_within_its_least_memory, 0, KINDS);
    tcase_add_loop_test(all, huge_rows_do_not_overflow, 0, 2);
    tcase_add_loop_test(all, selections_and_counts, 0, 2 * KINDS);
    tcase_add_loop_test(all, factorizations_and_their_updates, 0, KINDS);
    tcase_add_loop_test(all, real_entries_give_the_bits_of_a_real_band, 0, 2);
    tcase_add_loop_test(all, the_bits_do_not_depend_on_the_cores, 0, 2);
    tcase_add_loop_test(all, the_ends_of_the_range, 0, 4);
    tcase_add_test(all, bad_input_is_named);
    return suite;
}
