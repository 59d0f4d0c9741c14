/* The checks of bands, rings, pencils, Hermitian matrices and the SVD: each passes an answer that
 * owes nothing to Tristar's solvers for them, and sees a small fault that is put into it. */
#include "tests/support.h"
#include "verify/bounds.h"
#include "verify/inertia.h"
#include "verify/lapack.h"
#include "verify/singular.h"
#include "verify/tally.h"

#include <complex.h>

enum { N = 70, ENTRIES = N * N, WORK = 3 * ENTRIES + 6 * N, KINDS = 6 };

static const struct accuracy bounds = {.residual = 2e-14, .orthogonality = 5e-14};

/* Random ones; and with zeros on the diagonal and ones beside it, whose leading minors vanish and
 * whose eigenvalues repeat. */
static tristar_matrix matrix_of(int kind)
{
    const int64_t width = kind / 2 == 0 ? 1 : kind / 2 == 1 ? 2 : 9;
    double *entries = random_doubles((width + 1) * N, (uint64_t)kind);
    for (int64_t k = 0; kind % 2 && k < (width + 1) * N; k++)
        entries[k] = width == 1 ? k >= N : k % (width + 1) == width;
    if (width == 1)
        return (tristar_matrix){
            .structure = TRISTAR_PERIODIC, .n = N, .d = entries, .e = entries + N};
    return (tristar_matrix){
        .structure = TRISTAR_LOWER_BAND, .n = N, .kd = width, .ab = entries, .ldab = width + 1};
}

/* The vectors are row-major. */
static struct answer by_lapack(tristar_matrix a, double *w, double *rows)
{
    double *q = doubles(ENTRIES);
    for (int64_t j = 0; j < N; j++)
        for (int64_t i = j; i < N; i++)
            q[i + j * N] = a.kd > 0         ? (i - j <= a.kd ? a.ab[i - j + j * a.ldab] : 0)
                           : i == j         ? a.d[j]
                           : i == j + 1     ? a.e[j]
                           : i - j == N - 1 ? a.e[i]
                                            : 0;
    int info = 0;
    dsyevd_("V", "L", &(int){N}, q, &(int){N}, w, doubles(WORK), &(int){WORK},
            test_alloc(WORK, sizeof(int)), &(int){WORK}, &info, 1, 1);
    ck_assert_int_eq(info, 0);
    for (int64_t k = 0; k < ENTRIES; k++)
        rows[k] = q[k / N + k % N * N];
    return (struct answer){.a = a, .w = w, .vectors = {N, N, rows, N, true, false}};
}

static double value_error(const struct answer *x, int64_t first, int64_t most)
{
    struct accuracy result;
    EXPECT(inertia_errors(x, first, most, &result), "no memory");
    return result.residual;
}

START_TEST(a_wrong_value_shows_wherever_it_lies)
{
    double w[N];
    const struct answer x = by_lapack(matrix_of(_i), w, doubles(ENTRIES));
    const double norm = fmax(-w[0], w[N - 1]);
    double estimate = 0;
    double scale = 0;
    ck_assert(symmetric_norm(&x.a, &estimate, &scale));
    ck_assert(estimate / scale > 0.99 * norm && estimate / scale < norm * (1 + 1e-14));
    ck_assert_double_le(value_error(&x, 0, N), 5e-15);
    for (int64_t j = 0; j < N; j++) {
        const double wrong = w[j] + (j % 2 ? 1e-13 : -1e-13) * norm;
        const double found = value_error(&(struct answer){x.a, &wrong, {.count = 1}}, j, 1);
        EXPECT(found > 0.9e-13 && found < 1.6e-13, "value %ld: %g", (long)j, found);
    }
    /* The traces see what the samples pass over. */
    for (int64_t j = 1; j + 1 < N; j++) {
        const double right = w[j];
        w[j] = w[j + 1];
        EXPECT(w[j] - right < 1e-10 || value_error(&x, 0, 2) > bounds.residual, "%ld", (long)j);
        w[j] = right;
    }
}
END_TEST

