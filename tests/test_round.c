/* Each row of the manual's table of small eigenvalues, on round numbers: powers of two and of ten,
 * small integers and exact zeros. Those cancel exactly, where continuous entries never do. */
#include "tests/graded.h"
#include "verify/inertia.h"

#include <float.h>

/* The manual's bound on the relative error, over the matrix's condition. */
static const double bound = 3e-14;

/* The digits of `code`, which go through all matrices as it counts up, or else a random stream. */
struct choices {
    uint64_t code;
    bool seeded;
};

static int choose(struct choices *c, int count)
{
    if (c->seeded)
        return (int)(fabs(random_uniform(&c->code)) * count) % count;
    const int digit = (int)(c->code % (uint64_t)count);
    c->code /= (uint64_t)count;
    return digit;
}

static struct choices seeded(int seed)
{
    return (struct choices){(uint64_t)(seed + 1) << 32, true};
}

/* Powers of the base, down to 10^-decades. */
static double *round_scales(struct choices *c, int64_t n, double base, double decades)
{
    const int deepest = (int)(decades / log10(base));
    const int shape = c->seeded ? choose(c, GRADINGS) : 0;
    const int depth = c->seeded && choose(c, 2) ? 1 + choose(c, deepest) : deepest;
    double *scales = doubles(n);
    for (int64_t i = 0; i < n; i++) {
        const int along = (int)(depth * i / n);
        const int powers[GRADINGS] = {along,
                                      depth - along,
                                      depth - abs(2 * along - depth),
                                      abs(2 * along - depth),
                                      c->seeded ? choose(c, depth + 1) : 0,
                                      (int)(5 * i / n) * depth / 4,
                                      c->seeded && choose(c, 12) ? depth : 0};
        const int tiny[] = {0, 2, deepest / 3, deepest};
        scales[i] = pow(base, -(c->seeded ? powers[shape] : tiny[choose(c, COUNT(tiny))]));
    }
    return scales;
}

/* Scaled to a unit diagonal, no off-diagonal is above `most`. */
static struct problem dominant(struct choices *c, int64_t n, double base, double most)
{
    const struct problem p = {n, round_scales(c, n, base, 189), doubles(n), doubles(n), NULL};
    const int signs = c->seeded ? choose(c, 3) : 2;
    for (int64_t i = 1; i < n; i++) {
        const double limit = most * sqrt(fabs(p.d[i - 1])) * sqrt(p.d[i]);
        const double least = fmin(fabs(p.d[i - 1]), p.d[i]);
        const double links[] = {limit, pow(base, floor(log(limit) / log(base))), least, 4 * least};
        p.e[i - 1] = fmin(links[choose(c, n == 4 ? 2 : COUNT(links))], limit);
        p.e[i - 1] *= c->seeded && choose(c, 200) == 0 ? 0 : i % 3 ? 1 : -1;
        p.d[i] *= (signs == 2 ? choose(c, 2) : signs) ? -1 : 1;
    }
    return p;
}

/* S L D L^T S, with small integers in the banded L and in D. A ring gets one more square. */
static tristar_matrix definite(struct choices *c, int64_t n, int64_t width, double base, bool ring)
{
    static const double entries[] = {-1, 1, 0, 2};
    const double *s = round_scales(c, n, base, 48);
    const double sign = c->seeded && choose(c, 3) == 0 ? -1 : 1;
    const int kind = c->seeded ? choose(c, 3) : 0;
    const int64_t ld = width + 1;
    double *ab = doubles(n * ld);
    double *l = doubles(ld);
    for (int64_t j = 0; j < n; j++) {
        /* Long products of integers would make it singular to rounding error. */
        ab[j * ld] += n > 12 && kind != 1;
        l[0] = kind == 1 ? (double)width : 1 + choose(c, 2);
        for (int64_t k = 1; k <= width && j + k < n; k++)
            l[k] = kind == 1 ? -1 : entries[choose(c, n == 4 ? 2 : COUNT(entries))];
        for (int64_t a = 0; a <= width && j + a < n; a++)
            for (int64_t b = a; b <= width && j + b < n; b++)
                ab[(j + a) * ld + b - a] += l[a] * l[b];
    }
    if (ring) {
        ab[0]++;
        ab[(n - 1) * ld]++;
        ab[(n - 1) * ld + 1] = -1;
    }
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k <= width; k++)
            ab[j * ld + k] *= sign * s[j] * s[(j + k) % n];
    if (!ring)
        return (tristar_matrix){TRISTAR_LOWER_BAND, n, .kd = width, .ab = ab, .ldab = ld};
    double *d = doubles(2 * n);
    for (int64_t k = 0; k < 2 * n; k++)
        d[k / 2 + k % 2 * n] = ab[k];
    return (tristar_matrix){TRISTAR_PERIODIC, n, .d = d, .e = d + n};
}

