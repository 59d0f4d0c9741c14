/* Examples 1 and 2 of Li, Liao, Liu and Jiang, both on the eigenvectors Q of D + u u^T, where
 * d_i = 8 i / N and u is a random unit vector. */
#include "bench/paper.h"

#include "base/util.h"
#include "bench/sheet.h"
#include "bench/trial.h"
#include "cli/memory.h"
#include "verify/families.h"
#include "verify/lapack.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { BLOCKS = 10, LEAST_ORDER = 2 * BLOCKS, MOST_RUNS = 15, USUAL_RUNS = 5, WORK_PER_ROW = 80 };

struct example {
    const struct arguments *args;
    struct fault *fault;
    int64_t n;
    double *d, *u, *singular, *work;
    double *matrix; /* n by n */
    tristar_factorization *factorization;
};

static bool set_up(struct example *x, int64_t usual_order)
{
    const int64_t n = x->n = x->args->order ? x->args->order : usual_order;
    if (n < LEAST_ORDER)
        return FAIL(x->fault, OUTCOME_USAGE, "--order is less than %d", LEAST_ORDER);
    const double bytes = sizeof(double) * (double)n * (double)n;
    if (bytes > memory_available())
        return FAIL(x->fault, OUTCOME_MEMORY, "order %" PRId64 " needs %s", n,
                    size_text(bytes).text);
    x->d = allocate_touched(n * (n + 3 + WORK_PER_ROW), x->fault);
    if (!x->d)
        return false;
    x->u = x->d + n;
    x->singular = x->u + n;
    x->work = x->singular + n;
    x->matrix = x->work + WORK_PER_ROW * n;
    uint64_t state = (uint64_t)option_number(x->args->options, "seed") << 32;
    double square = 0;
    for (int64_t i = 0; i < n; i++) {
        x->d[i] = 8 * (double)(i + 1) / (double)n;
        x->u[i] = random_uniform(&state);
        square += x->u[i] * x->u[i];
    }
    for (int64_t i = 0; i < n; i++)
        x->u[i] /= sqrt(square);
    return succeeds(tristar_factor_rank_one(NULL, n, x->d, x->u, 1, &x->factorization), x->fault);
}

static bool finish(struct example *x, bool done)
{
    tristar_factorization_destroy(x->factorization);
    free(x->d);
    return done;
}

static bool report_rank(const struct example *x, int64_t m, struct sheet *sheet)
{
    static const double tolerance = 1e-13;
    const int n = (int)x->n;
    if (!succeeds(tristar_factorization_vectors(NULL, x->factorization, m, n - m, TRISTAR_COL_MAJOR,
                                                x->matrix, n),
                  x->fault))
        return false;
    int info = 0;
    dgesvd_("N", "N", &(int){(int)m}, &(int){n - (int)m}, x->matrix, &n, x->singular, NULL,
            &(int){1}, NULL, &(int){1}, x->work, &(int){WORK_PER_ROW * n}, &info, 1, 1);
    if (info)
        return FAIL(x->fault, OUTCOME_SOLVER, "dgesvd failed with info %d", info);
    int64_t rank = 0;
    while (rank < m && x->singular[rank] >= tolerance)
        rank++;
    const double *w = tristar_factorization_eigenvalues(x->factorization);
    const double width = w[n - 1] - x->d[0];
    const double distance = w[m] - x->d[m - 1];
    sheet_number(sheet, "%.0f", (double)m);
    sheet_number(sheet, "%.0f", (double)rank);
    sheet_number(sheet, "%.1e", distance);
    sheet_number(sheet, "%.1e", width / distance);
    sheet_number(sheet, "%.0f", (double)tristar_rank_estimate(width, distance, tolerance));
    return true;
}

bool bench_ranks(const struct arguments *args, struct fault *fault)
{
    static const struct column columns[] = {{"m", 6}, {"rank", 4},     {"distance", 8},
                                            {"R", 7}, {"estimate", 8}, {NULL, 0}};
    struct example x = {.args = args, .fault = fault};
    if (!set_up(&x, 2000))
        return finish(&x, false);
    sheet_note(args->csv, "Ranks of Q(1:m, m+1:N) at 1e-13, N = %" PRId64, x.n);
    struct sheet sheet = sheet_start(columns, args->csv);
    bool done = true;
    for (int64_t block = 1; done && block <= BLOCKS; block++)
        done = report_rank(&x, x.n * block / LEAST_ORDER, &sheet);
    return finish(&x, done);
}

