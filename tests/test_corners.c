/* Bands with corners, alone and in pencils: every job against the matrix as it is defined. */
#include "tests/support.h"

#include <complex.h>

typedef double complex number;

struct example {
    int64_t n, kd, parts;
    bool has_mass;
    bool sparse; /* only the diagonal and the outermost corner, which fold into one link */
};

static const struct example examples[] = {
    {1, 3, 2, false, false},  {2, 2, 1, false, false},  {2, 3, 2, false, false},
    {5, 3, 2, false, false},  {6, 3, 1, false, false},  {40, 1, 1, false, false},
    {41, 1, 2, false, false}, {90, 2, 1, false, false}, {77, 2, 2, false, false},
    {70, 8, 1, false, false}, {45, 1, 1, true, false},  {50, 2, 2, true, false},
    {33, 1, 2, true, true},   {34, 1, 1, true, true}};

struct solved {
    int64_t n, parts;
    tristar_matrix a, b, pencil;
    const tristar_matrix *problem;
    number *full_a, *full_b; /* column-major */
    double *w, *q;           /* column-major */
};

static number number_at(const double *array, int64_t parts, int64_t k)
{
    return CMPLX(array[parts * k], parts > 1 ? array[2 * k + 1] : 0);
}

static tristar_matrix periodic(const struct example *x, const double *ab)
{
    return (tristar_matrix){x->parts > 1 ? TRISTAR_HERMITIAN_PERIODIC_BAND : TRISTAR_PERIODIC_BAND,
                            x->n, .kd = x->kd, .ab = ab, .ldab = x->kd + 2};
}

static number *filled_in(const tristar_matrix *a, int64_t parts)
{
    const int64_t n = a->n;
    number *full = test_alloc(n * n, sizeof *full);
    for (int64_t j = 0; j < n; j++) {
        full[j + j * n] += a->ab[parts * j * a->ldab];
        for (int64_t k = 1; k <= a->kd; k++) {
            full[(j + k) % n + j * n] += number_at(a->ab, parts, k + j * a->ldab);
            full[j + (j + k) % n * n] += conj(number_at(a->ab, parts, k + j * a->ldab));
        }
    }
    return full;
}

/* The mass is dominant, and its diagonal is uneven enough for the rows to get unequal factors. */
static void pose(struct solved *s, const struct example *x)
{
    const int64_t column = x->parts * (x->kd + 2);
    double *ab = random_doubles(column * x->n, (uint64_t)x->n);
    double *bb = random_doubles(column * x->n, 1);
    for (int64_t i = 0; i < column * x->n; i++) {
        const bool diagonal = i % column == 0;
        ab[i] *= !x->sparse || diagonal || i / column == x->n - 1;
        bb[i] = diagonal ? 1 + x->has_mass * (double)(i / column % 7)
                         : bb[i] * (x->has_mass && !x->sparse) / 20;
    }
    *s = (struct solved){x->n, x->parts, .a = periodic(x, ab), .b = periodic(x, bb)};
    s->pencil = (tristar_matrix){TRISTAR_PENCIL, x->n, .a = &s->a, .b = &s->b};
    s->problem = x->has_mass ? &s->pencil : &s->a;
    s->full_a = filled_in(&s->a, x->parts);
    s->full_b = filled_in(&s->b, x->parts);
    s->w = doubles(x->n);
    s->q = doubles(x->parts * x->n * x->n);
}

static number q_at(const struct solved *s, int64_t i, int64_t j)
{
    return number_at(s->q, s->parts, i + j * s->n);
}

/* Columns that satisfy this are eigenpairs. No norm here is below 1. */
static void assert_pairs(const struct solved *s, int64_t count)
{
    const int64_t n = s->n;
    number *bx = test_alloc(n, sizeof *bx);
    for (int64_t j = 0; j < count; j++) {
        double square = 0;
        for (int64_t i = 0; i < n; i++) {
            number ax = bx[i] = 0;
            for (int64_t k = 0; k < n; k++) {
                ax += conj(s->full_a[k + i * n]) * q_at(s, k, j);
                bx[i] += conj(s->full_b[k + i * n]) * q_at(s, k, j);
            }
            square += pow(cabs(ax - s->w[j] * bx[i]), 2);
        }
        EXPECT(sqrt(square) < 2e-14, "the residual of pair %d is %g", (int)j, sqrt(square));
        for (int64_t k = 0; k <= j; k++) {
            number product = -(k == j);
            for (int64_t i = 0; i < n; i++)
                product += conj(q_at(s, i, k)) * bx[i];
            EXPECT(cabs(product) < 5e-14, "vectors %d and %d", (int)k, (int)j);
        }
    }
}

