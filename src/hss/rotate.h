/* The rotations with which a merge begins. */
#ifndef TS_HSS_ROTATE_H
#define TS_HSS_ROTATE_H

#include "hss/generators.h"
#include "hss/outlet.h"

/* Deflated columns leave through the outlet, if there is one. */
void ts_rotate_columns(const struct ts_rotation *rotations, int64_t count, struct ts_panel *panel,
                       const struct ts_outlet *outlet);

#endif
