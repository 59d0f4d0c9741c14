/* The routines that the library takes from OpenBLAS's LAPACK. Lengths of strings come last. */
#ifndef TS_BASE_LAPACK_H
#define TS_BASE_LAPACK_H

#include <cblas.h>
#include <stddef.h>

void dsbtrd_(const char *vect, const char *uplo, const blasint *n, const blasint *kd, double *ab,
             const blasint *ldab, double *d, double *e, double *q, const blasint *ldq, double *work,
             blasint *info, size_t vect_length, size_t uplo_length);
void dsytrd_(const char *uplo, const blasint *n, double *a, const blasint *lda, double *d,
             double *e, double *tau, double *work, const blasint *lwork, blasint *info,
             size_t uplo_length);
void dormtr_(const char *side, const char *uplo, const char *trans, const blasint *m,
             const blasint *n, double *a, const blasint *lda, const double *tau, double *c,
             const blasint *ldc, double *work, const blasint *lwork, blasint *info,
             size_t side_length, size_t uplo_length, size_t trans_length);
void dlasq1_(const blasint *n, double *d, double *e, double *work, blasint *info);

#endif
