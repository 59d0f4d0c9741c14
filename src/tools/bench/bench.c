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

enum { MAX_ENTRANTS = 8, NAME_SIZE = 32, PAPER_FAMILIES = 5, PAPER_ORDER = 5000 };

struct entrant {
    char name[NAME_SIZE];
    const struct solver *peer; /* NULL for Tristar */
    double *seconds;           /* by matrix */
    double log_ratios, ratios;
};

struct bench {
    const struct arguments *args;
    struct fault *fault;
    struct entrant entrants[MAX_ENTRANTS];
    int count;
    int reference; /* the first peer, or -1 */
    char method[NAME_SIZE];
    double peak;
    struct sheet sheet;
    double *orders;
    bool inaccurate;
};

static bool enter(struct bench *b, const char *name, size_t length, enum job job)
{
    if (b->count == MAX_ENTRANTS)
        return FAIL(b->fault, OUTCOME_USAGE, "--solvers lists more than %d", MAX_ENTRANTS);
    struct entrant *entrant = &b->entrants[b->count];
    snprintf(entrant->name, NAME_SIZE, "%.*s", (int)length, name);
    for (const struct solver *peer = peers; peer->name; peer++)
        if (peer->jobs & job && strcmp(peer->name, entrant->name) == 0)
            entrant->peer = peer;
    if (!entrant->peer && strcmp(entrant->name, "tristar") != 0 &&
        tristar_options_set(b->args->options, "method", entrant->name) != TRISTAR_OK)
        return FAIL(b->fault, OUTCOME_USAGE,
                    "\"%s\" is not tristar, a method, or a peer for this job", entrant->name);
    if (entrant->peer && b->reference < 0)
        b->reference = b->count;
    b->count++;
    return true;
}

static bool enter_all(struct bench *b)
{
    const struct arguments *args = b->args;
    const enum job job = job_of(args);
    const char *list = args->solvers            ? args->solvers
                       : args->example          ? "adc1,adc2,dstedc"
                       : job == JOB_VALUES      ? "tristar,dsterf"
                       : job == JOB_SOME_VALUES ? "tristar,dstebz,dstemr,dsterf"
                       : job == JOB_SOME        ? "tristar,dstemr,dstein"
                                                : "tristar,dstedc,dstemr";
    tristar_options_get(args->options, "method", b->method, sizeof b->method);
    do {
        if (!enter(b, list, strcspn(list, ","), job))
            return false;
        list += strcspn(list, ",");
    } while (*list++);
    return true;
}

static void report(struct bench *b, const char *name, double n, const struct result *results)
{
    double fastest = NAN;
    for (int i = 0; i < b->count; i++)
        fastest = b->entrants[i].peer ? fmin(fastest, results[i].seconds) : fastest;
    for (int i = 0; i < b->count; i++) {
        struct entrant *entrant = &b->entrants[i];
        const struct result *r = &results[i];
        const double ratio = b->reference < 0 ? NAN : results[b->reference].seconds / r->seconds;
        entrant->log_ratios += isnan(ratio) ? 0 : log(ratio);
        entrant->ratios += !isnan(ratio);
        b->inaccurate = b->inaccurate || (!entrant->peer && !r->accurate);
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

static bool race(struct bench *b, struct input input, int index)
{
    struct trial trial;
    struct result results[MAX_ENTRANTS];
    bool done = trial_create(&trial, b->args, input, b->fault);
    for (int i = 0; done && i < b->count; i++) {
        const struct entrant *entrant = &b->entrants[i];
        const bool plain = entrant->peer || strcmp(entrant->name, "tristar") == 0;
        tristar_options_set(b->args->options, "method", plain ? b->method : entrant->name);
        done = trial_run(&trial, entrant->peer, &results[i], b->fault);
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
    char over[NAME_SIZE + 8];
    snprintf(over, sizeof over, "over_%s",
             b->reference < 0 ? "peer" : b->entrants[b->reference].name);
    const struct column columns[] = {{"matrix", -24},
                                     {"n", 7},
                                     {"solver", -7},
                                     {"seconds", 9},
                                     {over, 11},
                                     {"over_fastest", 12},
                                     {"flops_per_n2", 12},
                                     {"peak_share", 10},
                                     {"residual", 8},
                                     {"orthogonality", 13},
                                     {"value_error", 11},
                                     {"answer", -1},
                                     {NULL, 0}};
    b->peak = measure_peak(args->options);
    sheet_note(args->csv, "Tristar %s; FMA peak %.0f Gflop/s a core", tristar_version(),
               b->peak / 1e9);
    sheet_note(args->csv, "%s; kernel %s, %d threads", openblas_get_config(),
               openblas_get_corename(), openblas_get_num_threads());
    b->sheet = sheet_start(columns, args->csv);
    for (int i = 0; i < matrices; i++)
        if (!race(b, inputs[i], i))
            return false;
    for (const struct entrant *e = b->entrants; e < b->entrants + b->count; e++)
        if (!e->peer && e->ratios > 1)
            sheet_note(args->csv, "geometric mean of %s for %s: %.2f", over, e->name,
                       exp(e->log_ratios / e->ratios));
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
    for (int64_t i = 0; i < MAX_ENTRANTS; i++)
        b.entrants[i].seconds = b.orders + (i + 1) * matrices;
    bool done = enter_all(&b) && (!args->plot || output_open(&plot, args->plot, fault)) &&
                race_all(&b, inputs, matrices);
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
    static const struct input usual[] = {
        {"legendre:500", true}, {"legendre:2000", true}, {"legendre:5000", true}};
    if (args->input_count > 0)
        return compare(args, args->inputs, args->input_count, fault);
    if (args->example == 0)
        return compare(args, usual, sizeof usual / sizeof *usual, fault);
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
