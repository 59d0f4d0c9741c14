#include "cli/generate.h"

#include "cli/load.h"
#include "cli/paths.h"
#include "io/output.h"
#include "io/write.h"

static bool write_part(const char *path, const struct matrix *m, struct output *output,
                       struct fault *fault)
{
    if (!output_open(output, path, fault))
        return false;
    note_extension(path, matrix_format(path, m), "", fault);
    if (m->lower && !has_extension(path, "mtx"))
        fault_note(fault, "only Matrix Market states the triangle: read this with --lower");
    write_matrix(output->file, path, m);
    return output_close(output, fault);
}

bool command_generate(const struct arguments *args, struct fault *fault)
{
    const char *const paths[] = {args->output ? args->output : "-", args->mass_file};
    struct matrix parts[2];
    struct output outputs[2] = {0};
    bool done =
        load_parts(args, args->inputs[0], &parts[0], &parts[1], fault) &&
        (!parts[1].entries == !args->mass_file ||
         FAIL(fault, OUTCOME_USAGE, "a pencil, and no other kind, needs --mass OUT for its B"));
    for (int k = 0; k < 2; k++)
        done = done && (!paths[k] || write_part(paths[k], &parts[k], &outputs[k], fault));
    for (int k = 0; k < 2; k++) {
        done = done && output_commit(&outputs[k], fault);
        output_discard(&outputs[k]);
        matrix_free(&parts[k]);
    }
    if (done)
        show_note(args, fault);
    return done;
}
