/* Fills the rows of a panel that were not expanded, on its way out, one eigenvector a lane.
 *
 * A run of m rows appears in m + 2 equations of (T - value) q = 0, which are solved by least
 * squares: Gentleman's rotations, which need no square roots, and back substitution. The normal
 * equations would take half the work, but square the condition number.
 *
 * Where the eigenvector oscillates, that solution is all but a linear blend of the recurrence run
 * from each end, which takes a third of the work. */
#include "kernels/variant.h"

/* Several vectors' strands of divisions overlap. The ring holds the rows from the first that is not
 * stored to the last that is loaded. */
enum { STRANDS = 4, BATCH = STRANDS * LANES, RING = 64 };
_Static_assert(RING > 2 * TS_ROW_GROUP + TS_MAX_FILL, "the ring is too small");

struct batch {
    vec ring[RING][STRANDS];
    vec loaded[LANES][STRANDS]; /* the latest entries of the columns */
    vec value[STRANDS];
    double least, largest; /* value */
    const double *column[BATCH], *next_column[BATCH];
    double *to[BATCH], *next_to[BATCH];
    int64_t count;
};

INLINE vec *ring_row(struct batch *b, int64_t row)
{
    return b->ring[(uint64_t)row % RING];
}

/* What the equations up to row k say about x_k and x_{k+1}, as a sum of squares:
 * mass (x_k - moment / mass)^2 + weight (lead x_k + e_k x_{k+1} - right)^2. */
struct squares {
    vec mass, moment;
    vec weight, lead, right;
};

/* x_k = scale (right + slope x_{k+1} - e_k e_{k+1} x_{k+2}) */
struct solved {
    vec scale, right, slope;
};

INLINE struct squares first_equations(const struct ts_row *row, vec value, vec before, vec older)
{
    const vec known = v_fma(value - row[-1].d, before, -row[-2].e * older);
    return (struct squares){v_all(row[-1].square), row[-1].e * known, v_all(1), row->d - value,
                            -row[-1].e * before};
}

/* One rotation takes x_k out of the second square, and another out of the next row's equation.
 * They share a division. */
INLINE struct solved eliminate(struct squares *s, const struct ts_row *row, vec value)
{
    const double minus_e = -row->e;
    const vec weighted = s->weight * s->lead;
    const vec first_pivot = v_fma(weighted, s->lead, s->mass);
    const vec second_pivot = first_pivot + row->square;
    const vec inverse = v_inverse(first_pivot * second_pivot);
    const vec ratio = minus_e * second_pivot * inverse;
    const vec coupling = minus_e * weighted;
    const vec diagonal = row[1].d - value;
    const struct solved x = {first_pivot * inverse, v_fma(weighted, s->right, s->moment),
                             v_fma(v_all(minus_e), diagonal, coupling)};
    const vec share = s->weight * ratio;
    *s = (struct squares){.mass = share * (minus_e * s->mass),
                          .moment = share * v_fma(-s->mass, s->right, s->lead * s->moment),
                          .weight = first_pivot * x.scale,
                          .lead = v_fma(-ratio, coupling, diagonal),
                          .right = ratio * x.right};
    return x;
}

/* `rows` are the matrix's, from the start of the run. */
INLINE void solve_run(struct batch *b, int64_t first, int64_t length, const struct ts_row *rows)
{
    struct squares squares[STRANDS];
    struct solved solved[TS_MAX_FILL][STRANDS];
    UNROLL
    for (int i = 0; i < STRANDS; i++)
        squares[i] = first_equations(rows, b->value[i], ring_row(b, first - 1)[i],
                                     ring_row(b, first - 2)[i]);
    for (int64_t k = 0; k < length; k++) {
        UNROLL
        for (int i = 0; i < STRANDS; i++)
            solved[k][i] = eliminate(&squares[i], rows + k, b->value[i]);
    }
    vec next[STRANDS];
    vec after[STRANDS];
    UNROLL
    for (int i = 0; i < STRANDS; i++) {
        next[i] = ring_row(b, first + length)[i];
        after[i] = ring_row(b, first + length + 1)[i];
    }
    for (int64_t k = length - 1; k >= 0; k--) {
        const vec far = v_all(-rows[k].product);
        UNROLL
        for (int i = 0; i < STRANDS; i++) {
            const struct solved *s = &solved[k][i];
            const vec x = s->scale * v_fma(s->slope, next[i], v_fma(far, after[i], s->right));
            after[i] = next[i];
            ring_row(b, first + k)[i] = next[i] = x;
        }
    }
}

