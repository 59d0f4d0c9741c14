/* The built-in families of matrices. */
#ifndef VERIFY_FAMILIES_H
#define VERIFY_FAMILIES_H

#include <stdbool.h>
#include <stdint.h>

/* The name of tridiagonal family `index`, or NULL past the last one. */
const char *family_name(int index);

/* Fills d and e, both of length n, with e[n-1] = 0. Only "random" reads the seed. Returns false if
 * there is no such family. */
bool family_generate(const char *name, int64_t n, uint64_t seed, double *d, double *e);

/* Entry (i, j), counted from 0 and `distance` places off the diagonal, of the families of bands, of
 * rings and of bidiagonal matrices, wherever their shape has one. The entries settle down along the
 * diagonals, so that eigenvectors spread over all rows and little deflates, and they never repeat.
 */
double family_entry(int64_t i, int64_t j, int64_t distance);

/* The same for the B of a pencil of that width. Half of the identity and a triangular window, which
 * is semidefinite, keep its condition below width + 3. */
double family_mass(int64_t i, int64_t j, int64_t width);

/* The angle of an entry `distance` places below the diagonal, in the complex families. That of A is
 * 1 on every diagonal, so that no phases of the rows make a band or a ring real. B is real but for
 * such phases, and so keeps its condition. */
double family_angle(int64_t distance, bool mass);

/* The five-point stencil of fourth order for minus the second derivative, times 12 h^2. */
double family_stencil(int64_t distance);

/* The next number of a seeded sequence, uniform in (-1, 1). */
double random_uniform(uint64_t *state);

/* The paper's Legendre and Laguerre matrices lack the first row of their Jacobi matrices. This
 * gives those of order n in their place, and leaves the other families as they are. */
void family_complete_rule(const char *name, int64_t n, double *d, double *e);

#endif
