/* The direct method for a few pairs of a ring, a band or a pencil, and their counts. */
#include "tests/support.h"

#include "base/random.h"
#include "select/proof.h"
#include "verify/inertia.h"

#include <stdio.h>

/* In lower band storage. It points into itself, and so is never copied. */
struct example {
    int64_t n, width, parts;
    bool corners;
    double *ab, *bb;
    tristar_matrix a, b, problem;
};

static double *at(const struct example *x, double *band, int64_t j, int64_t k)
{
    return band + x->parts * (k + j * (x->width + 1));
}

/* Starts from the members before `ab`, and gives every column the same real entries. */
static void pose(struct example *x, const double *column, const double *mass)
{
    static const tristar_structure structures[2][2] = {
        {TRISTAR_LOWER_BAND, TRISTAR_PERIODIC_BAND},
        {TRISTAR_HERMITIAN_LOWER_BAND, TRISTAR_HERMITIAN_PERIODIC_BAND}};
    x->ab = doubles(x->parts * (x->width + 1) * x->n);
    x->bb = doubles(x->parts * (x->width + 1) * x->n);
    for (int64_t j = 0; j < x->n; j++)
        for (int64_t k = 0; k <= x->width; k++) {
            *at(x, x->ab, j, k) = column ? column[k] : 0;
            *at(x, x->bb, j, k) = mass ? mass[k] : 0;
        }
    x->a = x->b = (tristar_matrix){structures[x->parts - 1][x->corners], x->n, .kd = x->width,
                                   .ab = x->ab, .ldab = x->width + 1};
    x->b.ab = x->bb;
    x->problem = mass ? (tristar_matrix){TRISTAR_PENCIL, x->n, .a = &x->a, .b = &x->b} : x->a;
}

static bool was_direct(const tristar_context *context)
{
    return tristar_context_statistic(context, "selected_directly") == 1;
}

/* Holds the pairs to the bounds, and the values to counts in extended precision. */
static struct answer select_checked(tristar_context *context, const struct example *x,
                                    tristar_selection some, bool row_major)
{
    double *w = doubles(some.count);
    double *q = doubles(x->parts * x->n * some.count);
    const int64_t ld = row_major ? some.count : x->n;
    ASSERT_OK(tristar_matrix_select(context, &x->problem, &some, w,
                                    row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, q, ld));
    const struct answer found = {x->problem, w, {x->n, some.count, q, ld, row_major, x->parts > 1}};
    const struct accuracy bounds = accuracy_bounds(x->n, false);
    struct accuracy pairs;
    struct accuracy values;
    EXPECT(answer_measure(&found, some.count, &pairs) &&
               inertia_errors(&found, some.first, 2, &values),
           "no memory");
    EXPECT(accuracy_within(&pairs, &bounds) && values.residual <= bounds.residual,
           "order %d, from %d: residual %g, orthogonality %g, values %g", (int)x->n,
           (int)some.first, pairs.residual, pairs.orthogonality, values.residual);
    return found;
}

static tristar_selection by_index(int64_t first, int64_t count)
{
    return (tristar_selection){TRISTAR_BY_INDEX, first, .count = count};
}

/* T^2 for T = (-1, 2, -1), whose lowest eigenvalues are lost in rounding errors; a ring, whose
 * values are double; a ring with flux; and linear elements. */
