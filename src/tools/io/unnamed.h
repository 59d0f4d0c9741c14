/* The readings that a table's shape allows, where nothing names d and e. */
#ifndef IO_UNNAMED_H
#define IO_UNNAMED_H

#include "io/view.h"

void offer_unnamed(struct view *v);

#endif
