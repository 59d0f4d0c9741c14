#include "bench/bench.h"

#include "base/util.h"
#include "bench/paper.h"
#include "bench/peak.h"
#include "bench/sheet.h"
#include "bench/trial.h"
#include "cli/load.h"
#include "io/output.h"
#include "io/plot.h"

#include <cblas.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_ENTRANTS = 16,
    NAME_SIZE = 32,
    COLUMNS = 13,
    USUAL_MATRICES = 3,
    PAPER_FAMILIES = 5,
    PAPER_ORDER = 5000
};

/* A geometric one. */
struct mean {
    double logs, count;
};

struct entrant {
    char name[NAME_SIZE];
    const struct solver *baseline; /* NULL for Tristar */
    bool idle;                     /* on this matrix */
    double *seconds;               /* by matrix */
    struct mean over_first, over_fastest;
};

struct bench {
    const struct arguments *args;
    struct fault *fault;
    struct entrant entrants[MAX_ENTRANTS];
    int count;
    int reference; /* the first baseline, or -1 */
    char method[NAME_SIZE];
    double peak;
    char over[NAME_SIZE + 8];
    struct column columns[COLUMNS];
    struct sheet sheet;
    double *orders;
    bool inaccurate;
};

static bool enter(struct bench *b, const char *name, size_t length, enum job job)
{
    for (struct entrant *e = b->entrants; !b->args->solvers && e < b->entrants + b->count; e++)
        if (strlen(e->name) == length && strncmp(e->name, name, length) == 0) {
            e->idle = false;
            return true;
        }
    if (b->count == MAX_ENTRANTS)
        return FAIL(b->fault, OUTCOME_USAGE, "--solvers lists more than %d", MAX_ENTRANTS);
    struct entrant *entrant = &b->entrants[b->count];
    snprintf(entrant->name, NAME_SIZE, "%.*s", (int)length, name);
    for (const struct solver *baseline = baselines; baseline->name; baseline++)
        if (baseline->jobs & job && strcmp(baseline->name, entrant->name) == 0)
            entrant->baseline = baseline;
    if (!entrant->baseline && strcmp(entrant->name, "tristar") != 0 &&
        tristar_options_set(b->args->options, "method", entrant->name) != TRISTAR_OK)
        return FAIL(b->fault, OUTCOME_USAGE,
                    "\"%s\" is not tristar, a method, or a baseline for this job", entrant->name);
    if (entrant->baseline && b->reference < 0)
        b->reference = b->count;
    b->count++;
    return true;
}

static const char *usual_solvers(const struct trial *t)
{
    if (t->matrix.structure == BIDIAGONAL)
        return t->job == JOB_SOME          ? "tristar,dstein"
               : t->job == JOB_SOME_VALUES ? "tristar,dstebz"
               : t->job == JOB_ALL         ? "tristar,dbdsdc"
                                           : "tristar,dlasq1";
    /* By being a pencil, being complex, and having a dense baseline. */
    static const char *const for_bands[2][2][2] = {
        {{"tristar,dsbevd", "tristar,dsbevd,dsyevd"}, {"tristar,zhbevd", "tristar,zhbevd,zheevd"}},
        {{"tristar,dsbgvd", "tristar,dsbgvd,dsygvd"}, {"tristar,zhbgvd", "tristar,zhbgvd,zhegvd"}}};
    if (t->matrix.structure != TRIDIAGONAL)
        return t->job == JOB_SOME ? "tristar"
                                  : for_bands[t->matrix.structure == PENCIL][t->matrix.is_complex]
                                             [t->job != JOB_SOME_VALUES];
    return t->args->example            ? "adc1,adc2,dstedc"
           : t->job == JOB_VALUES      ? "tristar,dsterf"
           : t->job == JOB_SOME_VALUES ? "tristar,dstebz,dstemr,dsterf"
           : t->job == JOB_SOME        ? "tristar,dstemr,dstein"
                                       : "tristar,dstedc,dstemr";
}

/* Those that an earlier matrix brought in, and this list lacks, sit out. */
static bool enter_all(struct bench *b, const char *list)
{
    const enum job job = job_of(b->args);
    for (int i = 0; i < b->count; i++)
        b->entrants[i].idle = true;
    do {
        if (!enter(b, list, strcspn(list, ","), job))
            return false;
        list += strcspn(list, ",");
    } while (*list++);
    return true;
}

static void add_ratio(struct mean *mean, double ratio)
{
    mean->logs += isnan(ratio) ? 0 : log(ratio);
    mean->count += !isnan(ratio);
}

