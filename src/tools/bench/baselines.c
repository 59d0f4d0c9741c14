/* LAPACK's solvers, as trials run them. */
#include "bench/trial.h"
#include "verify/lapack.h"

#include <math.h>
#include <string.h>

static const double unused = 0;

/* What dsytrd's blocks take for each row, at the most. */
enum { BLOCKED_WORK = 130 };

static int64_t square_work(const struct trial *t)
{
    return 1 + (4 + t->matrix.n) * t->matrix.n;
}

static int64_t linear_work(const struct trial *t)
{
    return 18 * t->matrix.n;
}

static int run_dstedc(const struct trial *t)
{
    const int n = (int)t->matrix.n;
    int info = 0;
    dstedc_("I", &n, t->d, t->e, t->q, &n, t->work, &(int){(int)t->work_size}, t->integers,
            &(int){3 + 5 * n}, &info, 1);
    memcpy(t->w, t->d, (size_t)n * sizeof *t->w);
    return info;
}

static int run_dsterf(const struct trial *t)
{
    const int n = (int)t->matrix.n;
    int info = 0;
    dsterf_(&n, t->d, t->e, &info);
    memcpy(t->w, t->d + t->first, (size_t)t->count * sizeof *t->w);
    return info;
}

static int run_dstemr(const struct trial *t)
{
    const int n = (int)t->matrix.n;
    const int count = (int)t->count;
    const int first = (int)t->first + 1;
    int found = 0;
    int relative_accuracy = 0; /* not asked for: that is its faster way */
    int info = 0;
    dstemr_(t->job & WITH_VECTORS ? "V" : "N", t->job == JOB_ALL ? "A" : "I", &n, t->d, t->e,
            &unused, &unused, &first, &(int){first + count - 1}, &found, t->w, t->q, &n, &count,
            t->integers, &relative_accuracy, t->work, &(int){(int)t->work_size},
            t->integers + 2 * t->matrix.n, &(int){10 * n}, &info, 1, 1);
    return info;
}

/* The triplets of an SVD are eigenpairs of the Golub-Kahan matrix. That trial has its arrays in the
 * workspace, and any other is its own. */
static struct trial as_tridiagonal(const struct trial *t)
{
    struct trial pairs = *t;
    if (t->matrix.structure != BIDIAGONAL)
        return pairs;
    const int64_t n = pairs.matrix.n = vector_rows(&t->matrix);
    pairs.first = n - t->first - t->count;
    pairs.d = t->work;
    pairs.e = pairs.d + n;
    pairs.w = pairs.e + n;
    pairs.work = pairs.w + n;
    pairs.q = pairs.work + 5 * n;
    return pairs;
}

static int64_t bisection_work(const struct trial *t)
{
    const bool copies = t->matrix.structure == BIDIAGONAL && t->job == JOB_SOME;
    return (8 + (copies ? t->count : 0)) * vector_rows(&t->matrix);
}

static void interleave(const struct trial *t)
{
    const struct trial pairs = as_tridiagonal(t);
    for (int64_t i = 0; t->matrix.structure == BIDIAGONAL && i < pairs.matrix.n; i++) {
        pairs.d[i] = 0;
        pairs.e[i] = i + 1 == pairs.matrix.n ? 0 : i % 2 ? t->e[i / 2] : t->d[i / 2];
    }
}

/* dstebz sorts the values within each block only. A vector starts with v, or with u if B is lower.
 */
static void take_triplets(const struct trial *t)
{
    const struct trial pairs = as_tridiagonal(t);
    const int64_t n = pairs.matrix.n;
    for (int64_t j = 0; t->matrix.structure == BIDIAGONAL && j < t->count; j++) {
        int64_t place = 0;
        for (int64_t k = 0; k < t->count; k++)
            place += pairs.w[k] > pairs.w[j] || (pairs.w[k] == pairs.w[j] && k > j);
        t->w[place] = fabs(pairs.w[j]);
        for (int64_t i = 0; t->vt && i < n; i++)
            *(i % 2 == t->matrix.lower ? &t->vt[place + i / 2 * t->count]
                                       : &t->q[i / 2 + place * matrix_rows(&t->matrix)]) =
                sqrt(2) * pairs.q[i + j * n];
    }
}

static int run_dstein(const struct trial *given)
{
    const struct trial pairs = as_tridiagonal(given);
    const struct trial *t = &pairs;
    const int n = (int)t->matrix.n;
    const int first = (int)t->first + 1;
    int *block = t->integers;
    int *split = block + n;
    int *failed = split + n;
    int found = 0;
    int splits = 0;
    int info = 0;
    dstebz_("I", t->job == JOB_SOME ? "B" : "E", &n, &unused, &unused, &first,
            &(int){first + (int)t->count - 1}, &unused, t->d, t->e, &found, &splits, t->w, block,
            split, t->work, failed + n, &info, 1, 1);
    if (info == 0 && t->job == JOB_SOME)
        dstein_(&n, t->d, t->e, &found, t->w, block, split, t->q, &n, t->work, failed + n, failed,
                &info);
    return info;
}

