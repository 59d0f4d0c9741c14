/* The turns and rotations with which a merge begins. */
#ifndef TS_ROTATE_H
#define TS_ROTATE_H

#include "expand/output.h"
#include "tree/generators.h"

void ts_turn_columns(const struct ts_column_turn *turns, int64_t count,
                     const struct ts_columns *table);

/* Deflated columns leave through the output, if there is one. */
void ts_rotate_columns(const struct ts_rotation *rotations, int64_t count, struct ts_columns *table,
                       const struct ts_output *output);

#endif
