/* The phases in their order: factor -> construct -> expand.
 *
 * A merge's form is built while its parent is factored, and panels start while the last forms are
 * being built. */
#ifndef TS_GRAPH_SOLVE_H
#define TS_GRAPH_SOLVE_H

#include "graph/construct.h"
#include "graph/expand.h"
#include "graph/factor.h"
#include "plan/memory.h"

/* It starts zeroed. The members above the gap are the caller's, with a factoring, an expansion or
 * both. */
struct ts_solve_graph {
    struct ts_stage stage;
    struct ts_factoring *factoring;
    struct ts_expansion *expansion;
    struct ts_budget budget;
    const tristar_peers *peers; /* only with both */

    struct ts_division division;
    struct ts_factor_graph factor;
    struct ts_construct_graph construct;
    struct ts_expand_graph expand;
    double factored_at, planned_at;
};

tristar_status ts_solve_graph_start(void *stage);
void ts_solve_graph_free(void *stage);

#endif
