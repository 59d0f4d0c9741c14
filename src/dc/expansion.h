/* The expand phase: which rows are wanted, how they fall into panels, and where they go. */
#ifndef TS_EXPANSION_H
#define TS_EXPANSION_H

#include "dc/factorization.h"
#include "hss/form.h"

/* Entry (i, j) is at data[i * ld + j] if row_major, else at data[i + j * ld]. */
struct ts_matrix {
    double *data;
    int64_t ld;
    bool row_major;
};

static inline double *ts_matrix_at(const struct ts_matrix *matrix, int64_t i, int64_t j)
{
    return matrix->data + (matrix->row_major ? i * matrix->ld + j : i + j * matrix->ld);
}

struct ts_expansion {
    int64_t count;       /* rows of the result */
    const int64_t *rows; /* their rows of Q, ascending; NULL for the first `count` */
    bool update;         /* the rows are instead those of `matrix`, times Q */
    struct ts_matrix matrix;
    tristar_panel_fn consume; /* if set, takes the panels in place of `matrix` */
    void *user;

    const struct ts_kernels *kernels;
    const tristar_factorization *factorization;
    struct ts_hss **forms; /* by node; NULL for a dense merge */
    int64_t dense_size;    /* no subtree of this size has a form */
    int64_t panel_height;
    int64_t panel_count;
    int64_t *bounds; /* panel p has the result's rows [bounds[p], bounds[p + 1]) */
};

/* Cuts the result into panels, along the DC tree where that saves work. The caller frees `bounds`.
 */
tristar_status ts_expansion_partition(struct ts_expansion *x);

/* The first row of the result that is row `row` of Q or later. */
int64_t ts_expansion_locate(const struct ts_expansion *x, int64_t row);

/* The children of a node that the result's rows `range` come from; 0 for neither. */
unsigned ts_expansion_side(const struct ts_expansion *x, const struct ts_node *node,
                           struct ts_range range);

/* The sides of a merge that some panel needs, as in struct ts_hss. */
unsigned ts_expansion_sides(const struct ts_expansion *x, const struct ts_node *node);

#endif