/* Panels of every height, the last first. */
static struct accuracy tallied(const struct answer *x, int64_t height)
{
    struct tally tally;
    EXPECT(tally_start(&tally, &x->a, N), "no memory");
    for (int64_t first = (N - 1) / height * height; first >= 0; first -= height)
        EXPECT(tally_add(&tally, x->w, first, first + height < N ? height : N - first,
                         vectors_entry(&x->vectors, first, 0)),
               "no memory");
    const struct accuracy result = tally_result(&tally, x->w);
    tally_free(&tally);
    return result;
}

START_TEST(a_stream_has_the_residual_of_the_whole)
{
    static const int64_t heights[] = {1, 4, 33, N - 1, N};
    double w[N];
    double *rows = doubles(ENTRIES);
    const struct answer x = by_lapack(matrix_of(_i), w, rows);
    for (int faulty = 0; faulty < 2; faulty++) {
        struct accuracy whole;
        rows[5] += faulty * 1e-10;
        ck_assert(answer_measure(&x, N, &whole));
        ck_assert_int_eq(whole.residual > bounds.residual, faulty);
        for (int k = 0; k < COUNT(heights); k++)
            ck_assert_double_eq_tol(tallied(&x, heights[k]).residual, whole.residual, 1e-15);
    }
}
END_TEST

enum mass { MILD, NEARLY_SINGULAR, GRADED, BOTH_GRADED, HUGE_PAIR, TINY_PAIR, MASSES };

/* A is random. B is the Laplacian's power of that width, made well conditioned or not. */
static tristar_matrix pencil_of(enum mass kind, int64_t a_width, int64_t b_width, uint64_t seed)
{
    static const double powers[][4] = {{1}, {2, -1}, {6, -4, 1}, {20, -15, 6, -1}};
    tristar_matrix *pair = test_alloc(2, sizeof *pair);
    for (int which = 0; which < 2; which++) {
        const int64_t width = which ? b_width : a_width;
        double *ab = random_doubles((width + 1) * N, seed);
        const bool graded = kind == BOTH_GRADED || (kind == GRADED && which);
        for (int64_t j = 0; j < N; j++)
            for (int64_t k = 0; k <= width; k++) {
                double *x = &ab[k + j * (width + 1)];
                *x = which ? powers[width][k] * (k == 0 && kind != NEARLY_SINGULAR ? 3 : 1) : *x;
                *x *= graded              ? pow(1.15, (double)(2 * j + k))
                      : kind == HUGE_PAIR ? 1e290
                      : kind == TINY_PAIR ? 1e-290
                                          : 1;
            }
        pair[which] =
            (tristar_matrix){TRISTAR_LOWER_BAND, N, .kd = width, .ab = ab, .ldab = width + 1};
    }
    return (tristar_matrix){TRISTAR_PENCIL, N, .a = pair, .b = pair + 1};
}

static struct answer by_dsygvd(tristar_matrix p, double *w, double *rows)
{
    double *dense[] = {doubles(ENTRIES), doubles(ENTRIES)};
    for (int which = 0; which < 2; which++) {
        const tristar_matrix *m = which ? p.b : p.a;
        for (int64_t j = 0; j < N; j++)
            for (int64_t i = j; i < N && i <= j + m->kd; i++)
                dense[which][i + j * N] = m->ab[i - j + j * m->ldab];
    }
    int info = 0;
    dsygvd_(&(int){1}, "V", "L", &(int){N}, dense[0], &(int){N}, dense[1], &(int){N}, w,
            doubles(WORK), &(int){WORK}, test_alloc(WORK, sizeof(int)), &(int){WORK}, &info, 1, 1);
    ck_assert_int_eq(info, 0);
    for (int64_t k = 0; k < ENTRIES; k++)
        rows[k] = dense[0][k / N + k % N * N];
    return (struct answer){.a = p, .w = w, .vectors = {N, N, rows, N, true, false}};
}

