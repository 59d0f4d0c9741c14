/* The state of the factor phase: eigenvalues and the first and last row of Q of each node. */
#ifndef TS_FACTORING_H
#define TS_FACTORING_H

#include "factor/structure.h"

/* Eigenvalues, their columns, and those columns' entries in the first and last row. */
struct ts_spectrum {
    double *value, *first, *last;
    int64_t *column;
};

/* For merges that need more rows of Q than the first and the last. The structure says which they
 * are, and a node how many. */
struct ts_carried {
    int64_t stride;
    double *table; /* by column */
    double *copy;  /* by pole */
    double **in, **out;
};

/* Every array has an entry for each row, and a node uses those of its own rows alone. */
struct ts_factoring {
    const struct ts_kernels *kernels;
    int64_t multipole_threshold;
    bool keep_records;
    bool values_only; /* not even the first row of Q is wanted */
    bool defers;      /* nothing reads the small subtrees before they are factored: see build.h */
    bool keeps_tails; /* of the vectors, far below rounding error, by deflating less */
    bool negated;     /* the matrix is minus the caller's */
    const struct ts_structure *structure;
    tristar_factorization *factorization;
    int64_t first_node; /* those before it come finished, from an older factorization */
    struct ts_scaled_matrix matrix;
    struct ts_spectrum sorted; /* of the nodes finished last, ascending */
    struct ts_spectrum staged; /* poles from the front, deflated columns from the back */
    struct ts_record scratch;  /* where records are made */
    struct ts_carried carried;
    double *weight;
    double *row_phase;    /* of a problem with links: P, which the leaves' vectors take on */
    double *column_phase; /* by column, for the merge that is turning it */
    double *bound_weight; /* in a pencil, for the bounds in `scratch` */
    double *scaled_value; /* if set, receives the eigenvalue of each column before unscaling */
    struct ts_block storage;
};

/* Allocates the arrays, and scales the matrix, of order 1 or more, into them. The members down to
 * `keeps_tails` are the caller's to set. */
tristar_status ts_factoring_create(struct ts_factoring *factoring,
                                   const struct ts_problem *problem);

/* Gives back the arrays, but not the factorization. */
void ts_factoring_free(struct ts_factoring *factoring);

/* Completes the factorization once its top node is finished. */
void ts_factoring_finish(const struct ts_factoring *factoring);

/* Returns the eigenvalues of a node to the caller's scale, if no merge lies above it. */
tristar_status ts_unscale(const struct ts_factoring *factoring, const struct ts_node *node);

static inline double *ts_carried_column(const struct ts_factoring *f, int64_t column)
{
    return f->carried.table + column * f->carried.stride;
}

/* A complex merge is a real one once each column is turned by the phase that makes its z real. For
 * the column in sorted place i, where the tear's vector v gives v^H q = x + iy, this notes that
 * phase and returns z. */
static inline double ts_take_phase(const struct ts_factoring *f, struct ts_node *node, int64_t i,
                                   double x, double y)
{
    node->turned = true;
    return ts_polar(x, -y, f->column_phase + 2 * f->sorted.column[i]);
}

static inline void ts_spectrum_copy(const struct ts_spectrum *to, int64_t i,
                                    const struct ts_spectrum *from, int64_t j)
{
    to->value[i] = from->value[j];
    to->first[i] = from->first[j];
    to->last[i] = from->last[j];
    to->column[i] = from->column[j];
}

#endif
