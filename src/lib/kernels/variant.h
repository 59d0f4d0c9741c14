/* The kernels of the instruction set being compiled. kernels.h says what each does. */
#ifndef TS_VARIANT_H
#define TS_VARIANT_H

#include "kernels/kernels.h"
#include "kernels/vector.h"

#define DECLARE(name) __typeof__(*((struct ts_kernels *)0)->name) KERNEL(name)

DECLARE(product);
DECLARE(rotate);
DECLARE(turn);
DECLARE(stream);
DECLARE(fence);
DECLARE(transpose);
DECLARE(longest_fill);
DECLARE(fill);
DECLARE(cauchy);
DECLARE(sums);
DECLARE(linear_sums);
DECLARE(lowner);
DECLARE(exponentiate);
DECLARE(weigh_poles);
DECLARE(weigh_roots);
DECLARE(secular);
DECLARE(lagrange);
DECLARE(anterpolate);
DECLARE(translate);
DECLARE(series);
DECLARE(interpolate);
DECLARE(integrate);
DECLARE(srrsc);
DECLARE(project);
DECLARE(sturm);
DECLARE(gram);
DECLARE(ldl);
DECLARE(forward);
DECLARE(backward);
DECLARE(residual);
DECLARE(tile);
DECLARE(leaf);
DECLARE(singular_leaf);

#endif
