#include "select/triplets.h"

#include "base/error.h"
#include "base/random.h"
#include "refine/twisted.h"
#include "select/inverse.h"
#include "select/orthogonal.h"

enum { V, U, SIDES };

/* Beside a norm of about 1, a smaller value counts as 0 when its vectors are found. Lowering it
 * tells the vectors of more tiny values apart, until the twisted factorization's guards blur them.
 */
static const double negligible = 0x1p-200;

tristar_status ts_triplets_allocate(struct ts_direct *direct)
{
    for (int k = V; k < SIDES; k++) {
        struct ts_direct *side = &direct->sides[k];
        side->kernels = direct->kernels;
        side->count = direct->count;
        side->t.n = (direct->t.n + (k == V)) / 2;
        TS_TRY(ts_direct_allocate_vectors(side));
        direct->parts += side->parts;
    }
    return TRISTAR_OK;
}

/* The values ascend, and the columns descend. */
static double *column_of(const struct ts_direct *side, int64_t j)
{
    return side->x + (side->count - 1 - j) * side->ld;
}

static void interleave(const struct ts_direct *direct, int64_t j, double *x)
{
    const double *const half[] = {column_of(&direct->sides[V], j), column_of(&direct->sides[U], j)};
    for (int64_t i = 0; i < direct->t.n; i++)
        x[i] = half[i & 1][i >> 1];
}

static void take_half(const struct ts_direct *side, int64_t j, const double *x)
{
    double *column = column_of(side, j);
    for (int64_t i = 0; i < side->ld; i++)
        column[i] = i < side->t.n ? x[2 * i] : 0;
    ts_normalise(side->t.n, column);
}

/* With h negligible, (v, u) <- h [h B^T; -B h]^-1 (v, u). That keeps the null vectors of B and of
 * B^T, which may lie in different blocks, and damps a triplet by h / |h + i sigma|. Unlike a real
 * shift it favours no value, and every pivot is a sum of positive terms. */
static void keep_null_vectors(const struct ts_tridiagonal *t, double *x, double *pivot)
{
    pivot[0] = negligible;
    for (int64_t i = 0; i + 1 < t->n; i++) {
        const double multiplier = t->e[i] / pivot[i];
        pivot[i + 1] = negligible + t->e[i] * multiplier;
        x[i + 1] = ts_flushed(x[i + 1] + (i % 2 ? -multiplier : multiplier) * x[i]);
    }
    double from_below = 0;
    for (int64_t i = t->n - 1; i >= 0; i--) {
        x[i] = ts_flushed((negligible * x[i] - from_below) / pivot[i]);
        from_below = i > 0 ? (i % 2 ? t->e[i - 1] : -t->e[i - 1]) * x[i] : 0;
    }
}

tristar_status ts_triplets_iterate(void *state, struct ts_range triplets)
{
    const struct ts_direct *direct = state;
    const int64_t n = direct->t.n;
    struct ts_block scratch;
    if (!ts_block_acquire(&scratch, 3 * n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *x = scratch.start;
    for (int64_t j = triplets.first; j < triplets.end; j++) {
        const bool is_null = direct->values[j] < negligible;
        if (direct->round > 0)
            interleave(direct, j, x);
        else if (is_null)
            ts_random_start(direct, j, n, x);
        if (is_null)
            keep_null_vectors(&direct->t, x, x + n);
        else
            ts_iterate_vector(direct, j, x, x + n);
        for (int k = V; k < SIDES; k++)
            take_half(&direct->sides[k], j, x + k);
    }
    ts_block_release(&scratch);
    return TRISTAR_OK;
}

/* The larger of |B^T u - sigma v| and |B v - sigma u|, which are the even and the odd rows. */
tristar_status ts_triplets_measure_residuals(void *state, struct ts_range triplets)
{
    const struct ts_direct *direct = state;
    const struct ts_tridiagonal *t = &direct->t;
    for (int64_t j = triplets.first; j < triplets.end; j++) {
        double larger = 0;
        for (int k = V; k < SIDES; k++) {
            const double *own = column_of(&direct->sides[k], j);
            const double *other = column_of(&direct->sides[!k], j);
            double square = 0;
            for (int64_t i = k; i < t->n; i += 2) {
                const double r = (i > 0 ? t->e[i - 1] * other[(i - 1) >> 1] : 0) +
                                 (i + 1 < t->n ? t->e[i] * other[(i + 1) >> 1] : 0) -
                                 direct->values[j] * own[i >> 1];
                square += r * r;
            }
            larger = ts_larger(larger, isnan(square) ? INFINITY : square);
        }
        direct->residuals[j] = sqrt(larger) / direct->norm;
    }
    return TRISTAR_OK;
}

static tristar_status on_sides(const struct ts_direct *direct, struct ts_range parts,
                               tristar_status (*step)(void *side, struct ts_range parts))
{
    const int64_t of_v = direct->sides[V].parts;
    if (parts.first < of_v)
        TS_TRY(step(&direct->sides[V], (struct ts_range){parts.first, ts_min(parts.end, of_v)}));
    if (parts.end <= of_v)
        return TRISTAR_OK;
    return step(&direct->sides[U],
                (struct ts_range){ts_max(parts.first - of_v, 0), parts.end - of_v});
}

tristar_status ts_triplets_form_gram(void *state, struct ts_range parts)
{
    return on_sides(state, parts, ts_form_gram);
}

bool ts_triplets_factor_gram(struct ts_direct *direct)
{
    struct ts_direct *sides = direct->sides;
    const bool independent = ts_factor_gram(&sides[V]) && ts_factor_gram(&sides[U]);
    direct->departure = ts_larger(sides[V].departure, sides[U].departure);
    return independent;
}

tristar_status ts_triplets_orthogonalise(void *state, struct ts_range parts)
{
    return on_sides(state, parts, ts_orthogonalise);
}

static tristar_status store_if_wanted(void *state, struct ts_range parts)
{
    const struct ts_direct *side = state;
    return side->q.data ? ts_store_vectors(state, parts) : TRISTAR_OK;
}

tristar_status ts_triplets_store(void *state, struct ts_range parts)
{
    return on_sides(state, parts, store_if_wanted);
}