INLINE void march(struct batch *b, int64_t first, int64_t length, const struct ts_row *rows)
{
    vec x[STRANDS];
    vec behind[STRANDS];
    UNROLL
    for (int i = 0; i < STRANDS; i++) {
        x[i] = ring_row(b, first - 1)[i];
        behind[i] = ring_row(b, first - 2)[i];
    }
    for (int64_t k = 0; k < length; k++) {
        const struct ts_row *row = rows + k - 1;
        vec *to = ring_row(b, first + k);
        UNROLL
        for (int i = 0; i < STRANDS; i++) {
            const vec next =
                v_fma(b->value[i] - row->d, x[i], -row[-1].e * behind[i]) * row->inverse;
            behind[i] = x[i];
            to[i] = x[i] = next;
        }
    }
    UNROLL
    for (int i = 0; i < STRANDS; i++) {
        x[i] = ring_row(b, first + length)[i];
        behind[i] = ring_row(b, first + length + 1)[i];
    }
    const double step = 1 / (double)(length + 1);
    for (int64_t k = length - 1; k >= 0; k--) {
        const struct ts_row *row = rows + k + 1;
        const vec share = v_all((double)(k + 1) * step);
        vec *to = ring_row(b, first + k);
        UNROLL
        for (int i = 0; i < STRANDS; i++) {
            const vec next =
                v_fma(b->value[i] - row->d, x[i], -row->e * behind[i]) * row[-1].inverse;
            behind[i] = x[i];
            x[i] = next;
            to[i] = v_fma(share, next - to[i], to[i]);
        }
    }
}

/* A vector's bits must not depend on the others in its batch, so that may have to go both ways. */
INLINE void fill_run(struct batch *b, int64_t first, int64_t length, const struct ts_row *rows)
{
    const bool some = b->largest > rows->low && b->least < rows->high;
    vec marched[TS_MAX_FILL][STRANDS];
    if (some)
        march(b, first, length, rows);
    if (b->least > rows->low && b->largest < rows->high)
        return;
    for (int64_t k = 0; some && k < length; k++)
        memcpy(marched[k], ring_row(b, first + k), sizeof marched[k]);
    solve_run(b, first, length, rows);
    for (int i = 0; some && i < STRANDS; i++) {
        const mask inside = (b->value[i] > rows->low) & (b->value[i] < rows->high);
        for (int64_t k = 0; k < length; k++)
            ring_row(b, first + k)[i] = v_select(inside, marched[k][i], ring_row(b, first + k)[i]);
    }
}

/* Takes LANES entries of each column. */
INLINE void load_rows(struct batch *b, int64_t entry)
{
    UNROLL
    for (int64_t i = 0; i < STRANDS; i++) {
        vec x[LANES];
        UNROLL
        for (int64_t j = 0; j < LANES; j++) {
            x[j] = v_load(b->column[i * LANES + j] + entry);
            __builtin_prefetch(b->next_column[i * LANES + j] + entry, 0, 2);
        }
        v_transpose(x);
        UNROLL
        for (int64_t k = 0; k < LANES; k++)
            b->loaded[k][i] = x[k];
    }
}

/* `factor` has an entry for each row from `first` on, or is NULL. */
INLINE vec finished(struct batch *b, int64_t first, int64_t k, int64_t strand, const double *factor)
{
    return factor ? factor[k] * ring_row(b, first + k)[strand] : ring_row(b, first + k)[strand];
}

