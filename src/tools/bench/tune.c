#include "bench/tune.h"

#include "base/util.h"
#include "bench/sheet.h"
#include "bench/trial.h"
#include "cli/load.h"
#include "io/output.h"
#include "io/plot.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MAX_VALUES = 12, VALUE_SIZE = 64 };

/* A value must beat the one in force by more than the noise of a measurement. */
static const double worth_a_change = 0.97;

struct sweep {
    const char *option;
    char values[MAX_VALUES][VALUE_SIZE];
};

static const struct sweep sweeps[] = {
    {"scheduler", {"lws", "ws", "eager", "prio", "dmda"}},
    {"panel_height", {"0", "32", "64", "96", "128", "160", "224"}},
    {"leaf_size", {"32", "48", "64", "96", "128"}},
    {"hss_threshold", {"128", "256", "340", "800", "2000"}},
};

struct tuning {
    struct trial trial;
    struct fault *fault;
    struct sheet sheet;
    double one_core; /* seconds */
    bool scheduled;  /* at the best settings so far; not so on one core, or in teams */
    double cores[MAX_VALUES], speedups[MAX_VALUES];
};

static bool measure(struct tuning *t, const char *option, const char *value, struct result *result)
{
    if (!succeeds(tristar_options_set(t->trial.args->options, option, value), t->fault) ||
        !trial_run(&t->trial, NULL, result, t->fault))
        return false;
    if (!result->accurate)
        return FAIL(t->fault, OUTCOME_INACCURATE, "with %s %s the answer is past the bounds",
                    option, value);
    t->one_core = t->one_core > 0 ? t->one_core : result->seconds;
    sheet_text(&t->sheet, tristar_option_variable(option));
    sheet_text(&t->sheet, value);
    sheet_number(&t->sheet, "%.4g", result->seconds);
    sheet_number(&t->sheet, "%.2f", t->one_core / result->seconds);
    sheet_number(&t->sheet, "%.2f", t->one_core / result->seconds / result->cores);
    return true;
}

/* Leaves the best value in force. */
static bool run_sweep(struct tuning *t, const struct sweep *sweep, double *speedups)
{
    tristar_options *options = t->trial.args->options;
    const char *best = NULL;
    double best_score = INFINITY;
    int incumbent = -1;
    for (int i = 0; i < MAX_VALUES; i++)
        incumbent = option_is(options, sweep->option, sweep->values[i]) ? i : incumbent;
    for (int i = 0; i < MAX_VALUES && *sweep->values[i]; i++) {
        struct result result;
        if (!measure(t, sweep->option, sweep->values[i], &result))
            return false;
        speedups[i] = t->one_core / result.seconds;
        const double score = result.seconds * (i == incumbent ? worth_a_change : 1);
        if (score < best_score) {
            best_score = score;
            best = sweep->values[i];
            t->scheduled = result.cores > 1 && result.workers == result.cores;
        }
    }
    return succeeds(tristar_options_set(options, sweep->option, best), t->fault);
}

static bool sweep_cores(struct tuning *t, FILE *plot)
{
    struct sweep sweep = {.option = "cores"};
    int64_t most = 0;
    int count = 0;
    if (!count_cores(t->trial.args->options, &most, t->fault))
        return false;
    for (int64_t cores = 1; cores && count < MAX_VALUES; cores = next_core_count(cores, most)) {
        snprintf(sweep.values[count], VALUE_SIZE, "%" PRId64, cores);
        t->cores[count++] = (double)cores;
    }
    if (!run_sweep(t, &sweep, t->speedups))
        return false;
    const struct series series[] = {{"measured", STYLE_MARKED, count, t->cores, t->speedups},
                                    {"ideal", STYLE_DASHED, count, t->cores, t->cores}};
    if (plot)
        plot_charts(plot, 1,
                    &(struct chart){"scaling", "STARPU_NCPU", "speed-up", false, 2, series});
    return true;
}

static void print_export(const struct arguments *args, const char *option)
{
    char value[VALUE_SIZE] = "";
    tristar_options_get(args->options, option, value, sizeof value);
    sheet_note(args->csv, "export %s=%s", tristar_option_variable(option), value);
}

static bool tune(struct tuning *t, const char *name, FILE *plot)
{
    static const struct column columns[] = {{"setting", -21}, {"value", 6},       {"seconds", 9},
                                            {"speedup", 7},   {"efficiency", 10}, {NULL, 0}};
    const struct arguments *args = t->trial.args;
    const size_t count = sizeof sweeps / sizeof *sweeps;
    struct shell_word shown = shell_word(name);
    make_printable(shown.text);
    sheet_note(args->csv, "Tuning on %s; speed-ups are over the first row.", shown.text);
    t->sheet = sheet_start(columns, args->csv);
    /* Otherwise a short solve would stay on one core, or on the StarPU of the row before. */
    tristar_options_set(args->options, "execution", "starpu");
    if (!sweep_cores(t, plot))
        return false;
    for (size_t i = 0; i < count; i++)
        if ((t->scheduled || strcmp(sweeps[i].option, "scheduler") != 0) &&
            !run_sweep(t, &sweeps[i], (double[MAX_VALUES]){0}))
            return false;
    sheet_note(args->csv, "\n# The fastest settings:");
    print_export(args, "cores");
    for (size_t i = 0; i < count; i++)
        print_export(args, sweeps[i].option);
    return true;
}

bool command_tune(const struct arguments *args, struct fault *fault)
{
    const struct input input =
        args->input_count ? args->inputs[0] : (struct input){"legendre:5000", true};
    struct tuning t = {.fault = fault};
    struct output plot = {0};
    const bool done = trial_create(&t.trial, args, input, fault) &&
                      (!args->plot || output_open(&plot, args->plot, fault)) &&
                      tune(&t, input_name(input), plot.file) && output_commit(&plot, fault);
    output_discard(&plot);
    trial_free(&t.trial);
    return done;
}
