/* The routines that the library takes from OpenBLAS's LAPACK. Lengths of strings come last. */
#ifndef TS_BASE_LAPACK_H
#define TS_BASE_LAPACK_H

#include <cblas.h>
#include <stddef.h>
#include <stdint.h>

/* The program may have brought a LAPACK with 64-bit integers under the same names. Where the low
 * half of a number comes first, one of 64 bits that is not negative suits both kinds. */
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
typedef int64_t ts_lapack_int;
#else
typedef blasint ts_lapack_int;
#endif

void dsbtrd_(const char *vect, const char *uplo, const ts_lapack_int *n, const ts_lapack_int *kd,
             double *ab, const ts_lapack_int *ldab, double *d, double *e, double *q,
             const ts_lapack_int *ldq, double *work, ts_lapack_int *info, size_t vect_length,
             size_t uplo_length);
void dlarfg_(const ts_lapack_int *n, double *alpha, double *x, const ts_lapack_int *incx,
             double *tau);
void dsytrd_(const char *uplo, const ts_lapack_int *n, double *a, const ts_lapack_int *lda,
             double *d, double *e, double *tau, double *work, const ts_lapack_int *lwork,
             ts_lapack_int *info, size_t uplo_length);
void dormtr_(const char *side, const char *uplo, const char *trans, const ts_lapack_int *m,
             const ts_lapack_int *n, double *a, const ts_lapack_int *lda, const double *tau,
             double *c, const ts_lapack_int *ldc, double *work, const ts_lapack_int *lwork,
             ts_lapack_int *info, size_t side_length, size_t uplo_length, size_t trans_length);
void dpotrf_(const char *uplo, const ts_lapack_int *n, double *a, const ts_lapack_int *lda,
             ts_lapack_int *info, size_t uplo_length);
void dsygst_(const ts_lapack_int *itype, const char *uplo, const ts_lapack_int *n, double *a,
             const ts_lapack_int *lda, const double *b, const ts_lapack_int *ldb,
             ts_lapack_int *info, size_t uplo_length);
void dtrsm_(const char *side, const char *uplo, const char *transa, const char *diag,
            const ts_lapack_int *m, const ts_lapack_int *n, const double *alpha, const double *a,
            const ts_lapack_int *lda, double *b, const ts_lapack_int *ldb, size_t side_length,
            size_t uplo_length, size_t transa_length, size_t diag_length);
void dgemm_(const char *transa, const char *transb, const ts_lapack_int *m, const ts_lapack_int *n,
            const ts_lapack_int *k, const double *alpha, const double *a, const ts_lapack_int *lda,
            const double *b, const ts_lapack_int *ldb, const double *beta, double *c,
            const ts_lapack_int *ldc, size_t transa_length, size_t transb_length);

/* A complex number is two doubles, so these have the types of their real twins. */
__typeof__(dsbtrd_) zhbtrd_;
__typeof__(dlarfg_) zlarfg_;
__typeof__(dsytrd_) zhetrd_;
__typeof__(dormtr_) zunmtr_;
__typeof__(dpotrf_) zpotrf_;
__typeof__(dsygst_) zhegst_;
__typeof__(dtrsm_) ztrsm_;
__typeof__(dgemm_) zgemm_;

void dbdsqr_(const char *uplo, const ts_lapack_int *n, const ts_lapack_int *ncvt,
             const ts_lapack_int *nru, const ts_lapack_int *ncc, double *d, double *e, double *vt,
             const ts_lapack_int *ldvt, double *u, const ts_lapack_int *ldu, double *c,
             const ts_lapack_int *ldc, double *work, ts_lapack_int *info, size_t uplo_length);

#endif
