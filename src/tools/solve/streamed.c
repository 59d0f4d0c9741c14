/* A solve that never holds Q. Each rank takes a run of rows, and each panel is one write. */
#include "base/random.h"
#include "base/util.h"
#include "io/write.h"
#include "solve/check.h"
#include "verify/tally.h"

#include <cblas.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PROGRAM_BYTES = 16 << 20, ARRAYS = 2 };

struct stream {
    struct run *run;
    tristar_matrix a;
    int64_t first, count; /* this rank's rows */
    int64_t *rows;
    struct tally tally;
    bool again; /* the second pass, which only checks */
};

static int64_t share_start(const struct run *run, int rank)
{
    return run->matrix.n * rank / run->group->size;
}

static int consume(void *user, const tristar_panel *panel)
{
    struct stream *s = user;
    struct run *run = s->run;
    const int64_t first = s->first + panel->first;
    const int64_t row_bytes = panel->n * matrix_parts(&run->matrix) * (int64_t)sizeof(double);
    if (run->args->vectors && !s->again &&
        !output_write_at(&run->vectors.output, panel->rows, panel->count * row_bytes,
                         NPY_HEADER_BYTES + first * row_bytes, run->fault))
        return 1;
    if (run->args->check &&
        !tally_add(&s->tally, panel->eigenvalues, first, panel->count, panel->rows))
        return !OUT_OF_MEMORY(run->fault);
    return 0;
}

/* The same on every rank, whose budgets may differ. */
static int64_t columns_to_check(const struct stream *s)
{
    const struct run *run = s->run;
    const int64_t n = run->matrix.n;
    int64_t columns =
        accuracy_affordable_columns(n, n) == n && tally_bytes(&s->a, n) <= run->budget / 4
            ? n
            : ts_min(n, PROBES);
    run->group->broadcast(&columns, sizeof columns);
    return columns;
}

static bool start_tally(struct stream *s, int64_t columns)
{
    s->run->check.estimated = columns < s->a.n && !s->again;
    return s->run->check.estimated ? tally_start_probes(&s->tally, &s->a)
                                   : tally_start(&s->tally, &s->a, columns);
}

static bool prepare(struct stream *s)
{
    struct run *run = s->run;
    const struct arguments *args = run->args;
    const struct matrix *m = &run->matrix;
    const int64_t columns = columns_to_check(s);
    char temporary[PATH_MAX];
    memcpy(temporary, run->vectors.output.temporary, sizeof temporary);
    run->group->broadcast(temporary, sizeof temporary);
    if (args->vectors && run->group->rank > 0 &&
        !output_join(&run->vectors.output, args->vectors, temporary, run->fault))
        return false;
    s->first = share_start(run, run->group->rank);
    s->count = share_start(run, run->group->rank + 1) - s->first;
    s->rows = calloc((size_t)s->count + 1, sizeof *s->rows);
    if (!s->rows || (args->check && !start_tally(s, columns)))
        return OUT_OF_MEMORY(run->fault);
    for (int64_t i = 0; i < s->count; i++)
        s->rows[i] = s->first + i;
    const double own = PROGRAM_BYTES +
                       sizeof(double) * (double)(ARRAYS * m->n + matrix_entry_count(m)) +
                       (args->check ? tally_bytes(&s->a, columns) : 0);
    double least = 0;
    if (!succeeds(tristar_matrix_stream_memory(args->options, &s->a, &least), run->fault))
        return false;
    if (own + least > run->budget)
        return FAIL(run->fault, OUTCOME_MEMORY,
                    "streaming order %" PRId64 " needs --memory %.0fM, and %s is available; "
                    "--values-only needs less",
                    m->n, ceil((own + least) / 0x1p20), size_text(run->budget).text);
    return option_set_number(args->options, "memory", (int64_t)fmin(run->budget - own, 0x1p60),
                             run->fault) &&
           run_start(run);
}

