#include "solve/deliver.h"

#include "cli/load.h"
#include "cli/paths.h"
#include "io/spectrum.h"
#include "io/write.h"
#include "solve/check.h"

#include <sys/stat.h>
#include <unistd.h>

enum { BYTES_PER_TEXT_ENTRY = 23 };

static bool values_are_npy(const struct run *run)
{
    return run->args->values && has_extension(run->args->values, "npy");
}

static bool open_side(struct run *run, struct side *side, const char *path)
{
    const enum vectors_format format = format_of(run->args, path);
    if (is_standard_output(path) && format == FORMAT_NPY && isatty(STDOUT_FILENO))
        return FAIL(run->fault, OUTCOME_USAGE,
                    ".npy is not for a terminal; add --vectors-format csv");
    note_extension(path, vectors_formats[format], " (--vectors-format takes csv, mtx or npy)",
                   run->fault);
    return !path || output_open(&side->output, path, run->fault);
}

bool open_outputs(struct run *run)
{
    const struct arguments *args = run->args;
    if (!open_side(run, &run->vectors, args->vectors) ||
        !open_side(run, &run->other, args->other) ||
        (values_path(args) && !output_open(&run->values, values_path(args), run->fault)) ||
        (args->plot && !output_open(&run->plot, args->plot, run->fault)))
        return false;
    note_extension(args->values, values_are_npy(run) ? "npy" : "txt", "", run->fault);
    if (!values_path(args))
        fault_note(run->fault, "standard output is taken, so the %ss need --values OUT",
                   run_value_name(run));
    show_note(args, run->fault);
    return true;
}

static bool reserve_side(const struct run *run, const struct side *side, const char *path)
{
    const double numbers =
        (double)run->matrix.n * (double)(run->count * matrix_parts(&run->matrix));
    return !path || output_reserve(&side->output,
                                   format_of(run->args, path) == FORMAT_NPY
                                       ? numbers * sizeof(double) + NPY_HEADER_BYTES
                                       : numbers * BYTES_PER_TEXT_ENTRY,
                                   run->fault);
}

bool reserve_disk(const struct run *run)
{
    return reserve_side(run, &run->vectors, run->args->vectors) &&
           reserve_side(run, &run->other, run->args->other);
}

static bool check(struct run *run)
{
    progress_phase(&run->progress, "checking");
    return (run->streamed || check_start(run)) && check_vectors(run) && check_values(run);
}

/* Progress must not get between the lines of what may end up on the same terminal. Text goes there
 * through pipes too. */
static bool start_writing(struct run *run, const struct output *output, bool text)
{
    struct stat status;
    if (output->file) {
        const bool regular = fstat(fileno(output->file), &status) == 0 && S_ISREG(status.st_mode);
        progress_phase(&run->progress, regular || !text ? "writing" : NULL);
    }
    return output->file != NULL;
}

static void draw(const struct run *run)
{
    const struct vectors p = run_vectors(run, run->vectors.q ? &run->vectors : &run->other);
    const struct spectrum spectrum = {.title = input_name(run->args->inputs[0]),
                                      .n = p.n,
                                      .first = run->first,
                                      .count = p.count,
                                      .values = run->w + run->first,
                                      .vectors =
                                          run->args->selection.kind == SELECT_ALL ? NULL : p.q,
                                      .row_step = vectors_down(&p),
                                      .column_step = vectors_across(&p)};
    plot_spectrum(run->plot.file, &spectrum);
}

static bool write_side(struct run *run, struct side *side, const char *path)
{
    const enum vectors_format format = format_of(run->args, path);
    const struct array array = {run_vectors(run, side).n, run->count, side->q,
                                run->matrix.is_complex};
    if (start_writing(run, &side->output, format != FORMAT_NPY))
        (format == FORMAT_NPY   ? write_npy
         : format == FORMAT_CSV ? write_csv
                                : write_market_array)(side->output.file, array);
    return output_close(&side->output, run->fault);
}

static bool write_outputs(struct run *run)
{
    const double *values = run->w + run->first;
    if (!write_side(run, &run->vectors, run->args->vectors) ||
        !write_side(run, &run->other, run->args->other))
        return false;
    if (start_writing(run, &run->values, !values_are_npy(run))) {
        if (values_are_npy(run))
            write_npy(run->values.file, (struct array){run->count, -1, values, false});
        else
            write_values(run->values.file, run->count, values);
    }
    if (!output_close(&run->values, run->fault))
        return false;
    if (start_writing(run, &run->plot, true))
        draw(run);
    return output_close(&run->plot, run->fault);
}

bool deliver(struct run *run)
{
    const bool written = (!run->args->check || check(run)) && write_outputs(run);
    progress_end(&run->progress);
    return written && run_report(run) && output_commit(&run->vectors.output, run->fault) &&
           output_commit(&run->other.output, run->fault) &&
           output_commit(&run->values, run->fault) && output_commit(&run->plot, run->fault);
}

void discard_outputs(struct run *run)
{
    output_discard(&run->vectors.output);
    output_discard(&run->other.output);
    output_discard(&run->values);
    output_discard(&run->plot);
}