static void report(struct bench *b, const char *name, double n, const struct result *results)
{
    double fastest = NAN;
    for (int i = 0; i < b->count; i++)
        fastest = b->entrants[i].baseline ? fmin(fastest, results[i].seconds) : fastest;
    for (int i = 0; i < b->count; i++) {
        struct entrant *entrant = &b->entrants[i];
        const struct result *r = &results[i];
        if (entrant->idle)
            continue;
        const double ratio = b->reference < 0 ? NAN : results[b->reference].seconds / r->seconds;
        add_ratio(&entrant->over_first, ratio);
        add_ratio(&entrant->over_fastest, fastest / r->seconds);
        b->inaccurate = b->inaccurate || (!entrant->baseline && !r->accurate);
        sheet_text(&b->sheet, name);
        sheet_number(&b->sheet, "%.0f", n);
        sheet_text(&b->sheet, entrant->name);
        sheet_number(&b->sheet, "%.4g", r->seconds);
        sheet_number(&b->sheet, "%.2f", ratio);
        sheet_number(&b->sheet, "%.2f", fastest / r->seconds);
        sheet_number(&b->sheet, "%.0f", r->flops / (n * n));
        sheet_number(&b->sheet, "%.2f", r->flops / (r->seconds * r->cores * b->peak));
        sheet_number(&b->sheet, "%.1e", r->accuracy.residual);
        sheet_number(&b->sheet, "%.1e", r->accuracy.orthogonality);
        sheet_number(&b->sheet, "%.1e", r->value_error);
        sheet_text(&b->sheet, *r->failure ? r->failure : r->accurate ? "ok" : "past the bounds");
    }
}

static void start_sheet(struct bench *b)
{
    const bool csv = b->args->csv;
    snprintf(b->over, sizeof b->over, "over_%s",
             b->reference < 0 ? "peer" : b->entrants[b->reference].name);
    const struct column columns[COLUMNS] = {{"matrix", -24},      {"n", 7},
                                            {"solver", -7},       {"seconds", 9},
                                            {b->over, 11},        {"over_fastest", 12},
                                            {"flops_per_n2", 12}, {"peak_share", 10},
                                            {"residual", 8},      {"orthogonality", 13},
                                            {"value_error", 11},  {"answer", -1}};
    memcpy(b->columns, columns, sizeof columns);
    b->peak = measure_peak(b->args->options);
    sheet_note(csv, "Tristar %s; FMA peak %.0f Gflop/s a core", tristar_version(), b->peak / 1e9);
    sheet_note(csv, "%s; kernel %s, %d threads", openblas_get_config(), openblas_get_corename(),
               openblas_get_num_threads());
    b->sheet = sheet_start(b->columns, csv);
}

static bool race(struct bench *b, struct input input, int index)
{
    struct trial trial;
    struct result results[MAX_ENTRANTS] = {0};
    bool done = trial_create(&trial, b->args, input, b->fault) &&
                (b->args->solvers || enter_all(b, usual_solvers(&trial)));
    if (done && index == 0)
        start_sheet(b);
    for (int i = 0; done && i < b->count; i++) {
        const struct entrant *entrant = &b->entrants[i];
        results[i].seconds = NAN;
        if (entrant->idle)
            continue;
        const bool plain = entrant->baseline || strcmp(entrant->name, "tristar") == 0;
        tristar_options_set(b->args->options, "method", plain ? b->method : entrant->name);
        done = trial_run(&trial, entrant->baseline, &results[i], b->fault);
        entrant->seconds[index] = results[i].seconds;
    }
    b->orders[index] = (double)trial.matrix.n;
    if (done)
        report(b, input_name(input), b->orders[index], results);
    trial_free(&trial);
    return done;
}

struct point {
    struct input input;
    double order;
    int index;
};

/* Zero for built-in matrices of one kind. Each file is a kind of its own. */
static int compare_kinds(const struct point *a, const struct point *b)
{
    if (!a->input.generated || !b->input.generated)
        return a->input.generated != b->input.generated ? a->input.generated - b->input.generated
                                                        : a->index - b->index;
    return strncmp(a->input.text, b->input.text, strcspn(a->input.text, ":") + 1);
}

static int by_kind_and_order(const void *first, const void *second)
{
    const struct point *a = first;
    const struct point *b = second;
    return compare_kinds(a, b) ? compare_kinds(a, b) : ts_ascending(&a->order, &b->order);
}

