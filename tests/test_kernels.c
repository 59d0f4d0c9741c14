/* Each instruction set's kernels against plain loops in extended precision. */
#include "kernels/multiply.h"
#include "select/shifted.h"
#include "tests/support.h"

#include <float.h>

static double **columns_of(double *storage, int64_t count, int64_t height)
{
    double **columns = test_alloc(count, sizeof *columns);
    for (int64_t j = 0; j < count; j++)
        columns[j] = storage + j * height;
    return columns;
}

static struct ts_points spaced_points(int64_t count, double start, uint64_t seed)
{
    double *base = doubles(count);
    for (int64_t i = 0; i < count; i++)
        base[i] = start + (double)i;
    return (struct ts_points){count, base, NULL, random_doubles(count, seed)};
}

static void check_product(const struct ts_kernels *kernels, int64_t height, int64_t terms,
                          int64_t width)
{
    double **in = columns_of(random_doubles(2 * terms * height, 1), 2 * terms, height);
    const struct ts_multiplication m = {
        .height = height,
        .width = width,
        .sources = spaced_points(terms, 0, 2),
        .targets = spaced_points(width, 0.5, 3),
        .sign = -1,
        .in = in,
        .stored_count = terms,
        .stored_ld = width + 1,
        .stored_in = in + terms,
        .stored = random_doubles(terms * (width + 1), 4),
        .start = width % 2 ? columns_of(random_doubles(width * height, 5), width, height) : NULL,
        .out = columns_of(doubles(width * height), width, height)};
    for (int64_t k = 3; k < 2 * terms; k += 7)
        in[k] = NULL;
    ts_multiply(kernels, &m);
    for (int64_t j = 0; j < width; j++)
        for (int64_t i = 0; i < height; i++) {
            long double sum = m.start ? m.start[j][i] : 0;
            for (int64_t k = 0; k < terms; k++) {
                const long double entry = m.sources.weight[k] * (long double)m.targets.weight[j] /
                                          (m.sources.base[k] - m.targets.base[j]);
                sum += (in[k] ? -in[k][i] * entry : 0) +
                       (in[terms + k] ? in[terms + k][i] * m.stored[k * m.stored_ld + j] : 0);
            }
            EXPECT(fabsl(sum - m.out[j][i]) < 5e-14, "height %ld, terms %ld, width %ld",
                   (long)height, (long)terms, (long)width);
        }
}

START_TEST(products_of_any_shape)
{
    static const int64_t terms[] = {0, 1, 17, 48, 101};
    static const int64_t widths[] = {1, 2, 3, 4, 5, 6, 7, 13, 48, 64, 65, 131};
    for (int64_t height = 8; height <= 72; height += 8)
        for (int t = 0; t < COUNT(terms); t++)
            for (int w = 0; w < COUNT(widths); w++)
                check_product(ts_kernels_select(_i), height, terms[t], widths[w]);
}
END_TEST

START_TEST(streaming_writes_its_rows_alone)
{
    const struct ts_kernels *kernels = ts_kernels_select(_i);
    const double *column = random_doubles(48, 1);
    for (int64_t shift = 0; shift < 9; shift++)
        for (int64_t rows = 1; rows <= 41; rows++) {
            double *to = doubles(64);
            kernels->stream(rows, column, to + shift);
            kernels->fence();
            for (int64_t i = 0; i < 64; i++)
                EXPECT(to[i] == (i >= shift && i < shift + rows ? column[i - shift] : 0),
                       "%ld rows at %ld", (long)rows, (long)shift);
        }
}
END_TEST

START_TEST(transposition)
{
    enum { HEIGHT = 24, LD = 23 };
    double **columns = columns_of(random_doubles((int64_t)LD * HEIGHT, 1), LD, HEIGHT);
    for (int64_t rows = 1; rows <= HEIGHT; rows++)
        for (int64_t width = 1; width < LD; width++) {
            double *to = doubles((int64_t)HEIGHT * LD);
            ts_kernels_select(_i)->transpose(rows, width, (const double *const *)columns, to, LD);
            for (int64_t k = 0; k < (int64_t)HEIGHT * LD; k++)
                EXPECT(to[k] == (k / LD < rows && k % LD < width ? columns[k % LD][k / LD] : 0),
                       "%ld by %ld", (long)rows, (long)width);
        }
}
END_TEST

