#include "solve/gauss.h"

#include "cli/load.h"
#include "cli/memory.h"
#include "cli/paths.h"
#include "io/output.h"
#include "io/write.h"
#include "solve/forecast.h"

#include <stdlib.h>

/* `rule` has a node and its weight in each row. The matrix's arrays are spent on the way. */
static bool compute(const struct arguments *args, const struct matrix *m, double *rule,
                    struct fault *fault)
{
    tristar_context *context = NULL;
    const bool done =
        succeeds(tristar_context_create(&context, args->options), fault) &&
        succeeds(tristar_gauss(context, m->n, m->d, m->e, args->mass, m->d, m->e), fault);
    tristar_context_destroy(context);
    for (int64_t i = 0; done && i < m->n; i++) {
        rule[2 * i] = m->d[i];
        rule[2 * i + 1] = m->e[i];
    }
    return done;
}

bool command_gauss(const struct arguments *args, struct fault *fault)
{
    const char *path = args->output ? args->output : "-";
    const bool npy = has_extension(path, "npy");
    struct matrix matrix;
    struct output output = {0};
    double *rule = NULL;
    bool done =
        load_input(args, args->inputs[0], &matrix, fault) &&
        forecast_allows(args, &matrix, matrix.n, fault) && output_open(&output, path, fault) &&
        (rule = allocate_doubles(2 * matrix.n, fault)) && compute(args, &matrix, rule, fault);
    if (done) {
        note_extension(path, npy ? "npy" : "csv", "", fault);
        show_note(args, fault);
        (npy ? write_npy : write_csv)(output.file, (struct array){matrix.n, 2, rule, false});
        done = output_commit(&output, fault);
    }
    output_discard(&output);
    matrix_free(&matrix);
    free(rule);
    return done;
}
