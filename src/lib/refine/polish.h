/* The eigenpairs of a matrix of up to TS_QR_ORDER rows, refined in extended precision. */
#ifndef TS_REFINE_POLISH_H
#define TS_REFINE_POLISH_H

#include "base/matrix.h"
#include "plan/limits.h"

/* w and the columns of q, n apart, are accurate to a few units of the norm. q may be NULL. */
void ts_polish(const struct ts_tridiagonal *given, double *w, double *q);

#endif
