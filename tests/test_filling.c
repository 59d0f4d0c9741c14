/* Rows of Q from the recurrence: the kernels against independent truth, and then whole solves. */
#include "kernels/kernels.h"
#include "tests/support.h"
#include "verify/lapack.h"

enum { ROWS = 83, COLUMNS = 37, SHAPES = 6, N = 700, SHORT_RUN = 8 };

static const double untouched = 42;

static struct ts_row *rows_of(int64_t n, const double *d, const double *e)
{
    struct ts_row *rows = test_alloc(n, sizeof *rows);
    for (int64_t i = 0; i < n; i++)
        rows[i] = (struct ts_row){d[i],     e[i], e[i] * e[i], i + 1 < n ? e[i] * e[i + 1] : 0,
                                  1 / e[i], -1.7, 1.7};
    return rows;
}

/* Of the columns 2 to length + 1 of T - x, by LAPACK. */
static double least_singular_value(const struct ts_row *rows, int length, double x)
{
    enum { LD = SHORT_RUN + 2, WORK = 128 };
    double a[SHORT_RUN][LD] = {{0}};
    double singular[SHORT_RUN];
    double work[WORK];
    for (int j = 0; j < length; j++) {
        a[j][j] = rows[j + 1].e;
        a[j][j + 1] = rows[j + 2].d - x;
        a[j][j + 2] = rows[j + 2].e;
    }
    int info = 0;
    dgesvd_("N", "N", &(int){length + 2}, &length, a[0], &(int){LD}, singular, NULL, &(int){1},
            NULL, &(int){1}, work, &(int){WORK}, &info, 1, 1);
    EXPECT(info == 0, "dgesvd gave %d", info);
    return singular[length - 1];
}

static double least_over_the_line(const struct ts_row *rows, int length)
{
    double least = INFINITY;
    for (int step = -200; step <= 200; step++)
        least = fmin(least, least_singular_value(rows, length, step / 60.0));
    return least;
}

START_TEST(the_longest_fill_is_safe_and_not_timid)
{
    enum { ORDER = SHORT_RUN + 4 };
    const struct ts_fill_limit limit = {-3, 3, 0.2};
    int lengths_seen = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        const double disorder = (double)(seed % 6) / 5;
        double *d = random_doubles(ORDER, seed);
        double *e = random_doubles(ORDER, seed + 100);
        for (int i = 0; i < ORDER; i++) {
            d[i] *= disorder;
            e[i] = 1 - disorder + disorder * e[i];
        }
        const struct ts_row *rows = rows_of(ORDER, d, e);
        const int length = (int)ts_kernels_select(_i)->longest_fill(rows + 2, SHORT_RUN, &limit);
        lengths_seen |= 1 << length;
        EXPECT(length == 0 || least_over_the_line(rows, length) >= limit.floor,
               "seed %d: %d rows are too many", (int)seed, length);
        EXPECT(length == SHORT_RUN || least_over_the_line(rows, length + 1) < 1.15 * limit.floor,
               "seed %d: %d rows are too few", (int)seed, length);
    }
    ck_assert_int_ge(__builtin_popcount(lengths_seen), 5);
}
END_TEST

/* sin((i + 1) angle) solves the recurrence of d = 0, e = 1 for the value 2 cos(angle). The angles
 * include both band edges, and the eigenvalues of filled runs of 2, 3 and 5 rows. */
static long double angle_of(int64_t j)
{
    return acosl(-1) * (j == 0             ? 1e-3L
                        : j == COLUMNS - 1 ? 0.999L
                                           : (long double)j / (COLUMNS - 1));
}

static double sine(int64_t i, int64_t j)
{
    return (double)sinl((long double)(i + 1) * angle_of(j));
}

/* Runs of every length, with two or three rows between. Returns the height. */
static int64_t list_expanded(uint64_t seed, int longest, int64_t *expanded)
{
    int64_t height = 0;
    for (int64_t i = 0; i < ROWS; seed += 5) {
        const int64_t end = ts_min(i + 2 + (seed % 4 == 0), ROWS);
        while (i < end)
            expanded[height++] = i++;
        i += ts_clamp(ROWS - 2 - i, 0, (int64_t)(seed % (uint64_t)(longest + 1)));
    }
    return height;
}

