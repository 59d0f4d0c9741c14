#include "distributed/exchange.h"

#include "base/util.h"
#include "distributed/status.h"

#include <starpu_mpi.h>
#include <stdlib.h>
#include <string.h>

/* A message has a fixed size: its first local row, its number of rows, and then columns of up to
 * MESSAGE_ROWS entries. One with no rows is the last. */
enum { FIRST, COUNT, HEADER, MESSAGE_ROWS = 32 };

static const starpu_mpi_tag_t tag = 0x54726973746172; /* "Tristar" */

struct mailbox {
    double *message;
    starpu_data_handle_t handle;
};

struct ts_link {
    struct ts_exchange *exchange;
    int column;
    struct mailbox in, out;
    bool sending;
};

static int64_t message_size(const struct ts_exchange *x, int column)
{
    return HEADER + x->parts * MESSAGE_ROWS * ts_axis_count(&x->layout->columns, column);
}

/* The links to the other columns, one after another; NULL starts and ends the round. */
static struct ts_link *next_link(const struct ts_exchange *x, const struct ts_link *link)
{
    const struct ts_axis *columns = &x->layout->columns;
    const int column = ((link ? link->column : columns->own) + 1) % columns->processes;
    return column == columns->own ? NULL : &x->links[column];
}

tristar_status ts_exchange_create(struct ts_exchange *x)
{
    const struct ts_axis *columns = &x->layout->columns;
    pthread_mutex_init(&x->lock, NULL);
    pthread_cond_init(&x->changed, NULL);
    x->links = calloc((size_t)columns->processes, sizeof *x->links);
    bool allocated = x->links != NULL;
    for (int c = 0; allocated && c < columns->processes; c++) {
        struct ts_link *link = &x->links[c];
        *link = (struct ts_link){.exchange = x, .column = c};
        if (c == columns->own)
            continue;
        link->in.message = calloc((size_t)message_size(x, columns->own), sizeof(double));
        link->out.message = calloc((size_t)message_size(x, c), sizeof(double));
        allocated = link->in.message && link->out.message;
    }
    return allocated ? TRISTAR_OK
                     : TS_MPI_FAIL(TRISTAR_ERROR_MEMORY, "not enough memory for the messages");
}

void ts_exchange_free(struct ts_exchange *x)
{
    for (int c = 0; x->links && c < x->layout->columns.processes; c++) {
        free(x->links[c].in.message);
        free(x->links[c].out.message);
    }
    free(x->links);
    pthread_cond_destroy(&x->changed);
    pthread_mutex_destroy(&x->lock);
}

static void stop_listening(struct ts_exchange *x, bool failed)
{
    pthread_mutex_lock(&x->lock);
    x->listening--;
    x->failed = x->failed || failed;
    pthread_cond_broadcast(&x->changed);
    pthread_mutex_unlock(&x->lock);
}

static void on_received(void *argument);

static void listen_to(struct ts_link *link)
{
    struct ts_exchange *x = link->exchange;
    if (starpu_mpi_irecv_detached(link->in.handle, ts_layout_neighbour(x->layout, link->column),
                                  tag, x->comm, on_received, link) != 0)
        stop_listening(x, true);
}

static void on_received(void *argument)
{
    struct ts_link *link = argument;
    struct ts_exchange *x = link->exchange;
    const double *message = link->in.message;
    if (message[COUNT] == 0) {
        stop_listening(x, false);
        return;
    }
    const int64_t width = ts_axis_count(&x->layout->columns, x->layout->columns.own);
    for (int64_t j = 0; j < width; j++)
        memcpy(x->q + x->parts * ((int64_t)message[FIRST] + j * x->layout->ld),
               message + HEADER + x->parts * j * MESSAGE_ROWS,
               (size_t)x->parts * (size_t)message[COUNT] * sizeof *message);
    listen_to(link);
}

static void register_mailbox(struct mailbox *box, int64_t size)
{
    /* In lines, since StarPU counts a vector's elements in 32 bits. */
    starpu_vector_data_register(&box->handle, STARPU_MAIN_RAM, (uintptr_t)box->message,
                                (uint32_t)(size / HEADER), HEADER * sizeof(double));
}

