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
                "the kind is \"%s\", not one of %sband1, band2 and so on, pencil1 and so on, ring, "
                "ring2 and so on, complex-band2, complex-ring and so on, stencil, bidiagonal",
                kind, kinds);
}

/* The number that follows `stem`, as in band3, or 0. */
static int64_t width_after(const char *stem, const char *kind)
{
    const char *digits = strncmp(kind, stem, strlen(stem)) == 0 ? kind + strlen(stem) : "";
    int64_t width = 0;
    const bool whole = *digits && !digits[strspn(digits, "0123456789")];
    return whole && parse_count(digits, &width) ? width : 0;
}

/* Past the prefix of a complex kind. */
static const char *real_kind(const char *kind)
{
    static const char prefix[] = "complex-";
    return kind + (strncmp(kind, prefix, strlen(prefix)) == 0 ? strlen(prefix) : 0);
}

/* A band that has no room for its width, or for its corners, is narrower. */
static bool find_shape(const char *kind, struct matrix *shape, struct fault *fault)
{
    const char *real = real_kind(kind);
    const int64_t width = ts_max(width_after("band", real), width_after("pencil", real));
    const int64_t around = strcmp(real, "ring") == 0      ? 1
                           : strcmp(kind, "stencil") == 0 ? 2
                                                          : width_after("ring", real);
    shape->is_complex = real != kind;
    shape->structure = shape->is_complex ? HERMITIAN : shape->structure;
    if (width > 0) {
        shape->width = ts_min(width, shape->n - 1);
        shape->structure = shape->width > 1 ? BANDED : shape->structure;
    } else if (around > 0) {
        shape->width = ts_min(around, (shape->n - 1) / 2);
        shape->corners = shape->width > 1;
        shape->structure = shape->corners ? BANDED : shape->n > 2 ? PERIODIC : shape->structure;
    } else if (strcmp(kind, "bidiagonal") == 0) {
        shape->structure = BIDIAGONAL;
    } else if (!is_tridiagonal_kind(kind)) {
        return refuse(kind, fault);
    }
    return true;
}

enum formula { USUAL, MASS, STENCIL };

static void fill(const struct matrix *m, enum formula formula)
{
    for (int64_t j = 0; j < m->n; j++)
        for (int64_t k = 0; k <= m->width && (j + k < m->n || matrix_has_corners(m)); k++) {
            const int64_t i = (j + k) % m->n;
            const double entry = formula == STENCIL ? family_stencil(k)
                                 : formula == MASS  ? family_mass(i, j, m->width)
                                                    : family_entry(i, j, k);
            const double angle = m->is_complex ? family_angle(k, formula == MASS) : 0;
            matrix_set(m, j, k, entry * cos(angle), entry * sin(angle));
        }
}

/* Filling takes seconds for each gigabyte, and the library forecasts from entries. So it is first
 * asked about the values of a short tridiagonal matrix: no structure needs less for a row. */
static double row_bytes(const struct arguments *args, const struct matrix *shape, int64_t copies)
{
    enum { ROWS = 1024 };
    static const double zeros[ROWS];
    const tristar_matrix a = {TRISTAR_TRIDIAGONAL, ROWS, .d = zeros, .e = zeros};
    double bytes = 0;
    if (args->command != GENERATE)
        tristar_matrix_memory(args->options, &a, args->selection.kind ? 1 : ROWS, 0, &bytes);
    return bytes / ROWS +
           sizeof(double) * (double)(copies * matrix_parts(shape) * (ts_max(shape->width, 1) + 1));
}

bool builtin_create(const struct arguments *args, const char *text, struct matrix *matrix,
                    struct matrix *mass, struct fault *fault)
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
    enum { PENCIL_COPIES = 4 }; /* A and B, apart and joined */
    const bool pencil = width_after("pencil", real_kind(kind)) > 0;
    if (!find_shape(kind, &shape, fault) ||
        !order_fits(shape.n, row_bytes(args, &shape, pencil ? PENCIL_COPIES : 1),
                    memory_available(), fault) ||
        !matrix_create(matrix, shape, fault) || (pencil && !matrix_create(mass, shape, fault)))
        return false;
    if (!family_generate(kind, shape.n, (uint64_t)option_number(args->options, "seed"), matrix->d,
                         matrix->e))
        fill(matrix, strcmp(kind, "stencil") == 0 ? STENCIL : USUAL);
    if (pencil)
        fill(mass, MASS);
    if (args->command == GAUSS)
        family_complete_rule(kind, shape.n, matrix->d, matrix->e);
    return true;
}
