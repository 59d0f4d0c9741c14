/* Within a row of the process grid, each rank expands whole rows of Q and sends the others their
 * columns. StarPU-MPI's thread moves and unpacks the messages while the workers go on. */
#ifndef TS_DISTRIBUTED_EXCHANGE_H
#define TS_DISTRIBUTED_EXCHANGE_H

#include "distributed/layout.h"

#include <pthread.h>

struct ts_exchange {
    const struct ts_layout *layout;
    double *q;
    int64_t parts; /* the doubles of an entry */
    int64_t first; /* the local row at which this rank's share starts */
    MPI_Comm comm;

    struct ts_link *links; /* by grid column */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int listening; /* neighbours that have not yet said they are done */
    bool failed;
};

/* The members down to `first` are the caller's to set. Whatever follows, call ts_exchange_free. */
tristar_status ts_exchange_create(struct ts_exchange *x);
void ts_exchange_free(struct ts_exchange *x);

/* From open to close, StarPU-MPI must be running on `comm`. Closing waits for the neighbours to
 * close, which they do after a failure too. */
void ts_exchange_open(struct ts_exchange *x, MPI_Comm comm);
int ts_exchange_panel(void *exchange, const tristar_panel *panel);
tristar_status ts_exchange_close(struct ts_exchange *x);

#endif