static double random_entry(int64_t index)
{
    uint64_t state = (uint64_t)index;
    return random_uniform(&state);
}

/* The error of some rows of X Q, relative to their length, against the multipole sum Q^T x. */
static bool product_error(const struct example *x, double *error)
{
    *error = 0;
    for (int64_t sample = 0; sample < BLOCKS; sample++) {
        const int64_t i = accuracy_sample(x->n, BLOCKS, sample);
        double *row = x->work;
        for (int64_t j = 0; j < x->n; j++)
            row[j] = random_entry(i + j * x->n);
        if (!succeeds(tristar_factorization_apply(NULL, x->factorization, TRISTAR_TRANSPOSE,
                                                  TRISTAR_COL_MAJOR, 1, row, x->n, row, x->n),
                      x->fault))
            return false;
        double squares[2] = {0, 0};
        for (int64_t j = 0; j < x->n; j++) {
            squares[0] += pow(row[j] - x->matrix[i + j * x->n], 2);
            squares[1] += row[j] * row[j];
        }
        *error = worse(*error, sqrt(squares[0] / squares[1]));
    }
    return *error <= accuracy_bounds(x->n, true).orthogonality ||
           FAIL(x->fault, OUTCOME_INACCURATE, "the product's error is %.1e", *error);
}

/* `one_core` holds the two times on one core, or zeros. */
static bool time_product(const struct example *x, tristar_context *context, double *one_core,
                         struct sheet *sheet)
{
    const int64_t runs = x->args->repeat ? ts_min(x->args->repeat, MOST_RUNS) : USUAL_RUNS;
    double seconds[2][MOST_RUNS];
    for (int64_t run = 0; run < runs; run++) {
        for (int64_t i = 0; i < x->n * x->n; i++)
            x->matrix[i] = random_entry(i);
        if (!succeeds(tristar_factorization_update(context, x->factorization, TRISTAR_COL_MAJOR,
                                                   x->n, x->matrix, x->n),
                      x->fault))
            return false;
        seconds[0][run] = tristar_context_statistic(context, "construct_seconds");
        seconds[1][run] = tristar_context_statistic(context, "expand_seconds");
    }
    double error = 0;
    if (!product_error(x, &error))
        return false;
    sheet_number(sheet, "%.0f", tristar_context_statistic(context, "cores"));
    for (int phase = 0; phase < 2; phase++) {
        const double time = median(seconds[phase], runs);
        one_core[phase] = one_core[phase] > 0 ? one_core[phase] : time;
        sheet_number(sheet, "%.4g", time);
        sheet_number(sheet, "%.2f", one_core[phase] / time);
    }
    sheet_number(sheet, "%.0f", tristar_context_statistic(context, "max_rank"));
    sheet_number(sheet, "%.0f", tristar_context_statistic(context, "samples"));
    sheet_number(sheet, "%.1e", error);
    return true;
}

bool bench_product(const struct arguments *args, struct fault *fault)
{
    static const char *const methods[] = {"adc1", "adc2"};
    static const struct column columns[] = {{"method", -6},   {"cores", 5},
                                            {"construct", 9}, {"construct_speedup", 17},
                                            {"product", 9},   {"product_speedup", 15},
                                            {"max_rank", 8},  {"samples", 7},
                                            {"error", 7},     {NULL, 0}};
    struct example x = {.args = args, .fault = fault};
    int64_t most = 0;
    if (!set_up(&x, 10000) || !count_cores(args->options, &most, fault))
        return finish(&x, false);
    sheet_note(args->csv,
               "Seconds to construct the HSS form of Q, and to multiply an N-by-N matrix by it, "
               "N = %" PRId64,
               x.n);
    struct sheet sheet = sheet_start(columns, args->csv);
    bool done = true;
    for (size_t m = 0; m < sizeof methods / sizeof *methods; m++) {
        double one_core[2] = {0, 0};
        tristar_options_set(args->options, "method", methods[m]);
        for (int64_t cores = 1; done && cores; cores = next_core_count(cores, most)) {
            tristar_context *context = NULL;
            sheet_text(&sheet, methods[m]);
            done = option_set_number(args->options, "cores", cores, fault) &&
                   succeeds(tristar_context_create(&context, args->options), fault) &&
                   time_product(&x, context, one_core, &sheet);
            tristar_context_destroy(context);
        }
    }
    return finish(&x, done);
}
