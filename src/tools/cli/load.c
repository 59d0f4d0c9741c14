#include "cli/load.h"

#include "cli/builtin.h"
#include "cli/memory.h"
#include "cli/program.h"
#include "io/read.h"

#include <inttypes.h>
#include <string.h>

static bool is_taken(const struct arguments *args, struct input input, const struct matrix *m,
                     struct fault *fault)
{
    const char *takes = NULL;
    if (args->layout.bidiagonal && m->structure != BIDIAGONAL)
        takes = "the SVD takes a bidiagonal matrix";
    else if (args->command == GAUSS && m->structure != TRIDIAGONAL)
        takes = "gauss takes a real symmetric tridiagonal matrix";
    else if (args->command == SOLVE && m->structure == BIDIAGONAL)
        takes = "solve takes a symmetric or Hermitian matrix, as svd does a bidiagonal one";
    else if (args->command & (BENCH | TUNE) && m->structure == HERMITIAN)
        takes = "bench and tune take a real matrix";
    else if (args->layout.lower && m->structure != BIDIAGONAL)
        takes = "--lower goes with a bidiagonal matrix";
    return !takes ||
           FAIL(fault, input.generated ? OUTCOME_USAGE : OUTCOME_INPUT, "%s, and %s is %s", takes,
                strcmp(input.text, "-") == 0 ? "standard input" : input.text,
                structure_text(m).text);
}

bool load_input(const struct arguments *args, struct input input, struct matrix *matrix,
                struct fault *fault)
{
    *matrix = (struct matrix){0};
    if (!(input.generated
              ? builtin_create(args, input.text, matrix, fault)
              : read_file(input.text, &args->layout, memory_available(), matrix, fault)) ||
        !is_taken(args, input, matrix, fault))
        return false;
    show_note(args, fault);
    return true;
}

bool load_for_group(const struct arguments *args, const struct group *group, struct input input,
                    struct matrix *matrix, struct fault *fault)
{
    *matrix = (struct matrix){0};
    if (!group->agree(group->rank > 0 || load_input(args, input, matrix, fault), fault))
        return false;
    struct matrix shape = *matrix;
    group->broadcast(&shape, sizeof shape);
    if (!group->agree(group->rank == 0 || matrix_create(matrix, shape, fault), fault))
        return false;
    group->broadcast(matrix->entries, matrix_entry_count(matrix) * (int64_t)sizeof(double));
    return true;
}

const char *input_name(struct input input)
{
    const char *slash = strrchr(input.text, '/');
    return slash ? slash + 1 : input.text;
}

bool selection_fits(const struct selection *s, int64_t n, struct fault *fault)
{
    return s->kind != SELECT_INDEX || s->first + s->count <= n ||
           FAIL(fault, OUTCOME_USAGE,
                "--index %" PRId64 ":%" PRId64 " is out of range: the order is %" PRId64,
                s->first + 1, s->first + s->count, n);
}
