/* The stage that loads a ring, a band or a pencil for its direct method. */
#ifndef TS_CALL_LOAD_H
#define TS_CALL_LOAD_H

#include "call/stages.h"
#include "graph/slicing.h"

/* It starts zeroed. */
struct ts_load {
    struct ts_load_graph graph;
    struct ts_block folded; /* a ring, as a band of width 2 */
};

void ts_load_free(struct ts_load *s);

#define TS_DECLARE_LOAD(name) __attribute__((cleanup(ts_load_free))) struct ts_load name = {0}

/* Takes the problem's real form, of order 1 or more. */
tristar_status ts_add_load(struct ts_call *call, struct ts_load *s, const struct ts_problem *p);

#endif
