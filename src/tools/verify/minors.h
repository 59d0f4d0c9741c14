/* Counts of the eigenvalues of a band, a ring or a pencil, by the signs of the leading minors in
 * extended precision. The rows and columns of a pencil are scaled so that B's diagonal is 1. A
 * complex matrix is eliminated as the real one of its blocks, which has each eigenvalue twice. */
#ifndef VERIFY_MINORS_H
#define VERIFY_MINORS_H

#include "verify/symmetric.h"

struct counter {
    const tristar_matrix *a;
    int64_t parts, width; /* the latter is that of the real band that is eliminated */
    double norm, scale;   /* the norm is that of A times the scale */
    double b_norm;        /* 0 without a pencil. A pencil's norms are its largest row sums. */
    long double *units;   /* that scale a pencil, or NULL */
    long double *entries;
    long double **rows; /* the latest of the triangular factor, each from its diagonal on */
    /* For small values, the scales of the rows, and room for as many factors. Else NULL. */
    double *scales;
    long double *factors;
};

int64_t counter_width(const tristar_matrix *a);

/* Returns false when memory runs out. Whatever it returns, call counter_free. */
bool counter_create(struct counter *c, const tristar_matrix *a);
void counter_free(struct counter *c);

/* Of an entry of scale * A, in the order and with the units that the counts use. */
long double counter_modulus(const struct counter *c, int64_t i, int64_t j);

/* The negative eigenvalues of scale * A - x B - margin * diag(scales), where no scales are ones. */
int64_t count_below(const struct counter *c, long double x, long double margin);

/* Of a pencil: the negative eigenvalues of B - margin, and log |det(B + weight A)|. */
int64_t count_mass_below(const struct counter *c, double margin);
long double counter_log_determinant(const struct counter *c, double weight);

#endif
