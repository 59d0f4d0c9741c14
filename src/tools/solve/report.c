/* What solve and svd tell on standard error: progress, the check and the statistics. */
#include "cli/limits.h"
#include "cli/memory.h"
#include "solve/check.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

bool run_start(struct run *run)
{
    tristar_options *options = run->args->options;
    if (run->group->rank == 0)
        progress_start(&run->progress);
    if (run->progress.running)
        tristar_options_set_progress(options, progress_fraction, &run->progress);
    progress_phase(&run->progress, "solving");
    progress_fraction(&run->progress, 0);
    if (run->group->rank > 0)
        tristar_options_set(options, "trace", "");
    for (int i = 0; i < MAX_STATISTICS; i++)
        run->statistics[i] = NAN;
    return limits_fit_cores(options, run->streamed ? 0 : run->forecast, run->fault) &&
           succeeds(tristar_context_create(&run->context, options), run->fault);
}

/* Times and tasks add up over the calls of a run, such as a check's second stream. */
bool run_record(struct run *run, tristar_status status)
{
    for (int i = 0; i < MAX_STATISTICS && tristar_statistic_name(i); i++) {
        const char *name = tristar_statistic_name(i);
        const double value = tristar_context_statistic(run->context, name);
        const bool adds = strstr(name, "seconds") || strstr(name, "_work") || strstr(name, "tasks");
        run->statistics[i] = adds && !isnan(run->statistics[i] + value)
                                 ? run->statistics[i] + value
                                 : fmax(run->statistics[i], value);
    }
    return succeeds(status, run->fault);
}

static void put(const struct run *run, const char *name, double value)
{
    const int digits = value == floor(value) ? 15 : 4;
    if (run->args->json && isfinite(value))
        fprintf(stderr, ", \"%s\": %.15g", name, value);
    else if (run->args->json)
        fprintf(stderr, ", \"%s\": null", name);
    else if (!isnan(value))
        fprintf(stderr, "%-22s %.*g\n", name, digits, value);
}

/* A note is printable, so only quotes and backslashes need care. */
static void put_note(const char *note)
{
    fputs(", \"note\": \"", stderr);
    for (; *note; note++)
        fprintf(stderr, *note == '"' || *note == '\\' ? "\\%c" : "%c", *note);
    fputc('"', stderr);
}

static void put_check(const struct run *run, bool passed)
{
    const struct arguments *args = run->args;
    const struct accuracy *a = args->values_only ? &run->check.values : &run->check.vectors;
    const bool lengths = run->matrix.structure == UNSYMMETRIC;
    put(run,
        !args->values_only     ? "residual"
        : args->command == SVD ? "singular_value_error"
                               : "eigenvalue_error",
        a->residual);
    put(run, "orthogonality", args->values_only || lengths ? NAN : a->orthogonality);
    if (lengths)
        put(run, "length_error", args->values_only ? NAN : a->orthogonality);
    if (run->matrix.structure == PENCIL)
        put(run, "mass_condition", run->check.bounds.condition);
    put(run, "checked", (double)a->checked);
    fprintf(stderr, ", \"passed\": %s", passed ? "true" : "false");
}

static void report_statistics(const struct run *run, bool passed)
{
    const struct arguments *args = run->args;
    const double n = (double)run->matrix.n;
    fprintf(stderr, args->json ? "{\"order\": %.0f" : "order                  %.0f\n", n);
    const bool svd = args->command == SVD;
    if (svd) {
        put(run, "left_vectors", run->vectors.q ? (double)run->count : 0);
        put(run, "right_vectors", run->other.q ? (double)run->count : 0);
    } else {
        put(run, "eigenvectors", args->values_only ? 0 : (double)run->count);
    }
    put(run, "processes", run->group->size);
    put(run, "streamed", run->streamed);
    if (run->matrix.structure & (BANDED | PERIODIC)) {
        put(run, "width", (double)run->matrix.width);
        put(run, "periodic", matrix_has_corners(&run->matrix));
    }
    if (run->matrix.structure == PENCIL) {
        put(run, "width", (double)run->matrix.width);
        put(run, "mass_width", (double)run->matrix.mass_width);
        if (run->matrix.corners)
            put(run, "periodic", 1);
    }
    for (int i = 0; i < MAX_STATISTICS && tristar_statistic_name(i); i++) {
        put(run, tristar_statistic_name(i), run->statistics[i]);
        if (strcmp(tristar_statistic_name(i), "flops") == 0)
            put(run, "flops_per_n2", run->statistics[i] / (n * n));
    }
    put(run, "peak_memory_bytes", memory_peak());
    if (!run->streamed)
        put(run, "forecast_bytes", round(run->forecast));
    if (args->json && args->check)
        put_check(run, passed);
    if (args->json && *run->fault->note)
        put_note(run->fault->note);
    if (args->json)
        fputs("}\n", stderr);
}

static void report_check(const struct run *run, bool passed)
{
    const struct bounds *bounds = &run->check.bounds;
    const struct accuracy *a = run->args->values_only ? &run->check.values : &run->check.vectors;
    if (run->args->values_only)
        fprintf(stderr, "%s error %.2e (bound %.0e)", run_value_name(run), a->residual,
                bounds->values);
    else
        fprintf(stderr, "residual      %.2e (bound %.0e)\n%-13s %.2e (bound %.0e)", a->residual,
                bounds->vectors.residual,
                run->matrix.structure == UNSYMMETRIC ? "length error" : "orthogonality",
                a->orthogonality, bounds->vectors.orthogonality);
    if (a->checked < run->count)
        fprintf(stderr, ", sampled: %" PRId64 "%s of %" PRId64 " %s", a->checked,
                run->check.estimated ? " probes" : "", run->count,
                run->args->values_only ? "values" : "vectors against all");
    if (run->matrix.structure == PENCIL)
        fprintf(stderr, "\nB's condition is at most %.2g, with its diagonal scaled to 1",
                bounds->condition);
    fputs(passed ? "\ncheck passed\n" : "\n", stderr);
}

bool run_report(const struct run *run)
{
    const struct arguments *args = run->args;
    const bool passed = !args->check || check_passes(run);
    if (args->selection.kind == SELECT_RANGE && run->count == 0 && !args->json)
        fprintf(stderr, "no %s lies in (%g, %g]\n", run_value_name(run), args->selection.low,
                args->selection.high);
    if (args->stats)
        report_statistics(run, passed);
    if (args->check && !args->json)
        report_check(run, passed);
    return passed;
}
