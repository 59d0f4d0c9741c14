/* A matrix as the tools hold it. */
#ifndef IO_MATRIX_H
#define IO_MATRIX_H

#include "io/fault.h"
#include "tristar.h"

enum { MAX_ORDER = 1000000000 };

/* Bits, so that a set of them is a number. A band is wider than 1, and a ring has 3 rows or more.
 */
enum structure {
    TRIDIAGONAL = 1,
    BANDED = 2,
    PERIODIC = 4,
    HERMITIAN = 8, /* complex and tridiagonal */
    BIDIAGONAL = 16,
    PENCIL = 32,
    UNSYMMETRIC = 64 /* and tridiagonal, with opposite entries of one sign */
};

struct matrix {
    enum structure structure;
    int64_t n;
    int64_t width,
        mass_width;   /* diagonals on each side of the main one; the same of a pencil's B */
    bool lower;       /* a bidiagonal matrix's e is below d */
    bool rectangular; /* and has n entries, so that there is one more row, or else column */
    bool is_complex;
    bool corners;   /* a band's or a pencil's diagonals go on into them, and n > 2 width */
    double dropped; /* the norm of the noise that was left out, over the largest entry */
    /* All the numbers, in one block. Those of a band are in LAPACK's lower storage, and so are
     * those of a pencil's A and then its B. */
    double *entries;
    tristar_matrix a, b; /* of a pencil */
    /* Of the others, n each. e[n-1] is a ring's entry (0, n-1), and 0 in another square. */
    double *d, *e;
    double *links;         /* a complex matrix's subdiagonal, whose moduli are e */
    double *below, *above; /* an unsymmetric matrix's off-diagonals, whose geometric means are e */
};

/* Refuses an order past the limit, or rows of that size which need more than `memory` bytes. */
bool order_fits(int64_t n, double row_bytes, double memory, struct fault *fault);

/* All zeros, in the shape that the members above `entries` give. Only bands and pencils need
 * widths. */
bool matrix_create(struct matrix *matrix, struct matrix shape, struct fault *fault);
void matrix_free(struct matrix *matrix);

int64_t matrix_entry_count(const struct matrix *matrix);

/* The doubles of a number. */
static inline int64_t matrix_parts(const struct matrix *matrix)
{
    return 1 + matrix->is_complex;
}

static inline bool matrix_has_corners(const struct matrix *matrix)
{
    return matrix->corners || matrix->structure == PERIODIC;
}

/* Sets entry ((j + k) mod n, j), but for a part that it has no room for. Not for a pencil. */
void matrix_set(const struct matrix *matrix, int64_t j, int64_t k, double real, double imaginary);

/* Of two symmetric or Hermitian matrices of one order. It is complex if either is. */
bool matrix_create_pencil(struct matrix *pencil, const struct matrix *a, const struct matrix *b,
                          struct fault *fault);

/* For the library. A Hermitian or unsymmetric tridiagonal matrix is the real symmetric one with the
 * same eigenvalues. A pencil's view points into `matrix`. */
tristar_matrix matrix_view(const struct matrix *matrix);

/* The matrix that has the eigenvectors too: the left ones, or else the right. */
tristar_matrix matrix_for_vectors(const struct matrix *matrix, bool left);

static inline int64_t matrix_rows(const struct matrix *m)
{
    return m->n + (m->rectangular && m->lower);
}

static inline int64_t matrix_columns(const struct matrix *m)
{
    return m->n + (m->rectangular && !m->lower);
}

/* Of a bidiagonal matrix, for the library. */
static inline tristar_triangle matrix_triangle(const struct matrix *m)
{
    if (m->rectangular)
        return m->lower ? TRISTAR_LOWER_TALL : TRISTAR_UPPER_WIDE;
    return m->lower ? TRISTAR_LOWER : TRISTAR_UPPER;
}

struct structure_text {
    char text[80];
};

/* As in "a band of width 3". */
struct structure_text structure_text(const struct matrix *matrix);

#endif
