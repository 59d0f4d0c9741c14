/* One run of the solve command, as its parts share it. */
#ifndef SOLVE_RUN_H
#define SOLVE_RUN_H

#include "cli/program.h"
#include "io/output.h"
#include "solve/progress.h"
#include "verify/accuracy.h"

enum { MAX_STATISTICS = 64 };

struct check {
    struct accuracy vectors;
    bool estimated;         /* their orthogonality, by probes alone */
    struct accuracy values; /* its residual is their error */
    int64_t wrong_value;    /* a small one with wrong digits, or -1 */
};

struct run {
    const struct arguments *args;
    const struct group *group;
    struct fault *fault;
    struct tridiagonal matrix;
    struct output vectors, values, plot;
    double budget; /* in bytes */
    bool streamed;

    tristar_context *context;
    struct progress progress;
    double statistics[MAX_STATISTICS];

    double *w;            /* room for all eigenvalues */
    int64_t first, count; /* those selected */
    double *q;            /* their vectors, unless streamed: in the order of their file */
    struct check check;
};

static inline struct eigenpairs run_pairs(const struct run *run)
{
    const struct tridiagonal *m = &run->matrix;
    const bool row_major = run->args->vectors && run->args->format != FORMAT_MARKET;
    return (struct eigenpairs){.n = m->n,
                               .count = run->count,
                               .d = m->d,
                               .e = m->e,
                               .w = run->w + run->first,
                               .q = run->q,
                               .ldq = row_major ? run->count : m->n,
                               .row_major = row_major};
}

/* Creates the context, with a progress line if standard error is a terminal. */
bool run_start(struct run *run);

/* Takes the status, and the statistics, of a call made with the context. */
bool run_record(struct run *run, tristar_status status);

/* Sets first and count from --range, by Sturm counts. */
bool run_count_range(struct run *run);

/* Corrects them so that an end which was printed as an eigenvalue stands for that eigenvalue. Needs
 * the context. */
bool run_settle_range(struct run *run);

/* Moves a computed value that rounding took past an end back inside. */
void run_round_into_range(const struct run *run);

/* Hands each rank's rows of Q to the file and the check. Collective. */
bool run_streamed(struct run *run);

/* Prints what --check and --stats ask for, and fails if the check does. */
bool run_report(const struct run *run);

#endif
