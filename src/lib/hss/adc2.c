#include "hss/adc2.h"

#include "hss/sample.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* With fewer samples than this beyond the rank, a small residual proves nothing. */
enum { SPARE_SAMPLES = 6 };

/* The errors of all poles may fall on one root. They are kept to what this many would give. */
enum { ALIKE = 512 };

/* What is left of a row is rounding error once it falls to this share of its sample. */
static const double noise = 2 * DBL_EPSILON;

/* Gram-Schmidt with pivoting on the rows: row i = sum_k lower[i][k] * direction k. */
struct decomposition {
    int64_t count, samples, rank;
    double **rows;
    double *lower; /* count by samples */
    double *square, *floor, *active;
    int64_t *step; /* at which a row became a pivot */
    int64_t *pivot;
};

static int64_t next_pivot(const struct decomposition *d, double tolerance)
{
    const double negligible = tolerance * tolerance * (double)(d->samples - d->rank);
    int64_t best = -1;
    for (int64_t i = 0; i < d->count; i++) {
        if (d->square[i] <= negligible + d->floor[i])
            d->square[i] = 0;
        else if (best < 0 || d->square[i] > d->square[best])
            best = i;
    }
    return best;
}

/* Returns false if the samples run out. */
static bool decompose(const struct ts_compression *block, struct decomposition *d)
{
    const double count = (double)block->form->poles.points.count;
    const double tolerance =
        block->tolerance * (block->of_poles ? ts_smaller(1, sqrt(ALIKE / count)) : 1);
    for (int64_t i = 0; i < d->count; i++) {
        double square = 0;
        for (int64_t s = 0; s < d->samples; s++)
            square += d->rows[i][s] * d->rows[i][s];
        d->square[i] = square;
        d->floor[i] = noise * noise * square;
        d->active[i] = 1;
    }
    for (int64_t p; (p = next_pivot(d, tolerance)) >= 0; d->rank++) {
        if (d->rank + SPARE_SAMPLES >= d->samples)
            return false;
        const double length = sqrt(d->square[p]);
        for (int64_t s = 0; s < d->samples; s++)
            d->rows[p][s] /= length;
        d->square[p] = d->active[p] = 0;
        d->step[p] = d->rank;
        d->pivot[d->rank] = p;
        for (int64_t i = 0; i < d->count; i++)
            d->lower[i * d->samples + d->rank] =
                d->square[i] > 0 ? block->form->kernels->project(d->samples, d->rows[p], d->rows[i],
                                                                 &d->square[i])
                                 : 0;
        d->lower[p * d->samples + d->rank] = length;
    }
    return true;
}

/* Solves z L = (the rest's rows of `lower`), where L is the pivots' triangle. */
static void fill_basis(const struct ts_compression *block, const struct decomposition *d,
                       const struct ts_basis *basis)
{
    const int64_t rest = d->count - d->rank;
    for (int64_t k = d->rank - 1; k >= 0; k--) {
        const double *pivot_row = d->lower + d->pivot[k] * d->samples;
        for (int64_t i = 0; i < rest; i++) {
            double *row = d->lower + block->order[d->rank + i] * d->samples;
            const double z = row[k] /= pivot_row[k];
            for (int64_t t = 0; t < k; t++)
                row[t] -= z * pivot_row[t];
        }
    }
    for (int64_t i = 0; i < rest; i++)
        for (int64_t s = 0; s < d->rank; s++)
            basis->z[block->of_poles ? i * d->rank + s : s * rest + i] =
                d->lower[block->order[d->rank + i] * d->samples + d->step[block->order[s]]];
}

static tristar_status attempt(const struct ts_compression *block, int64_t samples,
                              struct ts_basis *basis, bool *enough)
{
    const int64_t count = block->candidates.count;
    char *work = ts_alloc(count * (2 * samples + 6), sizeof(double));
    if (!work)
        return TRISTAR_ERROR_MEMORY;
    char *cursor = work;
    double *sample = ts_carve(&cursor, count * samples, sizeof *sample);
    struct decomposition d = {.count = count, .samples = samples};
    d.lower = ts_carve(&cursor, count * samples, sizeof *d.lower);
    d.rows = ts_carve(&cursor, count, sizeof *d.rows);
    d.square = ts_carve(&cursor, count, sizeof *d.square);
    d.floor = ts_carve(&cursor, count, sizeof *d.floor);
    d.active = ts_carve(&cursor, count, sizeof *d.active);
    d.step = ts_carve(&cursor, count, sizeof *d.step);
    d.pivot = ts_carve(&cursor, count, sizeof *d.pivot);
    for (int64_t i = 0; i < count; i++)
        d.rows[i] = sample + i * samples;
    tristar_status status = ts_sample_block(block, samples, d.rows);
    *enough = status == TRISTAR_OK && decompose(block, &d);
    if (*enough)
        status = ts_basis_create(block, d.active, basis);
    if (*enough && status == TRISTAR_OK)
        fill_basis(block, &d, basis);
    free(work);
    return status;
}

tristar_status ts_compress_randomized(const struct ts_compression *block, struct ts_basis *basis)
{
    const int64_t ample = ts_round_up(
        block->candidates.count + ts_max(block->form->settings->oversampling, SPARE_SAMPLES),
        TS_ROW_GROUP);
    for (int64_t samples = block->form->samples;; samples *= 2) {
        bool enough = false;
        const tristar_status status = attempt(block, ts_min(samples, ample), basis, &enough);
        if (status != TRISTAR_OK || enough)
            return status;
        if (samples == block->form->samples)
            atomic_fetch_add(&block->form->resampled, 1);
    }
}