/* A run magnifies the rounding errors of its margins by its length to the power 1.5. */
static void check_fill(const struct ts_kernels *kernels, uint64_t seed, int longest, bool row_major)
{
    enum { LD = 96, SIZE = LD * LD };
    const struct problem t = family("toeplitz", ROWS);
    int64_t expanded[ROWS];
    struct ts_eigenvector vectors[COLUMNS];
    const struct ts_fill fill = {.height = list_expanded(seed, longest, expanded),
                                 .expanded = expanded,
                                 .matrix = rows_of(ROWS, doubles(ROWS), t.e),
                                 .first = seed % 2 ? (int64_t)seed : 0,
                                 .end = seed % 3 ? ROWS : ts_min(2 * (int64_t)seed + 1, ROWS),
                                 .count = COLUMNS - (int64_t)(seed % 7),
                                 .vectors = vectors,
                                 .step = row_major ? LD : 1};
    const int64_t shift = (int64_t)(seed % 8);
    double *storage = doubles(SIZE);
    for (int64_t k = 0; k < SIZE; k++)
        storage[k] = untouched;
    for (int64_t j = 0; j < COLUMNS; j++) {
        double *column = doubles(LD);
        for (int64_t k = 0; k < fill.height; k++)
            column[k] = sine(expanded[k], j);
        vectors[j] = (struct ts_eigenvector){column, (double)(2 * cosl(angle_of(j))),
                                             storage + shift + (row_major ? j : j * LD)};
    }
    kernels->fill(&fill);
    kernels->fence();
    for (int64_t k = 0; k < SIZE; k++) {
        const int64_t along = k % LD - shift;
        const int64_t i = fill.first + (row_major ? k / LD : along);
        const int64_t j = row_major ? along : k / LD;
        const bool inside = along >= 0 && i < fill.end && j < fill.count;
        EXPECT(fabs(storage[k] - (inside ? sine(i, j) : untouched)) <
                   4e-15 * pow((double)longest / SHORT_RUN, 1.5),
               "seed %d: entry (%ld, %ld)", (int)seed, (long)i, (long)j);
    }
}

START_TEST(filling_gives_the_closed_form_and_writes_its_rows_alone)
{
    for (uint64_t seed = 0; seed < 72; seed++)
        for (int way = 0; way < 4; way++)
            check_fill(ts_kernels_select(_i), seed, way / 2 ? TS_MAX_FILL : SHORT_RUN, way % 2);
}
END_TEST

/* Chains on which filling is tight: disorder, weak links, impurities, signs, and blocks of two
 * scales. */
static struct problem chain(uint64_t seed)
{
    const struct problem p = {N, random_doubles(N, seed), random_doubles(N, seed + 99), doubles(N),
                              NULL};
    const int shape = (int)(seed % SHAPES);
    const int64_t round = (int64_t)seed / SHAPES;
    const int64_t period = 7 + 20 * round;
    for (int64_t i = 0; i < N; i++) {
        const bool special = i < N / 2 && i % period == period - 1;
        const double scale = i < N / 3 ? 1e-200 : 1e200;
        const double d[SHAPES] = {0.1 * (double)round * p.d[i], 0, special, 0, 0.5, scale};
        const double e[SHAPES] = {1,
                                  special ? pow(10, -14 + 3 * (double)round) : 1,
                                  1,
                                  special ? 1e-29 : 1,
                                  copysign(1, p.e[i]),
                                  i == N / 3 - 1 ? 0 : scale};
        p.d[i] = d[shape];
        p.e[i] = i + 1 < N ? e[shape] : 0;
    }
    return p;
}