static bool compute(struct stream *s)
{
    struct run *run = s->run;
    openblas_set_num_threads(1); /* the check's products run inside tasks */
    const tristar_status status =
        run->group->stream(run->context, &s->a, run->w, s->count, s->rows, consume, s);
    /* A cancelled call has its cause in the fault already. */
    const tristar_status own = status == TRISTAR_ERROR_CANCELLED ? TRISTAR_OK : status;
    return (s->again ? succeeds(own, run->fault) : run_record(run, own)) && status == TRISTAR_OK &&
           (run->group->rank == 0 || output_close(&run->vectors.output, run->fault));
}

/* Rows from factorizations that differ by a rounding error need not fit together. */
static bool matches_leader(const struct run *run)
{
    const uint64_t own = ts_digest(run->w, (size_t)run->matrix.n * sizeof *run->w);
    uint64_t leader = own;
    run->group->broadcast(&leader, sizeof leader);
    return own == leader ||
           FAIL(run->fault, OUTCOME_SOLVER,
                "its eigenvalues differ from rank 0's: give all ranks the same TRISTAR_KERNEL");
}

static void gather_check(struct stream *s)
{
    struct run *run = s->run;
    const struct group *group = run->group;
    const int64_t width = symmetric_width(&s->a);
    /* Rows near a border have parts on several ranks. With corners, the ends are a border too. */
    int64_t row = 0;
    for (int rank = 0; group->size > 1 && rank <= group->size; rank++) {
        const int64_t border = share_start(run, rank);
        for (row = ts_max(row, border - width); row < ts_min(border + width, s->a.n); row++) {
            group->sum(tally_withdraw(&s->tally, row), s->tally.row_size);
            if (group->rank == 0)
                tally_close_row(&s->tally);
        }
    }
    group->sum(s->tally.sums, s->tally.sum_count);
    if (group->rank == 0)
        run->check.vectors = tally_result(&s->tally, run->w);
}

/* An estimate near the bound decides nothing: Q is then computed again, to measure the suspects. */
static bool finish_check(struct stream *s)
{
    struct run *run = s->run;
    const struct group *group = run->group;
    gather_check(s);
    if (!group->agree(group->rank > 0 || check_start(run), run->fault))
        return false;
    s->again = run->check.estimated &&
               run->check.vectors.orthogonality > run->check.bounds.vectors.orthogonality / 2;
    group->broadcast(&s->again, sizeof s->again);
    if (!s->again)
        return true;
    int64_t suspects[PROBES] = {0};
    const bool found = group->rank > 0 || tally_suspects(&s->tally, suspects);
    group->broadcast(suspects, sizeof suspects);
    tally_free(&s->tally);
    if (!group->agree((start_tally(s, PROBES) && found) || OUT_OF_MEMORY(run->fault), run->fault))
        return false;
    progress_phase(&run->progress, "checking");
    memcpy(s->tally.picked, suspects, sizeof suspects);
    if (!group->agree(compute(s), run->fault))
        return false;
    gather_check(s);
    return true;
}

/* The header goes in last, so that not even a killed run leaves a file that NumPy would open. */
static bool finish_file(struct run *run)
{
    const struct npy_header header =
        npy_header((struct array){run->matrix.n, run->matrix.n, NULL, run->matrix.is_complex});
    progress_phase(&run->progress, "writing");
    return !run->args->vectors || run->group->rank > 0 ||
           (output_write_at(&run->vectors.output, header.bytes, NPY_HEADER_BYTES, 0, run->fault) &&
            output_close(&run->vectors.output, run->fault));
}

bool run_streamed(struct run *run)
{
    struct stream s = {.run = run, .a = matrix_for_vectors(&run->matrix, false)};
    const bool computed = run->group->agree(prepare(&s), run->fault) &&
                          run->group->agree(compute(&s), run->fault) &&
                          run->group->agree(matches_leader(run), run->fault) &&
                          (!run->args->check || finish_check(&s));
    tally_free(&s.tally);
    free(s.rows);
    return computed && finish_file(run);
}
