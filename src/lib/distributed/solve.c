/* Every rank runs the one task graph, for its own part of Q or its share of its grid row's rows. */
#include "distributed/communicator.h"
#include "distributed/exchange.h"
#include "distributed/peers.h"
#include "distributed/status.h"
#include "tristar_starpu.h"

#include <inttypes.h>
#include <starpu_mpi.h>
#include <stdlib.h>
#include <string.h>

#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4
#define STOPS_ON_ANY_COMMUNICATOR 1
#else
#define STOPS_ON_ANY_COMMUNICATOR 0
#endif

/* Up to so many ranks of a grid row each expand all its rows, which costs less than messages. */
enum { REPEATING_COLUMNS = 2 };

struct share {
    tristar_context *context;
    MPI_Comm comm;
    unsigned flags;
    struct ts_layout layout;
    const tristar_matrix *a;
    double *q;
    int64_t n, first, count; /* of the grid row's local rows */
    int64_t *rows, *columns, column_count;
    double *w;
};

static tristar_status check_exchange(const struct share *s)
{
    int threading = 0;
    int world = 0;
    MPI_Query_thread(&threading);
    MPI_Comm_size(MPI_COMM_WORLD, &world);
    if (threading < MPI_THREAD_SERIALIZED)
        return TS_MPI_FAIL(TRISTAR_ERROR_RUNTIME,
                           "a grid of over two columns needs MPI_THREAD_SERIALIZED");
    /* StarPU-MPI 1.3 stops with a barrier of all ranks. */
    if (!STOPS_ON_ANY_COMMUNICATOR && !(s->flags & TRISTAR_MPI_STARPU_RUNNING) &&
        world != s->layout.rows.processes * s->layout.columns.processes)
        return TS_MPI_FAIL(TRISTAR_ERROR_RUNTIME,
                           "with StarPU 1.3, a grid of over two columns needs all ranks, or a "
                           "StarPU-MPI that the program has started");
    return TRISTAR_OK;
}

static tristar_status prepare(struct share *s, const double *w)
{
    const struct ts_axis *rows = &s->layout.rows;
    const struct ts_axis *columns = &s->layout.columns;
    const int64_t local = ts_axis_count(rows, rows->own);
    s->n = rows->n;
    if (!s->a)
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT, "a is NULL");
    if (s->a->structure == TRISTAR_UNSYMMETRIC_TRIDIAGONAL)
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT, "a solve over MPI needs a symmetric matrix");
    if (s->a->n != s->n)
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT,
                           "the order is %" PRId64 ", but the descriptor's is %" PRId64, s->a->n,
                           s->n);
    if (s->n > 0 && !w)
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT, "w is NULL");
    if (!s->q && local > 0 && ts_axis_count(columns, columns->own) > 0)
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT, "q is NULL");
    const bool sends = columns->processes > REPEATING_COLUMNS;
    s->first = sends ? local * columns->own / columns->processes : 0;
    s->count = sends ? local * (columns->own + 1) / columns->processes - s->first : local;
    s->column_count = ts_axis_count(columns, columns->own);
    s->rows = calloc((size_t)(s->count + s->column_count) + 1, sizeof *s->rows);
    s->w = calloc((size_t)s->n + 1, sizeof *s->w);
    if (!s->rows || !s->w)
        return TS_MPI_FAIL(TRISTAR_ERROR_MEMORY, "not enough memory");
    for (int64_t i = 0; i < s->count; i++)
        s->rows[i] = ts_axis_global(rows, rows->own, s->first + i);
    s->columns = s->rows + s->count;
    for (int64_t j = 0; j < s->column_count; j++)
        s->columns[j] = ts_axis_global(columns, columns->own, j);
    return sends ? check_exchange(s) : TRISTAR_OK;
}

static tristar_status compare_layouts(const struct share *s)
{
    const struct ts_layout *l = &s->layout;
    const int64_t common[] = {
        s->n,           s->flags,         l->rows.processes, l->rows.block,
        l->rows.source, l->columns.block, l->columns.source, tristar_matrix_is_complex(s->a)};
    return ts_mpi_compare(
        s->comm, common, sizeof common, TRISTAR_ERROR_ARGUMENT,
        "the ranks have different grids, flags or descriptors, or only some have a complex matrix");
}

/* StarPU-MPI's thread calls MPI while the peers gather. */
static tristar_status stream(const struct share *s, struct ts_exchange *exchange, MPI_Comm comm)
{
    struct ts_ranks ranks;
    const tristar_peers *peers = ts_ranks_open(&ranks, s->comm, s->count > 0, MPI_THREAD_MULTIPLE);
    ts_exchange_open(exchange, comm);
    const tristar_status status = ts_ranks_close(
        &ranks, ts_mpi_adopt(tristar_matrix_stream_part(s->context, peers, s->a, s->w, s->count,
                                                        s->rows, ts_exchange_panel, exchange)));
    const tristar_status closed = ts_exchange_close(exchange);
    return status != TRISTAR_OK ? status : closed;
}

struct session {
    const struct share *share;
    struct ts_exchange *exchange;
    MPI_Comm comm;
    bool agreed, ran;
    tristar_status status;
};

/* StarPU-MPI starts only once StarPU is known to run on every rank. */
static void start_session(void *argument)
{
    struct session *session = argument;
    session->agreed = true;
    session->status = ts_mpi_agree(session->share->comm, TRISTAR_OK);
    if (session->status == TRISTAR_OK)
        starpu_mpi_init_comm(NULL, NULL, 0, session->comm);
}

