/* The multipole sums and the HSS skeletons of one merge, against direct sums in extended precision
 * and against the full search, on even, graded and clustered poles. */
#include "fmm/field.h"
#include "hss/adc1.h"
#include "hss/construct.h"
#include "tests/support.h"
#include "tree/factorization.h"

#include <float.h>

enum { K = 2000, SHAPES = 4, ISAS = 3 };

static tristar_factorization *factorization;

static struct ts_generators merge_of(int shape)
{
    double *d = doubles(K);
    double *z = random_doubles(K, 7);
    for (int i = 0; i < K; i++) {
        const double along = (double)i / K;
        const double poles[SHAPES] = {along, pow(1e-10, along), floor(8 * along) + 1e-8 * along,
                                      cos(M_PI * along)};
        d[i] = poles[shape];
        z[i] = (z[i] + copysign(0.1, z[i])) / sqrt(K);
    }
    ASSERT_OK(tristar_factor_rank_one(NULL, K, d, z, 1, &factorization));
    ck_assert_int_eq(factorization->nodes[0].record.count, K);
    return ts_record_generators(&factorization->nodes[0].record);
}

static void free_merge(void)
{
    tristar_factorization_destroy(factorization);
    factorization = NULL;
}

static long double pole_minus_root(const struct ts_generators *g, int64_t i, int64_t j)
{
    return ((long double)g->poles.base[i] - g->roots.base[j]) - g->roots.offset[j];
}

struct summation {
    struct ts_generators g;
    struct ts_field field;
    struct ts_charges charges;
    double *sums[TS_CHANNELS];
    int64_t near_terms;
};

static void sum_at_leaf(void *state, const struct ts_box *leaf, const double *far)
{
    struct summation *s = state;
    const struct ts_points roots = ts_points_slice(&s->g.roots, leaf->first, leaf->end);
    double *const sums[] = {s->sums[0] + leaf->first, s->sums[1] + leaf->first,
                            s->sums[2] + leaf->first};
    if (far)
        s->field.kernels->interpolate(leaf->interval, far, TS_CHANNELS, &roots, sums);
    for (int64_t r = leaf->near.first; r < leaf->near.end; r++) {
        const struct ts_range near = s->field.tree.near[r];
        const struct ts_points poles = ts_points_slice(&s->g.poles, near.first, near.end);
        const struct ts_charges charges = ts_charges_from(&s->charges, near.first);
        s->field.kernels->sums(&poles, &charges, &roots, sums);
        s->near_terms += poles.count * roots.count;
    }
}

START_TEST(multipole_sums)
{
    const struct ts_kernels *kernels = ts_kernels_select(TS_ISA_AVX512 + _i / SHAPES);
    struct summation s = {
        .g = merge_of(_i % SHAPES),
        .charges = {{random_doubles(K, 1), random_doubles(K, 2), random_doubles(K, 3)}},
        .sums = {doubles(K), doubles(K), doubles(K)}};
    ASSERT_OK(ts_field_create(&s.field, kernels ? kernels : ts_kernels_select(TS_ISA_AUTO),
                              s.g.poles.base, K, 0));
    const struct ts_sources sources = {0, TS_CHANNELS, s.charges, NULL};
    ts_field_charge(&s.field, &sources, (struct ts_range){333, 1001});
    ts_field_charge(&s.field, &sources, (struct ts_range){0, K});
    ts_field_visit(&s.field, &sources, (struct ts_range){0, K}, sum_at_leaf, &s);
    ts_field_free(&s.field);
    ck_assert_int_lt(s.near_terms, (int64_t)300 * K);
    for (int c = 0; c < TS_CHANNELS; c++)
        for (int j = 0; j < K; j++) {
            long double sum = 0;
            long double magnitude = 0;
            for (int i = 0; i < K; i++) {
                const long double gap = pole_minus_root(&s.g, i, j);
                const long double term = s.charges.channel[c][i] /
                                         (c == 2 ? gap * gap * TS_NORM_UNIT * TS_NORM_UNIT : gap);
                sum += term;
                magnitude += fabsl(term);
            }
            EXPECT(fabsl(sum - s.sums[c][j]) <= 8 * DBL_EPSILON * magnitude,
                   "channel %d, root %d: %Lg", c, j, (sum - s.sums[c][j]) / magnitude);
        }
}
END_TEST

START_TEST(lowner_products_and_norms)
{
    const struct ts_generators g = merge_of(_i);
    for (int i = 0; i < K; i++) {
        long double product = -pole_minus_root(&g, i, i);
        long double square = 0;
        for (int j = 0; j < K; j++) {
            if (j != i)
                product *=
                    pole_minus_root(&g, i, j) / ((long double)g.poles.base[i] - g.poles.base[j]);
            const long double entry = g.poles.weight[j] / pole_minus_root(&g, j, i);
            square += entry * entry;
        }
        const long double error = fabsl(g.poles.weight[i] / sqrtl(product)) - 1;
        EXPECT(fabsl(error) < 1e-14, "z %d is off by %Lg", i, error);
        EXPECT(fabsl(g.roots.weight[i] * sqrtl(square) - 1) < 2e-15, "norm %d", i);
    }
}
END_TEST

