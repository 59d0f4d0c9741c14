/* The construction of an HSS form, node by node from its leaves. */
#ifndef TS_HSS_CONSTRUCT_H
#define TS_HSS_CONSTRUCT_H

#include "hss/form.h"

/* The number of levels below the top, or 0 if the merge should stay dense. */
int64_t ts_hss_levels(const struct ts_settings *settings, int64_t count);

/* Lays out the tree, given the members down to `levels`. */
tristar_status ts_hss_plan(struct ts_hss *form);

/* Builds a node's bases, once its children are built. */
tristar_status ts_hss_build_node(struct ts_hss *form, int64_t node);

/* Frees what only the construction needs; building the top node does so too. */
void ts_hss_end_construction(struct ts_hss *form);

#endif
