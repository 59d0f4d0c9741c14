#include "cli/load.h"

#include "cli/memory.h"
#include "cli/program.h"
#include "io/number.h"
#include "io/read.h"
#include "verify/families.h"

#include <inttypes.h>
#include <string.h>

static bool generate(const char *text, uint64_t seed, struct tridiagonal *matrix,
                     struct fault *fault)
{
    const char *colon = strchr(text, ':');
    int64_t n = 0;
    if (!colon || strchr(colon, ',') || !parse_count(colon + 1, &n))
        return FAIL(fault, OUTCOME_USAGE, "the matrix is \"%s\", not KIND:N such as legendre:1000",
                    text);
    char kinds[FAULT_SIZE / 4] = "";
    for (int i = 0; family_name(i); i++) {
        const char *name = family_name(i);
        if (strlen(name) == (size_t)(colon - text) && strncmp(text, name, strlen(name)) == 0)
            return order_fits(n, memory_available(), fault) &&
                   tridiagonal_create(matrix, n, fault) &&
                   family_generate(name, n, seed, matrix->d, matrix->e);
        snprintf(kinds + strlen(kinds), sizeof kinds - strlen(kinds), "%s%s", i ? ", " : "", name);
    }
    return FAIL(fault, OUTCOME_USAGE, "the kind is \"%.*s\", not one of %s", (int)(colon - text),
                text, kinds);
}

bool load_input(const struct arguments *args, struct input input, struct tridiagonal *matrix,
                struct fault *fault)
{
    *matrix = (struct tridiagonal){0};
    if (input.generated)
        return generate(input.text, (uint64_t)option_number(args->options, "seed"), matrix, fault);
    if (!read_file(input.text, &args->layout, memory_available(), matrix, fault))
        return false;
    show_note(args, fault);
    return true;
}

bool load_for_group(const struct arguments *args, const struct group *group, struct input input,
                    struct tridiagonal *matrix, struct fault *fault)
{
    *matrix = (struct tridiagonal){0};
    if (!group->agree(group->rank > 0 || load_input(args, input, matrix, fault), fault))
        return false;
    int64_t n = matrix->n;
    group->broadcast(&n, sizeof n);
    if (!group->agree(group->rank == 0 || tridiagonal_create(matrix, n, fault), fault))
        return false;
    group->broadcast(matrix->d, n * (int64_t)sizeof(double));
    group->broadcast(matrix->e, n * (int64_t)sizeof(double));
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
