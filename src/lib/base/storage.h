/* How a caller's matrix is stored. The library and the drop-in both go by this. */
#ifndef TS_BASE_STORAGE_H
#define TS_BASE_STORAGE_H

#include "base/matrix.h"
#include "tristar.h"

/* A pencil has no data of its own. */
static inline bool ts_has_complex_data(const tristar_matrix *a)
{
    return a->structure == TRISTAR_HERMITIAN_TRIDIAGONAL ||
           a->structure == TRISTAR_HERMITIAN_PERIODIC ||
           a->structure == TRISTAR_HERMITIAN_LOWER_BAND ||
           a->structure == TRISTAR_HERMITIAN_UPPER_BAND ||
           a->structure == TRISTAR_HERMITIAN_PERIODIC_BAND;
}

static inline bool ts_is_upper_band(const tristar_matrix *a)
{
    return a->structure == TRISTAR_UPPER_BAND || a->structure == TRISTAR_HERMITIAN_UPPER_BAND;
}

/* Of a band with at least one column. The ldab of a single column may be anything. */
static inline struct ts_band ts_band_in(const tristar_matrix *a)
{
    const int imaginary = ts_has_complex_data(a);
    const int64_t parts = ts_parts(imaginary);
    const int64_t along = a->n > 1 ? parts * a->ldab : 0;
    if (ts_is_upper_band(a))
        return (struct ts_band){a->n,  a->kd,         a->ab + parts * a->kd,
                                along, along - parts, -imaginary};
    return (struct ts_band){a->n, a->kd, a->ab, along, parts, imaginary};
}

#endif
