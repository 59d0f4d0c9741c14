#include "config.h"

#include "mpi/bench.h"

#include "base/util.h"
#include "bench/sheet.h"
#include "bench/trial.h"
#include "cli/load.h"
#include "cli/memory.h"
#include "mpi/scalapack.h"
#include "tristar_mpi.h"
#include "verify/bounds.h"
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
    const char *first_baseline; /* which the column of ratios names */
    const char *name;
    struct matrix matrix;
    int grid_rows, grid_columns;
    int descriptor[9], local_rows, local_columns;
    double *w, *e, *q, *block_row;
};

/* A band or a ring is a dense matrix to ScaLAPACK. */
static bool is_dense(const struct race *r)
{
    return r->matrix.structure != TRIDIAGONAL;
}

static bool has_baseline(const struct race *r)
{
    return r->matrix.structure != PENCIL && !r->matrix.is_complex;
}

static const char *baseline_of(const struct race *r)
{
    return is_dense(r) ? "pdsyevd" : "pdstedc";
}

static int64_t global_index(int64_t local, int processes, int own)
{
    return (local / BLOCK * processes + own) * BLOCK + local % BLOCK;
}

/* Each block of rows is summed onto rank 0, which tallies it. */
static bool check(const struct race *r, struct result *result)
{
    const int64_t n = r->matrix.n;
    const int own_row = r->group->rank / r->grid_columns;
    const int own_column = r->group->rank % r->grid_columns;
    const bool leader = r->group->rank == 0;
    const int64_t parts = matrix_parts(&r->matrix);
    const tristar_matrix a = matrix_for_vectors(&r->matrix, false);
    struct tally tally = {0};
    bool done = !leader || tally_start(&tally, &a, ts_min(n, SAMPLED_COLUMNS));
    for (int64_t block = 0; block * BLOCK < n; block++) {
        const int64_t count = ts_min(BLOCK, n - block * BLOCK);
        memset(r->block_row, 0, (size_t)(count * n * parts) * sizeof(double));
        for (int64_t j = 0; block % r->grid_rows == own_row && j < r->local_columns; j++) {
            const int64_t column = global_index(j, r->grid_columns, own_column);
            for (int64_t i = 0; i < count; i++)
                memcpy(r->block_row + parts * (i * n + column),
                       r->q + parts * (block / r->grid_rows * BLOCK + i + j * r->local_rows),
                       (size_t)parts * sizeof *r->q);
        }
        r->group->sum(r->block_row, count * n * parts);
        done = done && (!leader || tally_add(&tally, r->w, block * BLOCK, count, r->block_row));
    }
    struct bounds bounds;
    done = done &&
           (!leader || bounds_find(&a, option_is(r->args->options, "method", "adc2"), &bounds));
    if (done && leader) {
        result->accuracy = tally_result(&tally, r->w);
        result->accurate = accuracy_within(&result->accuracy, &bounds.vectors);
    }
    tally_free(&tally);
    return r->group->agree(done || OUT_OF_MEMORY(r->fault), r->fault);
}

/* A solver, and what gives it the matrix before the clock starts. */
struct contender {
    bool (*solve)(const struct race *r, void *state);
    void (*before)(const struct race *r, void *state);
    void *state;
};

static void clear_result(const struct race *r)
{
    memset(r->q, 0,
           (size_t)(matrix_parts(&r->matrix) * r->local_rows * r->local_columns) * sizeof *r->q);
}

static bool time_solver(const struct race *r, struct contender c, int64_t runs,
                        struct result *result)
{
    double seconds[MOST_RUNS];
    runs = r->args->repeat ? ts_min(r->args->repeat, MOST_RUNS) : runs;
    clear_result(r);
    for (int64_t run = 0; run < runs; run++) {
        if (c.before)
            c.before(r, c.state);
        MPI_Barrier(MPI_COMM_WORLD);
        const double start = ts_seconds();
        if (!r->group->agree(c.solve(r, c.state), r->fault))
            return false;
        seconds[run] = ts_seconds() - start;
    }
    result->seconds = median(seconds, runs);
    return check(r, result);
}

