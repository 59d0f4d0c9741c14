/* The direct method for a few eigenpairs of a band:
 *
 *   gather... -> bisect... -> iterate... -> orthogonalise... -> verify... -> store...
 *
 * `bisect` makes a round of probes, and repeats until the slices are fine. The next three repeat
 * until the residuals are small. If the counts do not yet prove the answer, one more round of
 * probes comes before the store, and may show that more pairs must be found. */
#ifndef TS_GRAPH_SLICING_H
#define TS_GRAPH_SLICING_H

#include "graph/loop.h"
#include "select/proof.h"

/* The stage before either of the others. The caller creates `shifted`. */
struct ts_load_graph {
    struct ts_stage stage;
    struct ts_shifted shifted;
};

tristar_status ts_load_graph_start(void *stage);

/* It starts zeroed, and the members above the gap are the caller's to set. */
struct ts_slicing_graph {
    struct ts_stage stage;
    const struct ts_shifted *shifted;
    struct ts_range selection;
    const double *range; /* of values that holds them, or NULL */
    struct ts_matrix q;  /* without data, there are no vectors */
    bool folded;         /* the band's rows are, and not q's */
    double *values;      /* room for the selected ones, which is freed with the rest */

    struct ts_slicing slicing;
    struct ts_iteration iteration;
    bool succeeded; /* the answer is stored, and proved; else no stage follows */
};

tristar_status ts_slicing_graph_start(void *stage);
void ts_slicing_graph_free(struct ts_slicing_graph *g);

/* The counts at the two ends of a range. */
struct ts_count_graph {
    struct ts_stage stage;
    const struct ts_shifted *shifted;
    double *ends; /* they move to where the counts are made */

    struct ts_probe probes[2 * TS_COUNT_PROBES];
    struct ts_range doubtful[2]; /* see ts_doubtful */
};

tristar_status ts_count_graph_start(void *stage);

#endif
