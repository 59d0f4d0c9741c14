#include "config.h"

#include "mpi/bench.h"

#include "base/util.h"
#include "bench/sheet.h"
#include "bench/trial.h"
#include "cli/load.h"
#include "cli/memory.h"
#include "mpi/scalapack.h"
#include "tristar_mpi.h"
#include "verify/tally.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 96, SAMPLED_COLUMNS = 32, USUAL_RUNS = 5, MOST_RUNS = 101 };

struct race {
    const struct arguments *args;
    const struct group *group;
    struct fault *fault;
    struct sheet sheet;
    const char *name;
    struct tridiagonal matrix;
    int grid_rows, grid_columns;
    int descriptor[9], local_rows, local_columns;
    double *w, *e, *q, *block_row;
};

/* Each block of rows is summed onto rank 0, which tallies it. */
static bool check(const struct race *r, struct accuracy *accuracy)
{
    const int64_t n = r->matrix.n;
    const int own_row = r->group->rank / r->grid_columns;
    const int own_column = r->group->rank % r->grid_columns;
    const bool leader = r->group->rank == 0;
    struct tally tally = {0};
    bool done =
        !leader || tally_start(&tally, n, r->matrix.d, r->matrix.e, ts_min(n, SAMPLED_COLUMNS));
    for (int64_t block = 0; block * BLOCK < n; block++) {
        const int64_t count = ts_min(BLOCK, n - block * BLOCK);
        memset(r->block_row, 0, (size_t)(count * n) * sizeof(double));
        for (int64_t j = 0; block % r->grid_rows == own_row && j < r->local_columns; j++) {
            const int64_t column = (j / BLOCK * r->grid_columns + own_column) * BLOCK + j % BLOCK;
            for (int64_t i = 0; i < count; i++)
                r->block_row[i * n + column] =
                    r->q[block / r->grid_rows * BLOCK + i + j * r->local_rows];
        }
        r->group->sum(r->block_row, count * n);
        done = done && (!leader || tally_add(&tally, r->w, block * BLOCK, count, r->block_row));
    }
    if (done && leader)
        *accuracy = tally_result(&tally, r->w);
    tally_free(&tally);
    return r->group->agree(done || OUT_OF_MEMORY(r->fault), r->fault);
}

typedef bool (*solve_fn)(const struct race *r, void *state);

static bool time_solver(const struct race *r, solve_fn solve, void *state, int64_t runs,
                        struct result *result)
{
    double seconds[MOST_RUNS];
    runs = r->args->repeat ? ts_min(r->args->repeat, MOST_RUNS) : runs;
    memset(r->q, 0, (size_t)r->local_rows * (size_t)r->local_columns * sizeof *r->q);
    for (int64_t run = 0; run < runs; run++) {
        memcpy(r->w, r->matrix.d, (size_t)r->matrix.n * sizeof *r->w);
        memcpy(r->e, r->matrix.e, (size_t)r->matrix.n * sizeof *r->e);
        MPI_Barrier(MPI_COMM_WORLD);
        const double start = ts_seconds();
        if (!r->group->agree(solve(r, state), r->fault))
            return false;
        seconds[run] = ts_seconds() - start;
    }
    result->seconds = median(seconds, runs);
    return check(r, &result->accuracy);
}

static bool solve_with_tristar(const struct race *r, void *context)
{
    return tristar_mpi_solve(context, MPI_COMM_WORLD, r->grid_rows, 0, r->w, r->e, r->w, r->q,
                             r->descriptor) == TRISTAR_OK ||
           FAIL(r->fault, OUTCOME_SOLVER, "%s", tristar_mpi_last_error());
}

static bool time_tristar(const struct race *r, struct result *result)
{
    tristar_context *context = NULL;
    const bool done =
        r->group->agree(succeeds(tristar_context_create(&context, r->args->options), r->fault),
                        r->fault) &&
        time_solver(r, solve_with_tristar, context, USUAL_RUNS, result);
    tristar_context_destroy(context);
    return done;
}

#ifdef HAVE_SCALAPACK

static const char usual_solvers[] = "tristar,pdstedc";

static bool solve_with_peer(const struct race *r, void *peer)
{
    return scalapack_solve(peer, r->w, r->e, r->q, r->fault);
}

static bool time_peer(const struct race *r, struct result *result)
{
    struct scalapack peer;
    const bool done = r->group->agree(scalapack_create(&peer, r->grid_rows, r->grid_columns,
                                                       r->descriptor, r->local_columns, r->fault),
                                      r->fault) &&
                      time_solver(r, solve_with_peer, &peer, 1, result);
    scalapack_free(&peer);
    return done;
}