static bool solve_with_tristar(const struct race *r, void *context)
{
    const tristar_matrix a = matrix_for_vectors(&r->matrix, false);
    const tristar_status status = tristar_mpi_matrix_solve(context, MPI_COMM_WORLD, r->grid_rows, 0,
                                                           &a, r->w, r->q, r->descriptor);
    return status == TRISTAR_OK || status == TRISTAR_ERROR_NOT_DEFINITE
               ? succeeds(status, r->fault)
               : FAIL(r->fault, OUTCOME_SOLVER, "%s", tristar_mpi_last_error());
}

static bool time_tristar(const struct race *r, struct result *result)
{
    tristar_context *context = NULL;
    const bool done =
        r->group->agree(succeeds(tristar_context_create(&context, r->args->options), r->fault),
                        r->fault) &&
        time_solver(r, (struct contender){solve_with_tristar, NULL, context}, USUAL_RUNS, result);
    tristar_context_destroy(context);
    return done;
}

#ifdef HAVE_SCALAPACK

static const bool has_baselines = true;

static void copy_for_baseline(const struct race *r, void *state)
{
    const struct scalapack *baseline = state;
    const tristar_matrix a = matrix_view(&r->matrix);
    clear_result(r); /* pdstedc writes only the diagonal blocks of the Q that it starts from */
    if (!baseline->dense) {
        memcpy(r->w, a.d, (size_t)a.n * sizeof *r->w);
        memcpy(r->e, a.e, (size_t)a.n * sizeof *r->e);
        return;
    }
    for (int64_t j = 0; j < r->local_columns; j++)
        for (int64_t i = 0; i < r->local_rows; i++)
            baseline->dense[i + j * r->local_rows] =
                symmetric_at(&a, global_index(i, r->grid_rows, r->group->rank / r->grid_columns),
                             global_index(j, r->grid_columns, r->group->rank % r->grid_columns));
}

static bool solve_with_baseline(const struct race *r, void *baseline)
{
    return scalapack_solve(baseline, r->w, r->e, r->q, r->fault);
}

static bool time_baseline(const struct race *r, struct result *result)
{
    struct scalapack baseline;
    const bool done =
        r->group->agree(scalapack_create(&baseline, r->grid_rows, r->grid_columns, r->descriptor,
                                         r->local_columns, is_dense(r), r->fault),
                        r->fault) &&
        time_solver(r, (struct contender){solve_with_baseline, copy_for_baseline, &baseline}, 1,
                    result);
    scalapack_free(&baseline);
    return done;
}

#else

static const bool has_baselines = false;

static bool time_baseline(const struct race *r, struct result *result)
{
    (void)result;
    return FAIL(r->fault, OUTCOME_USAGE, "this build has no ScaLAPACK");
}

#endif

static bool report(struct race *r, const char *solver, const struct result *result, double baseline)
{
    sheet_text(&r->sheet, r->name);
    sheet_number(&r->sheet, "%.0f", r->grid_rows);
    sheet_number(&r->sheet, "%.0f", r->grid_columns);
    sheet_text(&r->sheet, solver);
    sheet_number(&r->sheet, "%.4g", result->seconds);
    sheet_number(&r->sheet, "%.2f",
                 strcmp(baseline_of(r), r->first_baseline) == 0 ? baseline / result->seconds : NAN);
    sheet_number(&r->sheet, "%.1e", result->accuracy.residual);
    sheet_number(&r->sheet, "%.1e", result->accuracy.orthogonality);
    sheet_text(&r->sheet, result->accurate ? "ok" : "past the bounds");
    return result->accurate;
}