static int keep_nothing(void *user, const tristar_panel *panel)
{
    (void)user;
    (void)panel;
    return 0;
}

enum { VALUES, ALL_PAIRS, SOME_VALUES, SOME_PAIRS, FACTORED_PAIRS, FACTORED, STREAMED, ROUTES };

/* Gives the values that the route finds, from eigenvalue *first on. */
static struct answer by_route(const tristar_matrix *a, int route, int64_t part, int64_t *first)
{
    const int64_t n = a->n;
    const bool some = route >= SOME_VALUES && route <= FACTORED_PAIRS;
    const int64_t count = some ? ts_min(n, 12) : n;
    const bool vectors = route == ALL_PAIRS || (some && route != SOME_VALUES);
    double *w = doubles(n);
    double *q = vectors ? doubles(n * count) : NULL;
    tristar_context *context = context_with(route == FACTORED_PAIRS ? "selection=factor"
                                            : part % 2 && n < 1000  ? variant(1)
                                                                    : "");
    tristar_factorization *f = NULL;
    *first = (n - count) * (part % 3) / 2;
    if (route == VALUES)
        ASSERT_OK(tristar_matrix_eigenvalues(context, a, w));
    else if (route == ALL_PAIRS)
        ASSERT_OK(tristar_matrix_solve(context, a, w, TRISTAR_COL_MAJOR, q, n));
    else if (some)
        ASSERT_OK(tristar_matrix_select(context, a,
                                        &(tristar_selection){TRISTAR_BY_INDEX, *first, count, 0, 0},
                                        w, TRISTAR_COL_MAJOR, q, n));
    else if (route == FACTORED)
        ASSERT_OK(tristar_matrix_factor(context, a, &f));
    else
        ASSERT_OK(tristar_matrix_stream(context, a, w, ts_min(n, 20), NULL, keep_nothing, NULL));
    if (f)
        memcpy(w, tristar_factorization_eigenvalues(f), (size_t)n * sizeof *w);
    tristar_factorization_destroy(f);
    const struct answer x = {*a, w, {n, count, q, n, false, false}};
    struct accuracy measured = {.ascending = true};
    const struct accuracy bounds = accuracy_bounds(n, false);
    EXPECT(!q || answer_measure(&x, ts_min(count, 32), &measured), "out of memory");
    EXPECT(accuracy_within(&measured, &bounds), "route %d: residual %g, orthogonality %g", route,
           measured.residual, measured.orthogonality);
    return x;
}

/* Of the vectors whose values are not all but equal to others. */
static void assert_vectors(const struct problem *p, const struct answer *x, double error)
{
    for (int64_t i = 0; i + 1 < p->n; i++)
        if (p->e[i] == 0)
            return;
    for (int64_t j = 0; j < p->n; j++) {
        const double gap = fmin(j > 0 ? x->w[j] - x->w[j - 1] : INFINITY,
                                j + 1 < p->n ? x->w[j + 1] - x->w[j] : INFINITY) /
                           fabs(x->w[j]);
        const double off =
            gap > 1e-9 ? distance_to_exact(p, j, x->vectors.q + j * p->n) * fmin(gap, 1) : 0;
        EXPECT(off <= error, "vector %ld of %ld is off by %g", (long)j, (long)p->n, off);
    }
}

static void check_dominant(const struct problem *p, double most, int route, int64_t part)
{
    const tristar_matrix a = symmetric_tridiagonal(p->n, p->d, p->e);
    int64_t first = 0;
    const struct answer x = by_route(&a, route, part, &first);
    assert_relatively_accurate(p, first, x.vectors.count, x.w, bound / (1 - 2 * most));
    if (x.vectors.q && x.vectors.count == p->n && p->n <= 40 && part % 4 < 2)
        assert_vectors(p, &x, bound / (1 - 2 * most));
}

