/* The layouts that an input's vectors may have. */
#ifndef IO_LAYOUTS_H
#define IO_LAYOUTS_H

#include "io/reading.h"

/* Each one that the flags and the names allow proposes its readings. */
void offer_layouts(struct view v);

#endif
