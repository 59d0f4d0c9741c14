/* LAPACK's solvers, as trials run them. */
#include "bench/trial.h"
#include "verify/lapack.h"

#include <string.h>

static const double unused = 0;

static int64_t square_work(int64_t n)
{
    return 1 + 4 * n + n * n;
}

static int64_t linear_work(int64_t n)
{
    return 18 * n;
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

const struct solver peers[] = {
    {"dstedc", JOB_ALL, square_work, run_dstedc},
    {"dstemr", JOB_ALL | JOB_SOME | JOB_SOME_VALUES, linear_work, run_dstemr},
    {"dsterf", JOB_VALUES | JOB_SOME_VALUES, linear_work, run_dsterf},
    {"dstein", JOB_SOME, linear_work, run_dstein},
    {"dstebz", JOB_SOME_VALUES, linear_work, run_dstein},
    {0},
};
