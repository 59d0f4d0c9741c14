/* The matrix among the members of an archive. */
#ifndef IO_MEMBERS_H
#define IO_MEMBERS_H

#include "io/archive.h"
#include "io/matrix.h"
#include "io/table.h"

/* The member to read by itself: the one asked for, the only one, or the matrix of a SuiteSparse
 * archive. NULL if there is none. */
const struct member *single_member(const struct members *members);

/* From several: a SciPy sparse matrix, or the diagonals as arrays or files of their own. */
bool read_members(const struct members *members, struct matrix *matrix);

/* Whether it is an array or text, with one row or column of numbers. */
bool load_vector_table(struct source *source, struct table *table);

#endif
