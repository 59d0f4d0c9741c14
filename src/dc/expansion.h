/* The expand phase: which rows are wanted, how they fall into panels, and where they go. */
#ifndef TS_EXPANSION_H
#define TS_EXPANSION_H

#include "dc/gaps.h"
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
    struct ts_gaps gaps;
    int64_t panel_height; /* the most expanded rows of a panel, and the most rows of a slice */
    int64_t panel_count;
    int64_t *bounds; /* panel p has the result's rows [bounds[p], bounds[p + 1]) */
};

/* The rows of one panel. */
struct ts_strip {
    struct ts_range range; /* of the result */
    int64_t height;        /* how many of them are expanded */
    int64_t *expanded;     /* those rows, if there are gaps; room for panel_height */
};

static inline bool ts_strip_has_gaps(const struct ts_strip *strip)
{
    return strip->height < strip->range.end - strip->range.first;
}

/* How many of the expanded rows lie before a row of the result. */
static inline int64_t ts_strip_place(const struct ts_strip *strip, int64_t row)
{
    return ts_strip_has_gaps(strip) ? ts_lower_bound(strip->expanded, strip->height, row)
                                    : ts_clamp(row - strip->range.first, 0, strip->height);
}

/* Cuts the result into panels, along the DC tree where that saves work. The caller frees `bounds`.
 */
tristar_status ts_expansion_partition(struct ts_expansion *x);

/* Once the factorization is complete: cuts again the panels that will not use their gaps. */
tristar_status ts_expansion_settle(struct ts_expansion *x);

void ts_expansion_strip(const struct ts_expansion *x, int64_t panel, struct ts_strip *strip);

/* The panel's expanded rows that come from a node, by their places. */
struct ts_range ts_strip_rows_of(const struct ts_expansion *x, const struct ts_strip *strip,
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