/* A line joins matrices of one kind only. */
static bool draw(const struct bench *b, const struct input *inputs, int matrices, FILE *file)
{
    const int64_t room = 2 * (int64_t)matrices;
    struct point *points = calloc((size_t)matrices, sizeof *points);
    double *x = calloc((size_t)room * (MAX_ENTRANTS + 1), sizeof *x);
    const bool done = (points && x) || OUT_OF_MEMORY(b->fault);
    struct series series[MAX_ENTRANTS];
    for (int k = 0; done && k < matrices; k++)
        points[k] = (struct point){inputs[k], b->orders[k], k};
    if (done)
        qsort(points, (size_t)matrices, sizeof *points, by_kind_and_order);
    for (int i = 0; done && i < b->count; i++) {
        double *y = x + (i + 1) * room;
        int64_t count = 0;
        for (int k = 0; k < matrices; k++, count++) {
            if (k > 0 && compare_kinds(&points[k - 1], &points[k])) {
                x[count] = y[count] = NAN;
                count++;
            }
            x[count] = points[k].order;
            y[count] = b->entrants[i].seconds[points[k].index];
        }
        series[i] = (struct series){b->entrants[i].name, STYLE_MARKED, count, x, y};
    }
    if (done)
        plot_charts(file, 1,
                    &(struct chart){"time to solve", "n", "seconds", true, b->count, series});
    free(points);
    free(x);
    return done;
}

static bool race_all(struct bench *b, const struct input *inputs, int matrices)
{
    const struct arguments *args = b->args;
    tristar_options_get(args->options, "method", b->method, sizeof b->method);
    if (args->solvers && !enter_all(b, args->solvers))
        return false;
    for (int i = 0; i < matrices; i++)
        if (!race(b, inputs[i], i))
            return false;
    for (const struct entrant *e = b->entrants; e < b->entrants + b->count; e++) {
        const struct mean first = e->over_first;
        const struct mean fastest = e->over_fastest;
        if (!e->baseline && first.count > 1)
            sheet_note(args->csv, "geometric mean of %s for %s: %.2f", b->over, e->name,
                       exp(first.logs / first.count));
        if (!e->baseline && fastest.count > 1 && fastest.logs != first.logs)
            sheet_note(args->csv, "geometric mean of over_fastest for %s: %.2f", e->name,
                       exp(fastest.logs / fastest.count));
    }
    return !b->inaccurate ||
           FAIL(b->fault, OUTCOME_INACCURATE, "an answer of Tristar's is past the bounds");
}

static bool compare(const struct arguments *args, const struct input *inputs, int matrices,
                    struct fault *fault)
{
    struct bench b = {.args = args, .fault = fault, .reference = -1};
    struct output plot = {0};
    b.orders = calloc((size_t)matrices * (MAX_ENTRANTS + 1), sizeof *b.orders);
    if (!b.orders)
        return OUT_OF_MEMORY(fault);
    for (int64_t i = 0; i < (int64_t)matrices * (MAX_ENTRANTS + 1); i++)
        b.orders[i] = NAN;
    for (int64_t i = 0; i < MAX_ENTRANTS; i++)
        b.entrants[i].seconds = b.orders + (i + 1) * matrices;
    bool done =
        (!args->plot || output_open(&plot, args->plot, fault)) && race_all(&b, inputs, matrices);
    done = done &&
           (!args->plot || (draw(&b, inputs, matrices, plot.file) && output_commit(&plot, fault)));
    output_discard(&plot);
    free(b.orders);
    return done;
}

bool command_bench(const struct arguments *args, struct fault *fault)
{
    static const char *const families[PAPER_FAMILIES] = {"clement", "legendre", "laguerre",
                                                         "hermite", "toeplitz"};
    static const struct input usual[][USUAL_MATRICES] = {
        {{"legendre:500", true}, {"legendre:2000", true}, {"legendre:5000", true}},
        {{"bidiagonal:500", true}, {"bidiagonal:2000", true}, {"bidiagonal:5000", true}}};
    if (args->input_count > 0)
        return compare(args, args->inputs, args->input_count, fault);
    if (args->example == 0)
        return compare(args, usual[args->layout.bidiagonal], USUAL_MATRICES, fault);
    if (args->example < 3)
        return (args->example == 1 ? bench_ranks : bench_product)(args, fault);
    char names[PAPER_FAMILIES][NAME_SIZE];
    struct input inputs[PAPER_FAMILIES];
    for (int i = 0; i < PAPER_FAMILIES; i++) {
        snprintf(names[i], NAME_SIZE, "%s:%" PRId64, families[i],
                 args->order ? args->order : PAPER_ORDER);
        inputs[i] = (struct input){names[i], true};
    }
    return compare(args, inputs, PAPER_FAMILIES, fault);
}