void ts_exchange_open(struct ts_exchange *x, MPI_Comm comm)
{
    x->comm = comm;
    x->listening = x->layout->columns.processes - 1;
    for (struct ts_link *link = next_link(x, NULL); link; link = next_link(x, link)) {
        register_mailbox(&link->in, message_size(x, x->layout->columns.own));
        register_mailbox(&link->out, message_size(x, link->column));
        listen_to(link);
    }
}

static void end_sending(struct ts_link *link, bool failed)
{
    struct ts_exchange *x = link->exchange;
    pthread_mutex_lock(&x->lock);
    link->sending = false;
    x->failed = x->failed || failed;
    pthread_cond_broadcast(&x->changed);
    pthread_mutex_unlock(&x->lock);
}

static void on_sent(void *link)
{
    end_sending(link, false);
}

/* A send ends without any worker's help, so a task may wait for it. */
static double *free_message(struct ts_link *link)
{
    struct ts_exchange *x = link->exchange;
    pthread_mutex_lock(&x->lock);
    while (link->sending)
        pthread_cond_wait(&x->changed, &x->lock);
    pthread_mutex_unlock(&x->lock);
    return link->out.message;
}

static void send_rows(struct ts_link *link, int64_t first, int64_t count)
{
    const struct ts_exchange *x = link->exchange;
    link->out.message[FIRST] = (double)first;
    link->out.message[COUNT] = (double)count;
    link->sending = true;
    if (starpu_mpi_isend_detached(link->out.handle, ts_layout_neighbour(x->layout, link->column),
                                  tag, x->comm, on_sent, link) != 0)
        end_sending(link, true);
}

/* The entries of `count` rows that belong to a grid column, column-major. */
static void pick(const struct ts_exchange *x, int owner, const double *rows, int64_t count,
                 double *to, int64_t ld)
{
    const struct ts_axis *columns = &x->layout->columns;
    const int64_t parts = x->parts;
    const int64_t width = ts_axis_count(columns, owner);
    for (int64_t j = 0; j < width; j++) {
        const double *from = rows + parts * ts_axis_global(columns, owner, j);
        for (int64_t part = 0; part < parts; part++)
            for (int64_t i = 0; i < count; i++)
                to[parts * (i + j * ld) + part] = from[parts * i * columns->n + part];
    }
}

int ts_exchange_panel(void *exchange, const tristar_panel *panel)
{
    struct ts_exchange *x = exchange;
    const struct ts_axis *columns = &x->layout->columns;
    for (int64_t done = 0; done < panel->count; done += MESSAGE_ROWS) {
        const int64_t first = x->first + panel->first + done;
        const int64_t count = ts_min(MESSAGE_ROWS, panel->count - done);
        const double *rows = panel->rows + x->parts * done * panel->n;
        for (struct ts_link *link = next_link(x, NULL); link; link = next_link(x, link)) {
            pick(x, link->column, rows, count, free_message(link) + HEADER, MESSAGE_ROWS);
            send_rows(link, first, count);
        }
        if (ts_axis_count(columns, columns->own) > 0)
            pick(x, columns->own, rows, count, x->q + x->parts * first, x->layout->ld);
    }
    return 0;
}

tristar_status ts_exchange_close(struct ts_exchange *x)
{
    for (struct ts_link *link = next_link(x, NULL); link; link = next_link(x, link)) {
        free_message(link);
        send_rows(link, 0, 0);
    }
    pthread_mutex_lock(&x->lock);
    while (x->listening > 0)
        pthread_cond_wait(&x->changed, &x->lock);
    pthread_mutex_unlock(&x->lock);
    for (struct ts_link *link = next_link(x, NULL); link; link = next_link(x, link)) {
        free_message(link);
        starpu_data_unregister(link->in.handle);
        starpu_data_unregister(link->out.handle);
    }
    return x->failed ? TS_MPI_FAIL(TRISTAR_ERROR_RUNTIME, "StarPU-MPI refused a message")
                     : TRISTAR_OK;
}
