/* The numbers of a band. The files that tear it and solve its leaves are written once, on
 * ts_scalar, and compiled twice: with TS_COMPLEX for Hermitian bands. All that follows a leaf is
 * real. */
#ifndef TS_BASE_SCALAR_H
#define TS_BASE_SCALAR_H

#include "base/matrix.h"

#ifdef TS_COMPLEX

#include <complex.h>

typedef double complex ts_scalar;
typedef long double complex ts_long_scalar;
enum { TS_PARTS = 2 };

/* After a declaration: the complex version's symbol is name_complex. */
#define TS_PER_SCALAR(name) __asm__(#name "_complex")

static inline ts_scalar ts_scalar_of(double real, double imaginary)
{
    return (union {
               double parts[2];
               ts_scalar number;
           }){{real, imaginary}}
        .number;
}

static inline double ts_part(ts_scalar x, int part)
{
    return part ? cimag(x) : creal(x);
}

static inline ts_scalar ts_conj(ts_scalar x)
{
    return conj(x);
}

static inline double ts_square(ts_scalar x)
{
    return creal(x) * creal(x) + cimag(x) * cimag(x);
}

/* Returns the real r with x = r phase. */
static inline double ts_unphase(ts_scalar x, ts_scalar *phase)
{
    double parts[2];
    const double modulus = ts_polar(creal(x), cimag(x), parts);
    *phase = ts_scalar_of(parts[0], parts[1]);
    return modulus;
}

#else

typedef double ts_scalar;
typedef long double ts_long_scalar;
enum { TS_PARTS = 1 };

#define TS_PER_SCALAR(name)

static inline ts_scalar ts_scalar_of(double real, double imaginary)
{
    (void)imaginary;
    return real;
}

static inline double ts_part(ts_scalar x, int part)
{
    return part ? 0 : x;
}

static inline ts_scalar ts_conj(ts_scalar x)
{
    return x;
}

static inline double ts_square(ts_scalar x)
{
    return x * x;
}

static inline double ts_unphase(ts_scalar x, ts_scalar *phase)
{
    *phase = 1;
    return x;
}

#endif

static inline double ts_real(ts_scalar x)
{
    return ts_part(x, 0);
}

/* As ts_band_magnitude. */
static inline double ts_magnitude(ts_scalar x)
{
    return ts_larger(fabs(ts_part(x, TS_PARTS - 1)), fabs(ts_real(x)));
}

static inline ts_scalar ts_band_scalar(const struct ts_band *band, int64_t j, int64_t k)
{
    return ts_scalar_of(ts_band_entry(band, j, k), ts_band_imaginary(band, j, k));
}

#endif