static void run_session(void *argument)
{
    struct session *session = argument;
    if (session->status != TRISTAR_OK)
        return;
    session->ran = true;
    session->status = stream(session->share, session->exchange, session->comm);
#if STOPS_ON_ANY_COMMUNICATOR
    starpu_mpi_shutdown_comm(session->comm);
#else
    starpu_mpi_shutdown();
#endif
}

/* The result is agreed between the ranks. */
static tristar_status stream_in_session(const struct share *s, struct ts_exchange *exchange)
{
    struct session session = {.share = s, .exchange = exchange};
    MPI_Comm_dup(s->comm, &session.comm);
    const tristar_status status =
        ts_mpi_adopt(tristar_starpu_hold(s->context, start_session, run_session, &session));
    if (!session.agreed)
        session.status = ts_mpi_agree(s->comm, status);
    else if (session.ran)
        session.status = ts_mpi_agree(s->comm, session.status);
    MPI_Comm_free(&session.comm);
    return session.status;
}

static tristar_status stream_hosted(const struct share *s, struct ts_exchange *exchange)
{
    MPI_Comm comm = MPI_COMM_NULL;
    tristar_status status = ts_communicator_acquire(s->comm, &comm);
    if (status == TRISTAR_OK) {
        status = ts_mpi_agree(s->comm, stream(s, exchange, comm));
        ts_communicator_release(comm);
    }
    return status;
}

static tristar_status solve_own_part(const struct share *s)
{
    const tristar_part part = {s->count, s->column_count, s->rows, s->columns};
    const bool empty = s->count == 0 || s->column_count == 0;
    const bool hosted = s->flags & TRISTAR_MPI_STARPU_RUNNING;
    struct ts_ranks ranks;
    const tristar_peers *peers = ts_ranks_open(
        &ranks, s->comm, !empty, hosted ? MPI_THREAD_MULTIPLE : MPI_THREAD_SERIALIZED);
    /* Asked for its eigenvalues alone, a wide band would be reduced, and round otherwise. */
    const tristar_status status =
        empty
            ? tristar_matrix_solve_rows(s->context, s->a, s->w, 0, NULL, TRISTAR_COL_MAJOR, NULL, 0)
            : tristar_matrix_solve_part(s->context, peers, s->a, s->w, &part, TRISTAR_COL_MAJOR,
                                        s->q, s->layout.ld);
    return ts_mpi_agree(s->comm, ts_ranks_close(&ranks, ts_mpi_adopt(status)));
}

static tristar_status expand(const struct share *s)
{
    if (s->layout.columns.processes <= REPEATING_COLUMNS)
        return solve_own_part(s);
    struct ts_exchange exchange = {.layout = &s->layout,
                                   .q = s->q,
                                   .parts = tristar_matrix_is_complex(s->a) ? 2 : 1,
                                   .first = s->first};
    const bool hosted = s->flags & TRISTAR_MPI_STARPU_RUNNING;
    tristar_status status = ts_exchange_create(&exchange);
    if (hosted && !starpu_is_initialized())
        status = TS_MPI_FAIL(TRISTAR_ERROR_RUNTIME, "the program has not started StarPU-MPI");
    status = ts_mpi_agree(s->comm, status);
    if (status == TRISTAR_OK)
        status = hosted ? stream_hosted(s, &exchange) : stream_in_session(s, &exchange);
    ts_exchange_free(&exchange);
    return status;
}

tristar_status tristar_mpi_matrix_solve(tristar_context *context, MPI_Comm comm, int grid_rows,
                                        unsigned flags, const tristar_matrix *a, double *w,
                                        double *q, const int descriptor[9])
{
    struct share s = {.context = context, .comm = comm, .flags = flags, .a = a, .q = q};
    tristar_status status = ts_mpi_check_running(comm);
    if (status != TRISTAR_OK)
        return status;
    status = ts_layout_read(&s.layout, comm, grid_rows, flags, descriptor);
    status = ts_mpi_agree(comm, status == TRISTAR_OK ? prepare(&s, w) : status);
    if (status == TRISTAR_OK)
        status = compare_layouts(&s);
    if (status == TRISTAR_OK)
        status = expand(&s);
    /* Rows from factorizations that differ by a rounding error need not fit together. */
    if (status == TRISTAR_OK)
        status = ts_mpi_compare(comm, s.w, (size_t)s.n * sizeof *w, TRISTAR_ERROR_RUNTIME,
                                "the ranks found different eigenvalues: give all the same matrix, "
                                "options and TRISTAR_KERNEL");
    if (status == TRISTAR_OK && s.n > 0)
        memcpy(w, s.w, (size_t)s.n * sizeof *w);
    free(s.rows);
    free(s.w);
    return status;
}

tristar_status tristar_mpi_solve(tristar_context *context, MPI_Comm comm, int grid_rows,
                                 unsigned flags, const double *d, const double *e, double *w,
                                 double *q, const int descriptor[9])
{
    const tristar_matrix a = {
        .structure = TRISTAR_TRIDIAGONAL, .n = ts_layout_order(descriptor), .d = d, .e = e};
    return tristar_mpi_matrix_solve(context, comm, grid_rows, flags, &a, w, q, descriptor);
}
