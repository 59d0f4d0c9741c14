#include "cli/generate.h"

#include "cli/load.h"
#include "cli/paths.h"
#include "io/output.h"
#include "io/write.h"

bool command_generate(const struct arguments *args, struct fault *fault)
{
    const char *path = args->output ? args->output : "-";
    struct matrix matrix;
    struct output output = {0};
    bool done =
        load_input(args, args->inputs[0], &matrix, fault) && output_open(&output, path, fault);
    if (done) {
        note_extension(path, matrix_format(path, &matrix), "", fault);
        if (matrix.lower && !has_extension(path, "mtx"))
            fault_note(fault, "only Matrix Market states the triangle: read this with --lower");
        show_note(args, fault);
        write_matrix(output.file, path, &matrix);
        done = output_commit(&output, fault);
    }
    output_discard(&output);
    matrix_free(&matrix);
    return done;
}