/* The length of a band or dense driver's WORK, and of its RWORK if it is complex. */
static int64_t driver_length(const struct trial *t)
{
    const int64_t n = t->matrix.n;
    return 1 + BLOCKED_WORK * n + (t->job == JOB_ALL ? 2 * n * n : 0);
}

/* Those two start the workspace, and the matrices follow. */
static int64_t driver_work(const struct trial *t)
{
    return (t->matrix.is_complex ? 3 : 1) * driver_length(t);
}

/* The arguments that all these drivers take. */
struct driver {
    const char *job;
    int n, length, integers;
    double *rwork;
};

static struct driver driver_of(const struct trial *t)
{
    const int n = (int)t->matrix.n;
    return (struct driver){t->job == JOB_ALL ? "V" : "N", n, (int)driver_length(t), 3 + 5 * n,
                           t->matrix.is_complex ? t->work + 2 * driver_length(t) : NULL};
}

static int64_t band_rows(const struct trial *t)
{
    const tristar_matrix a = matrix_view(&t->matrix);
    return folded_width(&a) + 1;
}

static int64_t band_size(const struct trial *t)
{
    return matrix_parts(&t->matrix) * band_rows(t) * t->matrix.n;
}

static int64_t matrices(const struct trial *t)
{
    return t->matrix.structure == PENCIL ? 2 : 1;
}

static int64_t band_work(const struct trial *t)
{
    return driver_work(t) + matrices(t) * band_size(t);
}

static void fold(const struct trial *t)
{
    const tristar_matrix a = matrix_for_vectors(&t->matrix, false);
    double *band = t->work + driver_work(t);
    for (int64_t k = 0; k < matrices(t); k++)
        for (int64_t j = 0; j < a.n; j++)
            for (int64_t i = j; i <= j + folded_width(&a); i++)
                for (int64_t part = 0; part < symmetric_parts(&a); part++)
                    *band++ = i < a.n ? symmetric_part_at(k ? a.b : &a, folded_row(&a, i),
                                                          folded_row(&a, j), part)
                                      : 0;
}

static int run_band(const struct trial *t)
{
    const struct driver d = driver_of(t);
    const int rows = (int)band_rows(t);
    const int width = rows - 1;
    double *a = t->work + driver_work(t);
    int info = 0;
    if (t->matrix.is_complex)
        zhbevd_(d.job, "L", &d.n, &width, a, &rows, t->w, t->q, &d.n, t->work, &d.length, d.rwork,
                &d.length, t->integers, &d.integers, &info, 1, 1);
    else
        dsbevd_(d.job, "L", &d.n, &width, a, &rows, t->w, t->q, &d.n, t->work, &d.length,
                t->integers, &d.integers, &info, 1, 1);
    memmove(t->w, t->w + t->first, (size_t)t->count * sizeof *t->w);
    return info;
}

/* It needs an A that is as wide as B. */
static int run_band_pencil(const struct trial *t)
{
    const struct driver d = driver_of(t);
    const int rows = (int)band_rows(t);
    const int widths[] = {rows - 1, (int)folded_width(&t->matrix.b)};
    double *a = t->work + driver_work(t);
    double *b = a + band_size(t);
    int info = 0;
    if (t->matrix.is_complex)
        zhbgvd_(d.job, "L", &d.n, &widths[0], &widths[1], a, &rows, b, &rows, t->w, t->q, &d.n,
                t->work, &d.length, d.rwork, &d.length, t->integers, &d.integers, &info, 1, 1);
    else
        dsbgvd_(d.job, "L", &d.n, &widths[0], &widths[1], a, &rows, b, &rows, t->w, t->q, &d.n,
                t->work, &d.length, t->integers, &d.integers, &info, 1, 1);
    memmove(t->w, t->w + t->first, (size_t)t->count * sizeof *t->w);
    return info;
}

static void unfold(const struct trial *t)
{
    const tristar_matrix a = matrix_view(&t->matrix);
    const int64_t parts = matrix_parts(&t->matrix);
    for (int64_t j = 0; t->job == JOB_ALL && matrix_has_corners(&t->matrix) && j < a.n; j++) {
        double *column = t->q + parts * j * a.n;
        memcpy(t->work, column, (size_t)(parts * a.n) * sizeof *column);
        for (int64_t i = 0; i < parts * a.n; i++)
            column[parts * folded_row(&a, i / parts) + i % parts] = t->work[i];
    }
}

static int64_t dense_size(const struct trial *t)
{
    return matrix_parts(&t->matrix) * t->matrix.n * t->matrix.n;
}

static int64_t dense_work(const struct trial *t)
{
    return driver_work(t) + (matrices(t) - (t->job == JOB_ALL)) * dense_size(t);
}

static double *dense_matrix(const struct trial *t)
{
    return t->job == JOB_ALL ? t->q : t->work + driver_work(t);
}

