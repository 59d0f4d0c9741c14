/* Probes of Q^T Q - I, which see all its entries in O(n^2). The vectors are dealt to the probes in
 * turn, and a probe is the sum of its vectors with random weights near 1 or -1. So each entry of
 * Q^T Q is a term of one product of a probe with a vector, and a run of neighbours falls into
 * different ones. Small entries add up there: a large product makes a vector suspect, not wrong. */
#ifndef VERIFY_PROBE_H
#define VERIFY_PROBE_H

#include <stdbool.h>
#include <stdint.h>

enum { PROBES = 32 };

/* Of vector j, in probe j % PROBES. */
double probe_weight(int64_t j);

struct probe_products {
    int64_t count;          /* of vectors */
    const double *products; /* of probe p with vector j, at [p * count + j] */
    const double *lengths;  /* squared, of each vector */
    bool is_complex;        /* so that a product is two doubles */
};

/* Roughly the largest entry off the diagonal in column j of Q^T Q. */
double probe_estimate(const struct probe_products *p, int64_t j);

/* Lists the `wanted` columns with the largest estimates. Returns false when memory runs out. */
bool probe_suspects(const struct probe_products *p, int64_t wanted, int64_t *columns);

/* The larger of the two, or NaN if either is. */
static inline double worse(double a, double b)
{
    return a > b || a != a ? a : b;
}

#endif
