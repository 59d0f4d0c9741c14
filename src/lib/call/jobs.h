/* What the public calls do, once their arguments are checked. */
#ifndef TS_CALL_JOBS_H
#define TS_CALL_JOBS_H

#include "context/context.h"
#include "structures/structures.h"

/* All eigenvalues, and the target unless its count is 0, by the engine alone. `peers` may be NULL.
 */
tristar_status ts_run_target(tristar_context *context, const tristar_peers *peers,
                             const struct ts_problem *problem, double *w,
                             const struct ts_target *target);

/* Eigenvalues `first` to first + count - 1, and their vectors unless q.data is NULL. Either they
 * are a selection, with the signs of one, or else they are all. */
struct ts_pairs {
    int64_t first, count;
    double *w;
    struct ts_matrix q;
    bool selection;
    const double *range; /* of a selection by value: its low and its high end */
};

/* By the cheapest method. */
tristar_status ts_run_pairs(tristar_context *context, const struct ts_problem *problem,
                            const struct ts_pairs *pairs);

/* Sets first and count to the eigenvalues in the pairs' range, (low, high]. If that takes the whole
 * spectrum, it is left in `spectrum`. */
tristar_status ts_run_count(tristar_context *context, const struct ts_problem *problem,
                            struct ts_block *spectrum, struct ts_pairs *pairs);

/* Then finds them. */
tristar_status ts_run_range(tristar_context *context, const struct ts_problem *problem,
                            const struct ts_block *spectrum, const struct ts_pairs *pairs);

tristar_status ts_run_factor(tristar_context *context, const struct ts_problem *problem,
                             tristar_factorization **factorization);
tristar_status ts_run_apply(tristar_context *context, const tristar_factorization *f,
                            const struct ts_application *application);
tristar_status ts_run_expansion(tristar_context *context, const tristar_factorization *f,
                                const struct ts_target *target);

tristar_status ts_run_ends(tristar_context *context, const struct ts_tridiagonal *t, int64_t count,
                           const double *w, const struct ts_matrix *q);
tristar_status ts_run_gauss(tristar_context *context, const struct ts_tridiagonal *t, double mass,
                            double *nodes, double *weights);

/* Singular values `first` to first + count - 1, from the largest down. u and v may have no data. */
struct ts_triplets {
    int64_t first, count;
    double *s;
    struct ts_matrix u, v;
    bool selection;
};

tristar_status ts_run_svd(tristar_context *context, const struct ts_bidiagonal *b,
                          const struct ts_triplets *triplets);

/* Sets first and count to the singular values in (low, high]. */
tristar_status ts_run_svd_count(const struct ts_bidiagonal *b, const double range[2],
                                struct ts_triplets *triplets);

/* Up to TS_QR_ORDER rows, in extended precision. Without z.data there are no vectors. */
tristar_status ts_run_tiny(const struct ts_tridiagonal *t, double *w, const struct ts_matrix *z,
                           bool accumulates);

/* Problems that each cost as much as `model`, with that many vectors. */
struct ts_batch {
    int64_t problems, vectors;
    struct ts_problem model;
    const tristar_matrix *const *matrices; /* NULL if all are tridiagonal */
    tristar_status (*solve)(const void *state, tristar_context *context, int64_t problem);
    const void *state;
};

tristar_status ts_run_batch(tristar_context *context, const struct ts_batch *batch);

/* Puts the number of the problem before the message of its failure. */
tristar_status ts_fail_in_batch(tristar_status status, int64_t problem);

#endif