/* A whole cache line of each column bypasses the cache; a part is shared with another panel. */
INLINE void store_down(struct batch *b, int64_t first, int64_t rows, const double *factor)
{
    enum { PARTS = TS_ROW_GROUP / LANES };
    UNROLL
    for (int64_t i = 0; i < STRANDS; i++) {
        vec x[PARTS][LANES];
        UNROLL
        for (int64_t k = 0; k < TS_ROW_GROUP; k++)
            x[k / LANES][k % LANES] = finished(b, first, k, i, factor);
        UNROLL
        for (int64_t p = 0; p < PARTS; p++)
            v_transpose(x[p]);
        UNROLL
        for (int64_t j = 0; j < LANES; j++) {
            double *to = b->to[i * LANES + j] + first;
            UNROLL
            for (int64_t p = 0; p < PARTS; p++) {
                if (rows == TS_ROW_GROUP)
                    v_stream(to + p * LANES, x[p][j]);
                else if (p * LANES < rows)
                    v_store_some(to + p * LANES, x[p][j], rows - p * LANES);
            }
        }
    }
}

INLINE void store_across(struct batch *b, int64_t first, int64_t rows, int64_t step,
                         const double *factor)
{
    const int64_t next_batch = BATCH + LANES - 1;
    for (int64_t k = 0; k < rows; k++) {
        double *to = b->to[0] + (first + k) * step;
        const bool whole_lines = b->count == BATCH && !ts_to_next_line(to);
        UNROLL
        for (int64_t i = 0; i < STRANDS; i++) {
            if (whole_lines) {
                v_stream(to + i * LANES, finished(b, first, k, i, factor));
            } else if (i * LANES < b->count) {
                v_store_some(to + i * LANES, finished(b, first, k, i, factor),
                             b->count - i * LANES);
                __builtin_prefetch(to + next_batch + i * LANES, 0, 2);
            }
        }
    }
}

/* Whole lines get a copy of store_down without its tests. */
INLINE void store_scaled(struct batch *b, int64_t first, int64_t rows, int64_t step,
                         const double *factor)
{
    if (step > 1)
        store_across(b, first, rows, step, factor);
    else if (rows == TS_ROW_GROUP)
        store_down(b, first, TS_ROW_GROUP, factor);
    else
        store_down(b, first, rows, factor);
}

/* For a row of the result. */
INLINE const double *phase_of(const struct ts_fill *f, int64_t row)
{
    return f->row_phase + 2 * (f->rows ? f->rows[row] : row);
}

/* Takes one entry of each complex column, without its row's phase. */
static void load_complex(struct batch *b, const struct ts_fill *f, int64_t entry)
{
    const double *phase = phase_of(f, f->expanded[entry]);
    vec *row = ring_row(b, f->expanded[entry] - f->first);
    UNROLL
    for (int64_t i = 0; i < STRANDS; i++) {
        vec x = v_all(0);
        UNROLL
        for (int64_t j = 0; j < LANES; j++)
            x[j] = b->column[i * LANES + j][2 * entry];
        row[i] = v_turn(x, phase[0], -phase[1]);
    }
    for (int64_t j = 0; 2 * entry % TS_ROW_GROUP == 0 && j < BATCH; j += 2)
        __builtin_prefetch(b->next_column[j] + 2 * entry, 0, 2);
}

static void store_complex(struct batch *b, const struct ts_fill *f, int64_t first, int64_t rows)
{
    _Alignas(vec) double turned[TS_ROW_GROUP][BATCH];
    for (int64_t k = 0; k < rows; k++) {
        const double *phase = phase_of(f, f->first + first + k);
        UNROLL
        for (int64_t i = 0; i < STRANDS; i++)
            v_store(turned[k] + i * LANES, v_turn(ring_row(b, first + k)[i], phase[0], phase[1]));
        if (f->step > 2)
            memcpy(b->to[0] + (first + k) * f->step, turned[k], (size_t)b->count * sizeof(double));
    }
    for (int64_t j = 0; f->step == 2 && j < b->count; j += 2) {
        double *to = b->to[j] + 2 * first;
        const bool whole_lines = rows == TS_ROW_GROUP && !ts_to_next_line(to);
        for (int64_t k = 0; !whole_lines && k < rows; k++)
            memcpy(to + 2 * k, &turned[k][j], 2 * sizeof *to);
        if (!whole_lines)
            continue;
        UNROLL
        for (int64_t k = 0; k < TS_ROW_GROUP; k += LANES / 2) {
            vec x = v_all(0);
            UNROLL
            for (int64_t lane = 0; lane < LANES; lane++)
                x[lane] = turned[k + lane / 2][j + lane % 2];
            v_stream(to + 2 * k, x);
        }
    }
}

