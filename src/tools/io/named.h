/* The layouts that flags, a header or the labels of rows give. */
#ifndef IO_NAMED_H
#define IO_NAMED_H

#include "io/reading.h"

/* By --columns or --rows. */
void offer_picked(const struct view *v);

/* Where the header names d and e. */
void offer_named(const struct view *v);

#endif
