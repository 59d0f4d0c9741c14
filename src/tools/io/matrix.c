#include "io/matrix.h"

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
    return m->n * (m->structure & (HERMITIAN | UNSYMMETRIC) ? 4
                   : m->structure == PENCIL                 ? m->width + m->mass_width + 2
                                                            : m->width + 1);
}

static tristar_matrix band_view(int64_t n, int64_t width, const double *entries)
{
    return (tristar_matrix){TRISTAR_LOWER_BAND, n, .kd = width, .ab = entries, .ldab = width + 1};
}

bool matrix_create(struct matrix *m, struct matrix shape, struct fault *fault)
{
    *m = (struct matrix){.structure = shape.structure,
                         .n = shape.n,
                         .width = shape.structure & (BANDED | PENCIL) ? shape.width : 1,
                         .mass_width = shape.mass_width,
                         .lower = shape.lower,
                         .dropped = shape.dropped};
    m->entries = calloc((size_t)matrix_entry_count(m) + 1, sizeof *m->entries);
    if (!m->entries)
        return OUT_OF_MEMORY(fault);
    if (m->structure == PENCIL) {
        m->a = band_view(m->n, m->width, m->entries);
        m->b = band_view(m->n, m->mass_width, m->entries + m->n * (m->width + 1));
    } else if (m->structure != BANDED) {
        m->d = m->entries;
        m->e = m->d + m->n;
        m->links = m->structure == HERMITIAN ? m->e + m->n : NULL;
        m->below = m->structure == UNSYMMETRIC ? m->e + m->n : NULL;
        m->above = m->below ? m->below + m->n : NULL;
    }
    return true;
}

static int64_t width_as_band(const struct matrix *m)
{
    if (m->structure != TRIDIAGONAL)
        return m->structure == PERIODIC ? m->n - 1 : m->width;
    for (int64_t i = 0; i < m->n; i++)
        if (m->e[i] != 0)
            return 1;
    return 0;
}

/* Returns the end of the band. */
static double *copy_as_band(const struct matrix *m, int64_t width, double *band)
{
    const tristar_matrix a = matrix_view(m);
    for (int64_t j = 0; j < m->n; j++)
        for (int64_t i = j; i <= j + width; i++)
            *band++ = i < m->n ? symmetric_at(&a, i, j) : 0;
    return band;
}

bool matrix_create_pencil(struct matrix *pencil, const struct matrix *a, const struct matrix *b,
                          struct fault *fault)
{
    const struct matrix shape = {PENCIL, a->n, width_as_band(a), width_as_band(b),
                                 .dropped = a->dropped + b->dropped};
    if (!matrix_create(pencil, shape, fault))
        return false;
    copy_as_band(b, shape.mass_width, copy_as_band(a, shape.width, pencil->entries));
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
        return band_view(m->n, m->width, m->entries);
    if (m->structure == PENCIL)
        return (tristar_matrix){TRISTAR_PENCIL, m->n, .a = &m->a, .b = &m->b};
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
    if (m->structure == BANDED)
        append_text(name.text, sizeof name.text, "a band of width %" PRId64, m->width);
    else if (m->structure == PENCIL)
        append_text(name.text, sizeof name.text, "a pencil of widths %" PRId64 " and %" PRId64,
                    m->width, m->mass_width);
    else
        append_text(name.text, sizeof name.text, "%s matrix",
                    m->structure == PERIODIC      ? "a periodic"
                    : m->structure == HERMITIAN   ? "a complex Hermitian"
                    : m->structure == BIDIAGONAL  ? "a bidiagonal"
                    : m->structure == UNSYMMETRIC ? "an unsymmetric tridiagonal"
                                                  : "a tridiagonal");
    return name;
}
