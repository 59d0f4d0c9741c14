/* A few vectors pushed through Q or Q^T by multipole sums, from the merge records alone. */
#ifndef TS_MULTIVECTOR_H
#define TS_MULTIVECTOR_H

#include "base/matrix.h"
#include "tree/factorization.h"

enum { TS_TALLEST_MULTIVECTOR = 64 };

/* Y = Q X or Q^T X for n-by-count matrices. */
struct ts_application {
    bool transposed;
    bool conjugated; /* Q's entries, if they are complex */
    int64_t count;
    struct ts_matrix x, y;
    int64_t omitted_rows; /* at the end of Y */
    /* Without x.data, column j of X is the unit vector units[j], or first_unit + j. */
    const int64_t *units;
    int64_t first_unit;

    const struct ts_kernels *kernels;
    const tristar_factorization *factorization;
    int64_t multipole_threshold;
    int64_t real_count; /* the parts of a complex vector count as two, side by side */
    int64_t height;     /* real vectors in a multivector: 1, 2 or a multiple of TS_ROW_GROUP */
};

/* Entry i of all its vectors is the column at column[i]. The columns of a thin one, of one
 * vector or two, stay in their places in `storage`, with twice as much scratch behind them. */
struct ts_multivector {
    const struct ts_application *application;
    double **column, **spare, **list;
    double *unit; /* of each vector, which is scaled to about 1 so that no sum overflows */
    struct ts_block storage;
};

tristar_status ts_multivector_create(struct ts_multivector *multivector,
                                     const struct ts_application *application);

/* Real vectors from `first` on. */
void ts_multivector_load(const struct ts_multivector *multivector, int64_t first);
void ts_multivector_store(const struct ts_multivector *multivector, int64_t first);

/* Pushes the multivector through the nodes from `lowest` to `top`: upwards for Q^T, downwards for
 * Q. Disjoint subtrees may be worked on at once. */
tristar_status ts_multivector_push(const struct ts_multivector *multivector, int64_t lowest,
                                   int64_t top);

#endif
