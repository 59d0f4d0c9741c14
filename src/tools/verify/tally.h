/* The measures of accuracy.h for a Q that passes by in row panels, in any order. */
#ifndef VERIFY_TALLY_H
#define VERIFY_TALLY_H

#include "verify/accuracy.h"

struct tally {
    int64_t n, columns; /* of Q^T Q that are formed */
    int64_t parts;      /* of a number */
    int64_t *picked;    /* which they are: evenly spread, unless changed before the first row */
    double *weights;    /* if not NULL, probes stand in for the columns */
    tristar_matrix a;
    struct norms norms;
    /* Sums over the rows seen, in one block so that several tallies can be added: how many rows,
     * the squares of each residual and of each vector, the diagonal of Q^T B Q and its columns. */
    double *sums;
    int64_t sum_count;
    long double *lengths;
    double *scratch;
    /* Rows of A Q - B Q W that wait for a neighbouring panel. In a pencil each is followed by those
     * of B Q and of Q. */
    struct open_row *open;
    int64_t row_size;
    double *slab; /* closed rows of a pencil's B Q, and then of Q, that wait for their products */
    int64_t slab_count;
};

double tally_bytes(const tristar_matrix *a, int64_t columns);

/* These three return false when memory runs out. Whatever follows, call tally_free. */
bool tally_start(struct tally *tally, const tristar_matrix *a, int64_t columns);
bool tally_start_probes(struct tally *tally, const tristar_matrix *a);
bool tally_add(struct tally *tally, const double *w, int64_t first, int64_t count,
               const double *rows);

/* For panels that went to different tallies: takes out this one's part of a row near their border,
 * as row_size doubles in scratch space. Once the parts are added up there, one tally closes the
 * row. */
double *tally_withdraw(struct tally *tally, int64_t row);
void tally_close_row(struct tally *tally);

/* A row that is missing, or came twice, makes the residual NaN. With probes, the orthogonality is
 * an estimate. */
struct accuracy tally_result(const struct tally *tally, const double *w);

/* The PROBES columns that the probes find most suspect, for another tally to form. */
bool tally_suspects(const struct tally *tally, int64_t *columns);

void tally_free(struct tally *tally);

#endif