/* `found` is row-major, and has the listed rows of Q. */
static void assert_rows(const struct solved *s, int64_t count, const int64_t *rows,
                        const double *found)
{
    for (int64_t i = 0; i < count; i++)
        for (int64_t j = 0; j < s->n; j++)
            EXPECT(cabs(number_at(found, s->parts, i * s->n + j) - q_at(s, rows ? rows[i] : i, j)) <
                       1e-12,
                   "row %d, column %d", (int)i, (int)j);
}

static const char *const chains = "reduction=never panel_height=16 execution=starpu";

START_TEST(solves_and_selections)
{
    struct solved s;
    pose(&s, &examples[_i]);
    const char *const ways[] = {chains, "reduction=always"};
    for (int way = 0; way < COUNT(ways); way++) {
        tristar_context *context = context_with(ways[way]);
        double *by_rows = doubles(s.parts * s.n * s.n);
        ASSERT_OK(tristar_matrix_solve(context, s.problem, s.w, TRISTAR_ROW_MAJOR, by_rows, s.n));
        ASSERT_OK(tristar_matrix_solve(context, s.problem, s.w, TRISTAR_COL_MAJOR, s.q, s.n));
        assert_pairs(&s, s.n);
        assert_rows(&s, s.n, NULL, by_rows);
        const double middle = s.w[s.n / 2];
        for (int64_t count = 1; count <= s.n / 2; count += s.n / 3 + 1) {
            tristar_selection some = {TRISTAR_BY_INDEX, s.n / 2, .count = count};
            ASSERT_OK(
                tristar_matrix_select(context, s.problem, &some, s.w, TRISTAR_COL_MAJOR, s.q, s.n));
            ck_assert_double_eq_tol(s.w[0], middle, 1e-13);
            assert_pairs(&s, count);
        }
    }
}
END_TEST

struct collected {
    double *rows;
    int64_t parts, count;
};

static int collect(void *user, const tristar_panel *panel)
{
    struct collected *c = user;
    const int64_t length = c->parts * panel->n;
    memcpy(c->rows + panel->first * length, panel->rows,
           (size_t)(panel->count * length) * sizeof(double));
    c->count += panel->count;
    return 0;
}

START_TEST(rows_and_streams)
{
    struct solved s;
    pose(&s, &examples[_i]);
    tristar_context *context = context_with(chains);
    ASSERT_OK(tristar_matrix_solve(context, s.problem, s.w, TRISTAR_COL_MAJOR, s.q, s.n));
    int64_t *listed = test_alloc(s.n, sizeof *listed);
    int64_t length = 0;
    for (int64_t i = 0; i < s.n; i++)
        if (i * i % 7 < 2)
            listed[length++] = i;
    double *found = doubles(s.parts * s.n * s.n);
    ASSERT_OK(tristar_matrix_solve_rows(context, s.problem, s.w, length, listed, TRISTAR_ROW_MAJOR,
                                        found, s.n));
    assert_rows(&s, length, listed, found);
    const int64_t counts[] = {length, s.n, s.n - s.n / 3};
    for (int k = 0; k < COUNT(counts); k++) {
        struct collected c = {doubles(s.parts * s.n * s.n), s.parts, 0};
        ASSERT_OK(tristar_matrix_stream(context, s.problem, s.w, counts[k], k ? NULL : listed,
                                        collect, &c));
        ck_assert_int_eq(c.count, counts[k]);
        assert_rows(&s, counts[k], k ? NULL : listed, c.rows);
    }
    const tristar_part part = {length, 1, listed, &(int64_t){s.n - 1}};
    ASSERT_OK(tristar_matrix_solve_part(context, NULL, s.problem, s.w, &part, TRISTAR_COL_MAJOR,
                                        found, length));
    for (int64_t i = 0; i < length; i++)
        EXPECT(cabs(number_at(found, s.parts, i) - q_at(&s, listed[i], s.n - 1)) < 1e-12, "row %d",
               (int)i);
}
END_TEST

static double *identity(const struct solved *s)
{
    double *z = doubles(s->parts * s->n * s->n);
    for (int64_t i = 0; i < s->n; i++)
        z[s->parts * i * (s->n + 1)] = 1;
    return z;
}