/* A stream must come to the same verdict. */
static bool passes(const struct answer *x, const struct bounds *allowed)
{
    struct accuracy whole;
    EXPECT(answer_measure(x, N, &whole), "no memory");
    const bool passed = accuracy_within(&whole, &allowed->vectors);
    for (int64_t height = 1; height <= N; height += 23) {
        const struct accuracy streamed = tallied(x, height);
        EXPECT(accuracy_within(&streamed, &allowed->vectors) == passed &&
                   fabs(streamed.residual - whole.residual) < 1e-15 + 1e-9 * whole.residual,
               "height %ld: %g and %g, not %g and %g", (long)height, streamed.residual,
               streamed.orthogonality, whole.residual, whole.orthogonality);
    }
    return passed;
}

START_TEST(a_pencil_passes_as_lapack_solves_it_and_no_worse)
{
    const enum mass kind = (enum mass)(_i / 4);
    double w[N];
    double *rows = doubles(ENTRIES);
    const struct answer x =
        by_dsygvd(pencil_of(kind, (_i + 1) % 3 + 1, _i % 4, (uint64_t)_i), w, rows);
    struct bounds allowed;
    ck_assert(bounds_find(&x.a, false, &allowed));
    if (kind != NEARLY_SINGULAR)
        ck_assert(allowed.values == bounds.residual &&
                  allowed.vectors.orthogonality == bounds.orthogonality);
    if (kind != NEARLY_SINGULAR && kind != GRADED)
        ck_assert_double_eq(allowed.vectors.residual, bounds.residual);
    ck_assert(passes(&x, &allowed));
    ck_assert_double_le(value_error(&x, 0, N), allowed.values);

    for (int64_t i = 0; i < N; i++)
        rows[i * N + 7] *= 1 + allowed.vectors.orthogonality;
    ck_assert(!passes(&x, &allowed));
    by_dsygvd(x.a, w, rows);
    for (int64_t i = 0; i < N; i++)
        rows[i * N + 7] = rows[i * N + 8];
    w[7] = w[8];
    ck_assert(!passes(&x, &allowed));
    ck_assert_double_gt(value_error(&x, 0, N), allowed.values);
    by_dsygvd(x.a, w, rows);
    for (int64_t j = 0; j < N; j++)
        w[j] *= 1 + 100 * allowed.vectors.residual;
    ck_assert(!passes(&x, &allowed));
}
END_TEST

/* Linear elements on an even mesh have the eigenvalues (1 - cos t) / (2 + cos t). */
START_TEST(a_wrong_value_of_a_pencil_shows_between_the_samples)
{
    double *entries = doubles((int64_t)4 * N);
    const tristar_matrix a = {TRISTAR_LOWER_BAND, N, .kd = 1, .ab = entries, .ldab = 4};
    const tristar_matrix b = {TRISTAR_LOWER_BAND, N, .kd = 1, .ab = entries + 2, .ldab = 4};
    double w[N];
    const struct answer x = {{TRISTAR_PENCIL, N, .a = &a, .b = &b}, w, {.count = N}};
    for (int64_t j = 0; j < N; j++) {
        const long double cosine = cosl(acosl(-1) * (j + 1) / (N + 1));
        memcpy(entries + 4 * j, (double[]){2, -1, 4, 1}, 4 * sizeof *entries);
        w[j] = (double)((1 - cosine) / (2 + cosine));
    }
    ck_assert_double_le(value_error(&x, 0, N), 2e-16);
    for (int64_t j = 0; j < N; j++) {
        const double right = w[j];
        w[j] += j % 2 ? 1e-13 : -1e-13;
        EXPECT(value_error(&(struct answer){x.a, w + j, {.count = 1}}, j, 1) > 1e-14, "%ld",
               (long)j);
        w[j] += 1e-10;
        EXPECT(value_error(&x, 0, 2) > bounds.residual, "%ld", (long)j);
        w[j] = right;
    }
}
END_TEST