START_TEST(closed_forms_at_both_ends_and_inside)
{
    enum { N = 12000, COUNT = 10 };
    static const double columns[][3] = {{6, -4, 1}, {2, -1}, {2, -1}, {2, -1}};
    const double flux = _i == 2 ? 0.3 / N : 0;
    struct example x = {N, _i == 0 ? 2 : 1, _i == 2 ? 2 : 1, .corners = _i == 1 || _i == 2};
    pose(&x, columns[_i], _i == 3 ? (const double[]){4, 1} : NULL);
    double *exact = doubles(N);
    for (int64_t j = 0; j < N; j++) {
        const double angle =
            x.corners ? 2 * M_PI * (double)j / N : M_PI * (double)(j + 1) / (N + 1);
        const double t = 4 * pow(sin((angle + flux) / 2), 2);
        exact[j] = _i == 0 ? t * t : _i == 3 ? t / (6 - t) : t;
        if (_i == 2)
            memcpy(at(&x, x.ab, j, 1), (const double[]){-cos(flux), sin(flux)}, sizeof(double[2]));
    }
    qsort(exact, N, sizeof *exact, ts_ascending);
    if (_i == 0)
        *at(&x, x.ab, 0, 0) = *at(&x, x.ab, N - 1, 0) = 5;
    tristar_context *context = context_with("");
    for (int64_t first = 0; first < N; first += (N - COUNT) / 2) {
        const struct answer found = select_checked(context, &x, by_index(first, COUNT), _i % 2);
        ck_assert(was_direct(context));
        ck_assert_double_lt(largest_difference(COUNT, found.w, exact + first),
                            1e-14 * exact[N - 1]);
    }
}
END_TEST

enum { RANDOM, INTEGERS, CELLS, GLUED, ZERO_DIAGONAL, NEARLY_IDENTITY, SPARSE, KINDS };

/* Cells repeat, and so have flat bands, or clusters if they are glued. */
static double entry_of(int kind, uint64_t seed, int64_t j, int64_t k, int64_t part)
{
    const int64_t period = 2 + (int64_t)(seed % 5);
    const int64_t place = kind == CELLS || kind == GLUED ? j % period : j;
    const double r =
        ts_random_uniform(ts_random_bits(seed) + (uint64_t)(64 * place + 2 * k + part));
    switch (kind) {
    case RANDOM:
        return r;
    case GLUED:
        return place + k >= period ? r * pow(10, -(double)(4 + seed % 13)) : r;
    case NEARLY_IDENTITY:
        return (k == 0) + r * pow(10, -(double)(6 + seed % 11));
    case SPARSE:
        return trunc(1.4 * r);
    default:
        return kind == ZERO_DIAGONAL && k == 0 ? 0 : round(2 * r);
    }
}

static void pose_seeded(struct example *x, uint64_t seed)
{
    static const int64_t widths[] = {2, 2, 3, 4, 5, 7, 8, 16};
    static const double mass[17] = {1, 0.25, 0.125};
    const uint64_t r = ts_random_bits(seed);
    const int64_t width = widths[r % 8];
    *x = (struct example){2 * width + 1 + (int64_t)(r >> 8 & 63), width, 1 + (int64_t)(r >> 16 & 1),
                          .corners = (r >> 20 & 3) == 0};
    pose(x, NULL, (r >> 24 & 3) == 0 ? mass : NULL);
    const double unit = ldexp(1, 400 * ((int)((r >> 32) % 3) - 1));
    for (int64_t j = 0; j < x->n; j++)
        for (int64_t k = 0; k <= width; k++)
            for (int64_t part = 0; part < (k > 0 ? x->parts : 1); part++)
                at(x, x->ab, j, k)[part] = unit * entry_of((int)(seed % KINDS), seed, j, k, part);
}

/* With each instruction set. The factorization may take over, but only now and then. */
START_TEST(seeded_selections)
{
    enum { SEEDS = 70 };
    static const int variants[] = {0, 5, 6};
    char settings[200];
    snprintf(settings, sizeof settings, "selection=direct %s",
             variant(variants[_i]) ? variant(variants[_i]) : "");
    tristar_context *context = context_with(settings);
    int direct = 0;
    for (uint64_t seed = (uint64_t)_i * SEEDS; seed < (uint64_t)(_i + 1) * SEEDS; seed++) {
        struct example x;
        pose_seeded(&x, seed);
        const uint64_t r = ts_random_bits(~seed);
        const int64_t count = 1 + (int64_t)(r % (uint64_t)ts_min(x.n, 20));
        const int64_t first = (x.n - count) * (int64_t)((r >> 16) % 5) / 4;
        select_checked(context, &x, by_index(first, count), seed % 2);
        direct += was_direct(context);
    }
    ck_assert_int_ge(direct, SEEDS - 3);
}
END_TEST

