/* The expand phase: which rows are wanted, how they fall into panels, and where they go. */
#ifndef TS_EXPANSION_H
#define TS_EXPANSION_H

#include "base/matrix.h"
#include "expand/filling.h"
#include "hss/form.h"

/* What is wanted of Q, and where it goes. */
struct ts_target {
    int64_t count;       /* rows of the result */
    const int64_t *rows; /* their rows of Q, ascending; NULL for the first `count` */
    bool accumulates;    /* the rows are instead those of `matrix`, times Q */
    /* Its columns are `columns` of Q, or if that is NULL those from `first_column` on. */
    int64_t column_count, first_column;
    const int64_t *columns;
    struct ts_matrix matrix;
    tristar_panel_fn consume; /* if set, takes the panels in place of `matrix` */
    void *user;
};

struct ts_expansion {
    struct ts_target target;
    _Atomic bool huge; /* some rows of Z could overflow on the way, so all are scaled down for it */
    const struct ts_kernels *kernels;
    const tristar_factorization *factorization;
    const double *row_factor; /* the factorization's, unless the rows are only a step on the way */
    struct ts_hss **forms;    /* by node; NULL for a dense merge */
    double **flat;            /* by node, in Z Q: see flat.h */
    int64_t dense_size;       /* no subtree of this size has a form */
    struct ts_filling filling;
    int64_t panel_height; /* the most expanded rows of a panel, and the most rows of a callback */
    int64_t tallest;      /* the most expanded rows that a panel has in fact */
    const int64_t *order, *position; /* as the factorization's, for the result's columns */
    int64_t *own_order;
    int64_t panel_count;
    int64_t *bounds; /* panel p has the result's rows [bounds[p], bounds[p + 1]) */
};

static inline bool ts_wants_all_columns(const struct ts_expansion *x)
{
    return x->target.column_count == x->factorization->n;
}

/* The rows of a panel's table for each row of the result. */
static inline int64_t ts_row_parts(const struct ts_expansion *x)
{
    return ts_parts(x->factorization->is_complex);
}

/* The rows of one panel. */
struct ts_panel_rows {
    struct ts_range range; /* of the result */
    int64_t height;        /* how many of them are expanded */
    int64_t *expanded;     /* those rows, if others are filled; room for panel_height */
};

static inline bool ts_rows_are_filled(const struct ts_panel_rows *rows)
{
    return rows->height < rows->range.end - rows->range.first;
}

/* How many of the expanded rows lie before a row of the result. */
static inline int64_t ts_rows_place(const struct ts_panel_rows *rows, int64_t row)
{
    return ts_rows_are_filled(rows) ? ts_lower_bound(rows->expanded, rows->height, row)
                                    : ts_clamp(row - rows->range.first, 0, rows->height);
}

/* Cuts the result into panels, along the DC tree where that saves work. */
tristar_status ts_expansion_partition(struct ts_expansion *x);

/* Once the factorization is complete: finds the columns, and cuts again the panels that will fill
 * no rows. */
tristar_status ts_expansion_settle(struct ts_expansion *x);

void ts_expansion_free(struct ts_expansion *x);

void ts_expansion_rows(const struct ts_expansion *x, int64_t panel, struct ts_panel_rows *rows);

/* The panel's expanded rows that come from a node, by their places. */
struct ts_range ts_rows_from(const struct ts_expansion *x, const struct ts_panel_rows *rows,
                             const struct ts_node *node);

/* The first row of the result that is row `row` of Q or later. */
int64_t ts_expansion_locate(const struct ts_expansion *x, int64_t row);

/* The children of a node that the result's rows `range` come from; 0 for neither. */
unsigned ts_expansion_side(const struct ts_expansion *x, const struct ts_node *node,
                           struct ts_range range);

/* The sides of a merge that some panel needs, as in struct ts_hss. The parts of a panel that is cut
 * again make do with its side. */
unsigned ts_expansion_sides(const struct ts_expansion *x, const struct ts_node *node);

#endif
