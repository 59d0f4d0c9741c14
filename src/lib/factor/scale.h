/* The caller's matrix, in the range that the solver assumes. */
#ifndef TS_SCALE_H
#define TS_SCALE_H

#include "base/matrix.h"
#include "tristar.h"

#include <float.h>
#include <math.h>

/* Beside a norm of about 1, smaller scales count as this. */
#define TS_LEAST_SCALE 0x1p-660

double ts_largest_magnitude(int64_t count, const double *array);

/* to = sign * from * 2^-exponent */
void ts_scale(int64_t count, const double *from, double sign, int exponent, double *to);

/* Multiplies an eigenvalue by 2^exponent, or fails with its size and sign if that is out of range.
 */
tristar_status ts_unscale_value(double *value, int exponent, bool negated);

/* The middle of a diagonal that lies within a factor of two, where subtracting it is exact, or else
 * 0. `spread` is half its range. */
double ts_exact_shift(int64_t n, const double *d, double *spread);

/* The scale of each row: about the least numbers, from `least` on, for which |d_i| <= scale_i and
 * e_i^2 <= scale_i scale_{i+1}. The solver's backward errors are relative to them. */
void ts_row_scales(int64_t n, const double *d, const double *e, double least, double *scale);

/* Whether T splits at e, between two diagonal entries. */
static inline bool ts_link_is_negligible(double e, double above, double below)
{
    const double unit = DBL_EPSILON / 2;
    return fabs(e) <= unit * ts_larger(fabs(above), fabs(below)) &&
           fabs(e) <= unit * sqrt(fabs(above)) * sqrt(fabs(below));
}

/* The power of two of a band's largest entry. */
int ts_band_exponent(const struct ts_band *band);

/* The n phases P that make the complex subdiagonal e that of P T P^H, with its moduli in T. */
void ts_find_phases(int64_t n, const double *e, double *phases);

#endif