static struct accuracy solve_and_measure(const struct problem *p, const char *settings,
                                         double *filled_share)
{
    tristar_context *context = context_with(settings);
    double *q = doubles(p->n * p->n);
    ASSERT_OK(tristar_solve(context, p->n, p->d, p->e, p->w, TRISTAR_COL_MAJOR, q, p->n));
    *filled_share = tristar_context_statistic(context, "filled_share");
    struct accuracy measured;
    const struct eigenpairs pairs = {p->n, p->n, p->d, p->e, p->w, q, p->n, false};
    ck_assert(accuracy_measure(&pairs, p->n, &measured));
    return measured;
}

START_TEST(filling_does_not_raise_the_residual)
{
    const struct problem p = chain((uint64_t)_i);
    double share = 0;
    const struct accuracy plain = solve_and_measure(&p, "method=adc1", &share);
    ck_assert_double_eq(share, 0);
    const struct accuracy filled = solve_and_measure(&p, "", &share);
    ck_assert_double_ge(share, 0.3);
    ck_assert_double_le(filled.residual, plain.residual + 2e-16);
    ck_assert_double_le(filled.orthogonality, 1.2e-14);
}
END_TEST

START_TEST(a_large_diagonal_is_shifted_away)
{
    static const double diagonals[] = {100, -1e5, 0x1.ffp1023};
    const struct problem p = family("toeplitz", N);
    const double d = diagonals[_i];
    const double e = _i < 2 ? 1 : 0x1p1012;
    for (int64_t i = 0; i < N; i++) {
        p.d[i] = d;
        p.e[i] *= e;
    }
    double share = 0;
    const struct accuracy measured = solve_and_measure(&p, "", &share);
    ck_assert_double_ge(share, 0.7);
    ck_assert_double_le(measured.residual, 3e-16);
    ck_assert_double_le(measured.orthogonality, 1.2e-14);
    for (int64_t j = 0; j < N; j++)
        EXPECT(fabs(p.w[j] - (d - 2 * e * cos(M_PI * (double)(j + 1) / (N + 1)))) <=
                   3e-16 * fabs(d),
               "value %ld", (long)j);
}
END_TEST

/* Weak links hold some eigenvectors to single rows, while a uniform stretch keeps the top merge
 * large. Filled runs as long as those of a smooth chain would cost these vectors up to 5e-14. */
START_TEST(no_filled_run_is_long_around_a_short_eigenvector)
{
    static const double d[] = {-0.5779, 0.9183, -1.0187, -0.9373, -0.1392, 0.6377,
                               0.5525,  0.7541, -0.2944, -0.0318, 0.3101};
    static const double e[] = {0.1492, 0.1015, 5.719e-15, 0.1330,  0.1065, 0.1035,
                               0.1637, 0.1804, 0.1413,    0.09174, 0.1109};
    const struct problem p = {500, random_doubles(500, (uint64_t)_i), doubles(500), doubles(500),
                              NULL};
    for (int64_t i = 0; i < p.n; i++) {
        const bool uniform = i >= 170 && i < 330;
        p.d[i] = uniform ? 0 : d[i % COUNT(d)] + 5e-7 * p.d[i];
        p.e[i] = uniform ? 0.3 : e[i % COUNT(e)];
    }
    double share = 0;
    ck_assert_double_le(solve_and_measure(&p, "", &share).orthogonality, 8e-15);
    ck_assert_double_gt(share, 0.1);
}
END_TEST

/* The link is not negligible beside a zero diagonal, so both parts get the first one's scale. */
START_TEST(a_link_that_underflows_leaves_the_small_part_orthogonal)
{
    const struct problem p = family("random", N);
    for (int64_t i = 0; i < N; i++) {
        p.d[i] *= i < 2 ? 0 : 1e24;
        p.e[i] = i == 0 ? 1e30 : i == 1 ? 1e-300 : 3e24;
    }
    double share = 0;
    ck_assert_double_le(solve_and_measure(&p, "", &share).orthogonality, 5e-15);
}
END_TEST