/* The sawtooth chain has the eigenvalue -2 for half of its rows, below a gap. */
START_TEST(a_flat_band_is_cut_and_counted)
{
    enum { N = 4001 };
    struct example x = {N, 2, .parts = 1};
    pose(&x, (const double[]){0, sqrt(2), 0}, NULL);
    for (int64_t j = 0; j < N; j += 2)
        *at(&x, x.ab, j, 2) = 1;
    tristar_context *context = context_with("");
    int64_t first = 0;
    int64_t count = 0;
    ASSERT_OK(tristar_matrix_count(context, &x.problem, -3, -2, &first, &count));
    ck_assert(first == 0 && count == N / 2 - 1);
    ASSERT_OK(tristar_matrix_count(context, &x.problem, -2, -1.9, &first, &count));
    ck_assert(first == N / 2 - 1 && count == 0);
    for (first = 0; first < N / 2; first += N / 4 - 3) {
        select_checked(context, &x, by_index(first, 12), false);
        ck_assert(was_direct(context));
    }
}
END_TEST

/* At a flat band of the diamond chain, pivots vanish all along the diagonal. */
START_TEST(the_factorization_takes_over_where_counts_prove_nothing)
{
    enum { N = 301 };
    struct example x = {N, 2, .parts = 1};
    pose(&x, (const double[]){0, 1, 1}, NULL);
    for (int64_t j = 1; j + 1 < N; j += 3)
        *at(&x, x.ab, j, 1) = *at(&x, x.ab, j + 1, 2) = 0;
    tristar_context *context = context_with("selection=direct");
    const struct answer found = select_checked(context, &x, by_index(N / 2, 5), false);
    ck_assert(!was_direct(context));
    ck_assert_double_lt(fabs(found.w[0]) + fabs(found.w[4]), 1e-14);
    int64_t first = 0;
    int64_t count = 0;
    ASSERT_OK(tristar_matrix_count(context, &x.problem, -1e-12, 1e-12, &first, &count));
    ck_assert(first == N / 3 && count == N / 3 + 1);
}
END_TEST

/* A fourth-order stencil: behind walls, graded either way, and negated. The scaled matrices are
 * well conditioned, so every value has nearly all its digits. */
START_TEST(steep_bands_keep_their_small_eigenvalues)
{
    enum { N = 300, COUNT = 20 };
    struct example x = {N, 2, .parts = 1};
    pose(&x, (const double[]){4, -4.0 / 3, 1.0 / 12}, NULL);
    const double sign = _i == 3 ? -1 : 1;
    double *root = doubles(N + 2);
    for (int64_t j = 0; j < N; j++)
        root[j] = _i == 0 ? 1 : pow(1e49, (double)(_i == 1 ? j : _i == 2 ? N - j : j * 37 % N) / N);
    for (int64_t j = 0; j < N; j++) {
        for (int64_t k = 0; k <= 2; k++)
            *at(&x, x.ab, j, k) *= sign * root[j] * root[j + k];
        *at(&x, x.ab, j, 0) += _i == 0 && j % 100 < 10 ? 1e90 : 0;
    }
    double *all = doubles(N);
    ASSERT_OK(tristar_matrix_eigenvalues(context_with("reduction=never"), &x.problem, all));
    tristar_context *context = context_with("selection=direct");
    for (int64_t first = 0; first < N; first += (N - COUNT) / 2) {
        const struct answer found = select_checked(context, &x, by_index(first, COUNT), false);
        int64_t wrong = 0;
        ck_assert(was_direct(context));
        ck_assert(inertia_small_values(&found, first, COUNT, &screen_digits, &wrong) && wrong < 0);
        for (int64_t j = 0; j < COUNT; j++)
            EXPECT(fabs(found.w[j] / all[first + j] - 1) < 3e-14, "value %d", (int)(first + j));
    }
}
END_TEST