/* The largest entry of the block row that the skeleton fails to give. */
static double interpolation_error(const struct ts_generators *g, struct ts_range range,
                                  const struct ts_basis *basis)
{
    double largest = 0;
    for (int j = 0; j < K; j++)
        for (int64_t i = basis->rank;
             (j < range.first || j >= range.end) && i < basis->points.count; i++) {
            long double error = basis->points.weight[i] / pole_minus_root(g, basis->index[i], j);
            for (int64_t s = 0; s < basis->rank; s++)
                error -= basis->z[(i - basis->rank) * basis->rank + s] * basis->points.weight[s] /
                         pole_minus_root(g, basis->index[s], j);
            largest = worse(largest, (double)fabsl(error * g->roots.weight[j]));
        }
    return largest;
}

START_TEST(proxies_do_as_well_as_the_full_search)
{
    enum { ROWS = 125 };
    static const double tolerance = 1e-14;
    struct ts_arena arena;
    ts_arena_init(&arena, 0, 0);
    struct ts_hss form = {.error_share = 1,
                          .least_scale = 1,
                          .kernels = ts_kernels_select(TS_ISA_AUTO),
                          .settings = &(struct ts_settings){.method = TS_METHOD_ADC1},
                          .arena = &arena,
                          .generators = merge_of(_i),
                          .levels = 1};
    ASSERT_OK(ts_hss_plan(&form));
    for (int64_t first = 0; first < K; first += (int64_t)3 * ROWS) {
        int64_t index[ROWS];
        for (int i = 0; i < ROWS; i++)
            index[i] = first + i;
        struct ts_compression block = {&form,
                                       true,
                                       {first, first + ROWS},
                                       ts_points_slice(&form.generators.poles, first, first + ROWS),
                                       index,
                                       0,
                                       tolerance,
                                       (int64_t[ROWS]){0}};
        block.candidates.offset = doubles(ROWS);
        struct ts_basis full;
        struct ts_basis by_proxy;
        ASSERT_OK(ts_compress_srrsc(&block, 0, &full));
        ASSERT_OK(ts_compress_srrsc(&block, TS_PROXY_SPREAD, &by_proxy));
        ck_assert_double_le(interpolation_error(&form.generators, block.range, &full),
                            1.1 * tolerance);
        ck_assert_double_le(interpolation_error(&form.generators, block.range, &by_proxy),
                            1.1 * tolerance);
        ck_assert_int_le(by_proxy.rank, full.rank + 3);
        ck_assert_int_lt(full.rank, 40);
    }
    ts_arena_destroy(&arena);
}
END_TEST

START_TEST(cuts_move_out_of_clusters)
{
    enum { COUNT = 64, GAP_AFTER = 35 };
    double *pole = doubles(COUNT + 1);
    double *offset = doubles(COUNT);
    for (int i = 0; i <= COUNT; i++)
        pole[i] = 1e-12 * i + (i >= GAP_AFTER);
    for (int i = 0; i < COUNT; i++)
        offset[i] = 1e-13;
    struct ts_arena arena;
    ts_arena_init(&arena, 0, 0);
    struct ts_hss form = {.least_scale = 1,
                          .settings = &(struct ts_settings){.method = TS_METHOD_ADC1},
                          .arena = &arena,
                          .generators = {.poles = {COUNT, pole, NULL, offset},
                                         .bound = pole,
                                         .roots = {COUNT, pole, offset, offset}},
                          .levels = 1};
    ASSERT_OK(ts_hss_plan(&form));
    ck_assert_int_eq(form.cuts[1], GAP_AFTER);
    ts_arena_destroy(&arena);
}
END_TEST

START_TEST(too_few_samples_are_noticed)
{
    struct problem p = family("legendre", 1100);
    tristar_context *context =
        context_with(_i ? "method=adc2 rank_cap=4 oversampling=0" : "method=adc2");
    p.q = doubles(p.n * p.n);
    ASSERT_OK(tristar_solve(context, p.n, p.d, p.e, p.w, TRISTAR_COL_MAJOR, p.q, p.n));
    assert_accurate(&p, "adc2");
    ck_assert_int_eq(tristar_context_statistic(context, "resampled") > 0, _i);
}
END_TEST

START_TEST(the_seed_decides_the_samples)
{
    struct problem p[3];
    for (int i = 0; i < 3; i++) {
        p[i] = family("hermite", 900);
        solve_problem(&p[i], i < 2 ? "method=adc2 seed=5" : "method=adc2 seed=6");
    }
    ck_assert_double_eq(largest_difference(p->n * p->n, p[0].q, p[1].q), 0);
    ck_assert_double_gt(largest_difference(p->n * p->n, p[0].q, p[2].q), 0);
}
END_TEST

START_TEST(the_rank_estimate_is_the_papers)
{
    ck_assert_int_eq(tristar_rank_estimate(8, 4.3e-3, 1e-13), 32);
    ck_assert_int_eq(tristar_rank_estimate(8, 0, 1e-13), -1);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("compression");
    TCase *all = test_case(suite, "all");
    tcase_add_checked_fixture(all, NULL, free_merge);
    tcase_add_loop_test(all, multipole_sums, 0, SHAPES * ISAS);
    tcase_add_loop_test(all, lowner_products_and_norms, 0, SHAPES);
    tcase_add_loop_test(all, proxies_do_as_well_as_the_full_search, 0, SHAPES);
    tcase_add_test(all, cuts_move_out_of_clusters);
    tcase_add_loop_test(all, too_few_samples_are_noticed, 0, 2);
    tcase_add_test(all, the_seed_decides_the_samples);
    tcase_add_test(all, the_rank_estimate_is_the_papers);
    return suite;
}
