/* Opens a pencil as S A S and S B S, with a diagonal S. If B is diagonal, S makes it the identity,
 * and leaves an ordinary matrix. Otherwise S has powers of two, and brings B's diagonal into (1/4,
 * 1]. */
#include "base/fold.h"
#include "base/storage.h"
#include "structures/corners.h"
#include "structures/mass.h"

#include <inttypes.h>

static int64_t parts_of(const struct ts_diagonals *m)
{
    return ts_parts(ts_off_diagonals(m)->imaginary);
}

static tristar_status check_diagonals(const tristar_matrix *a, bool ring,
                                      struct ts_diagonals *member)
{
    const int64_t n = a->n;
    const int64_t links = ring ? n : n - 1;
    const int64_t parts = ts_parts(ts_has_complex_data(a));
    TS_TRY(ts_check_finite("d", n, a->d));
    TS_TRY(ts_check_vector("e", links, a->e, parts > 1));
    bool imaginary = false;
    for (int64_t j = 0; parts > 1 && j < links; j++)
        imaginary = imaginary || a->e[2 * j + 1] != 0;
    const int64_t width = ts_largest_magnitude(parts * links, a->e) > 0;
    *member = (struct ts_diagonals){{n, width, a->d, 1, 0, 0},
                                    {n, width, a->e, parts, 0, imaginary},
                                    ring && n > 0 &&
                                        ts_largest_magnitude(parts, a->e + parts * (n - 1)) > 0};
    return TRISTAR_OK;
}

static tristar_status check_member(const tristar_matrix *a, int64_t n, struct ts_diagonals *member)
{
    if (a->n != n)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the order is %" PRId64 ", not %" PRId64, a->n, n);
    switch (a->structure) {
    case TRISTAR_LOWER_BAND:
    case TRISTAR_UPPER_BAND:
    case TRISTAR_HERMITIAN_LOWER_BAND:
    case TRISTAR_HERMITIAN_UPPER_BAND:
        return ts_check_band(a, &member->band);
    case TRISTAR_TRIDIAGONAL:
    case TRISTAR_HERMITIAN_TRIDIAGONAL:
        return check_diagonals(a, false, member);
    case TRISTAR_PERIODIC:
    case TRISTAR_HERMITIAN_PERIODIC:
        return check_diagonals(a, true, member);
    case TRISTAR_PERIODIC_BAND:
    case TRISTAR_HERMITIAN_PERIODIC_BAND:
        return ts_check_periodic_band(a, member);
    default:
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "the structure is %d, but must be a symmetric or Hermitian band, ring or "
                       "tridiagonal matrix",
                       (int)a->structure);
    }
}

static tristar_status open_member(const char *name, const tristar_matrix *a, int64_t n,
                                  struct ts_diagonals *member)
{
    if (!a)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the pencil's %s is NULL", name);
    const tristar_status status = check_member(a, n, member);
    if (status != TRISTAR_OK)
        ts_prefix_error("in the pencil's %s, ", name);
    return status;
}

static tristar_status fold_member(struct ts_diagonals *member, struct ts_block *storage)
{
    tristar_matrix folded;
    TS_TRY(ts_fold(member, storage, &folded));
    *member = (struct ts_diagonals){0};
    return ts_check_band(&folded, &member->band);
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

/* It is stored diagonal after diagonal, at least two of them. */
static int64_t doubles_per_row(const struct ts_diagonals *m)
{
    return parts_of(m) * (ts_max(m->band.width, 1) + 1);
}

static struct ts_band store_scaled(const struct ts_diagonals *m, const double *factor, double *to)
{
    const int64_t n = m->band.n;
    const int64_t parts = parts_of(m);
    for (int64_t k = 0; k <= ts_max(m->band.width, 1); k++)
        for (int64_t j = 0; j < n; j++)
            for (int64_t part = 0; part < parts; part++)
                to[parts * (j + k * n) + part] = scaled(ts_diagonals_entry(m, j, k, part),
                                                        factor[j], factor[ts_min(j + k, n - 1)]);
    return (struct ts_band){n, m->band.width, to, parts, parts * n, parts > 1};
}

static tristar_status check_definite(const struct ts_band *b, bool folded)
{
    struct ts_block factor = {0};
    if (!ts_block_acquire(&factor, b->n,
                          (size_t)(ts_parts(b->imaginary) * (b->width + 1)) * sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    const int64_t row = (b->imaginary ? ts_cholesky_complex : ts_cholesky)(b, factor.start);
    ts_block_release(&factor);
    return row == b->n ? TRISTAR_OK
                       : ts_fail_not_definite(folded ? ts_unfolded_row(b->n, row) : row);
}

/* No entry of S A S is much larger than the largest eigenvalue. */
static tristar_status check_range(const struct ts_band *a)
{
    return isinf(ts_largest_magnitude(a->down * (a->width + 1), a->diagonal))
               ? TS_FAIL(TRISTAR_ERROR_OVERFLOW, "an eigenvalue is beyond the range of a double")
               : TRISTAR_OK;
}

/* No real multiple of a complex link of B need be A's, so such a pair is a band however narrow.
 * `spare` is for ts_hold_diagonals. */
static tristar_status choose_structure(struct ts_problem *p, struct ts_band a, struct ts_band b,
                                       double *spare)
{
    const bool is_complex = a.imaginary || b.imaginary;
    if (b.width == 0 && a.width == 1 && is_complex)
        return ts_hold_diagonals(p, &a, spare);
    const bool banded = ts_max(a.width, b.width) > 1 || is_complex;
    if (banded)
        ts_hold_band(p, &a);
    else
        p->t = (struct ts_tridiagonal){a.n, a.diagonal, a.diagonal + a.n};
    if (b.width > 0) {
        p->band = a;
        p->mass = b;
        p->structure = is_complex ? &ts_band_pencil_structure_complex
                       : banded   ? &ts_band_pencil_structure
                                  : &ts_tridiagonal_pencil_structure;
    }
    return TRISTAR_OK;
}

tristar_status ts_open_pencil(struct ts_problem *problem, const tristar_matrix *a)
{
    const int64_t n = a->n;
    struct ts_diagonals first = {0};
    struct ts_diagonals second = {0};
    TS_TRY(open_member("A", a->a, n, &first));
    TS_TRY(open_member("B", a->b, n, &second));
    if (n == 0)
        return TRISTAR_OK;
    __attribute__((cleanup(ts_block_release))) struct ts_block folded_a = {0};
    __attribute__((cleanup(ts_block_release))) struct ts_block folded_b = {0};
    problem->folded = first.corners || second.corners;
    if (problem->folded) {
        TS_TRY(fold_member(&first, &folded_a));
        TS_TRY(fold_member(&second, &folded_b));
    }
    const int64_t b_at = 1 + doubles_per_row(&first);
    const int64_t spare_at = b_at + doubles_per_row(&second);
    const int64_t spare = parts_of(&first) > 1 ? 4 : 0;
    if (!ts_block_acquire(&problem->storage, n, (size_t)(spare_at + spare) * sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *factor = problem->storage.start;
    for (int64_t i = 0; i < n; i++)
        factor[i] = factor_for(ts_diagonals_entry(&second, i, 0, 0), second.band.width > 0);
    const struct ts_band scaled_a = store_scaled(&first, factor, factor + n);
    const struct ts_band scaled_b = store_scaled(&second, factor, factor + n * b_at);
    TS_TRY(check_definite(&scaled_b, problem->folded));
    TS_TRY(check_range(&scaled_a));
    problem->row_factor = factor;
    return choose_structure(problem, scaled_a, scaled_b, factor + n * spare_at);
}