START_TEST(turning_complex_numbers)
{
    enum { HEIGHT = 24 };
    const double *before = random_doubles(HEIGHT + 1, 1);
    double *x = random_doubles(HEIGHT + 1, 1);
    ts_kernels_select(_i)->turn(HEIGHT, 0.6, -0.8, x);
    for (int i = 0; i < HEIGHT; i++)
        EXPECT(fabs(x[i] - (0.6 * before[i] + (i % 2 ? -0.8 : 0.8) * before[i ^ 1])) <=
                   2 * DBL_EPSILON,
               "entry %d", i);
    ck_assert_double_eq(x[HEIGHT], before[HEIGHT]);
}
END_TEST

START_TEST(rotation_in_place)
{
    const double *before = random_doubles(32, 1);
    double **pair = columns_of(random_doubles(32, 1), 2, 16);
    ts_kernels_select(_i)->rotate(16, 0.6, 0.8, (const double *const *)pair, pair);
    for (int i = 0; i < 16; i++) {
        ck_assert_double_eq_tol(pair[0][i], 0.6 * before[i] - 0.8 * before[16 + i], 1e-15);
        ck_assert_double_eq_tol(pair[1][i], 0.8 * before[i] + 0.6 * before[16 + i], 1e-15);
    }
}
END_TEST

/* Gaps and weights range over all that deflation lets through. */
START_TEST(secular_roots_are_backward_stable)
{
    enum { K = 61 };
    for (uint64_t seed = 0; seed < 300; seed++) {
        const double *r = random_doubles((int64_t)2 * K, seed);
        const double range = (double)(seed % 15);
        double pole[K + 1] = {0};
        double weight[K];
        double base[K];
        double offset[K];
        double total = 0;
        for (int i = 0; i < K; i++) {
            total += weight[i] = pow(10, -2 * range * fabs(r[i]));
            pole[i + 1] = pole[i] + pow(10, -range * fabs(r[K + i])) / 4;
        }
        pole[K] = pole[K - 1] + 3 * total + 1e-14;
        const struct ts_secular problem = {K, pole,           weight, &(struct ts_range){0, K},
                                           1, .roots = {0, K}};
        ck_assert_int_gt(ts_kernels_select(_i)->secular(&problem, base, offset), 0);
        for (int j = 0; j < K; j++) {
            long double f = 1;
            long double magnitude = 1;
            for (int i = 0; i < K; i++) {
                const long double term = weight[i] / (((long double)pole[i] - base[j]) - offset[j]);
                f += term;
                magnitude += fabsl(term);
            }
            EXPECT(offset[j] > 0 ? base[j] == pole[j] : base[j] == pole[j + 1], "root %d strays",
                   j);
            EXPECT(fabsl(f) <= 8 * DBL_EPSILON * magnitude, "seed %d, root %d: %Lg", (int)seed, j,
                   f / magnitude);
        }
    }
}
END_TEST

START_TEST(exponentials)
{
    enum { POINTS = 4001 };
    double *x = doubles(POINTS + 1);
    for (int i = 0; i < POINTS; i++)
        x[i] = pow(i / 250.0 - 8, 3);
    const double *before = memcpy(doubles(POINTS), x, POINTS * sizeof *x);
    ts_kernels_select(_i)->exponentiate(POINTS, 0.5, x);
    for (int i = 0; i < POINTS; i++)
        EXPECT(fabsl(2 * x[i] / expl(before[i]) - 1) <= 1.1 * DBL_EPSILON, "at %g", before[i]);
    ck_assert_double_eq(x[POINTS], 0);
}
END_TEST

/* Orders and widths around those of the blocks and the segments. The diagonal is about 100 times
 * the row's number, so a shift between two of its entries has a known count. */
