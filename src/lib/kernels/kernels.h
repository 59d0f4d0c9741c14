/* The vector kernels: written once, compiled per instruction set, and chosen at run time. */
#ifndef TS_KERNELS_H
#define TS_KERNELS_H

#include "base/matrix.h"
#include "base/settings.h"
#include "kernels/lanes.h"
#include "kernels/nodes.h"
#include "kernels/prefetch.h"
#include "kernels/recurrence.h"

enum {
    TS_ROW_GROUP = 8,   /* a panel column's height is padded to a multiple of this */
    TS_SLAB = 32,       /* a row's bits in `product` depend on no row outside its slab of so many */
    TS_CHANNELS = 3,    /* sums formed at once by `sums` */
    TS_LEAF_ORDER = 16, /* largest leaf of the DC tree */
    TS_MAX_TERMS = 96,  /* limits of one call to `product` */
    TS_MAX_WIDTH = 64,
    TS_SHIFTS = 16, /* counts made at once by `sturm` */
};

/* The entries from here to the start of a cache line. */
static inline int64_t ts_to_next_line(const double *address)
{
    return (int64_t)(-(uintptr_t)address / sizeof *address % TS_ROW_GROUP);
}

/* Every column of a large result lies on another page, and may share its first and last cache line
 * with other panels. A store must not be the first to find that out. (Unless it is inlined at once,
 * GCC drops a function that only prefetches.) */
__attribute__((always_inline)) static inline void ts_prepare_store(const double *to, int64_t rows)
{
    __builtin_prefetch(to, 0, 2);
    if (ts_to_next_line(to + rows) > 0)
        __builtin_prefetch(to + rows - 1, 0, 2);
}

/* Weighted points base + offset. A root is its nearer pole plus a small offset, so the difference
 * (base - base') + (offset - offset') of any two points has high relative accuracy. Poles have no
 * offsets: NULL stands for zeros. */
struct ts_points {
    int64_t count;
    const double *base, *offset, *weight;
};

static inline struct ts_points ts_points_slice(const struct ts_points *points, int64_t first,
                                               int64_t end)
{
    return (struct ts_points){end - first, points->base + first,
                              points->offset ? points->offset + first : NULL,
                              points->weight ? points->weight + first : NULL};
}

static inline double ts_offset(const struct ts_points *points, int64_t i)
{
    return points->offset ? points->offset[i] : 0;
}

/* out[j] = start[j] + sum_k in[k] * coefficients[k][j], on the rows from `top` to `height` of
 * columns that lie on cache lines. `start` may be NULL, or equal to `out`. */
struct ts_product {
    int64_t top, height, terms, width;
    const double *const *in;
    const double *const *coefficients;
    const double *const *start;
    double *const *out;
    struct ts_prefetches *prefetches; /* may be NULL */
    bool adds; /* `start` is `out`, and is added last: small terms are not lost beside it */
};

/* Three sums over sources s at targets t: charge[0] / (s - t), charge[1] / (s - t) and
 * charge[2] / (s - t)^2. The third comes in units of TS_NORM_UNIT^2, or graded poles would overflow
 * it. */
#define TS_NORM_UNIT 0x1p250
struct ts_charges {
    const double *channel[TS_CHANNELS];
};

static inline struct ts_charges ts_charges_from(const struct ts_charges *charges, int64_t first)
{
    struct ts_charges rest = {{NULL}};
    for (int c = 0; c < TS_CHANNELS && charges->channel[c]; c++)
        rest.channel[c] = charges->channel[c] + first;
    return rest;
}

/* The sums of the first channels alone, over some ranges of the sources. Either the sources or the
 * targets are poles. */
struct ts_near_field {
    struct ts_points sources, targets;
    struct ts_charges charges;
    const struct ts_range *ranges;
    int64_t range_count;
    bool tame; /* no distance is below TS_TAME_DISTANCE */
};
#define TS_TAME_DISTANCE 0x1p-200

/* The interval [base, base + 2 radius] of a box. */
struct ts_interval {
    double base, radius;
};

/* Roots `roots` of 1 + sum_i weight[i] / (pole[i] - x) + far(x). The sum runs over the ascending
 * ranges `near`; far, if any, is a Chebyshev series on `interval`. Root j lies between poles j and
 * j + 1, and pole[count] is a phantom beyond the last root. */
struct ts_secular {
    int64_t count;
    const double *pole, *weight;
    const struct ts_range *near;
    int64_t near_count;
    const double *far;
    struct ts_interval interval;
    struct ts_range roots;
    bool homogeneous; /* the term of pole[count], which is in no range, takes the place of the 1 */
};

/* The block u_i v_j / (x_i - y_j) for SRRSC. Column j stands for all the points from y_j to
 * y_j + span_j, where y_j is the end nearer to the rows. Arrays are padded to TS_ROW_GROUP with
 * copies of an entry that have weight 0, and u, v and `active` are overwritten. */
struct ts_schur {
    int64_t rows, columns;
    const double *x_base, *x_offset;
    const double *y_base, *y_offset, *y_span;
    double *u, *v;
    double *active; /* 1 for a row that is not a pivot, else 0 */
};

struct ts_kernels {
    const char *name;
    int64_t lanes;