/* With 4 below the diagonal and 1 above it, the right vectors are sines that double in each row. */
START_TEST(unsymmetric_vectors_need_their_side_and_their_length)
{
    enum { NONE, TRANSPOSED, LENGTH };
    double *links[] = {doubles(N), doubles(N)};
    double *w = doubles(N);
    double *q = doubles(ENTRIES);
    for (int64_t j = 0; j < N; j++) {
        const long double step = acosl(-1) * (N - j) / (N + 1);
        long double square = 0;
        links[0][j] = 4;
        links[1][j] = 1;
        w[j] = (double)(4 * cosl(step));
        for (int i = 0; i < N; i++)
            square += powl(ldexpl(sinl(step * (i + 1)), i), 2);
        for (int i = 0; i < N; i++)
            q[i + j * N] = (double)(ldexpl(sinl(step * (i + 1)), i) / sqrtl(square)) *
                           (_i == LENGTH && j == 9 ? 1 + 1e-13 : 1);
    }
    const struct answer x = {{TRISTAR_UNSYMMETRIC_TRIDIAGONAL, N, .d = doubles(N),
                              .e = links[_i == TRANSPOSED], .upper = links[_i != TRANSPOSED]},
                             w,
                             {N, N, q, N, false, false}};
    struct accuracy found;
    ck_assert(answer_measure(&x, N, &found));
    ck_assert_int_eq(accuracy_within(&found, &bounds), _i == NONE);
}
END_TEST

/* Links that turn by a constant angle have sines for eigenvectors, whose phases turn alike. */
START_TEST(complex_vectors_need_their_phases)
{
    enum { NONE, CONJUGATED, IMAGINARY_PRODUCT };
    const int fault = _i / 2;
    double *links = doubles((int64_t)2 * N);
    double *w = doubles(N);
    double *q = doubles((int64_t)2 * ENTRIES);
    const struct answer x = {{TRISTAR_HERMITIAN_TRIDIAGONAL, N, .d = doubles(N), .e = links},
                             w,
                             {N, N, q, N, _i % 2, true}};
    for (int64_t j = 0; j < N; j++) {
        const long double step = acosl(-1) * (N - j) / (N + 1);
        links[2 * j] = cos(0.5);
        links[2 * j + 1] = fault == CONJUGATED ? -sin(0.5) : sin(0.5);
        w[j] = (double)(2 * cosl(step));
        for (int64_t i = 0; i < N; i++) {
            double *entry = q + (vectors_entry(&x.vectors, i, j) - q);
            const double size = (double)(sqrtl(2.0L / (N + 1)) * sinl(step * (i + 1)));
            entry[0] = size * cos(0.5 * (double)i);
            entry[1] = size * sin(0.5 * (double)i);
        }
    }
    for (int64_t i = 0; fault == IMAGINARY_PRODUCT && i < N; i++) {
        double *entry = q + (vectors_entry(&x.vectors, i, 40) - q);
        entry[0] -= 1e-12 * vectors_entry(&x.vectors, i, 41)[1];
        entry[1] += 1e-12 * vectors_entry(&x.vectors, i, 41)[0];
    }
    for (int64_t columns = 2; columns <= N; columns += N - 2) {
        struct accuracy found;
        ck_assert(answer_measure(&x, columns, &found));
        ck_assert_int_eq(accuracy_within(&found, &bounds), fault == NONE);
        ck_assert_double_eq_tol(found.orthogonality, fault == IMAGINARY_PRODUCT ? 1e-12 : 0, 5e-15);
    }
}
END_TEST

