#include "cli/load.h"

#include "cli/builtin.h"
#include "cli/memory.h"
#include "cli/program.h"
#include "io/read.h"

#include <inttypes.h>
#include <string.h>

static const char *shown(struct input input)
{
    return strcmp(input.text, "-") == 0 ? "standard input" : input.text;
}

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
    else if (args->mass_file && m->structure == BIDIAGONAL)
        takes = "a pencil takes symmetric or Hermitian matrices";
    else if (args->layout.lower && m->structure != BIDIAGONAL)
        takes = "--lower goes with a bidiagonal matrix";
    return !takes || FAIL(fault, input.generated ? OUTCOME_USAGE : OUTCOME_INPUT,
                          "%s, and %s is %s", takes, shown(input), structure_text(m).text);
}

bool load_parts(const struct arguments *args, struct input input, struct matrix *a,
                struct matrix *b, struct fault *fault)
{
    struct layout layout = args->layout;
    layout.paired = args->mass_file != NULL;
    layout.symmetric = layout.paired || args->command != SOLVE;
    *a = *b = (struct matrix){0};
    return (input.generated ? builtin_create(args, input.text, a, b, fault)
                            : read_file(input.text, &layout, memory_available(), a, fault)) &&
           is_taken(args, input, a, fault);
}

/* The flags that say where A is to be found are not for B. */
static bool read_mass(const struct arguments *args, struct input input, const struct matrix *a,
                      struct matrix *b, struct fault *fault)
{
    const struct input mass = {args->mass_file, false};
    struct layout layout = args->layout;
    struct fault own = {0};
    layout.member = layout.off_diagonal = NULL;
    layout.paired = layout.symmetric = layout.may_be_diagonal = true;
    if (b->entries)
        return FAIL(fault, OUTCOME_USAGE, "%s has its own B, and takes no --mass", input.text);
    if (!read_file(mass.text, &layout, memory_available(), b, &own) ||
        !is_taken(args, mass, b, &own))
        return FAIL(fault, own.outcome, "%s", own.message);
    if (*own.note)
        fault_note(fault, "for B, %s", own.note);
    return a->n == b->n ||
           FAIL(fault, OUTCOME_INPUT,
                "A and B must have one order, but %s has %" PRId64 " rows and %s has %" PRId64,
                shown(input), a->n, shown(mass), b->n);
}

bool load_input(const struct arguments *args, struct input input, struct matrix *matrix,
                struct fault *fault)
{
    struct matrix b;
    bool done = load_parts(args, input, matrix, &b, fault) &&
                (!args->mass_file || read_mass(args, input, matrix, &b, fault));
    if (done && b.entries) {
        struct matrix a = *matrix;
        done = matrix_create_pencil(matrix, &a, &b, fault) && is_taken(args, input, matrix, fault);
        matrix_free(&a);
    }
    matrix_free(&b);
    if (done)
        show_note(args, fault);
    return done;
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
