/* The tasks that build an HSS form. */
#ifndef TS_CODELETS_CONSTRUCT_H
#define TS_CODELETS_CONSTRUCT_H

#include "hss/form.h"
#include "runtime/flow.h"

tristar_status ts_insert_hss_plan(struct ts_flow *flow, struct ts_hss *form,
                                  struct ts_handle *record, struct ts_handle *planned);

/* The moments of the random vectors at the poles, or at the roots. */
tristar_status ts_insert_sample(struct ts_flow *flow, struct ts_hss *form, bool at_poles,
                                struct ts_handle *planned, struct ts_handle *moments);

/* `inputs` may hold NULLs. */
tristar_status ts_insert_hss_node(struct ts_flow *flow, struct ts_hss *form, int64_t node,
                                  struct ts_handle *const inputs[2], struct ts_handle *bases,
                                  struct ts_continuation then);

#endif
