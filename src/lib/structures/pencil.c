/* Opens a pencil as S A S and S B S, with a diagonal S. If B is diagonal, S makes it the identity,
 * and leaves an ordinary matrix. Otherwise S has powers of two, and brings B's diagonal into (1/4,
 * 1]. */
#include "structures/mass.h"

#include <inttypes.h>
#include <stdio.h>

/* A or B, as the caller has it. */
struct member {
    struct ts_band band;
    const double *links; /* of a tridiagonal matrix, whose diagonal alone is in `band` */
};

static double entry_of(const struct member *m, int64_t j, int64_t k)
{
    if (k > m->band.width || j + k >= m->band.n)
        return 0;
    return m->links && k == 1 ? m->links[j] : ts_band_entry(&m->band, j, k);
}

static tristar_status check_member(const tristar_matrix *a, int64_t n, struct member *member)
{
    if (a->n != n)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the order is %" PRId64 ", not %" PRId64, a->n, n);
    if (a->structure == TRISTAR_LOWER_BAND || a->structure == TRISTAR_UPPER_BAND)
        return ts_check_band(a, &member->band);
    if (a->structure != TRISTAR_TRIDIAGONAL)
        return TS_FAIL(
            TRISTAR_ERROR_ARGUMENT,
            "the structure is %d, but must be a real symmetric band or tridiagonal matrix",
            (int)a->structure);
    TS_TRY(ts_check_tridiagonal(n, a->d, a->e));
    *member = (struct member){{n, ts_largest_magnitude(n - 1, a->e) > 0, a->d, 1, 0}, a->e};
    return TRISTAR_OK;
}

static tristar_status open_member(const char *name, const tristar_matrix *a, int64_t n,
                                  struct member *member)
{
    if (!a)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the pencil's %s is NULL", name);
    const tristar_status status = check_member(a, n, member);
    if (status == TRISTAR_OK)
        return status;
    char cause[TS_MESSAGE_SIZE];
    snprintf(cause, sizeof cause, "%s", tristar_last_error());
    return TS_FAIL(status, "in the pencil's %s, %s", name, cause);
}

/* An entry that is not positive is found later, in its turn among the pivots. */
static double factor_for(double diagonal, bool power_of_two)
{
    if (diagonal <= 0)
        return 1;
    if (!power_of_two)
        return 1 / sqrt(diagonal);
    const double factor = ldexp(1, -(ilogb(diagonal) / 2));
    return diagonal * factor * factor > 1 ? factor / 2 : factor;
}

/* Only if both factors are large, or both small, can their product be out of range. */
static double scaled(double entry, double first, double second)
{
    return isnormal(first * second) ? entry * (first * second) : entry * first * second;
}

/* Stores diagonal after diagonal, at least two of them. */
static struct ts_band store_scaled(const struct member *m, const double *factor, double *to)
{
    const int64_t n = m->band.n;
    for (int64_t k = 0; k <= ts_max(m->band.width, 1); k++)
        for (int64_t j = 0; j < n; j++)
            to[j + k * n] = scaled(entry_of(m, j, k), factor[j], factor[ts_min(j + k, n - 1)]);
    return (struct ts_band){n, m->band.width, to, 1, n};
}

static tristar_status check_definite(const struct ts_band *b)
{
    struct ts_block factor = {0};
    if (!ts_block_acquire(&factor, b->n, (size_t)(b->width + 1) * sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    const int64_t row = ts_cholesky(b, factor.start);
    ts_block_release(&factor);
    return row == b->n ? TRISTAR_OK : ts_fail_not_definite(row);
}

/* No entry of S A S is much larger than the largest eigenvalue. */
static tristar_status check_range(const struct ts_band *a)
{
    return isinf(ts_largest_magnitude(a->n * (a->width + 1), a->diagonal))
               ? TS_FAIL(TRISTAR_ERROR_OVERFLOW, "an eigenvalue is beyond the range of a double")
               : TRISTAR_OK;
}

static void choose_structure(struct ts_problem *p, struct ts_band a, struct ts_band b)
{
    const bool banded = ts_max(a.width, b.width) > 1;
    p->t = banded ? (struct ts_tridiagonal){.n = a.n}
                  : (struct ts_tridiagonal){a.n, a.diagonal, a.diagonal + a.n};
    if (banded || b.width > 0)
        p->band = a;
    if (b.width > 0) {
        p->mass = b;
        p->structure = banded ? &ts_band_pencil_structure : &ts_tridiagonal_pencil_structure;
    } else if (banded) {
        p->structure = &ts_band_structure;
    }
}

tristar_status ts_open_pencil(struct ts_problem *problem, const tristar_matrix *a)
{
    const int64_t n = a->n;
    struct member first = {0};
    struct member second = {0};
    TS_TRY(open_member("A", a->a, n, &first));
    TS_TRY(open_member("B", a->b, n, &second));
    if (n == 0)
        return TRISTAR_OK;
    const int64_t diagonals[] = {ts_max(first.band.width, 1) + 1, ts_max(second.band.width, 1) + 1};
    if (!ts_block_acquire(&problem->storage, n,
                          (size_t)(1 + diagonals[0] + diagonals[1]) * sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *factor = problem->storage.start;
    for (int64_t i = 0; i < n; i++)
        factor[i] = factor_for(entry_of(&second, i, 0), second.band.width > 0);
    const struct ts_band scaled_a = store_scaled(&first, factor, factor + n);
    const struct ts_band scaled_b = store_scaled(&second, factor, factor + n * (1 + diagonals[0]));
    TS_TRY(check_definite(&scaled_b));
    TS_TRY(check_range(&scaled_a));
    problem->row_factor = factor;
    choose_structure(problem, scaled_a, scaled_b);
    return TRISTAR_OK;
}