#else

static const char usual_solvers[] = "tristar";

static bool time_peer(const struct race *r, struct result *result)
{
    (void)result;
    return FAIL(r->fault, OUTCOME_USAGE, "this build has no ScaLAPACK");
}

#endif

static bool report(struct race *r, const char *solver, const struct result *result, double peer)
{
    const struct accuracy bounds =
        accuracy_bounds(r->matrix.n, option_is(r->args->options, "method", "adc2"));
    const bool accurate = accuracy_within(&result->accuracy, &bounds);
    sheet_text(&r->sheet, r->name);
    sheet_number(&r->sheet, "%.0f", r->grid_rows);
    sheet_number(&r->sheet, "%.0f", r->grid_columns);
    sheet_text(&r->sheet, solver);
    sheet_number(&r->sheet, "%.4g", result->seconds);
    sheet_number(&r->sheet, "%.2f", peer / result->seconds);
    sheet_number(&r->sheet, "%.1e", result->accuracy.residual);
    sheet_number(&r->sheet, "%.1e", result->accuracy.orthogonality);
    sheet_text(&r->sheet, accurate ? "ok" : "past the bounds");
    return accurate;
}

static bool race_on_grid(struct race *r, int grid_rows, bool with_peer)
{
    const int64_t n = r->matrix.n;
    struct result own = {0};
    struct result peer = {.seconds = NAN};
    r->grid_rows = grid_rows;
    r->grid_columns = r->group->size / grid_rows;
    tristar_mpi_layout(MPI_COMM_WORLD, grid_rows, 0, (int)n, BLOCK, 0, r->descriptor,
                       &r->local_rows, &r->local_columns);
    r->q = allocate_doubles(ts_max(r->local_rows, 1) * r->local_columns, r->fault);
    r->w = allocate_doubles((2 + BLOCK) * n, r->fault);
    bool done = r->group->agree(r->q && r->w, r->fault) && r->q && r->w;
    if (done) {
        r->e = r->w + n;
        r->block_row = r->e + n;
        done = time_tristar(r, &own) && (!with_peer || time_peer(r, &peer));
    }
    free(r->q);
    free(r->w);
    if (!done)
        return false;
    const bool accurate = r->group->rank > 0 || report(r, "tristar", &own, peer.seconds);
    if (r->group->rank == 0 && with_peer)
        report(r, "pdstedc", &peer, peer.seconds);
    return r->group->agree(
        accurate || FAIL(r->fault, OUTCOME_INACCURATE, "Tristar's answer is past the bounds"),
        r->fault);
}

bool command_mpi_bench(const struct arguments *args, const struct group *group, struct fault *fault)
{
    static const struct column columns[] = {{"matrix", -20},      {"grid_rows", 9},
                                            {"grid_columns", 12}, {"solver", -7},
                                            {"seconds", 9},       {"over_pdstedc", 12},
                                            {"residual", 8},      {"orthogonality", 13},
                                            {"answer", -1},       {NULL, 0}};
    const char *solvers = args->solvers ? args->solvers : usual_solvers;
    const bool with_peer = strcmp(solvers, "tristar,pdstedc") == 0;
    if (args->values_only || args->selection.kind || args->example || args->plot ||
        (!with_peer && strcmp(solvers, "tristar") != 0))
        return FAIL(fault, OUTCOME_USAGE,
                    "bench times all eigenpairs, with --solvers tristar or tristar,pdstedc");
    struct race r = {.args = args, .group = group, .fault = fault};
    if (group->rank == 0) {
        sheet_note(args->csv, "%s; kernel %s", openblas_get_config(), openblas_get_corename());
        r.sheet = sheet_start(columns, args->csv);
    }
    int squarest = (int)sqrt(group->size);
    while (group->size % squarest != 0)
        squarest--;
    bool done = true;
    for (int i = 0; done && i < ts_max(args->input_count, 1); i++) {
        const struct input input =
            args->input_count ? args->inputs[i] : (struct input){"legendre:5000", true};
        r.name = input_name(input);
        done = load_for_group(args, group, input, &r.matrix, fault) &&
               race_on_grid(&r, group->size, with_peer) &&
               (group->size == 1 || race_on_grid(&r, squarest, with_peer));
        tridiagonal_free(&r.matrix);
    }
    return done;
}
