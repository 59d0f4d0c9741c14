/* Q in factored form: the DC tree, its leaves' eigenvectors and its merge records.
 *
 * A column keeps one number from its leaf to the top of the tree. A merge rotates some pairs of
 * columns and replaces the column of pole j with that of root j; deflated columns never move.
 * `order` sorts them at the very end. */
#ifndef TS_FACTORIZATION_H
#define TS_FACTORIZATION_H

#include "base/arena.h"
#include "tree/generators.h"

#include <stdatomic.h>

/* What a merge leaves behind: rotations, then the Cauchy-like matrix
 * z_i scale_j / (pole_i - (base_j + offset_j)) on the columns that did not deflate. */
struct ts_record {
    int64_t count, rotation_count;
    struct ts_rotation *rotations;
    double *pole, *z;
    double *base, *offset, *scale;
    int64_t *column;
    uint8_t *side;
};

enum ts_node_kind {
    TS_NODE_LEAF,
    TS_NODE_MERGE, /* of two halves torn apart, or, with no children, a rank-one problem */
    TS_NODE_JOIN,  /* of two parts that a negligible off-diagonal separates */
};

/* Rows and columns [first, end), split at `middle`. */
struct ts_node {
    enum ts_node_kind kind;
    bool whole; /* no merge lies above it */
    int64_t first, middle, end;
    int64_t left, right; /* -1 if there is none */
    int64_t lowest;      /* its subtree is the nodes from `lowest` to itself */
    double coupling;     /* the torn off-diagonal, or rho */
    double balance; /* a power of two: z is the first child's part times it, the second's over it */
    double least_scale; /* of its rows */
    double residual;    /* what a leaf's QR, or a merge's rotations, left; over the node's norm */
    double *vectors;    /* of a leaf, column-major */
    struct ts_record record;
    _Atomic int64_t evaluations; /* of the secular function */
};

struct tristar_factorization {
    int64_t n, node_count;
    struct ts_node *nodes; /* children before parents */
    double *values;        /* ascending */
    int64_t *order;        /* the column of each eigenvalue */
    int64_t *position;     /* the inverse of `order` */
    struct ts_block storage;
    struct ts_arenas records;
};

/* Each unreduced block has a scale of its own: entry i is the caller's times 2^-exponent[i], less
 * shift[i] on the diagonal. */
struct ts_scaled_matrix {
    int64_t n;
    double *d, *e; /* e[i] is exactly 0 between blocks */
    double *shift;
    double *scale; /* of each row: see ts_row_scales */
    int16_t *exponent;
};

/* Builds the tree of a tridiagonal matrix, and tears its diagonal. No tear and no leaf brings an
 * error much above the scale of a row into it. */
tristar_status ts_factorization_of_tridiagonal(tristar_factorization **factorization,
                                               struct ts_scaled_matrix *matrix);

/* A single merge with no children. */
tristar_status ts_factorization_of_rank_one(tristar_factorization **factorization, int64_t n,
                                            double rho);

struct ts_generators ts_record_generators(const struct ts_record *record);

/* out = in Q_leaf, or in Q_leaf^T. Returns the multiply-adds done per row. */
int64_t ts_leaf_product(const struct ts_kernels *kernels, const struct ts_node *leaf,
                        bool transposed, int64_t height, double *const *in, double *const *out);

static inline int64_t ts_node_size(const struct ts_node *node)
{
    return node->end - node->first;
}

/* The tree cut into subtrees of at most `size` rows: whether `node` needs no further cut. */
static inline bool ts_node_fits(const struct ts_node *node, int64_t size)
{
    return node->kind == TS_NODE_LEAF || ts_node_size(node) <= size;
}

#endif