static bool race_on_grid(struct race *r, int grid_rows, bool with_baseline)
{
    const int64_t n = r->matrix.n;
    struct result own = {0};
    struct result baseline = {.seconds = NAN};
    r->grid_rows = grid_rows;
    r->grid_columns = r->group->size / grid_rows;
    tristar_mpi_layout(MPI_COMM_WORLD, grid_rows, 0, (int)n, BLOCK, 0, r->descriptor,
                       &r->local_rows, &r->local_columns);
    const int64_t parts = matrix_parts(&r->matrix);
    r->q = allocate_doubles(ts_max(r->local_rows, 1) * r->local_columns * parts, r->fault);
    r->w = allocate_doubles((2 + BLOCK * parts) * n, r->fault);
    bool done = r->group->agree(r->q && r->w, r->fault) && r->q && r->w;
    if (done) {
        r->e = r->w + n;
        r->block_row = r->e + n;
        done = time_tristar(r, &own) && (!with_baseline || time_baseline(r, &baseline));
    }
    free(r->q);
    free(r->w);
    if (!done)
        return false;
    const bool accurate = r->group->rank > 0 || report(r, "tristar", &own, baseline.seconds);
    if (r->group->rank == 0 && with_baseline)
        report(r, baseline_of(r), &baseline, baseline.seconds);
    return r->group->agree(
        accurate || FAIL(r->fault, OUTCOME_INACCURATE, "Tristar's answer is past the bounds"),
        r->fault);
}

static bool is_timed(const struct race *r)
{
    const char *solvers = r->args->solvers;
    if (r->matrix.structure == BIDIAGONAL)
        return FAIL(r->fault, OUTCOME_USAGE, "the SVD is not shared among ranks");
    if (!has_baseline(r) && solvers && strcmp(solvers, "tristar") != 0)
        return FAIL(r->fault, OUTCOME_USAGE, "for %s, --solvers is tristar",
                    r->matrix.structure == PENCIL ? "a pencil" : "a complex matrix");
    return !solvers || strcmp(solvers, "tristar") == 0 ||
           (strncmp(solvers, "tristar,", strlen("tristar,")) == 0 &&
            strcmp(solvers + strlen("tristar,"), baseline_of(r)) == 0) ||
           FAIL(r->fault, OUTCOME_USAGE, "for %s, --solvers is tristar or tristar,%s",
                structure_text(&r->matrix).text, baseline_of(r));
}

static void start_sheet(struct race *r)
{
    static struct column columns[] = {{"matrix", -20}, {"grid_rows", 9},      {"grid_columns", 12},
                                      {"solver", -7},  {"seconds", 9},        {"over_pdstedc", 12},
                                      {"residual", 8}, {"orthogonality", 13}, {"answer", -1},
                                      {NULL, 0}};
    enum { RATIO = 5 };
    r->first_baseline = baseline_of(r);
    if (is_dense(r))
        columns[RATIO].name = "over_pdsyevd";
    sheet_note(r->args->csv, "%s; kernel %s", openblas_get_config(), openblas_get_corename());
    r->sheet = sheet_start(columns, r->args->csv);
}

bool command_mpi_bench(const struct arguments *args, const struct group *group, struct fault *fault)
{
    const bool with_baseline =
        args->solvers ? strcmp(args->solvers, "tristar") != 0 : has_baselines;
    if (args->values_only || args->selection.kind || args->example || args->plot)
        return FAIL(fault, OUTCOME_USAGE, "bench times all eigenpairs, and draws no plot");
    struct race r = {.args = args, .group = group, .fault = fault};
    int squarest = (int)sqrt(group->size);
    while (group->size % squarest != 0)
        squarest--;
    bool done = true;
    for (int i = 0; done && i < ts_max(args->input_count, 1); i++) {
        const struct input input =
            args->input_count ? args->inputs[i] : (struct input){"legendre:5000", true};
        r.name = input_name(input);
        done = load_for_group(args, group, input, &r.matrix, fault) && is_timed(&r);
        if (done && i == 0 && group->rank == 0)
            start_sheet(&r);
        const bool compared = with_baseline && has_baseline(&r);
        done = done && race_on_grid(&r, group->size, compared) &&
               (group->size == 1 || race_on_grid(&r, squarest, compared));
        matrix_free(&r.matrix);
    }
    return done;
}
