/* The choice between the engine's chains and, for a wide band, LAPACK's reduction to tridiagonal
 * form. */
#ifndef TS_API_REDUCE_H
#define TS_API_REDUCE_H

#include "api/run.h"

/* Either a selection, with the signs of one, or else all eigenvalues, with or without Q. */
tristar_status ts_solve_any(tristar_context *context, const struct ts_problem *problem,
                            const struct ts_wanted *wanted, bool selection);

#endif