    void (*product)(const struct ts_product *product);
    /* out = (c x - s y, s x + c y) for in = (x, y), which it may overwrite */
    void (*rotate)(int64_t height, double c, double s, const double *const *in, double *const *out);
    /* Multiplies a column of complex numbers by c + is. */
    void (*turn)(int64_t height, double c, double s, double *column);
    /* Copies a column, or zeros for NULL, to any address, past the cache where it can; call
     * `fence` afterwards. */
    void (*stream)(int64_t rows, const double *column, double *to);
    void (*fence)(void);
    /* to[i * ld + j] = columns[j][i] */
    void (*transpose)(int64_t rows, int64_t width, const double *const *columns, double *to,
                      int64_t ld);

    /* The most rows, up to `most`, that a filled run from `first` on may have. */
    int64_t (*longest_fill)(const struct ts_row *first, int64_t most,
                            const struct ts_fill_limit *limit);
    /* Stores the vectors with their missing rows filled; call `fence` afterwards. */
    void (*fill)(const struct ts_fill *fill);

    /* out[i * ld + j] = sign * weight_i * weight_j / (x_i - y_j) */
    void (*cauchy)(const struct ts_points *x, const struct ts_points *y, double sign, double *out,
                   int64_t ld);
    /* Adds to sums[channel][root]. */
    void (*sums)(const struct ts_points *poles, const struct ts_charges *charges,
                 const struct ts_points *roots, double *const *sums);
    /* Likewise, for one channel or two. */
    void (*linear_sums)(const struct ts_near_field *near, int channels, double *const *sums);
    /* Multiplies product[i - targets.first] by (root_j - pole_i) / (pole_j - pole_i) for the
     * sources j; the factor for j = i is its numerator. */
    void (*lowner)(const double *pole, const struct ts_points *roots, struct ts_range sources,
                   struct ts_range targets, double *product);
    /* x <- factor exp(x), for |x| below 700 */
    void (*exponentiate)(int64_t count, double factor, double *x);
    /* z keeps its signs and gets the sizes whose squares are the last channel. The others take it
     * on as a factor. */
    void (*weigh_poles)(int64_t count, double *const *channels, double *z);
    /* Turns the last of `sums` into the inverse norms of the columns, which scale the others. */
    void (*weigh_roots)(int64_t count, double *const *sums);
    /* Stores each root as base + offset, and returns the evaluations made, or -1. */
    int64_t (*secular)(const struct ts_secular *problem, double *base, double *offset);

    /* out[i * TS_ORDER + k] = the k-th Lagrange polynomial of the interval at point i */
    void (*lagrange)(struct ts_interval interval, const struct ts_points *points, double *out);
    /* The next kernels work on the first `channels` of them.
     * moments[channel][k] = sum_i charge_i * Lagrange_k(point i) */
    void (*anterpolate)(struct ts_interval interval, const struct ts_points *points,
                        const struct ts_charges *charges, int channels, double *moments);
    /* Adds to values[channel][k] the sums of a source's moments at the target's nodes. */
    void (*translate)(struct ts_interval source, const double *moments, int channels,
                      struct ts_interval target, double *values);
    /* Turns one channel's values at the nodes into its Chebyshev series. */
    void (*series)(double *values);
    /* sums[channel][i] = the series of that channel at point i */
    void (*interpolate)(struct ts_interval interval, const double *series, int channels,
                        const struct ts_points *points, double *const *sums);
    /* moments[k] = sum_j of the integral of Lagrange_k from pole j to root j */
    void (*integrate)(struct ts_interval interval, const double *pole,
                      const struct ts_points *roots, double *moments);

    /* Eliminates pivots until no entry of the Schur complement exceeds the tolerance, and returns
     * their number. Row i is then sum_s u_i / (u_s (x_i - x_s)) * (row s) over the pivot rows s. */
    int64_t (*srrsc)(const struct ts_schur *block, double tolerance, bool complete_pivoting);
    /* Takes the multiple of the unit vector `direction` out of `row`, returns it, and stores the
     * square of the norm that is left. */
    double (*project)(int64_t length, const double *direction, double *row, double *square);

    /* counts[k] = the eigenvalues below x[k]. No off-diagonal may be 0. */
    void (*sturm)(const struct ts_tridiagonal *t, const double *x, int64_t *counts);
    /* Adds x_i^T x_j, on some rows of `count` columns that lie `ld` apart, to gram[i * count + j]
     * for j <= i. The rows are a multiple of TS_ROW_GROUP. */
    void (*gram)(int64_t rows, int64_t count, const double *x, int64_t ld, double *gram);

    /* See lanes.h. All arrays of numbers lie on whole vectors. */
    void (*ldl)(struct ts_ldl *f);
    /* r <- L^-1 r, on the rows of those columns. */
    void (*forward)(const struct ts_ldl *f, double *r);
    /* Then r <- L^-T D^-1 r and x <- x - r. Adds x^T diag(growth) x to `grown`. */
    void (*backward)(const struct ts_ldl *f, double *r, double *x, double *grown);
    void (*residual)(const struct ts_residual *job);
    void (*tile)(const struct ts_tile *tile);

    /* Overwrites d with eigenvalues, in no order, and multiplies the columns of q, TS_LEAF_ORDER
     * apart, by the eigenvectors. The matrix is scaled to about 1. Returns false if QR does not
     * converge. */
    bool (*leaf)(int64_t n, double *d, double *e, double *q);
    /* Likewise for the SVD of an upper bidiagonal matrix. e[n - 1] is 0, and u may be NULL. */
    bool (*singular_leaf)(int64_t n, double *d, double *e, double *u, double *v);
};

/* NULL if the CPU lacks the instruction set. */
const struct ts_kernels *ts_kernels_select(enum ts_isa isa);

#endif
