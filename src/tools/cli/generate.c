#include "cli/generate.h"

#include "cli/load.h"
#include "io/output.h"
#include "io/write.h"

bool command_generate(const struct arguments *args, struct fault *fault)
{
    const char *path = args->output;
    struct tridiagonal matrix;
    struct output output = {0};
    bool done = load_input(args, args->inputs[0], &matrix, fault) &&
                (!path || output_open(&output, path, fault));
    if (done) {
        write_tridiagonal(path ? output.file : stdout, path ? path : "", &matrix);
        done = output_commit(&output, fault);
    }
    output_discard(&output);
    tridiagonal_free(&matrix);
    return done;
}
