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

bool open_outputs(struct run *run)
{
    const struct arguments *args = run->args;
    const char *const paths[] = {args->vectors, values_path(args), args->plot};
    struct output *const outputs[] = {&run->vectors, &run->values, &run->plot};
    if (is_standard_output(args->vectors) && args->format == FORMAT_NPY && isatty(STDOUT_FILENO))
        return FAIL(run->fault, OUTCOME_USAGE,
                    ".npy is not for a terminal; add --vectors-format csv");
    for (int i = 0; i < 3; i++)
        if (paths[i] && !output_open(outputs[i], paths[i], run->fault))
            return false;
    note_extension(args->vectors, vectors_formats[args->format],
                   " (--vectors-format takes csv, mtx or npy)", run->fault);
    note_extension(args->values, values_are_npy(run) ? "npy" : "txt", "", run->fault);
    if (!values_path(args))
        fault_note(run->fault, "standard output is taken, so the eigenvalues need --values OUT");
    show_note(args, run->fault);
    return true;
}

bool reserve_disk(const struct run *run)
{
    const double entries = (double)run->matrix.n * (double)run->count;
    return !run->args->vectors || output_reserve(&run->vectors,
                                                 run->args->format == FORMAT_NPY
                                                     ? entries * sizeof(double) + NPY_HEADER_BYTES
                                                     : entries * BYTES_PER_TEXT_ENTRY,
                                                 run->fault);
}

static bool check(struct run *run)
{
    progress_phase(&run->progress, "checking");
    return (!run->q || check_vectors(run)) && check_values(run);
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
    const struct eigenpairs p = run_pairs(run);
    const struct spectrum spectrum = {.title = input_name(run->args->inputs[0]),
                                      .n = p.n,
                                      .first = run->first,
                                      .count = p.count,
                                      .values = p.w,
                                      .vectors =
                                          run->args->selection.kind == SELECT_ALL ? NULL : p.q,
                                      .row_step = p.row_major ? p.ldq : 1,
                                      .column_step = p.row_major ? 1 : p.ldq};
    plot_spectrum(run->plot.file, &spectrum);
}

static bool write_outputs(struct run *run)
{
    const enum vectors_format format = run->args->format;
    const double *values = run->w + run->first;
    if (start_writing(run, &run->vectors, format != FORMAT_NPY))
        (format == FORMAT_NPY ? write_npy
         : format == FORMAT_CSV
             ? write_csv
             : write_market_array)(run->vectors.file, run->matrix.n, run->count, run->q);
    if (!output_close(&run->vectors, run->fault))
        return false;
    if (start_writing(run, &run->values, !values_are_npy(run))) {
        if (values_are_npy(run))
            write_npy(run->values.file, run->count, -1, values);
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
    return written && run_report(run) && output_commit(&run->vectors, run->fault) &&
           output_commit(&run->values, run->fault) && output_commit(&run->plot, run->fault);
}

void discard_outputs(struct run *run)
{
    output_discard(&run->vectors);
    output_discard(&run->values);
    output_discard(&run->plot);
}