/* A change of `bound` times the diagonal moves no value by more than that times the condition. */
static void check_definite(const tristar_matrix *a, int route, int64_t part)
{
    int64_t first = 0;
    int64_t wrong = -1;
    const struct answer x = by_route(a, route, part, &first);
    EXPECT(inertia_small_values(&x, first, 40, &(struct digits){bound / 2, bound / 2, INFINITY},
                                &wrong),
           "out of memory");
    EXPECT(wrong < 0, "matrix %ld, route %d: value %ld of %ld is %g", (long)part, route,
           (long)(first + wrong), (long)a->n, x.w[wrong]);
}

static double base_of(int way)
{
    return way % 2 ? 10 : 2;
}

START_TEST(every_tiny_dominant_matrix)
{
    for (uint64_t code = 0;; code++) {
        struct choices c = {code, false};
        const struct problem p = dominant(&c, 2 + _i / 4, base_of(_i), _i / 2 % 2 ? 0.25 : 0.46875);
        if (c.code > 0)
            break;
        check_dominant(&p, _i / 2 % 2 ? 0.25 : 0.46875, (int)(code % ROUTES), (int64_t)code);
        test_cleanup();
    }
}
END_TEST

START_TEST(every_tiny_definite_matrix)
{
    static const int64_t orders[] = {2, 3, 4, 3, 3};
    for (uint64_t code = 0;; code++) {
        struct choices c = {code, false};
        const tristar_matrix a =
            definite(&c, orders[_i / 2], _i / 2 == 3 ? 2 : 1, base_of(_i), _i / 2 == 4);
        if (c.code > 0)
            break;
        check_definite(&a, (int)(code % ROUTES), (int64_t)code);
        test_cleanup();
    }
}
END_TEST

static const struct {
    int64_t n;
    int count;
} searches[] = {{5, 1400}, {12, 1400}, {33, 420}, {96, 210}, {400, 42}, {1500, 14}, {5000, 7}};

START_TEST(seeded_dominant_matrices)
{
    static const double mosts[] = {0.25, 0.4, 0.125, 0.46875, 0.4999};
    for (int seed = 0; seed < searches[_i].count; seed++) {
        struct choices c = seeded(seed + 10000 * _i);
        const double most = mosts[seed % COUNT(mosts)];
        const struct problem p = dominant(&c, searches[_i].n, base_of(choose(&c, 2)), most);
        check_dominant(&p, most, seed % ROUTES, seed);
        test_cleanup();
    }
}
END_TEST

/* Tridiagonal matrices, rings, and bands. */
START_TEST(seeded_definite_matrices)
{
    static const int64_t widths[] = {2, 3, 2, 5, 16};
    const int structure = _i % 3;
    const int64_t n = searches[_i / 3].n;
    for (int seed = 0; seed < searches[_i / 3].count; seed++) {
        struct choices c = seeded(seed + 10000 * _i);
        const int64_t width = structure < 2 ? 1 : widths[seed % (n < 1000 ? COUNT(widths) : 3)];
        const tristar_matrix a =
            definite(&c, n, ts_min(width, n - 1), base_of(choose(&c, 2)), structure == 1);
        check_definite(&a, seed % ROUTES, seed);
        test_cleanup();
    }
}
END_TEST

/* The poles and rho are of one sign, some poles are equal, and some z are 0. */
START_TEST(rank_one_problems)
{
    const int64_t n = _i < 2 ? 3 : searches[_i - 2].n;
    for (int k = 0; _i < 2 || k < searches[_i - 2].count; k++) {
        struct choices c = _i < 2 ? (struct choices){(uint64_t)k, false} : seeded(k + 10000 * _i);
        const double rho = (double[]){1, -1, 1e30, -0x1p-60}[choose(&c, 4)];
        double *d = round_scales(&c, n, base_of(_i + k * c.seeded),
                                 100 - log10(fmax(4 * (double)n * fabs(rho), 3)));
        double *z = round_scales(&c, n, base_of(_i + k * c.seeded), 50);
        if (!c.seeded && c.code > 0)
            break;
        for (int64_t i = 0; i < n; i++) {
            d[i] *= copysign(c.seeded ? 1 + choose(&c, 3) : 1, rho);
            z[i] *= c.seeded ? choose(&c, 5) - 2 : 1;
        }
        tristar_factorization *f = NULL;
        ASSERT_OK(tristar_factor_rank_one(NULL, n, d, z, rho, &f));
        assert_roots_relatively_accurate(n, d, z, rho, tristar_factorization_eigenvalues(f), bound);
        tristar_factorization_destroy(f);
        test_cleanup();
    }
}
END_TEST