START_TEST(a_chain_that_deflates_is_expanded_in_full)
{
    const struct problem p = family("random", 1500);
    double share = 1;
    for (int64_t i = 0; i + 1 < p.n; i++) {
        p.d[i] *= 4;
        p.e[i] = 1;
    }
    ck_assert_double_le(solve_and_measure(&p, "", &share).orthogonality, 5e-15);
    ck_assert_double_eq(share, 0);
}
END_TEST

/* Large entries: a wall, a barrier, an impurity, a stiff stretch, a strong bond at a tear, and
 * spikes in a zero diagonal. Rows are filled on their own scale, but not beside them. */
START_TEST(large_entries_stop_filling_only_nearby)
{
    enum { ORDER = 1100 };
    const struct problem p = family("toeplitz", ORDER);
    for (int64_t i = 0; i < ORDER; i++) {
        const double d[] = {
            i == 0 ? 1e9 : 0, llabs(i - ORDER / 2) < 6 ? 10 : 0, i == 400 ? -100 : 0, 2, 0, 0};
        const double e[] = {1,
                            1,
                            1,
                            i > 81 && i < 91 ? 7e5 : 1,
                            i == ORDER / 4 - 1 ? 1e4 : 1,
                            i % 313 < 4 ? 1e15 : 1};
        p.d[i] = d[_i];
        p.e[i] = e[_i];
    }
    double share = 0;
    const struct accuracy measured = solve_and_measure(&p, "", &share);
    ck_assert_double_le(measured.orthogonality, 8e-15);
    ck_assert_double_le(measured.residual, 3e-15);
    ck_assert_double_ge(share, _i == 4 ? 0.3 : 0.5);
}
END_TEST

START_TEST(a_long_smooth_chain_has_long_runs)
{
    const struct problem p = family(_i ? "hermite" : "toeplitz", 4096);
    tristar_context *context = context_with("");
    double *q = doubles(p.n * p.n);
    ASSERT_OK(tristar_solve(context, p.n, p.d, p.e, p.w, TRISTAR_COL_MAJOR, q, p.n));
    ck_assert_double_ge(tristar_context_statistic(context, "filled_share"), _i ? 0.77 : 0.83);
    struct accuracy measured;
    ck_assert(accuracy_measure(&(struct eigenpairs){p.n, p.n, p.d, p.e, p.w, q, p.n, false}, 96,
                               &measured));
    ck_assert_double_le(measured.orthogonality, 1e-14);
}
END_TEST

static int keep_rows(void *q, const tristar_panel *panel)
{
    memcpy((double *)q + panel->first * N, panel->rows, (size_t)panel->count * N * sizeof(double));
    return panel->count > 24;
}

/* Runs of rows, as a block-cyclic layout asks for, by every way out of a panel. */
START_TEST(every_layout_has_the_same_bits)
{
    struct problem p = chain((uint64_t)_i + SHAPES);
    solve_problem(&p, "method=adc1");
    int64_t rows[N];
    int64_t count = 0;
    for (int64_t i = 0; i < N; i++)
        if (i / (20 + 31 * _i) % 3 != 1)
            rows[count++] = i;
    tristar_context *context =
        context_with("panel_height=24 execution=starpu cores=2 max_workers=1");
    double *streamed = doubles(count * N);
    ASSERT_OK(tristar_stream(context, N, p.d, p.e, p.w, count, rows, keep_rows, streamed));
    ck_assert_double_ge(tristar_context_statistic(context, "filled_share"), 0.2);
    for (int64_t k = 0; k < count * N; k++)
        EXPECT(fabs(streamed[k] - p.q[rows[k / N] + k % N * N]) < 1e-14, "entry %ld", (long)k);
    for (int64_t pad = 0; pad < 9; pad++) {
        const bool row_major = pad == 8;
        const int64_t ld = (row_major ? N : count) + pad;
        double *q = doubles(ld * N + pad) + pad;
        ASSERT_OK(tristar_solve_rows(context, N, p.d, p.e, p.w, count, rows,
                                     row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, q, ld));
        for (int64_t k = 0; k < count * N; k++)
            EXPECT(streamed[k] == q[row_major ? k / N * ld + k % N : k / N + k % N * ld],
                   "entry %ld with %ld more", (long)k, (long)pad);
    }
}
END_TEST