/* The ring's eigenvalues are 2 cos(2 pi j / 24), among them -2, -1, 0, 1 and 2. Only at 0 does
 * rounding decide. */
START_TEST(round_ends_that_are_eigenvalues)
{
    static const double ends[] = {-INFINITY, -1e300, -2, -1, 0, 0.5, 1, 2, 1e300, INFINITY};
    static const int64_t up_to[] = {0, 0, 1, 9, -1, 13, 17, 24, 24, 24};
    struct example x = {24, 1, 1 + _i, .corners = true};
    pose(&x, (const double[]){0, 1}, NULL);
    tristar_context *context = context_with("selection=direct");
    for (int k = 0; k + 1 < COUNT(ends); k++) {
        int64_t first = 0;
        int64_t count = 0;
        ASSERT_OK(tristar_matrix_count(context, &x.problem, ends[k], INFINITY, &first, &count));
        ck_assert(up_to[k] < 0 ? first >= 11 && first <= 13 : first == up_to[k]);
        ck_assert_int_eq(first + count, x.n);
    }
    const struct answer found =
        select_checked(context, &x, (tristar_selection){TRISTAR_BY_VALUE, 9, 8, -1, 1}, false);
    ck_assert(found.vectors.count == 8 && found.w[0] > -0.6 && found.w[7] <= 1);
}
END_TEST

START_TEST(isolated_sites_have_the_eigenvalue_zero)
{
    struct example x = {3000, 2, .parts = 1};
    pose(&x, (const double[]){5, -1, -1}, NULL);
    for (int64_t j = 500; j < x.n; j += 1000)
        for (int64_t k = 0; k <= 2; k++)
            *at(&x, x.ab, j, k) = *at(&x, x.ab, j - k, k) = 0;
    const struct answer found =
        select_checked(NULL, &x, (tristar_selection){TRISTAR_BY_VALUE, 0, 5, -1, 0}, false);
    ck_assert(found.vectors.count == 3 && found.w[0] == 0 && found.w[2] == 0);
    double bytes = -1;
    ASSERT_OK(tristar_matrix_memory(NULL, &x.problem, 0, 1, &bytes));
    ck_assert(bytes > 0 && bytes < 1e6);
}
END_TEST

/* Leading blocks share these double eigenvalues, so counts near them part the twins. */
START_TEST(a_selection_cuts_the_pairs_of_a_ring)
{
    struct example x = {_i ? 12000 : 40, 1, 1, .corners = true};
    pose(&x, (const double[]){0, 1}, NULL);
    tristar_context *context = context_with("selection=direct");
    for (int64_t first = x.n / 3 - 6; first < x.n / 3 + 2; first++) {
        select_checked(context, &x, by_index(first, 9), false);
        ck_assert(was_direct(context));
    }
}
END_TEST

/* Whichever method found them. */
START_TEST(computed_eigenvalues_serve_as_ends)
{
    struct example x = {3000, 3, .parts = 1 + _i};
    pose(&x, NULL, NULL);
    memcpy(x.ab, random_doubles(4 * x.parts * x.n, 5),
           (size_t)(4 * x.parts * x.n) * sizeof(double));
    for (int64_t j = 0; x.parts > 1 && j < x.n; j++)
        at(&x, x.ab, j, 0)[1] = 0;
    double *all = doubles(x.n);
    ASSERT_OK(tristar_matrix_eigenvalues(NULL, &x.problem, all));
    const struct answer found = select_checked(NULL, &x, by_index(2000, 10), false);
    for (int64_t j = 0; j < 10; j++) {
        int64_t first = 0;
        int64_t count = 0;
        ASSERT_OK(tristar_matrix_count(NULL, &x.problem, all[190 * j], found.w[j], &first, &count));
        ck_assert(first == 190 * j + 1 && first + count == 2001 + j);
    }
}
END_TEST