enum { IS_COMPLEX = 1, HAS_CORNERS = 2, HAS_MASS = 4, IS_WIDE = 8, SHAPES = 16 };

/* A random band, which is also added to `dense`. */
static tristar_matrix band_of(int shape, int64_t width, double shift, double complex *dense)
{
    static const tristar_structure structures[] = {TRISTAR_LOWER_BAND, TRISTAR_HERMITIAN_LOWER_BAND,
                                                   TRISTAR_PERIODIC_BAND,
                                                   TRISTAR_HERMITIAN_PERIODIC_BAND};
    const int64_t parts = 1 + (shape & IS_COMPLEX);
    double *ab = random_doubles(parts * (width + 1) * N, (uint64_t)(shape + shift));
    for (int64_t j = 0; j < N; j++)
        for (int64_t k = 0; k <= width && (j + k < N || shape & HAS_CORNERS); k++) {
            double *x = ab + parts * (k + j * (width + 1));
            const int64_t i = (j + k) % N;
            x[0] += k ? 0 : shift;
            dense[i + j * N] = x[0] + (k && parts > 1 ? I * x[1] : 0);
            dense[j + i * N] = conj(dense[i + j * N]);
        }
    return (tristar_matrix){structures[shape % 4], N, .kd = width, .ab = ab, .ldab = width + 1};
}

/* With `rows` complex if the shape is. LAPACK keeps the vectors of a real pair real. */
static struct answer by_zhegvd(int shape, double *w, double *rows)
{
    double complex *a = test_alloc(ENTRIES, sizeof *a);
    double complex *b = test_alloc(ENTRIES, sizeof *b);
    tristar_matrix *pair = test_alloc(2, sizeof *pair);
    const int64_t parts = 1 + (shape & IS_COMPLEX);
    int info = 0;
    for (int64_t j = 0; j < N; j++)
        b[j + j * N] = 1;
    pair[0] = band_of(shape, shape & IS_WIDE ? 3 : 1, 0, a);
    if (shape & HAS_MASS)
        pair[1] = band_of(shape, 2, 8, b);
    zhegvd_(&(int){1}, "V", "L", &(int){N}, (double *)a, &(int){N}, (double *)b, &(int){N}, w,
            doubles(2L * WORK), &(int){WORK}, doubles(WORK), &(int){WORK},
            test_alloc(WORK, sizeof(int)), &(int){WORK}, &info, 1, 1);
    ck_assert_int_eq(info, 0);
    for (int64_t k = 0; k < ENTRIES; k++)
        memcpy(rows + parts * k, &a[k / N + k % N * N], (size_t)parts * sizeof *rows);
    const tristar_matrix pencil = {TRISTAR_PENCIL, N, .a = pair, .b = pair + 1};
    return (struct answer){shape & HAS_MASS ? pencil : *pair, w, {N, N, rows, N, true, parts > 1}};
}

static double by_probes(const struct answer *x)
{
    struct tally tally;
    EXPECT(tally_start_probes(&tally, &x->a) && tally_add(&tally, x->w, 0, N, x->vectors.q),
           "no memory");
    const double estimate = tally_result(&tally, x->w).orthogonality;
    tally_free(&tally);
    return estimate;
}