/* A site in resonance with a flat chain, behind a link of any weakness, and beside a plateau that
 * raises the threshold of deflation. The link is at the top tear, at a lower one, or a ring's
 * corner. */
START_TEST(a_weak_link_to_a_resonance_keeps_the_bound)
{
    enum { ORDER = 3000, LINKS = 6 };
    const int place = _i / LINKS;
    const int64_t site = (int64_t[]){ORDER / 2, ORDER * 3 / 4, ORDER - 1}[place];
    const struct problem p = family("toeplitz", ORDER);
    for (int64_t i = 0; i < ORDER; i++)
        p.d[i] = i == site ? -7.8 : (place < 2 ? i > site : i > site - 200) ? 1000 : -6;
    p.e[site - 1] = p.e[site] = 1e-3;
    p.e[site - (place < 2)] = 4e-11 * pow(1.6, _i % LINKS);
    const tristar_matrix a = {place < 2 ? TRISTAR_TRIDIAGONAL : TRISTAR_PERIODIC, ORDER, .d = p.d,
                              .e = p.e};
    double *q = doubles(p.n * p.n);
    ASSERT_OK(tristar_matrix_solve(NULL, &a, p.w, TRISTAR_COL_MAJOR, q, p.n));
    struct accuracy measured;
    ck_assert(
        answer_measure(&(struct answer){a, p.w, {p.n, p.n, q, p.n, false, false}}, 32, &measured));
    ck_assert_double_le(measured.orthogonality, 8e-15);
}
END_TEST

/* A flat chain but for its last row, or a flat ring but for its corner. */
START_TEST(the_last_row_and_the_corner_count_as_rough)
{
    double shares[2];
    for (int rough = 0; rough < 2; rough++) {
        const struct problem p = family("toeplitz", 3000);
        p.e[p.n - 1] = rough ? 0.9 : 1;
        p.d[p.n - 1] += _i || !rough ? 0 : 0.5;
        tristar_context *context = context_with("");
        const tristar_matrix a = {_i ? TRISTAR_PERIODIC : TRISTAR_TRIDIAGONAL, p.n, .d = p.d,
                                  .e = p.e};
        ASSERT_OK(
            tristar_matrix_solve(context, &a, p.w, TRISTAR_COL_MAJOR, doubles(p.n * p.n), p.n));
        shares[rough] = tristar_context_statistic(context, "filled_share");
    }
    ck_assert(shares[1] > 0.7 && shares[1] < shares[0] - 0.005);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("filling");
    TCase *all = test_case(suite, "all");
    for (int isa = TS_ISA_AVX512; isa <= TS_ISA_PORTABLE; isa++)
        if (ts_kernels_select(isa)) {
            tcase_add_loop_test(all, the_longest_fill_is_safe_and_not_timid, isa, isa + 1);
            tcase_add_loop_test(all, filling_gives_the_closed_form_and_writes_its_rows_alone, isa,
                                isa + 1);
        }
    tcase_add_loop_test(all, filling_does_not_raise_the_residual, 0, 4 * SHAPES);
    tcase_add_loop_test(all, a_large_diagonal_is_shifted_away, 0, 3);
    tcase_add_loop_test(all, no_filled_run_is_long_around_a_short_eigenvector, 0, 8);
    tcase_add_test(all, a_link_that_underflows_leaves_the_small_part_orthogonal);
    tcase_add_test(all, a_chain_that_deflates_is_expanded_in_full);
    tcase_add_loop_test(all, large_entries_stop_filling_only_nearby, 0, 6);
    tcase_add_loop_test(all, a_long_smooth_chain_has_long_runs, 0, 2);
    tcase_add_loop_test(all, every_layout_has_the_same_bits, 0, SHAPES);
    tcase_add_loop_test(all, a_weak_link_to_a_resonance_keeps_the_bound, 0, 18);
    tcase_add_loop_test(all, the_last_row_and_the_corner_count_as_rough, 0, 2);
    return suite;
}
