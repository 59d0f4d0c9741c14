/* The eigenpairs of a tiny matrix, refined in extended precision. At these orders LAPACK uses QR,
 * which often gets small eigenvalues and small entries right, and Tristar must do no worse. */
#ifndef TS_REFINE_POLISH_H
#define TS_REFINE_POLISH_H

#include "base/matrix.h"

enum { TS_POLISHED_ORDER = 25 };

/* w and the columns of q, n apart, are accurate to a few units of the norm. q may be NULL. */
void ts_polish(const struct ts_tridiagonal *given, double *w, double *q);

#endif
