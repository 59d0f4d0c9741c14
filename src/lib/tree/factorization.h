/* Q in factored form: the DC tree, its leaves' eigenvectors and its merge records.
 *
 * A column keeps one number from its leaf to the top of the tree. A merge rotates some pairs of
 * columns and replaces the column of pole j with that of root j; deflated columns never move.
 * `order` sorts them at the very end.
 *
 * A tear of rank r is mended by a chain of r merges on the same rows, which are consecutive nodes.
 * The first has the two halves as children, and each other has the one before as its only child. A
 * tridiagonal matrix has chains of one. Closing a ring, or an update, lengthens the top chain. */
#ifndef TS_FACTORIZATION_H
#define TS_FACTORIZATION_H

#include "base/arena.h"
#include "base/fold.h"
#include "tree/generators.h"

#include <stdatomic.h>

/* What a merge leaves behind: turns if z was complex, rotations, then the Cauchy-like matrix
 * z_i scale_j / (pole_i - (base_j + offset_j)) on the columns that did not deflate. */
struct ts_record {
    int64_t count, rotation_count, turn_count;
    struct ts_column_turn *turns;
    struct ts_rotation *rotations;
    double *pole, *z;
    /* The poles and one more, ascending, with the roots between them. As a rule that is a phantom
     * at the end of `pole` itself. In a merge that mends B it is the node's `mass_pole`. */
    double *bound;
    int64_t extra; /* its place */
    double *base, *offset, *scale;
    int64_t *column;
    uint8_t *side;
    bool adds_row; /* in U of an SVD: the row before the tear starts here, as the scales */
};

enum ts_node_kind {
    TS_NODE_LEAF,
    TS_NODE_MERGE,    /* with no children, of a rank-one problem */
    TS_NODE_JOIN,     /* of two parts that a negligible off-diagonal separates */
    TS_NODE_DEFERRED, /* the top of a subtree that is not built yet */
};

/* Rows and columns [first, end), split at `middle`. */
struct ts_node {
    enum ts_node_kind kind;
    bool whole; /* no merge lies above it */
    /* Its tear has the weight -rho, so its record and its spectrum are those of minus the matrix. A
     * whole node turns its spectrum back when it is finished, and clears this. */
    bool negated;
    bool turned; /* its z was complex: see ts_take_phase */
    int64_t first, middle, end;
    int64_t left, right; /* -1 if there is none; an only child is the left one */
    int64_t lowest;      /* its subtree is the nodes from `lowest` to itself */
    int64_t pending;     /* merges that follow it to mend the same tear */
    /* Of itself and those, how many mend a pencil's B. Each adds rho z z^T to B, and `mass_pole`
     * times as much to A. */
    int64_t mass_terms;
    double mass_pole;
    double rho;
    double factor[2];   /* z is the last row of the first child, and the first of the second, times
                           these */
    double least_scale; /* of its rows */
    double residual;    /* what a leaf's QR, or a merge's rotations, left; over its scale */
    double lost_entry;  /* the largest that deflation dropped between two poles: see deflate.c */
    int64_t carried;    /* real rows that go through its merge in a table: see struct ts_carried */
    double *vectors;    /* of a leaf, in column-major planes: see struct ts_leaf */
    double *tear;       /* at the start of a chain, what its structure keeps of the tear */
    struct ts_record record;
    _Atomic int64_t evaluations; /* of the secular function */
};

struct tristar_factorization {
    int64_t n, node_count;
    struct ts_node *nodes;    /* children before parents */
    double *values;           /* ascending */
    int64_t *order;           /* the column of each eigenvalue */
    int64_t *position;        /* the inverse of `order` */
    const double *row_factor; /* Q's rows are those of the tree's product times these, if any */
    bool is_complex; /* Q is, and the two parts of a row go through the merges as two real rows */
    bool folded;     /* the rows of that product, and their factors, are Q's in folded order */
    struct ts_block storage;
    struct ts_arenas records;
    double chain;                /* the usual length of its chains */
    tristar_factorization *base; /* it has the records of the older nodes */
    _Atomic int64_t users;       /* of the records */
};

/* The row of the tree's product that is this row of Q. */
static inline int64_t ts_tree_row(const tristar_factorization *f, int64_t row)
{
    return f->folded ? ts_folded_row(f->n, row) : row;
}

/* With room for the nodes, which are the caller's to fill in. */
tristar_status ts_factorization_create(tristar_factorization **factorization, int64_t n,
                                       int64_t node_count);

/* The nodes of `base`, whose records it shares, and above them one more merge, which is not made
 * yet. Without a base, that merge is the only node. */
tristar_status ts_factorization_extend(tristar_factorization **factorization, int64_t n,
                                       const tristar_factorization *base, double rho);

/* Keeps a copy of the rows' factors, which may be NULL. */
tristar_status ts_factorization_scale_rows(tristar_factorization *f, const double *row_factor);

struct ts_generators ts_record_generators(const struct ts_record *record);

struct ts_leaf_factor {
    const struct ts_node *leaf;
    bool is_complex, transposed;
};

/* out = in Q_leaf, or in Q_leaf^T. Returns the multiply-adds done per real row. */
int64_t ts_leaf_product(const struct ts_kernels *kernels, struct ts_leaf_factor q, int64_t height,
                        double *const *in, double *const *out);

/* A merge that has no children yet. */
static inline struct ts_node ts_node_over(int64_t first, int64_t end, int64_t lowest, bool whole)
{
    return (struct ts_node){.kind = TS_NODE_MERGE,
                            .whole = whole,
                            .first = first,
                            .middle = end,
                            .end = end,
                            .left = -1,
                            .right = -1,
                            .lowest = lowest,
                            .factor = {1, 1}};
}

static inline int64_t ts_node_size(const struct ts_node *node)
{
    return node->end - node->first;
}

/* The errors of a merge's roots are relative to this, and may reach any of its rows. */
static inline double ts_tear_scale(const struct ts_node *node)
{
    return node->rho * (node->factor[0] * node->factor[0] + node->factor[1] * node->factor[1]) / 4;
}

/* The errors of a chain's merges add up in squares, so those of a long one get this share of the
 * tolerances. */
static inline double ts_error_share(const tristar_factorization *f)
{
    return ts_smaller(1, ts_larger(0.25, sqrt(3 / f->chain)));
}

/* The first node of the chain that a node is in. */
static inline int64_t ts_chain_start(const tristar_factorization *f, int64_t index)
{
    while (f->nodes[index].left >= 0 && f->nodes[index].right < 0)
        index--;
    return index;
}

/* The tree cut into subtrees of at most `size` rows: whether `node` needs no further cut. */
static inline bool ts_node_fits(const struct ts_node *node, int64_t size)
{
    return node->kind == TS_NODE_LEAF || ts_node_size(node) <= size;
}

#endif