/* Signs and zeros anywhere: these have no promise but the bounds. */
START_TEST(all_others_keep_the_bounds)
{
    const int64_t n = searches[_i].n;
    for (int seed = 0; seed < searches[_i].count; seed++) {
        struct choices c = seeded(seed + 10000 * _i);
        const int64_t width = ts_min((int64_t[]){1, 1, 2, 4, 16}[seed % 5], n - 1);
        const tristar_matrix a = definite(&c, n, width, base_of(choose(&c, 2)), seed % 5 == 1);
        double *diagonal = (double *)(a.ab ? a.ab : a.d);
        const int kinds = 1 + choose(&c, 4);
        for (int64_t i = 0; i < n; i++)
            diagonal[a.ab ? i * a.ldab : i] *= (double[]){0, -1, 0.5, 1}[choose(&c, kinds)];
        int64_t first = 0;
        by_route(&a, seed % 3 ? ALL_PAIRS : SOME_PAIRS, seed, &first);
        test_cleanup();
    }
}
END_TEST

/* Equal small rows between huge ones, where the secular function is flat. */
START_TEST(equal_rows_stay_together)
{
    const struct problem p = family("toeplitz", 5);
    for (int k = 0; k < 200; k++) {
        const double first = pow(10, 60 + k % 20);
        const double second = first * pow(10, k % 7);
        memcpy(p.d, (const double[]){1, first * first, 1, second * second, 1}, 5 * sizeof *p.d);
        memcpy(p.e, (const double[]){first * 1e-13, first / 10, second * 1e-14, second / 10},
               4 * sizeof *p.e);
        check_dominant(&p, 0.05, k % ROUTES, 2);
    }
}
END_TEST

/* At the limits within which LAPACK may reduce a band: of the span, and of weak rows. */
START_TEST(bands_that_may_be_reduced)
{
    const int64_t n = (int64_t[]){64, 130, 500, 1000}[_i % 4];
    const int64_t width = (int64_t[]){2, 4, 16}[_i / 4];
    double *ab = doubles(n * (width + 1));
    for (int way = 0; way < 8; way++) {
        const double link = (double[]){1e-10, -1e-3, 0.0101, 1.0 / 64}[way / 2];
        for (int64_t k = 0; k < n * (width + 1); k++)
            ab[k] = k % (width + 1)               ? link
                    : k / (width + 1) % 111 != 55 ? 1
                    : way % 2                     ? 0.5
                                                  : 0.0625;
        for (int64_t j = 0; j < n; j++)
            for (int64_t k = 1; k <= width && j + k < n; k++)
                ab[j * (width + 1) + k] *= sqrt(ab[j * (width + 1)] * ab[(j + k) * (width + 1)]);
        const tristar_matrix a = {TRISTAR_LOWER_BAND, n, .kd = width, .ab = ab, .ldab = width + 1};
        int64_t first = 0;
        struct accuracy measured;
        const struct answer x = by_route(&a, VALUES, 0, &first);
        ck_assert(inertia_errors(&x, 0, 40, &measured));
        EXPECT(measured.residual <= 1.5e-14, "way %d: %g of the norm", way, measured.residual);
        ck_assert(way % 2 || measured.residual <= 3e-14 / 16);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("round");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, every_tiny_dominant_matrix, 0, 12);
    tcase_add_loop_test(all, every_tiny_definite_matrix, 0, 10);
    tcase_add_loop_test(all, seeded_dominant_matrices, 0, COUNT(searches));
    tcase_add_loop_test(all, seeded_definite_matrices, 0, 3 * COUNT(searches));
    tcase_add_loop_test(all, rank_one_problems, 0, 2 + COUNT(searches));
    tcase_add_loop_test(all, all_others_keep_the_bounds, 0, 5);
    tcase_add_test(all, equal_rows_stay_together);
    tcase_add_loop_test(all, bands_that_may_be_reduced, 0, 12);
    return suite;
}
