/* The built-in families of tridiagonal matrices. */
#ifndef VERIFY_FAMILIES_H
#define VERIFY_FAMILIES_H

#include <stdbool.h>
#include <stdint.h>

/* The name of family `index`, or NULL past the last one. */
const char *family_name(int index);

/* Fills d and e, both of length n, with e[n-1] = 0. Only "random" reads the seed. Returns false if
 * there is no such family. */
bool family_generate(const char *name, int64_t n, uint64_t seed, double *d, double *e);

/* The next number of a seeded sequence, uniform in (-1, 1). */
double random_uniform(uint64_t *state);

#endif