static void store_rows(struct batch *b, const struct ts_fill *f, int64_t first, int64_t rows)
{
    if (f->row_phase) {
        store_complex(b, f, first, rows);
        return;
    }
    if (!f->row_factor) {
        store_scaled(b, first, rows, f->step, NULL);
        return;
    }
    double factor[TS_ROW_GROUP] = {0};
    for (int64_t k = 0, i = f->first + first; k < rows; k++, i++)
        factor[k] = f->row_factor[f->rows ? f->rows[i] : i];
    store_scaled(b, first, rows, f->step, factor);
}

/* Rows of the ring count from the first to store. `start` is an entry early enough for its run. */
static void fill_batch(struct batch *b, const struct ts_fill *f, int64_t start)
{
    const int64_t *expanded = f->expanded;
    const int64_t rows = f->end - f->first;
    int64_t stored = 0;
    const int64_t parts = ts_parts(f->row_phase != NULL);
    int64_t due = ts_min(f->step == parts ? ts_to_next_line(b->to[0]) / parts : 0, rows);
    for (int64_t k = start; stored < rows; k++) {
        /* Each misses the TLB, so they come one at a time. */
        if (f->step == parts && parts * (k - start) < BATCH)
            ts_prepare_store(b->next_to[parts * (k - start)], parts * rows);
        if (parts > 1) {
            load_complex(b, f, k);
        } else {
            if (k % LANES == 0)
                load_rows(b, k);
            memcpy(ring_row(b, expanded[k] - f->first), b->loaded[k % LANES], sizeof b->loaded[0]);
        }
        /* A run is filled once the second row after it is there. */
        const int64_t ready = k + 1 < f->height ? expanded[ts_max(k - 1, 0)] : f->end;
        if (k >= start + 3 && expanded[k - 1] > ts_max(expanded[k - 2] + 1, f->first)) {
            const int64_t first = expanded[k - 2] + 1;
            fill_run(b, first - f->first, expanded[k - 1] - first,
                     f->matrix + (f->rows ? f->rows[first] : first));
        }
        while (stored < rows && f->first + due <= ready) {
            store_rows(b, f, stored, due - stored);
            stored = due;
            due = ts_min(due + TS_ROW_GROUP, rows);
        }
    }
}

/* Spare lanes repeat the last vector. */
void KERNEL(fill)(const struct ts_fill *fill)
{
    struct batch b;
    memset(b.ring, 0, sizeof b.ring);
    const int64_t entry = ts_lower_bound(fill->expanded, fill->height, fill->first);
    const int64_t start = ts_max(entry - 2, 0) / LANES * LANES;
    for (int64_t first = 0; first < fill->count; first += BATCH) {
        b.count = ts_min(BATCH, fill->count - first);
        b.least = b.largest = fill->vectors[first].value;
        for (int64_t j = 0; j < BATCH; j++) {
            const struct ts_eigenvector *v = &fill->vectors[ts_min(first + j, fill->count - 1)];
            const struct ts_eigenvector *next =
                &fill->vectors[ts_min(first + BATCH + j, fill->count - 1)];
            b.column[j] = v->column;
            b.to[j] = v->to;
            b.value[j / LANES][j % LANES] = v->value;
            b.least = ts_smaller(b.least, v->value);
            b.largest = ts_larger(b.largest, v->value);
            b.next_column[j] = next->column;
            b.next_to[j] = next->to;
        }
        fill_batch(&b, fill, start);
    }
}
