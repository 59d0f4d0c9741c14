#include "io/matrix.h"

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
    return m->n * (m->structure == HERMITIAN ? 4 : m->width + 1);
}

bool matrix_create(struct matrix *m, struct matrix shape, struct fault *fault)
{
    *m = (struct matrix){.structure = shape.structure,
                         .n = shape.n,
                         .width = shape.structure == BANDED ? shape.width : 1,
                         .lower = shape.lower,
                         .dropped = shape.dropped};
    m->entries = calloc((size_t)matrix_entry_count(m) + 1, sizeof *m->entries);
    if (!m->entries)
        return OUT_OF_MEMORY(fault);
    if (m->structure != BANDED) {
        m->d = m->entries;
        m->e = m->d + m->n;
        m->links = m->structure == HERMITIAN ? m->e + m->n : NULL;
    }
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
        return (tristar_matrix){.structure = TRISTAR_LOWER_BAND,
                                .n = m->n,
                                .kd = m->width,
                                .ab = m->entries,
                                .ldab = m->width + 1};
    return (tristar_matrix){.structure =
                                m->structure == PERIODIC ? TRISTAR_PERIODIC : TRISTAR_TRIDIAGONAL,
                            .n = m->n,
                            .d = m->d,
                            .e = m->e};
}

struct structure_text structure_text(const struct matrix *m)
{
    struct structure_text name = {""};
    if (m->structure == BANDED)
        append_text(name.text, sizeof name.text, "a band of width %" PRId64, m->width);
    else
        append_text(name.text, sizeof name.text, "a %s matrix",
                    m->structure == PERIODIC     ? "periodic"
                    : m->structure == HERMITIAN  ? "complex Hermitian"
                    : m->structure == BIDIAGONAL ? "bidiagonal"
                                                 : "tridiagonal");
    return name;
}