START_TEST(products_and_updates)
{
    struct solved s;
    pose(&s, &examples[_i]);
    const int64_t n = s.n;
    tristar_context *context = context_with(chains);
    s.q = identity(&s);
    ASSERT_OK(tristar_matrix_accumulate(context, s.problem, s.w, TRISTAR_COL_MAJOR, n, s.q, n));
    assert_pairs(&s, n);

    tristar_factorization *f[2];
    const double *v = random_doubles(s.parts * n, 3);
    const double rho = 1 / (double)n;
    ASSERT_OK(tristar_matrix_factor(context, s.problem, &f[0]));
    ASSERT_OK(tristar_factorization_add_rank_one(context, f[0], rho, v, &f[1]));
    for (int k = 0; k < 2; k++) {
        memcpy(s.w, tristar_factorization_eigenvalues(f[k]), (size_t)n * sizeof *s.w);
        ASSERT_OK(tristar_factorization_vectors(context, f[k], 0, n, TRISTAR_COL_MAJOR, s.q, n));
        assert_pairs(&s, n);
        double *z = identity(&s);
        ASSERT_OK(tristar_factorization_accumulate(context, f[k], TRISTAR_ROW_MAJOR, n, z, n));
        assert_rows(&s, n, NULL, z);
        const int64_t rows[] = {n - 1, n / 3};
        z = doubles(2 * s.parts * n);
        ASSERT_OK(tristar_factorization_rows(context, f[k], 2, rows, TRISTAR_ROW_MAJOR, z, n));
        assert_rows(&s, 2, rows, z);
        tristar_factorization_destroy(f[k]);
        for (int64_t i = 0; i < n * n; i++)
            s.full_a[i] += rho * number_at(v, s.parts, i % n) * conj(number_at(v, s.parts, i / n));
    }
}
END_TEST

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A circulant's eigenvalues are its symbol at the angles 2 pi j / n. A flux shifts the angles, and
 * a ring as the mass divides by its own symbol. */
START_TEST(the_five_point_stencil)
{
    enum { N = 600 };
    const double flux = _i == 1 ? 0.3 : 0;
    number *ab = test_alloc(N, 3 * sizeof *ab);
    double *ring = doubles(2 * (int64_t)N);
    double *exact = doubles(N);
    for (int64_t j = 0; j < N; j++) {
        const double angle = 2 * M_PI * (double)j / N + flux;
        memcpy(ab + 3 * j, (number[]){30, -16 * cexp(I * flux), cexp(2 * I * flux)},
               3 * sizeof *ab);
        ring[j] = 4;
        ring[N + j] = 1;
        exact[j] = (30 - 32 * cos(angle) + 2 * cos(2 * angle)) / (_i == 2 ? 4 + 2 * cos(angle) : 1);
    }
    qsort(exact, N, sizeof *exact, ascending);
    const tristar_matrix a = {TRISTAR_HERMITIAN_PERIODIC_BAND, N, .kd = 2, .ab = (double *)ab,
                              .ldab = 3};
    const tristar_matrix b = {TRISTAR_PERIODIC, N, .d = ring, .e = ring + N};
    const tristar_matrix pencil = {TRISTAR_PENCIL, N, .a = &a, .b = &b};
    double *w = doubles(N);
    ASSERT_OK(tristar_matrix_eigenvalues(context_with(chains), _i == 2 ? &pencil : &a, w));
    ck_assert_double_lt(largest_difference(N, w, exact), 2e-14 * exact[N - 1]);
}
END_TEST

START_TEST(refusals)
{
    double ab[] = {1, 0, 1, 0, 1, 0, -1, 0, 1, 0.1};
    double w[5];
    tristar_matrix a = {TRISTAR_PERIODIC_BAND, 5, .kd = 1, .ab = ab, .ldab = 2};
    const tristar_matrix pencil = {TRISTAR_PENCIL, 5, .a = &a, .b = &a};
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &pencil, w), TRISTAR_ERROR_NOT_DEFINITE, "row 3");
    ab[9] = NAN;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_NOT_FINITE,
                 "ab[9], in row 0 and column 4");
    a.kd = 2;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_ARGUMENT, "ldab is 2");
    a = (tristar_matrix){TRISTAR_PERIODIC_BAND, 1, .kd = 2, .ab = (double[]){0, 0, 1e308},
                         .ldab = 3};
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_OVERFLOW, "add up");
    a.ab = NULL;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_ARGUMENT, "ab is NULL");
    a.n = 0;
    ASSERT_OK(tristar_matrix_eigenvalues(NULL, &a, NULL));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("corners");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, solves_and_selections, 0, COUNT(examples));
    tcase_add_loop_test(all, rows_and_streams, 0, COUNT(examples));
    tcase_add_loop_test(all, products_and_updates, 0, COUNT(examples));
    tcase_add_loop_test(all, the_five_point_stencil, 0, 3);
    tcase_add_test(all, refusals);
    return suite;
}
