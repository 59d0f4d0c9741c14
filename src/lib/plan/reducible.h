/* What LAPACK's reduction to tridiagonal form would cost a band in accuracy. The library, the
 * drop-in and the tool all go by this. */
#ifndef TS_PLAN_REDUCIBLE_H
#define TS_PLAN_REDUCIBLE_H

#include "base/matrix.h"

/* Chains promise relative accuracy up to this width. */
enum { TS_PROMISED_WIDTH = 16 };

/* Whether chains must solve it, since a reduction would lose digits of its small eigenvalues: up to
 * the ratio of the rows' scales. A band that may be definite has none to spare. Chains take the
 * square of the width, so a wider band may lose four digits, and one that is all but dense has no
 * other way. A pencil's rows count over the diagonal of its `mass`, unless that has width 0. */
static inline bool ts_pencil_is_graded(const struct ts_band *band, const struct ts_band *mass)
{
    enum {
        DEFINITE_SPAN = 2,
        NARROW_SPAN = 16,
        WIDE_SPAN = 10000,
        DENSE_WIDTH = 128,
        DENSE_ROWS = 16
    };
    const int64_t width = ts_max(band->width, mass->width);
    if (width > DENSE_WIDTH && band->n < DENSE_ROWS * width)
        return false;
    double least = INFINITY;
    double largest = 0;
    bool one_sign = true;
    for (int64_t i = 0; i < band->n; i++) {
        one_sign &= (ts_band_entry(band, i, 0) > 0) == (ts_band_entry(band, 0, 0) > 0) &&
                    ts_band_entry(band, i, 0) != 0;
        const double scale =
            ts_band_row_scale(band, i) / (mass->width > 0 ? ts_band_entry(mass, i, 0) : 1);
        least = scale > 0 ? ts_smaller(least, scale) : least;
        largest = ts_larger(largest, scale);
    }
    const int span = width > TS_PROMISED_WIDTH ? WIDE_SPAN : one_sign ? DEFINITE_SPAN : NARROW_SPAN;
    return largest / span > least;
}

static inline bool ts_band_is_graded(const struct ts_band *band)
{
    return ts_pencil_is_graded(band, &(struct ts_band){0});
}

/* Whether a want of memory may force a reduction: it is at worst a little slower than chains. */
static inline bool ts_band_may_be_forced(const struct ts_band *band)
{
    enum { ROWS_FOR_A_DIAGONAL = 100 };
    return band->n < ROWS_FOR_A_DIAGONAL * band->width && !ts_band_is_graded(band);
}

/* Whether dsbtrd keeps the bounds. Its errors reach 1e-14 of the norm at n = 1000. Where the outer
 * diagonal is weak its angles are tiny, their cosines all round up, and each such row adds up to
 * 2e-16. */
static inline bool ts_band_may_be_rotated(const struct ts_band *band)
{
    enum { LARGEST_ORDER = 1000, MOST_WEAK_ROWS = 64, WEAK = 100 };
    if (band->n <= MOST_WEAK_ROWS || band->n > LARGEST_ORDER)
        return band->n <= MOST_WEAK_ROWS;
    int64_t weak_rows = 0;
    for (int64_t j = 0; j + band->width < band->n; j++) {
        double largest = 0;
        for (int64_t k = 0; k < band->width; k++)
            largest = ts_larger(largest, ts_band_magnitude(band, j, k));
        weak_rows += ts_band_magnitude(band, j, band->width) < largest / WEAK;
    }
    return weak_rows <= MOST_WEAK_ROWS;
}

/* Whether reflections keep the bounds. On a band that is nearly diagonal, their errors reach
 * 1.8e-14 of the norm at this limit. */
static inline bool ts_band_may_be_reflected(const struct ts_band *band)
{
    enum { ROWS_FOR_A_DIAGONAL = 100 };
    return band->width > TS_PROMISED_WIDTH && band->n <= ROWS_FOR_A_DIAGONAL * band->width;
}

#endif
