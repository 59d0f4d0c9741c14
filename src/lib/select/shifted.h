/* A band or a pencil as its direct method holds it, and the factorizations of A - shift B.
 *
 * A complex one is held as the real one of twice the order that acts on real and imaginary parts.
 * That has the same solves, and each eigenvalue twice. */
#ifndef TS_SELECT_SHIFTED_H
#define TS_SELECT_SHIFTED_H

#include "base/memory.h"
#include "kernels/kernels.h"

/* No eigenvalue of the scaled pencil lies further out, unless B is singular but for rounding. */
#define TS_REACH 0x1p70

struct ts_shifted {
    /* The caller's to set. B is the identity if its width is 0. */
    const struct ts_kernels *kernels;
    struct ts_band a, b;

    int64_t parts, order;    /* of a number, and of the real pencil */
    int64_t padded;          /* the order, up to whole tiles */
    int exponent;            /* A is held times 2^-exponent */
    struct ts_pencil pencil; /* the real one */
    double least_scale;      /* of the rows; 0 if A is 0, or one scaling cannot hold them all */
    double bounds[2];        /* Gershgorin's, for A over the diagonal of B */

    int64_t loads;
    struct ts_survey *surveys; /* one for each load */
    struct ts_block storage;
};

/* These four make it ready, in this order. `s` starts zeroed, and the caller releases its storage.
 * Loads are independent parts of the rows. */
tristar_status ts_shifted_create(struct ts_shifted *s);
tristar_status ts_shifted_survey(void *shifted, struct ts_range loads);
void ts_shifted_scale(struct ts_shifted *s);
tristar_status ts_shifted_load(void *shifted, struct ts_range loads);

/* The inertia at a shift. Each pivot is moved to one side by more than its rounding errors. So
 * `count` is a bound: the eigenvalues below the shift are at least that many if side is 1, and at
 * most that many if it is -1. */
struct ts_probe {
    double shift;
    int side;
    int64_t count;
    double log_determinant; /* to base 2; NaN if the factorization overflowed */
};

/* By this share of its row's growth. */
double ts_probe_margin(const struct ts_shifted *s);

/* For as many probes as there are lanes, or fewer. */
tristar_status ts_shifted_probe(const struct ts_shifted *s, int64_t count, struct ts_probe *probes);

/* x <- x - (A - shift B)^-1 r, in each lane. It overwrites r, and sets grown = x^T diag(growth) x.
 */
struct ts_correction {
    const double *shift;
    double *x, *r, *grown;
};

tristar_status ts_shifted_correct(const struct ts_shifted *s, const struct ts_correction *c);

#endif
