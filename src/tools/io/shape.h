/* A table's matrix, from all the readings of each row at which its numbers may start. */
#ifndef IO_SHAPE_H
#define IO_SHAPE_H

#include "io/matrix.h"
#include "io/table.h"

/* Of order 0. */
bool empty_matrix(const struct source *source, struct matrix *matrix);

bool read_table(const struct table *table, struct matrix *matrix);

/* From a table that holds d alone, and one that holds e. */
bool read_two_tables(const struct table *d, const struct table *e, struct matrix *matrix);

#endif
