/* The task that applies a factorization to vectors. */
#ifndef TS_CODELETS_APPLY_H
#define TS_CODELETS_APPLY_H

#include "apply/multivector.h"
#include "runtime/flow.h"

enum ts_apply_action { TS_APPLY_LOAD, TS_APPLY_PUSH, TS_APPLY_STORE };

/* The multivector starts at vector `first`. A step without one does nothing. */
struct ts_apply_step {
    enum ts_apply_action action;
    const struct ts_multivector *multivector;
    int64_t first;
    int64_t lowest, top; /* the nodes to push through */
};

/* `parts` are the handles of the subtrees that it works on; unused ones are NULL. */
tristar_status ts_insert_apply(struct ts_flow *flow, const struct ts_apply_step *step,
                               struct ts_handle *const parts[3], struct ts_continuation then);

#endif
