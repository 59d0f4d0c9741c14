#include "io/matrix.h"

#include "plan/reducible.h"
#include "verify/symmetric.h"

#include <inttypes.h>
#include <stdlib.h>

bool order_fits(int64_t n, double row_bytes, double memory, struct fault *fault)
{
    const double needed = (double)n * row_bytes;
    if (n > MAX_ORDER)
        return FAIL(fault, OUTCOME_MEMORY, "order %" PRId64 " is past the limit of %d", n,
                    MAX_ORDER);
    if (needed > memory)
        return FAIL(fault, OUTCOME_MEMORY,
                    "order %" PRId64 " needs at least %s, and %s is available", n,
                    size_text(needed).text, size_text(memory).text);
    return true;
}

int64_t matrix_entry_count(const struct matrix *m)
{
    if (m->structure & (BANDED | PENCIL))
        return m->n * matrix_parts(m) *
               (m->width + 1 + (m->structure == PENCIL ? m->mass_width + 1 : 0));
    return m->n * (m->is_complex || m->structure == UNSYMMETRIC ? 4 : 2);
}

static tristar_matrix band_view(const struct matrix *m, int64_t width, const double *entries)
{
    static const tristar_structure structures[2][2] = {
        {TRISTAR_LOWER_BAND, TRISTAR_PERIODIC_BAND},
        {TRISTAR_HERMITIAN_LOWER_BAND, TRISTAR_HERMITIAN_PERIODIC_BAND}};
    return (tristar_matrix){structures[m->is_complex][m->corners], m->n, .kd = width, .ab = entries,
                            .ldab = width + 1};
}

bool matrix_create(struct matrix *m, struct matrix shape, struct fault *fault)
{
    *m = (struct matrix){.structure = shape.structure,
                         .n = shape.n,
                         .width = shape.structure & (BANDED | PENCIL) ? shape.width : 1,
                         .mass_width = shape.mass_width,
                         .lower = shape.lower,
                         .rectangular = shape.rectangular,
                         .is_complex = shape.is_complex,
                         .corners = shape.corners,
                         .dropped = shape.dropped};
    m->entries = calloc((size_t)matrix_entry_count(m) + 1, sizeof *m->entries);
    if (!m->entries)
        return OUT_OF_MEMORY(fault);
    if (m->structure == PENCIL) {
        m->a = band_view(m, m->width, m->entries);
        m->b = band_view(m, m->mass_width, m->entries + m->n * matrix_parts(m) * (m->width + 1));
    } else if (m->structure != BANDED) {
        m->d = m->entries;
        m->e = m->d + m->n;
        m->links = m->is_complex ? m->e + m->n : NULL;
        m->below = m->structure == UNSYMMETRIC ? m->e + m->n : NULL;
        m->above = m->below ? m->below + m->n : NULL;
    }
    return true;
}

void matrix_set(const struct matrix *m, int64_t j, int64_t k, double real, double imaginary)
{
    double *place = m->structure == BANDED ? m->entries + matrix_parts(m) * (k + j * (m->width + 1))
                    : k == 0               ? m->d + j
                    : m->links             ? m->links + 2 * j
                                           : m->e + j;
    place[0] = real;
    if (m->is_complex && k > 0)
        place[1] = imaginary;
    if (m->links && k > 0)
        m->e[j] = hypot(real, imaginary);
}

/* In a pencil that has corners, or none. */
static int64_t width_as_band(const struct matrix *m, bool corners)
{
    if (!(m->structure & (TRIDIAGONAL | HERMITIAN)))
        return matrix_has_corners(m) && !corners ? m->n - 1 : m->width;
    for (int64_t i = 0; i < m->n; i++)
        if (m->e[i] != 0)
            return 1;
    return 0;
}

/* Returns the end of the band. */
static double *copy_as_band(const struct matrix *m, const struct matrix *pencil, int64_t width,
                            double *band)
{
    const tristar_matrix a = matrix_for_vectors(m, false);
    for (int64_t j = 0; j < m->n; j++)
        for (int64_t i = j; i <= j + width; i++)
            for (int64_t part = 0; part < matrix_parts(pencil); part++)
                *band++ =
                    i < m->n || pencil->corners ? symmetric_part_at(&a, i % m->n, j, part) : 0;
    return band;
}

/* A short pencil keeps its relative accuracy as a full matrix, such as any of 3 rows. */
bool matrix_create_pencil(struct matrix *pencil, const struct matrix *a, const struct matrix *b,
                          struct fault *fault)
{
    const bool corners = (matrix_has_corners(a) || matrix_has_corners(b)) &&
                         a->n - 1 > ts_max(2 * ts_max(a->width, b->width), TS_PROMISED_WIDTH);
    const struct matrix shape = {PENCIL,
                                 a->n,
                                 width_as_band(a, corners),
                                 width_as_band(b, corners),
                                 .is_complex = a->is_complex || b->is_complex,
                                 .corners = corners,
                                 .dropped = a->dropped + b->dropped};
    if (!matrix_create(pencil, shape, fault))
        return false;
    copy_as_band(b, pencil, shape.mass_width,
                 copy_as_band(a, pencil, shape.width, pencil->entries));
    return true;
}

void matrix_free(struct matrix *matrix)
{
    free(matrix->entries);
    *matrix = (struct matrix){0};
}

tristar_matrix matrix_view(const struct matrix *m)
{
    if (m->structure == BANDED)
        return band_view(m, m->width, m->entries);
    if (m->structure == PENCIL)
        return (tristar_matrix){TRISTAR_PENCIL, m->n, .a = &m->a, .b = &m->b};
    if (m->structure == PERIODIC && m->is_complex)
        return (tristar_matrix){TRISTAR_HERMITIAN_PERIODIC, m->n, .d = m->d, .e = m->links};
    return (tristar_matrix){.structure =
                                m->structure == PERIODIC ? TRISTAR_PERIODIC : TRISTAR_TRIDIAGONAL,
                            .n = m->n,
                            .d = m->d,
                            .e = m->e};
}

tristar_matrix matrix_for_vectors(const struct matrix *m, bool left)
{
    if (m->structure == HERMITIAN)
        return (tristar_matrix){TRISTAR_HERMITIAN_TRIDIAGONAL, m->n, .d = m->d, .e = m->links};
    if (m->structure == UNSYMMETRIC)
        return (tristar_matrix){TRISTAR_UNSYMMETRIC_TRIDIAGONAL, m->n, .d = m->d,
                                .e = left ? m->above : m->below,
                                .upper = left ? m->below : m->above};
    return matrix_view(m);
}

struct structure_text structure_text(const struct matrix *m)
{
    struct structure_text name = {""};
    const char *kind = m->is_complex ? "a complex" : "a";
    if (m->structure == BANDED)
        append_text(name.text, sizeof name.text, "%s band of width %" PRId64, kind, m->width);
    else if (m->structure == PENCIL)
        append_text(name.text, sizeof name.text, "%s pencil of widths %" PRId64 " and %" PRId64,
                    kind, m->width, m->mass_width);
    else
        append_text(name.text, sizeof name.text, "%s %s matrix",
                    m->structure == UNSYMMETRIC ? "an" : kind,
                    m->structure == PERIODIC      ? "periodic"
                    : m->structure == HERMITIAN   ? "Hermitian"
                    : m->structure == BIDIAGONAL  ? "bidiagonal"
                    : m->structure == UNSYMMETRIC ? "unsymmetric tridiagonal"
                                                  : "tridiagonal");
    append_text(name.text, sizeof name.text, "%s", m->corners ? " with corners" : "");
    return name;
}
