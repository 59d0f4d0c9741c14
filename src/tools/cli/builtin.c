#include "cli/builtin.h"

#include "base/util.h"
#include "cli/memory.h"
#include "io/number.h"
#include "verify/families.h"

#include <inttypes.h>
#include <stdio.h>

static bool is_tridiagonal_kind(const char *kind)
{
    for (int i = 0; family_name(i); i++)
        if (strcmp(kind, family_name(i)) == 0)
            return true;
    return false;
}

static bool refuse(const char *kind, struct fault *fault)
{
    char kinds[FAULT_SIZE / 4] = "";
    for (int i = 0; family_name(i); i++)
        append_text(kinds, sizeof kinds, "%s, ", family_name(i));
    return FAIL(fault, OUTCOME_USAGE,
                "the kind is \"%s\", not one of %sband1, band2 and so on, ring, bidiagonal", kind,
                kinds);
}

/* A band that has no room for its width, or a ring for its corner, is narrower. */
static bool find_shape(const char *kind, struct matrix *shape, struct fault *fault)
{
    const char *digits = strncmp(kind, "band", strlen("band")) == 0 ? kind + strlen("band") : "";
    if (*digits && !digits[strspn(digits, "0123456789")] && parse_count(digits, &shape->width) &&
        shape->width > 0) {
        shape->width = ts_min(shape->width, shape->n - 1);
        shape->structure = shape->width > 1 ? BANDED : shape->structure;
    } else if (strcmp(kind, "ring") == 0) {
        shape->structure = shape->n > 2 ? PERIODIC : shape->structure;
    } else if (strcmp(kind, "bidiagonal") == 0) {
        shape->structure = BIDIAGONAL;
    } else if (!is_tridiagonal_kind(kind)) {
        return refuse(kind, fault);
    }
    return true;
}

static void fill(const struct matrix *m)
{
    for (int64_t j = 0; j < m->n; j++)
        for (int64_t k = 0; k <= m->width && j + k < m->n; k++)
            *(m->structure == BANDED ? &m->entries[k + j * (m->width + 1)]
              : k                    ? &m->e[j]
                                     : &m->d[j]) = family_entry(j + k, j, k);
    if (m->structure == PERIODIC)
        m->e[m->n - 1] = family_entry(m->n - 1, 0, 1);
}

/* Filling takes seconds for each gigabyte, and the library forecasts from entries. So it is first
 * asked about the values of a short tridiagonal matrix: no structure needs less for a row. */
static double row_bytes(const struct arguments *args, const struct matrix *shape)
{
    enum { ROWS = 1024 };
    static const double zeros[ROWS];
    const tristar_matrix a = {TRISTAR_TRIDIAGONAL, ROWS, .d = zeros, .e = zeros};
    double bytes = 0;
    if (args->command != GENERATE)
        tristar_matrix_memory(args->options, &a, args->selection.kind ? 1 : ROWS, 0, &bytes);
    return bytes / ROWS + sizeof(double) * (double)(shape->width + 1);
}

bool builtin_create(const struct arguments *args, const char *text, struct matrix *matrix,
                    struct fault *fault)
{
    const char *colon = strchr(text, ':');
    struct matrix shape = {.structure = args->layout.bidiagonal ? BIDIAGONAL : TRIDIAGONAL,
                           .width = 1,
                           .lower = args->layout.lower};
    if (!colon || strchr(colon, ',') || !parse_count(colon + 1, &shape.n))
        return FAIL(fault, OUTCOME_USAGE, "the matrix is \"%s\", not KIND:N such as legendre:1000",
                    text);
    char kind[PICK_SIZE];
    snprintf(kind, sizeof kind, "%.*s", (int)(colon - text), text);
    if (!find_shape(kind, &shape, fault) ||
        !order_fits(shape.n, row_bytes(args, &shape), memory_available(), fault) ||
        !matrix_create(matrix, shape, fault))
        return false;
    if (!family_generate(kind, shape.n, (uint64_t)option_number(args->options, "seed"), matrix->d,
                         matrix->e))
        fill(matrix);
    if (args->command == GAUSS)
        family_complete_rule(kind, shape.n, matrix->d, matrix->e);
    return true;
}
