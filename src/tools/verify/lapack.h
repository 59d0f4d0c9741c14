/* The LAPACK routines that serve as baselines and as independent truth. The trailing arguments are
 * Fortran's string lengths. */
#ifndef VERIFY_LAPACK_H
#define VERIFY_LAPACK_H

#include <stddef.h>

void dstedc_(const char *compz, const int *n, double *d, double *e, double *z, const int *ldz,
             double *work, const int *lwork, int *iwork, const int *liwork, int *info, size_t);

void dstemr_(const char *jobz, const char *range, const int *n, double *d, double *e,
             const double *vl, const double *vu, const int *il, const int *iu, int *m, double *w,
             double *z, const int *ldz, const int *nzc, int *isuppz, int *tryrac, double *work,
             const int *lwork, int *iwork, const int *liwork, int *info, size_t, size_t);

void dsterf_(const int *n, double *d, double *e, int *info);

void dstebz_(const char *range, const char *order, const int *n, const double *vl, const double *vu,
             const int *il, const int *iu, const double *abstol, const double *d, const double *e,
             int *m, int *nsplit, double *w, int *iblock, int *isplit, double *work, int *iwork,
             int *info, size_t, size_t);

void dstein_(const int *n, const double *d, const double *e, const int *m, const double *w,
             const int *iblock, const int *isplit, double *z, const int *ldz, double *work,
             int *iwork, int *ifail, int *info);

void dsbevd_(const char *jobz, const char *uplo, const int *n, const int *kd, double *ab,
             const int *ldab, double *w, double *z, const int *ldz, double *work, const int *lwork,
             int *iwork, const int *liwork, int *info, size_t, size_t);

void dsyevd_(const char *jobz, const char *uplo, const int *n, double *a, const int *lda, double *w,
             double *work, const int *lwork, int *iwork, const int *liwork, int *info, size_t,
             size_t);

void dsbgvd_(const char *jobz, const char *uplo, const int *n, const int *ka, const int *kb,
             double *ab, const int *ldab, double *bb, const int *ldbb, double *w, double *z,
             const int *ldz, double *work, const int *lwork, int *iwork, const int *liwork,
             int *info, size_t, size_t);

void dsygvd_(const int *itype, const char *jobz, const char *uplo, const int *n, double *a,
             const int *lda, double *b, const int *ldb, double *w, double *work, const int *lwork,
             int *iwork, const int *liwork, int *info, size_t, size_t);

/* A complex number is two doubles. */
void zhbevd_(const char *jobz, const char *uplo, const int *n, const int *kd, double *ab,
             const int *ldab, double *w, double *z, const int *ldz, double *work, const int *lwork,
             double *rwork, const int *lrwork, int *iwork, const int *liwork, int *info, size_t,
             size_t);

void zheevd_(const char *jobz, const char *uplo, const int *n, double *a, const int *lda, double *w,
             double *work, const int *lwork, double *rwork, const int *lrwork, int *iwork,
             const int *liwork, int *info, size_t, size_t);

void zhbgvd_(const char *jobz, const char *uplo, const int *n, const int *ka, const int *kb,
             double *ab, const int *ldab, double *bb, const int *ldbb, double *w, double *z,
             const int *ldz, double *work, const int *lwork, double *rwork, const int *lrwork,
             int *iwork, const int *liwork, int *info, size_t, size_t);

void zhegvd_(const int *itype, const char *jobz, const char *uplo, const int *n, double *a,
             const int *lda, double *b, const int *ldb, double *w, double *work, const int *lwork,
             double *rwork, const int *lrwork, int *iwork, const int *liwork, int *info, size_t,
             size_t);

void dbdsdc_(const char *uplo, const char *compq, const int *n, double *d, double *e, double *u,
             const int *ldu, double *vt, const int *ldvt, double *q, int *iq, double *work,
             int *iwork, int *info, size_t, size_t);

void dlasq1_(const int *n, double *d, double *e, double *work, int *info);

void dgesvd_(const char *jobu, const char *jobvt, const int *m, const int *n, double *a,
             const int *lda, double *s, double *u, const int *ldu, double *vt, const int *ldvt,
             double *work, const int *lwork, int *info, size_t, size_t);

#endif
