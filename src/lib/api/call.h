/* The life of one call: settings, input, runtime, graph, statistics. */
#ifndef TS_CALL_H
#define TS_CALL_H

#include "api/context.h"
#include "base/check.h"
#include "graph/apply.h"
#include "graph/direct.h"
#include "refine/vectors.h"
#include "structures/structures.h"

#define TS_TRIDIAGONAL_MATRIX(n, d, e)                                                             \
    (&(const tristar_matrix){TRISTAR_TRIDIAGONAL, n, d, e, 0, NULL, 0})

/* A call runs those of its parts that are set, in this order. */
enum ts_part {
    TS_PART_DIRECT,
    TS_PART_SCAN,    /* of the Z in Z Q */
    TS_PART_PROJECT, /* the z of an update */
    TS_PART_SOLVE,
    TS_PART_LEFT, /* U of an SVD */
    TS_PART_APPLY,
    TS_PART_LOOP,
    TS_PARTS
};

struct ts_call {
    tristar_context *context; /* may be NULL */
    struct ts_settings settings;
    const struct ts_kernels *kernels;
    const tristar_factorization *factorization; /* the call's own, or one that it uses */
    struct ts_factoring factoring;
    struct ts_expansion expansion, left_expansion;
    tristar_factorization *left;
    struct ts_vectors vectors;

    double seconds[TS_PARTS]; /* a rough forecast for one core; 0 for a part that is not set */
    enum ts_part next;
    struct ts_direct_graph direct;
    struct ts_solve_graph solve, left_solve;
    struct ts_apply_graph apply;
    struct ts_loop scan, loop;

    struct ts_graph graph;
    struct ts_trace trace;
    double progress; /* made before the graph starts */
};

/* Whatever follows, the call ends with ts_call_end. */
tristar_status ts_call_begin(struct ts_call *call, tristar_context *context);

/* Clears the parts of a call that has run and owns no factorization. Its time and progress go on.
 */
void ts_call_resume(struct ts_call *call);

/* What to factor, of order at least 1 and already checked. If `expansion` is not NULL, the rows of
 * Q that it describes are expanded too. */
tristar_status ts_call_factor(struct ts_call *call, const struct ts_problem *problem,
                              const struct ts_expansion *expansion, bool keep_records);

/* A + rho z z^T, where A is that of `base`, or without one diag(d). */
struct ts_rank_one {
    int64_t n;
    const tristar_factorization *base;
    const double *d, *z;
    double rho;
};

tristar_status ts_call_factor_rank_one(struct ts_call *call, const struct ts_rank_one *problem);

/* What to do with the factorization, which is the call's own or set in call->factorization. */
tristar_status ts_call_expand(struct ts_call *call, const struct ts_expansion *expansion);
void ts_call_expand_left(struct ts_call *call, const struct ts_matrix *u);
void ts_call_apply(struct ts_call *call, const struct ts_application *application);

/* In place of all that, the direct method. */
void ts_call_direct(struct ts_call *call, struct ts_direct *direct, double seconds);

/* Ends the call with the signs that `vectors` asks for, and the ends that the options do too. */
void ts_call_refine(struct ts_call *call, const struct ts_vectors *vectors);

tristar_status ts_check_update(const struct ts_shape *shape, double *z, int64_t ldz,
                               struct ts_expansion *expansion);
tristar_status ts_scan_update(void *expansion, struct ts_range lines);

/* Rough times on one core. */
double ts_factor_seconds(int64_t n);
double ts_problem_seconds(const struct ts_problem *problem); /* to factor it */
double ts_expand_seconds(int64_t n, int64_t rows);
double ts_apply_seconds(int64_t n, int64_t vectors);

/* Chooses a runtime and runs the graph to its end. */
tristar_status ts_call_run(struct ts_call *call);

/* The same in parts, for a caller that seals the flow itself before it closes the call. */
void ts_call_open(struct ts_call *call, struct ts_runtime *runtime);
tristar_status ts_call_start(struct ts_call *call);
tristar_status ts_call_close(struct ts_call *call);

/* Frees the call, with its own factorization unless the caller has taken it. */
void ts_call_end(struct ts_call *call);

#endif