START_TEST(phases_and_corners_count_in_every_measure)
{
    const int64_t parts = 1 + (_i & IS_COMPLEX);
    double w[N];
    double *rows = doubles(parts * ENTRIES);
    const struct answer x = by_zhegvd(_i, w, rows);
    struct bounds allowed;
    ck_assert(bounds_find(&x.a, false, &allowed));
    ck_assert(passes(&x, &allowed));
    ck_assert_double_le(by_probes(&x), bounds.orthogonality);
    ck_assert_double_le(value_error(&x, 0, N), 5e-15);
    for (int64_t j = 0; j < N; j += 3) {
        const double wrong = w[j] + (j % 2 ? 1e-12 : -1e-12);
        ck_assert_double_gt(value_error(&(struct answer){x.a, &wrong, {.count = 1}}, j, 1),
                            allowed.values);
    }

    /* The answer is not that of a matrix whose last link, or corner, differs in its last part. */
    const tristar_matrix *last = mass_of(&x.a) ? x.a.b : &x.a;
    double *entry =
        (double *)last->ab + parts * (2 + (N - 1 - !(_i & HAS_CORNERS)) * last->ldab) - 1;
    const double right = *entry;
    *entry += 1e-8;
    ck_assert(!passes(&x, &allowed));
    ck_assert_double_gt(value_error(&x, 0, N), allowed.values);
    *entry = right;

    /* One vector takes on a little of another, times i if that can be. */
    for (double *row = rows; row < rows + parts * ENTRIES; row += parts * N)
        for (int64_t part = 0; part < parts; part++)
            row[parts * 40 + part] += (part ? 1e-12 : -1e-12) * row[parts * 42 - 1 - part];
    struct accuracy found;
    ck_assert(answer_measure(&x, 2, &found));
    ck_assert_double_eq_tol(found.orthogonality, 1e-12, 1e-14);
    ck_assert_double_eq_tol(tallied(&x, 9).orthogonality, 1e-12, 1e-14);
    ck_assert_double_eq_tol(by_probes(&x), 1e-12, 2e-13);
}
END_TEST

START_TEST(a_small_fault_in_an_svd_shows)
{
    enum { NONE, VALUE, LEFT, RIGHT, SIGN, TRIANGLE };
    const int fault = _i / 2;
    const bool lower = _i % 2;
    double *s = random_doubles(N, 1);
    double *u = doubles(ENTRIES);
    double *vt = doubles(ENTRIES);
    int info = 0;
    dbdsdc_(lower ? "L" : "U", "I", &(int){N}, s, random_doubles(N, 2), u, &(int){N}, vt, &(int){N},
            u, &info, doubles(WORK), test_alloc(WORK, sizeof(int)), &info, 1, 1);
    s[20] += fault == VALUE ? 1e-12 : 0;
    for (int64_t i = 0; i < N; i++) {
        u[i + (int64_t)(N - 1) * N] *= fault == LEFT ? 1 + 1e-13 : 1;
        vt[N - 1 + i * N] *= fault == RIGHT ? 1 + 1e-13 : 1;
        u[i] *= fault == SIGN ? -1 : 1;
    }
    const struct triplets t = {.n = N,
                               .d = random_doubles(N, 1),
                               .e = random_doubles(N, 2),
                               .s = s,
                               .lower = lower != (fault == TRIANGLE),
                               .u = {N, N, u, N, false, false},
                               .v = {N, N, vt, N, true, false}};
    struct accuracy found;
    ck_assert(singular_measure(&t, N, &found));
    ck_assert_int_eq(accuracy_within(&found, &bounds), fault == NONE);
    ck_assert(singular_errors(&t, N, bounds.residual, &found));
    ck_assert_int_eq(found.residual > bounds.residual, fault == VALUE);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("verify_structures");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, a_wrong_value_shows_wherever_it_lies, 0, KINDS);
    tcase_add_loop_test(all, a_stream_has_the_residual_of_the_whole, 0, KINDS);
    tcase_add_loop_test(all, a_pencil_passes_as_lapack_solves_it_and_no_worse, 0, 4 * MASSES);
    tcase_add_test(all, a_wrong_value_of_a_pencil_shows_between_the_samples);
    tcase_add_loop_test(all, unsymmetric_vectors_need_their_side_and_their_length, 0, 3);
    tcase_add_loop_test(all, complex_vectors_need_their_phases, 0, 6);
    tcase_add_loop_test(all, phases_and_corners_count_in_every_measure, 0, SHAPES);
    tcase_add_loop_test(all, a_small_fault_in_an_svd_shows, 0, 12);
    return suite;
}
