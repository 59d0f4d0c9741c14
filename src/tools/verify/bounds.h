/* What a check allows for a matrix. For a pencil that depends on B's condition. */
#ifndef VERIFY_BOUNDS_H
#define VERIFY_BOUNDS_H

#include "verify/accuracy.h"

struct bounds {
    struct accuracy vectors;
    double values;    /* as inertia_errors measures them */
    double condition; /* of B with its diagonal scaled to 1, from above; else 1 */
};

/* Returns false when memory runs out. */
bool bounds_find(const tristar_matrix *a, bool adc2, struct bounds *bounds);

#endif
