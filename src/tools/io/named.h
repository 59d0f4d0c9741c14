/* The readings that flags, a header or the labels of rows give. */
#ifndef IO_NAMED_H
#define IO_NAMED_H

#include "io/view.h"

/* By --columns or --rows. */
void offer_picked(struct view *v);

/* Returns false if nothing names d and e. */
bool offer_by_names(struct view *v);

#endif
