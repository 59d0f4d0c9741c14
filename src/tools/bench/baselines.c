/* LAPACK's solvers, as trials run them. */
#include "bench/trial.h"
#include "verify/lapack.h"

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

static int run_dstein(const struct trial *t)
{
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

/* The workspace of each band or dense driver starts with what it needs beside the matrices. */
static int64_t driver_work(const struct trial *t)
{
    const int64_t n = t->matrix.n;
    return 1 + BLOCKED_WORK * n + (t->job == JOB_ALL ? 2 * n * n : 0);
}

static int64_t band_rows(const struct trial *t)
{
    const tristar_matrix a = matrix_view(&t->matrix);
    return folded_width(&a) + 1;
}

static int64_t matrices(const struct trial *t)
{
    return t->matrix.structure == PENCIL ? 2 : 1;
}

static int64_t band_work(const struct trial *t)
{
    return driver_work(t) + matrices(t) * band_rows(t) * t->matrix.n;
}

static void fold(const struct trial *t)
{
    const tristar_matrix a = matrix_view(&t->matrix);
    double *band = t->work + driver_work(t);
    for (int64_t k = 0; k < matrices(t); k++)
        for (int64_t j = 0; j < a.n; j++)
            for (int64_t i = j; i <= j + folded_width(&a); i++)
                *band++ = i < a.n ? folded_at(k ? &t->matrix.b : &a, i, j) : 0;
}

static int run_dsbevd(const struct trial *t)
{
    const int n = (int)t->matrix.n;
    const int rows = (int)band_rows(t);
    int info = 0;
    dsbevd_(t->job == JOB_ALL ? "V" : "N", "L", &n, &(int){rows - 1}, t->work + driver_work(t),
            &rows, t->w, t->q, &n, t->work, &(int){(int)driver_work(t)}, t->integers,
            &(int){3 + 5 * n}, &info, 1, 1);
    memmove(t->w, t->w + t->first, (size_t)t->count * sizeof *t->w);
    return info;
}

/* It needs an A that is as wide as B. */
static int run_dsbgvd(const struct trial *t)
{
    const int n = (int)t->matrix.n;
    const int rows = (int)band_rows(t);
    double *a = t->work + driver_work(t);
    int info = 0;
    dsbgvd_(t->job == JOB_ALL ? "V" : "N", "L", &n, &(int){rows - 1},
            &(int){(int)t->matrix.mass_width}, a, &rows, a + rows * t->matrix.n, &rows, t->w, t->q,
            &n, t->work, &(int){(int)driver_work(t)}, t->integers, &(int){3 + 5 * n}, &info, 1, 1);
    memmove(t->w, t->w + t->first, (size_t)t->count * sizeof *t->w);
    return info;
}

static void unfold(const struct trial *t)
{
    const tristar_matrix a = matrix_view(&t->matrix);
    for (int64_t j = 0; t->job == JOB_ALL && a.structure == TRISTAR_PERIODIC && j < a.n; j++) {
        const double *column = memcpy(t->work, t->q + j * a.n, (size_t)a.n * sizeof *column);
        for (int64_t i = 0; i < a.n; i++)
            t->q[folded_row(&a, i) + j * a.n] = column[i];
    }
}

static int64_t dense_work(const struct trial *t)
{
    return driver_work(t) + (matrices(t) - (t->job == JOB_ALL)) * t->matrix.n * t->matrix.n;
}

static double *dense_matrix(const struct trial *t)
{
    return t->job == JOB_ALL ? t->q : t->work + driver_work(t);
}

static double *dense_mass(const struct trial *t)
{
    return t->work + dense_work(t) - t->matrix.n * t->matrix.n;
}

static void spread(const struct trial *t)
{
    const tristar_matrix a = matrix_view(&t->matrix);
    for (int64_t k = 0; k < matrices(t); k++) {
        double *dense = k ? dense_mass(t) : dense_matrix(t);
        for (int64_t j = 0; j < a.n; j++)
            for (int64_t i = 0; i < a.n; i++)
                *dense++ = symmetric_at(k ? &t->matrix.b : &a, i, j);
    }
}

static int run_dsyevd(const struct trial *t)
{
    const int n = (int)t->matrix.n;
    int info = 0;
    dsyevd_(t->job == JOB_ALL ? "V" : "N", "L", &n, dense_matrix(t), &n, t->w, t->work,
            &(int){(int)driver_work(t)}, t->integers, &(int){3 + 5 * n}, &info, 1, 1);
    return info;
}

static int run_dsygvd(const struct trial *t)
{
    const int n = (int)t->matrix.n;
    int info = 0;
    dsygvd_(&(int){1}, t->job == JOB_ALL ? "V" : "N", "L", &n, dense_matrix(t), &n, dense_mass(t),
            &n, t->w, t->work, &(int){(int)driver_work(t)}, t->integers, &(int){3 + 5 * n}, &info,
            1, 1);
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

enum { SYMMETRIC = TRIDIAGONAL | BANDED | PERIODIC };

const struct solver baselines[] = {
    {"dstedc", JOB_ALL, TRIDIAGONAL, square_work, run_dstedc, NULL, NULL},
    {"dstemr", JOB_ALL | JOB_SOME | JOB_SOME_VALUES, TRIDIAGONAL, linear_work, run_dstemr, NULL,
     NULL},
    {"dsterf", JOB_VALUES | JOB_SOME_VALUES, TRIDIAGONAL, linear_work, run_dsterf, NULL, NULL},
    {"dstein", JOB_SOME, TRIDIAGONAL, linear_work, run_dstein, NULL, NULL},
    {"dstebz", JOB_SOME_VALUES, TRIDIAGONAL, linear_work, run_dstein, NULL, NULL},
    {"dsbevd", JOB_ALL | JOB_VALUES | JOB_SOME_VALUES, SYMMETRIC, band_work, run_dsbevd, fold,
     unfold},
    {"dsyevd", JOB_ALL | JOB_VALUES, SYMMETRIC, dense_work, run_dsyevd, spread, NULL},
    {"dsbgvd", JOB_ALL | JOB_VALUES | JOB_SOME_VALUES, PENCIL, band_work, run_dsbgvd, fold, NULL},
    {"dsygvd", JOB_ALL | JOB_VALUES, PENCIL, dense_work, run_dsygvd, spread, NULL},
    {"dbdsdc", JOB_ALL, BIDIAGONAL, svd_work, run_dbdsdc, NULL, NULL},
    {"dlasq1", JOB_VALUES, BIDIAGONAL, linear_work, run_dlasq1, NULL, NULL},
    {0},
};
