/* From a checked matrix straight to results, by the engine alone. */
#ifndef TS_API_RUN_H
#define TS_API_RUN_H

#include "api/call.h"

/* All eigenvalues, and the rows of Q that the expansion describes, if its count is not 0. `peers`
 * may be NULL. */
tristar_status ts_run_solve(tristar_context *context, const tristar_peers *peers,
                            const struct ts_problem *problem, double *w,
                            const struct ts_expansion *expansion);

/* Eigenvalues `first` to first + count - 1, and their vectors unless q.data is NULL. */
struct ts_wanted {
    int64_t first, count;
    double *w;
    struct ts_matrix q;
};

/* By the direct method, or else from the factorization. */
tristar_status ts_run_select(tristar_context *context, const struct ts_problem *problem,
                             const struct ts_wanted *wanted);

/* A forecast of the latter, on one core. */
double ts_wanted_seconds(const struct ts_problem *problem, const struct ts_wanted *wanted);

#endif
