#include "io/band.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { DIAGONAL = 1, BELOW = 2, ABOVE = 4 };

#define ENTRY "entry (%" PRId64 ", %" PRId64 ")"

struct band_row {
    double above; /* the matrix's e is the entry below */
    int64_t line; /* of the later of the two */
    double stray; /* the row's largest entry off the band */
    int64_t stray_column, stray_line;
    uint8_t given;
};

bool band_start(struct band *band, int64_t rows, int64_t columns)
{
    const struct source *source = band->source;
    if (rows != columns)
        return REJECT(source, "the matrix is %" PRId64 " by %" PRId64 ", not square", rows,
                      columns);
    if (!order_fits(rows, source->memory, source->fault) ||
        !tridiagonal_create(band->matrix, rows, source->fault))
        return false;
    band->rows = calloc((size_t)rows + 1, sizeof *band->rows);
    return band->rows || OUT_OF_MEMORY(source->fault);
}

bool band_add(struct band *band, int64_t i, int64_t j, double value)
{
    const struct source *source = band->source;
    if (i > j + 1 || j > i + 1) {
        struct band_row *row = &band->rows[i];
        if (fabs(value) > fabs(row->stray)) {
            row->stray = value;
            row->stray_column = j;
            row->stray_line = source->line_number;
        }
    } else {
        const int64_t k = i < j ? i : j;
        struct band_row *row = &band->rows[k];
        const uint8_t place = i == j ? DIAGONAL : i > j ? BELOW : ABOVE;
        double *stored = i == j ? &band->matrix->d[k] : i > j ? &band->matrix->e[k] : &row->above;
        if (row->given & place && !band->adds)
            return REJECT(source, "ambiguous: " ENTRY " is given twice", i + 1, j + 1);
        value = *stored = row->given & place ? *stored + value : value;
        row->given |= place;
        row->line = i == j ? row->line : source->line_number;
    }
    return isfinite(value) ||
           REJECT(source, ENTRY " is %s", i + 1, j + 1, isnan(value) ? "NaN" : "infinite");
}

static double row_size(const struct tridiagonal *m, int64_t i)
{
    return fmax(fabs(m->d[i]), fmax(fabs(m->e[i]), i > 0 ? fabs(m->e[i - 1]) : 0));
}

/* Noise is small beside the whole matrix. Unless the user vouches for the matrix, it must be small
 * in its own row too: in a graded matrix the small rows matter. */
static bool drop_noise(struct band *band, int64_t i, double tolerance)
{
    static const double share = 1e-3;
    static const char advice[] = "; --square drops it as rounding noise";
    const struct band_row *row = &band->rows[i];
    const double below = band->matrix->e[i];
    const double own = band->source->layout->arrangement == AS_SQUARE
                           ? tolerance
                           : fmin(tolerance, share * row_size(band->matrix, i));
    const double skew = fabs(below - row->above);
    if (fabs(row->stray) > own)
        return REJECT_AT(band->source, row->stray_line, "not tridiagonal: " ENTRY " is %.17g%s",
                         i + 1, row->stray_column + 1, row->stray,
                         fabs(row->stray) > tolerance ? "" : advice);
    if (skew > own)
        return REJECT_AT(band->source, row->line,
                         "not symmetric: " ENTRY " is %.17g, but " ENTRY " is %.17g%s", i + 2,
                         i + 1, below, i + 1, i + 2, row->above, skew > tolerance ? "" : advice);
    band->noise = fmax(band->noise, fmax(skew, fabs(row->stray)));
    return true;
}

bool band_finish(struct band *band)
{
    struct tridiagonal *m = band->matrix;
    double largest = 0;
    for (int64_t i = 0; i < m->n; i++) {
        struct band_row *row = &band->rows[i];
        if (band->mirrored && !(row->given & BELOW))
            m->e[i] = row->above;
        if (band->mirrored && !(row->given & ABOVE))
            row->above = m->e[i];
        largest = fmax(largest, row_size(m, i));
    }
    const double epsilon = fmin(fmax(band->epsilon, DBL_EPSILON), FLT_EPSILON);
    for (int64_t i = 0; i < m->n; i++)
        if (!drop_noise(band, i, 16 * sqrt((double)m->n) * epsilon * largest))
            return false;
    if (band->noise > 0)
        fault_note(band->source->fault,
                   "dropped rounding noise of up to %.1e, off the band or above the diagonal",
                   band->noise);
    return true;
}

void band_free(struct band *band)
{
    free(band->rows);
}