static void check_shifted_band(const struct ts_kernels *kernels, int64_t n, int64_t width)
{
    const int64_t lanes = kernels->lanes;
    double *ab = random_doubles(n * (width + 1), (uint64_t)n);
    for (int64_t j = 0; j < n; j++)
        ab[j * (width + 1)] += 100 * (double)j;
    struct ts_shifted s = {kernels, .a = {n, width, ab, width + 1, 1, 0}};
    EXPECT(!ts_shifted_create(&s) && !ts_shifted_survey(&s, (struct ts_range){0, s.loads}), "load");
    ts_shifted_scale(&s);
    ts_shifted_load(&s, (struct ts_range){0, s.loads});
    struct ts_probe probes[TS_MOST_LANES];
    double shift[TS_MOST_LANES];
    double grown[TS_MOST_LANES];
    for (int64_t lane = 0; lane < lanes; lane++) {
        const int64_t count = n * lane / (lanes - 1);
        shift[lane] = ldexp(100 * (double)count - 50, -s.exponent);
        probes[lane] = (struct ts_probe){shift[lane], .side = lane % 2 ? 1 : -1};
    }
    const int64_t rows = s.padded + 2 * width;
    const double *given = random_doubles(n * lanes, 1);
    double *x = doubles(rows * lanes) + width * lanes;
    double *r =
        memcpy(doubles(rows * lanes) + width * lanes, given, (size_t)(n * lanes) * sizeof *r);
    EXPECT(!ts_shifted_probe(&s, lanes, probes) &&
               !ts_shifted_correct(&s, &(struct ts_correction){shift, x, r, grown}),
           "no memory");
    kernels->residual(&(struct ts_residual){
        &s.pencil, {0, s.padded}, x, shift, doubles(rows * lanes), r, doubles(TS_FORMS * lanes)});
    for (int64_t k = 0; k < n * lanes; k++) {
        const int64_t i = k / lanes;
        long double sum = -(long double)shift[k % lanes] * x[k];
        for (int64_t j = ts_max(i - width, 0); j <= ts_min(i + width, n - 1); j++)
            sum += ldexpl(ts_band_entry(&s.a, ts_min(i, j), llabs(i - j)), -s.exponent) *
                   x[j * lanes + k % lanes];
        EXPECT(fabsl(sum + given[k]) < 1e-12 && fabsl(sum - r[k]) < 1e-12, "width %d", (int)width);
    }
    for (int64_t lane = 0; lane < lanes; lane++)
        EXPECT(probes[lane].count == n * lane / (lanes - 1), "width %d", (int)width);
    ts_block_release(&s.storage);
}

START_TEST(shifted_bands_are_counted_solved_and_multiplied)
{
    static const int64_t orders[] = {1, 2, 5, 12, 13, 132, 133, 270};
    for (int k = 0; k < COUNT(orders); k++)
        for (int64_t width = 0; width < ts_min(orders[k], 14); width++)
            check_shifted_band(ts_kernels_select(_i), orders[k], width);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("kernels");
    for (int isa = TS_ISA_AVX512; isa <= TS_ISA_PORTABLE; isa++) {
        if (!ts_kernels_select(isa))
            continue;
        TCase *set = test_case(suite, ts_kernels_select(isa)->name);
        tcase_add_loop_test(set, products_of_any_shape, isa, isa + 1);
        tcase_add_loop_test(set, streaming_writes_its_rows_alone, isa, isa + 1);
        tcase_add_loop_test(set, transposition, isa, isa + 1);
        tcase_add_loop_test(set, exponentials, isa, isa + 1);
        tcase_add_loop_test(set, turning_complex_numbers, isa, isa + 1);
        tcase_add_loop_test(set, shifted_bands_are_counted_solved_and_multiplied, isa, isa + 1);
        tcase_add_loop_test(set, rotation_in_place, isa, isa + 1);
        tcase_add_loop_test(set, secular_roots_are_backward_stable, isa, isa + 1);
    }
    return suite;
}
