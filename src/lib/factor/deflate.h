/* Deflation: columns with a negligible z, and one of each pair of nearly equal poles, are already
 * eigenvectors of the merged problem.
 *
 * Each pole is measured against its own scale, which keeps the small eigenvalues of a graded
 * matrix. All that is dropped is bounded in its sum, not only piece by piece.
 *
 * LAPACK's dlaed2 measures against the norm, and moves the columns. */
#ifndef TS_DEFLATE_H
#define TS_DEFLATE_H

#include "factor/factoring.h"

struct ts_pole {
    double value, first, last, z;
    int64_t column;
    uint8_t side;
};

struct ts_deflation {
    const struct ts_factoring *f;
    const struct ts_node *node;
    struct ts_record record;
    int64_t back;          /* the latest deflated column in `staged` */
    double rho, factor[2]; /* of each child's part of z */
    double tolerance;      /* of the gap between poles that count as equal */
    double drop_tolerance; /* of a z, or of a rotation's entry */
    double least, largest; /* the range of the poles' scales */
    /* A z is at the tolerance if cost z^2 is its pole's scale. Cost grows with the merge's
     * strength, the sum of its weights over their scales, up to a strength of 1. */
    double cost;
    double mass_cost; /* or, for what it adds to a pencil's B, if this times z^2 is 1 */
    bool squares;     /* against the square of that scale */
    double floor;     /* the least value of a pole that stays */
    double allowance; /* what is left of it */

    /* Poles within the tolerance of `cluster_start` are rotated in pairs, as a binary counter adds.
     */
    struct ts_pole *cluster;
    int64_t cluster_size;
    int depth;
    double cluster_start;

    struct ts_pole held;          /* the latest pole, which may yet pass its z on to the next */
    int rotations;                /* that went into it */
    double dropped, most_dropped; /* squares of the entries that they left, over their scale */

    /* An entry that is dropped between two poles couples their vectors on all rows, so filling
     * magnifies it with nothing to average it out. These are on the poles' own scales. */
    double lost_weight; /* the largest of a z that was dropped */
    double lost_entry;  /* the largest of a rotation */
};

/* z is the last row of the first child and the first row of the second. */
static inline struct ts_pole ts_pole_at(const struct ts_deflation *d, int64_t i)
{
    const struct ts_spectrum *s = &d->f->sorted;
    if (i < d->node->middle)
        return (struct ts_pole){s->value[i],  s->first[i], 0, d->factor[0] * s->last[i],
                                s->column[i], TS_FIRST};
    return (struct ts_pole){s->value[i],  0,        s->last[i], d->factor[1] * s->first[i],
                            s->column[i], TS_SECOND};
}

/* Stages the node's columns, and fills in its record's rotations, poles and columns. A record that
 * is kept goes to `arena`. A join deflates everything. */
tristar_status ts_deflate(const struct ts_factoring *factoring, struct ts_node *node,
                          struct ts_arena *arena);

/* What a structure's own step is made of. That of a symmetric matrix is the whole of it. */
void ts_deflate_symmetric(struct ts_deflation *d);

/* That of a pencil, whose merges mend A or B. */
void ts_deflate_pencil(struct ts_deflation *d);

/* Sets the range of the poles' scales, from `least` on, and returns the sum of their weights. */
double ts_deflation_weigh(struct ts_deflation *d, double least);

/* Rotates all of z into `next`, and sets `previous` aside. Returns the entry that this drops. */
double ts_deflation_rotate(struct ts_deflation *d, const struct ts_pole *previous,
                           struct ts_pole *next);
void ts_deflation_keep(struct ts_deflation *d, const struct ts_pole *entry);

/* Keeps or deflates each child's poles from those places on, once the cost and tolerances are set.
 */
void ts_deflation_sift(struct ts_deflation *d, int64_t left, int64_t right);

#endif
