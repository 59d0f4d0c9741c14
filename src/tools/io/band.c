#include "io/band.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { DIAGONAL = 1, BELOW = 2, ABOVE = 4 };

#define ENTRY "entry (%" PRId64 ", %" PRId64 ")"

bool band_start(struct band *band, int64_t rows, int64_t columns)
{
    const struct source *source = band->source;
    if (rows != columns)
        return REJECT(source, "the matrix is %" PRId64 " by %" PRId64 ", not square", rows,
                      columns);
    if (!order_fits(rows, source->memory, source->fault) ||
        !tridiagonal_create(band->matrix, rows, source->fault))
        return false;
    band->given = calloc((size_t)rows + 1, sizeof *band->given);
    band->line = calloc((size_t)rows + 1, sizeof *band->line);
    return (band->given && band->line) || OUT_OF_MEMORY(source->fault);
}

static bool unsymmetric(const struct band *band, int64_t line, int64_t i, int64_t j, double value,
                        double mirror)
{
    return REJECT_AT(band->source, line,
                     "not symmetric: " ENTRY " is %.17g, but " ENTRY " is %.17g", i + 1, j + 1,
                     value, j + 1, i + 1, mirror);
}

bool band_add(struct band *band, int64_t i, int64_t j, double value)
{
    const struct source *source = band->source;
    if (!isfinite(value))
        return REJECT(source, ENTRY " is %s", i + 1, j + 1, isnan(value) ? "NaN" : "infinite");
    if (i > j + 1 || j > i + 1)
        return value == 0 ||
               REJECT(source, "not tridiagonal: " ENTRY " is %.17g", i + 1, j + 1, value);
    const int64_t k = i < j ? i : j;
    const uint8_t place = i == j ? DIAGONAL : i > j ? BELOW : ABOVE;
    double *stored = i == j ? &band->matrix->d[k] : &band->matrix->e[k];
    if (band->given[k] & place)
        return REJECT(source, "ambiguous: " ENTRY " is given twice", i + 1, j + 1);
    if (i != j && band->given[k] & (BELOW | ABOVE) && *stored != value)
        return unsymmetric(band, source->line_number, i, j, value, *stored);
    band->given[k] |= place;
    band->line[k] = i == j ? band->line[k] : source->line_number;
    *stored = value;
    return true;
}

bool band_finish(const struct band *band)
{
    for (int64_t k = 0; !band->mirrored && k + 1 < band->matrix->n; k++) {
        const bool below = band->given[k] & BELOW;
        const bool above = band->given[k] & ABOVE;
        if (below != above && band->matrix->e[k] != 0)
            return unsymmetric(band, band->line[k], k + below, k + above, band->matrix->e[k], 0);
    }
    return true;
}

void band_free(struct band *band)
{
    free(band->given);
    free(band->line);
}
