#include "refine/vectors.h"

#include "base/memory.h"
#include "refine/twisted.h"

enum { BATCH = 8 };

/* Each end may change by this much, in the 2-norm, which the bounds on accuracy have room for. */
static const double largest_change = 8e-15;

/* The recurrence describes the same vector if they differ by this share of the anchor at most. */
static const double agreement = 1e-10;

/* Entry k, from one end of the vector, is q[k * step]; the matrix is seen from the same end. */
struct end {
    const double *d, *e;
    int64_t direction;
    double *q;
    int64_t step;
};

static int64_t first_from(const struct end *end, double size)
{
    int64_t k = 0;
    while (fabs(end->q[k * end->step]) < size)
        k++;
    return k;
}

/* Goes from the entry `anchor` back to the end, and returns the square of the change. With
 * `entries`, which may be the multipliers, it keeps what it finds. */
static double go_back(const struct end *end, const double *multiplier, int64_t anchor,
                      double *entries)
{
    double entry = end->q[anchor * end->step];
    double square = 0;
    for (int64_t k = anchor - 1; k >= 0 && square <= 1; k--) {
        const double old = end->q[k * end->step];
        entry = ts_flushed(-multiplier[k] * entry);
        square += (entry - old) * (entry - old);
        if (entries)
            entries[k] = entry;
    }
    return square;
}

/* From the end inwards, until the change would pass its limit. */
static void replace(const struct end *end, int64_t count, const double *entries)
{
    double square = 0;
    for (int64_t k = 0; k < count; k++) {
        double *old = &end->q[k * end->step];
        square += (entries[k] - *old) * (entries[k] - *old);
        if (square > largest_change * largest_change)
            return;
        *old = entries[k];
    }
}

/* The anchor is the first entry of ordinary size. Near a cluster the recurrence may describe
 * another mixture of its vectors than this one, and then the anchor moves outwards. */
static void refine_end(const struct end *end, double value, double largest, double *multiplier)
{
    double size = largest / 8;
    int64_t anchor = first_from(end, size);
    for (int64_t k = 0; k < anchor; k++) {
        const int64_t i = k * end->direction;
        multiplier[k] = ts_multiplier(end->d[i], value, k > 0 ? end->e[i - end->direction] : 0,
                                      k > 0 ? multiplier[k - 1] : 0, end->e[i]);
    }
    while (!(sqrt(go_back(end, multiplier, anchor, NULL)) <=
             ts_larger(largest_change, agreement * size))) {
        size /= 8;
        anchor = size > largest_change ? first_from(end, size) : 0;
    }
    go_back(end, multiplier, anchor, multiplier);
    replace(end, anchor, multiplier);
}

void ts_refine_ends(const struct ts_tridiagonal *t, double value, double *q, int64_t step,
                    double *scratch)
{
    const int64_t n = t->n;
    if (n < 2)
        return;
    double largest = 0;
    for (int64_t i = 0; i < n; i++)
        largest = ts_larger(largest, fabs(q[i * step]));
    refine_end(&(struct end){t->d, t->e, 1, q, step}, value, largest, scratch);
    refine_end(&(struct end){t->d + n - 1, t->e + n - 2, -1, q + (n - 1) * step, -step}, value,
               largest, scratch);
}

/* Neighbouring vectors go together, since in a row-major result they share their cache lines. */
static void fix_signs(const struct ts_vectors *v, int64_t first, int64_t count)
{
    const int64_t next = v->q.row_major ? 1 : v->q.ld;
    double largest[BATCH] = {0};
    for (int64_t i = 0; i < v->t.n; i++) {
        const double *row = ts_matrix_at(&v->q, i, first);
        for (int64_t j = 0; j < count; j++)
            if (__builtin_expect(fabs(row[j * next]) > fabs(largest[j]), 0))
                largest[j] = row[j * next];
    }
    int64_t negative[BATCH];
    int64_t negatives = 0;
    for (int64_t j = 0; j < count; j++)
        if (largest[j] < 0)
            negative[negatives++] = j * next;
    for (int64_t i = 0; negatives > 0 && i < v->t.n; i++) {
        double *row = ts_matrix_at(&v->q, i, first);
        for (int64_t k = 0; k < negatives; k++)
            row[negative[k]] = 0 - row[negative[k]];
    }
}

/* Turns each complex vector so that its first entry of the largest modulus is positive. The squares
 * of a pencil's vectors may be out of range, but not those of their shares of the largest part. */
static void fix_phase(const struct ts_vectors *v, int64_t j)
{
    const int64_t step = v->q.row_major ? v->q.ld : 2;
    double *const first = ts_matrix_at(&v->q, 0, j);
    double largest = 0;
    for (int64_t i = 0; i < v->t.n; i++)
        largest = ts_larger(largest, ts_larger(fabs(first[i * step]), fabs(first[i * step + 1])));
    const double unit = ldexp(1, -ilogb(largest));
    double *peak = first;
    double most = 0;
    for (int64_t i = 0; i < v->t.n; i++) {
        double *x = first + i * step;
        const double square = (unit * x[0]) * (unit * x[0]) + (unit * x[1]) * (unit * x[1]);
        peak = square > most ? x : peak;
        most = ts_larger(most, square);
    }
    double phase[2];
    ts_polar(unit * peak[0], -unit * peak[1], phase);
    for (int64_t i = 0; i < v->t.n; i++)
        ts_turn_number(first + i * step, phase[0], phase[1]);
    peak[1] = 0;
}

static void scale_rows(const struct ts_vectors *v, struct ts_range range)
{
    const int64_t parts = ts_parts(v->q.is_complex);
    for (int64_t j = range.first; !v->q.row_major && j < range.end; j++)
        for (int64_t i = 0; i < parts * v->t.n; i++)
            v->q.data[i + j * v->q.ld] *= v->row_factor[i >> v->q.is_complex];
    for (int64_t i = 0; v->q.row_major && i < v->t.n; i++)
        for (int64_t j = parts * range.first; j < parts * range.end; j++)
            v->q.data[i * v->q.ld + j] *= v->row_factor[i];
}

tristar_status ts_refine_vectors(void *vectors, struct ts_range range)
{
    const struct ts_vectors *v = vectors;
    struct ts_block scratch = {0};
    if (v->row_factor)
        scale_rows(v, range);
    if (v->ends && !ts_block_acquire(&scratch, v->t.n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    for (int64_t j = range.first; v->ends && j < range.end; j++)
        ts_refine_ends(&v->t, v->values[j], ts_matrix_at(&v->q, 0, j), v->q.row_major ? v->q.ld : 1,
                       scratch.start);
    ts_block_release(&scratch);
    for (int64_t j = range.first; v->signs && v->q.is_complex && j < range.end; j++)
        fix_phase(v, j);
    for (int64_t j = range.first; v->signs && !v->q.is_complex && j < range.end; j += BATCH)
        fix_signs(v, j, ts_min(BATCH, range.end - j));
    return TRISTAR_OK;
}
