/* The sizes at which one method takes over from another. The drop-in reads them too, since it must
 * choose before it loads the library. */
#ifndef TS_PLAN_LIMITS_H
#define TS_PLAN_LIMITS_H

#include <stdbool.h>
#include <stdint.h>

/* Tall panels are faster, but cores beyond this many have to share panels. */
enum { TS_LEAST_PANELS = 16 };

/* The most rows of a real form that a stream makes complex at once. More of them save calls of the
 * callback, and take memory. */
enum { TS_WIDENED_ROWS = 32 };

/* Rows that pass through no merge of this many roots are expanded, all of them. */
enum { TS_FILLING_LEAST_ROOTS = 128 };

/* Up to this order LAPACK's dstedc and dbdsdc use QR, which has relative accuracy, and Tristar must
 * do no worse. */
enum { TS_QR_ORDER = 25 };

/* The orders of unreduced blocks from which Tristar is faster than LAPACK. */
enum {
    TS_BEATS_STERF = 48,
    TS_BEATS_STEDC = 32,
    TS_BEATS_STEMR = 32,
    TS_BEATS_STEMR_SOME = 56,
    TS_BEATS_STEQR = 40,
    TS_BEATS_STEQR_Z = 64, /* with COMPZ = V */
    TS_BEATS_DQDS = 80,
};

/* The same against dsbevd's reduction, followed by the drop-in's dstedc or dsterf. */
static inline int ts_beats_sbevd(int64_t width, bool vectors)
{
    enum { NARROW = 2, WIDE = 100 };
    return width >= WIDE || (vectors && width <= NARROW) ? 160 : vectors ? 500 : 1000;
}

/* And against dsbgvd's, for the wider of A and B. */
static inline int ts_beats_sbgvd(int64_t width, bool vectors)
{
    enum { WIDE = 32 };
    return width >= WIDE ? 64 : width <= 1 ? (vectors ? 64 : 250) : vectors ? 400 : 1000;
}

#endif
