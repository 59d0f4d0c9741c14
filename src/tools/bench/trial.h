/* Timing one solver on one matrix, and checking the answer that was timed. */
#ifndef BENCH_TRIAL_H
#define BENCH_TRIAL_H

#include "cli/arguments.h"
#include "verify/accuracy.h"

enum job { JOB_ALL = 1, JOB_VALUES = 2, JOB_SOME = 4, JOB_SOME_VALUES = 8 };
enum { WITH_VECTORS = JOB_ALL | JOB_SOME };

static inline enum job job_of(const struct arguments *args)
{
    if (args->selection.kind == SELECT_INDEX)
        return args->values_only ? JOB_SOME_VALUES : JOB_SOME;
    return args->values_only ? JOB_VALUES : JOB_ALL;
}

/* Of Q, or of U and V together. That is also the order of the Golub-Kahan matrix. */
static inline int64_t vector_rows(const struct matrix *m)
{
    return m->structure == BIDIAGONAL ? matrix_rows(m) + matrix_columns(m) : m->n;
}

/* Output and workspace are touched before any run, and shared by all solvers. */
struct trial {
    const struct arguments *args;
    struct matrix matrix;
    enum job job;
    int64_t first, count;
    double *w, *q;
    double *vt;    /* of an SVD, whose U is q */
    double *e, *d; /* copies that a solver may destroy */
    double *work;  /* for LAPACK */
    int *integers; /* for LAPACK */
    int64_t work_size;
    tristar_context *context; /* for Tristar */
};

struct solver {
    const char *name; /* as in LAPACK, it starts with z if it is for complex matrices */
    unsigned jobs, structures;
    /* The doubles of workspace that a baseline needs. */
    int64_t (*work_size)(const struct trial *t);
    /* Solves into t->w and t->q. Returns INFO. */
    int (*run)(const struct trial *t);
    /* Off the clock, unless NULL: gives it the matrix in another form than (t->d, t->e), and brings
     * the last answer back. */
    void (*before)(const struct trial *t), (*after)(const struct trial *t);
};

enum { INTEGERS_PER_ROW = 12 };

/* The last has no name. */
extern const struct solver baselines[];

struct result {
    double seconds; /* the median */
    struct accuracy accuracy;
    double value_error; /* relative to the norm */
    bool accurate;
    char failure[24]; /* of a baseline; empty if it gave an answer */
    double flops, cores, workers;
};

/* Whatever follows, call trial_free. */
bool trial_create(struct trial *trial, const struct arguments *args, struct input input,
                  struct fault *fault);
void trial_free(struct trial *trial);

/* A NULL baseline stands for Tristar, with the options as they are now. */
bool trial_run(struct trial *trial, const struct solver *baseline, struct result *result,
               struct fault *fault);

/* The cores that a long call would use with these options. */
bool count_cores(tristar_options *options, int64_t *cores, struct fault *fault);

/* 1, 2, 4 and so on, then `most`, then 0. */
static inline int64_t next_core_count(int64_t cores, int64_t most)
{
    return cores >= most ? 0 : 2 * cores < most ? 2 * cores : most;
}

/* Sorts the times. */
double median(double *seconds, int64_t count);

#endif
