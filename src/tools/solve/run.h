/* One run of the solve or svd command, as its parts share it. */
#ifndef SOLVE_RUN_H
#define SOLVE_RUN_H

#include "cli/program.h"
#include "io/output.h"
#include "solve/progress.h"
#include "verify/bounds.h"

enum { MAX_STATISTICS = 64 };

struct check {
    struct bounds bounds;
    struct accuracy vectors;
    bool estimated;         /* their orthogonality, by probes alone */
    struct accuracy values; /* its residual is their error */
    int64_t wrong_value;    /* a small one with wrong digits, or -1 */
};

/* A matrix of vectors. */
struct side {
    struct output output;
    double *q; /* NULL if they are streamed or not wanted */
    bool row_major;
};

struct run {
    const struct arguments *args;
    const struct group *group;
    struct fault *fault;
    struct matrix matrix;
    struct side vectors, other; /* Q or U; and the left eigenvectors or V */
    struct output values, plot;
    double budget, forecast; /* in bytes; a stream has no use for the latter */
    const char *reduction;   /* the value of that option which the forecast is for, or NULL */
    bool streamed;

    tristar_context *context;
    struct progress progress;
    double statistics[MAX_STATISTICS];

    double *w;            /* room for all eigenvalues */
    int64_t first, count; /* those selected */
    struct check check;
};

static inline struct vectors run_vectors(const struct run *run, const struct side *side)
{
    const int64_t n = (side == &run->other ? matrix_columns : matrix_rows)(&run->matrix);
    return (struct vectors){.n = n,
                            .count = run->count,
                            .q = side->q,
                            .ldq = side->row_major ? run->count : n,
                            .row_major = side->row_major,
                            .is_complex = run->matrix.is_complex};
}

static inline struct answer run_answer(const struct run *run)
{
    return (struct answer){matrix_view(&run->matrix), run->w + run->first,
                           run_vectors(run, &run->vectors)};
}

/* Whether the vectors' file, if there is one, takes them row by row. */
static inline bool run_writes_rows(const struct run *run, const char *path)
{
    return path && format_of(run->args, path) != FORMAT_MARKET;
}

static inline tristar_layout side_layout(const struct side *side)
{
    return side->row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR;
}

/* Or it has the values of one that is. */
static inline bool run_is_tridiagonal(const struct run *run)
{
    return run->matrix.structure & (TRIDIAGONAL | HERMITIAN | UNSYMMETRIC | BIDIAGONAL);
}

static inline const char *run_value_name(const struct run *run)
{
    return run->args->command == SVD ? "singular value" : "eigenvalue";
}

/* Creates the context, with a progress line if standard error is a terminal. */
bool run_start(struct run *run);

/* Takes the status, and the statistics, of a call made with the context. */
bool run_record(struct run *run, tristar_status status);

/* Sets first and count from --range. */
bool run_count_range(struct run *run);

/* Corrects them so that an end which was printed as an eigenvalue stands for that eigenvalue.
 * Needs the context. */
bool run_settle_range(struct run *run);

/* Moves a computed value that rounding took past an end back inside. */
void run_round_into_range(const struct run *run);

/* Hands each rank's rows of Q to the file and the check. Collective. */
bool run_streamed(struct run *run);

/* Prints what --check and --stats ask for, and fails if the check does. */
bool run_report(const struct run *run);

#endif
