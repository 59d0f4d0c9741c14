/* Rough forecasts in seconds, on one core unless they are LAPACK's. */
#ifndef TS_PLAN_TIME_H
#define TS_PLAN_TIME_H

#include "factor/structure.h"
#include "plan/costs.h"

/* The engine's chains, LAPACK's dsytrd or dsbtrd, or for values alone ts_chase_bulges. */
enum ts_route { TS_CHAINS, TS_DENSE, TS_ROTATIONS, TS_REFLECTIONS };

/* What a reduction leaves, as far as forecasts tell structures apart. */
extern const struct ts_structure ts_reduced;

double ts_factor_seconds(const struct ts_problem *problem);

/* For chains of one. */
double ts_expand_seconds(int64_t n, int64_t rows);
double ts_apply_seconds(int64_t n, int64_t vectors);

/* Some columns by expanding all rows, with the forms; also for chains of one. */
double ts_columns_seconds(const struct ts_problem *problem);

/* `count` values, with or without their vectors: from the factorization, by the direct method, and
 * what a reduction adds. */
double ts_factored_seconds(const struct ts_problem *problem, int64_t count, bool vectors);
double ts_direct_seconds(int64_t n, int64_t count, bool vectors);
double ts_reduction_seconds(const struct ts_problem *problem, enum ts_route route, int64_t count,
                            bool vectors);

/* For a ring, a band or a pencil: one factorization at eight shifts, a count, and its direct
 * method. */
double ts_probe_seconds(const struct ts_problem *problem);
double ts_count_seconds(const struct ts_problem *problem);
double ts_slicing_seconds(const struct ts_problem *problem, int64_t count);

/* Of the real pencil that those work on. A ring is folded. */
static inline int64_t ts_sliced_width(const struct ts_problem *p)
{
    const int64_t width = p->band.n > 0 ? ts_max(p->band.width, p->mass.width) : 2;
    return ts_parts(p->is_complex) * (width + 1) - 1;
}

#endif