static double *dense_mass(const struct trial *t)
{
    return t->work + dense_work(t) - dense_size(t);
}

static void spread(const struct trial *t)
{
    const tristar_matrix a = matrix_for_vectors(&t->matrix, false);
    for (int64_t k = 0; k < matrices(t); k++) {
        double *dense = k ? dense_mass(t) : dense_matrix(t);
        for (int64_t j = 0; j < a.n; j++)
            for (int64_t i = 0; i < a.n; i++)
                for (int64_t part = 0; part < symmetric_parts(&a); part++)
                    *dense++ = symmetric_part_at(k ? a.b : &a, i, j, part);
    }
}

static int run_dense(const struct trial *t)
{
    const struct driver d = driver_of(t);
    int info = 0;
    if (t->matrix.is_complex)
        zheevd_(d.job, "L", &d.n, dense_matrix(t), &d.n, t->w, t->work, &d.length, d.rwork,
                &d.length, t->integers, &d.integers, &info, 1, 1);
    else
        dsyevd_(d.job, "L", &d.n, dense_matrix(t), &d.n, t->w, t->work, &d.length, t->integers,
                &d.integers, &info, 1, 1);
    return info;
}

static int run_dense_pencil(const struct trial *t)
{
    const struct driver d = driver_of(t);
    int info = 0;
    if (t->matrix.is_complex)
        zhegvd_(&(int){1}, d.job, "L", &d.n, dense_matrix(t), &d.n, dense_mass(t), &d.n, t->w,
                t->work, &d.length, d.rwork, &d.length, t->integers, &d.integers, &info, 1, 1);
    else
        dsygvd_(&(int){1}, d.job, "L", &d.n, dense_matrix(t), &d.n, dense_mass(t), &d.n, t->w,
                t->work, &d.length, t->integers, &d.integers, &info, 1, 1);
    return info;
}

static int64_t svd_work(const struct trial *t)
{
    return 3 * square_work(t);
}

static int run_dbdsdc(const struct trial *t)
{
    const int n = (int)t->matrix.n;
    int info = 0;
    dbdsdc_(t->matrix.lower ? "L" : "U", "I", &n, t->d, t->e, t->q, &n, t->vt, &n, t->work,
            t->integers, t->work, t->integers, &info, 1, 1);
    memcpy(t->w, t->d, (size_t)n * sizeof *t->w);
    return info;
}

static int run_dlasq1(const struct trial *t)
{
    int info = 0;
    dlasq1_(&(int){(int)t->matrix.n}, t->d, t->e, t->work, &info);
    memcpy(t->w, t->d, (size_t)t->matrix.n * sizeof *t->w);
    return info;
}

enum { SYMMETRIC = TRIDIAGONAL | HERMITIAN | BANDED | PERIODIC };
enum { DENSE_JOBS = JOB_ALL | JOB_VALUES, BAND_JOBS = DENSE_JOBS | JOB_SOME_VALUES };

const struct solver baselines[] = {
    {"dstedc", JOB_ALL, TRIDIAGONAL, square_work, run_dstedc, NULL, NULL},
    {"dstemr", JOB_ALL | JOB_SOME | JOB_SOME_VALUES, TRIDIAGONAL, linear_work, run_dstemr, NULL,
     NULL},
    {"dsterf", JOB_VALUES | JOB_SOME_VALUES, TRIDIAGONAL, linear_work, run_dsterf, NULL, NULL},
    {"dstein", JOB_SOME, TRIDIAGONAL | BIDIAGONAL, bisection_work, run_dstein, interleave,
     take_triplets},
    {"dstebz", JOB_SOME_VALUES, TRIDIAGONAL | BIDIAGONAL, bisection_work, run_dstein, interleave,
     take_triplets},
    {"dsbevd", BAND_JOBS, SYMMETRIC, band_work, run_band, fold, unfold},
    {"zhbevd", BAND_JOBS, SYMMETRIC, band_work, run_band, fold, unfold},
    {"dsyevd", DENSE_JOBS, SYMMETRIC, dense_work, run_dense, spread, NULL},
    {"zheevd", DENSE_JOBS, SYMMETRIC, dense_work, run_dense, spread, NULL},
    {"dsbgvd", BAND_JOBS, PENCIL, band_work, run_band_pencil, fold, unfold},
    {"zhbgvd", BAND_JOBS, PENCIL, band_work, run_band_pencil, fold, unfold},
    {"dsygvd", DENSE_JOBS, PENCIL, dense_work, run_dense_pencil, spread, NULL},
    {"zhegvd", DENSE_JOBS, PENCIL, dense_work, run_dense_pencil, spread, NULL},
    {"dbdsdc", JOB_ALL, BIDIAGONAL, svd_work, run_dbdsdc, NULL, NULL},
    {"dlasq1", JOB_VALUES, BIDIAGONAL, linear_work, run_dlasq1, NULL, NULL},
    {0},
};