/* The spectrum is 0, 1, 2, 3 and 4, and the pairs 1 and 2 are wanted. */
START_TEST(the_proof_notices_a_missed_eigenvalue_and_a_bound_of_the_wrong_side)
{
    double values[][2] = {{1, 2}, {1, 3}, {0, 2}, {2, 3}, {1, 2}};
    struct ts_cut cuts[12];
    for (int64_t k = 0; k < COUNT(cuts); k++) {
        const int64_t count = k / 2;
        cuts[k] =
            (struct ts_cut){{(double)count - 0.5, k % 2 || _i == 4 ? 1 : -1, count, 0}, count};
    }
    const struct ts_slicing slicing = {&(struct ts_shifted){.a.n = 5}, .wanted = {1, 3},
                                       .cuts = cuts, .cut_count = COUNT(cuts)};
    struct ts_ritz_vector vectors[] = {{1, 0}, {1, 0}};
    struct ts_iterate iterates[] = {{0, 1, true}, {0, 1, true}};
    const struct ts_iteration s = {&slicing, 2, .subspace.values = values[_i], .iterates = iterates,
                                   .vectors = vectors};
    ck_assert(ts_is_complete(&s) == (_i == 0));
}
END_TEST

static int note_progress(void *state, double share)
{
    double *last = state;
    *last = share >= *last ? share : INFINITY;
    return 0;
}

START_TEST(same_bits_for_any_workers_and_progress_ends_at_one)
{
    static const char *const ways[] = {"execution=direct", "execution=starpu",
                                       "execution=starpu cores=5 oversubscribe=1"};
    struct example x = {6000, 4, 1 + _i, .corners = _i};
    pose(&x, (const double[]){1, -2, 0.5, 0, 0.25}, (const double[]){3, 1, 0, 0, 0});
    for (int64_t j = 0; j < x.n; j++)
        at(&x, x.ab, j, 1)[_i] += ts_random_uniform((uint64_t)j) / 100;
    const int64_t size = 20 * (1 + x.parts * x.n);
    double *out[COUNT(ways)];
    for (int k = 0; k < COUNT(ways); k++) {
        double progress = 0;
        tristar_options *options = options_with(ways[k]);
        tristar_context *context = NULL;
        tristar_selection some = by_index(1000, 20);
        ASSERT_OK(tristar_options_set_progress(options, note_progress, &progress));
        ASSERT_OK(tristar_context_create(&context, options));
        out[k] = doubles(size);
        ASSERT_OK(tristar_matrix_select(context, &x.problem, &some, out[k], TRISTAR_COL_MAJOR,
                                        out[k] + 20, x.n));
        ck_assert(was_direct(context) && progress == 1);
        ck_assert(memcmp(out[k], out[0], (size_t)size * sizeof(double)) == 0);
        tristar_context_destroy(context);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("slicing");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, closed_forms_at_both_ends_and_inside, 0, 4);
    tcase_add_loop_test(all, seeded_selections, 0, 3);
    tcase_add_test(all, a_flat_band_is_cut_and_counted);
    tcase_add_test(all, the_factorization_takes_over_where_counts_prove_nothing);
    tcase_add_loop_test(all, steep_bands_keep_their_small_eigenvalues, 0, 4);
    tcase_add_loop_test(all, round_ends_that_are_eigenvalues, 0, 2);
    tcase_add_test(all, isolated_sites_have_the_eigenvalue_zero);
    tcase_add_loop_test(all, a_selection_cuts_the_pairs_of_a_ring, 0, 2);
    tcase_add_loop_test(all, computed_eigenvalues_serve_as_ends, 0, 2);
    tcase_add_loop_test(all, the_proof_notices_a_missed_eigenvalue_and_a_bound_of_the_wrong_side, 0,
                        5);
    tcase_add_loop_test(all, same_bits_for_any_workers_and_progress_ends_at_one, 0, 2);
    return suite;
}
