#include "solve/check.h"

#include "verify/inertia.h"
#include "verify/screen.h"
#include "verify/singular.h"

#include <inttypes.h>

enum { FEW_VALUES = 32 };

bool check_start(struct run *run)
{
    const tristar_matrix a = matrix_for_vectors(&run->matrix, false);
    struct bounds *bounds = &run->check.bounds;
    if (!bounds_find(&a, option_is(run->args->options, "method", "adc2"), bounds))
        return OUT_OF_MEMORY(run->fault);
    if (run->args->selection.kind != SELECT_ALL && !run_is_tridiagonal(run))
        bounds->values = fmax(bounds->values, accuracy_bounds(a.n, true).residual);
    return true;
}

static struct triplets triplets_of(const struct run *run)
{
    const struct matrix *m = &run->matrix;
    return (struct triplets){m->n,
                             m->d,
                             m->e,
                             run->w + run->first,
                             m->lower,
                             run_vectors(run, &run->vectors),
                             run_vectors(run, &run->other),
                             run->first};
}

/* The worse of the two sides counts. */
static bool measure_side(struct run *run, const struct side *side, int64_t columns)
{
    struct accuracy *worst = &run->check.vectors;
    const struct answer x = {matrix_for_vectors(&run->matrix, side == &run->other),
                             run->w + run->first, run_vectors(run, side)};
    struct accuracy found;
    if (!answer_measure(&x, columns, &found))
        return false;
    found.residual = worse(found.residual, worst->residual);
    found.orthogonality = worse(found.orthogonality, worst->orthogonality);
    *worst = found;
    return true;
}

bool check_vectors(struct run *run)
{
    const struct triplets svd = triplets_of(run);
    const int64_t columns = run->matrix.structure == UNSYMMETRIC
                                ? run->count
                                : accuracy_affordable_columns(svd.n, run->count);
    const bool done = run->args->command == SVD
                          ? !run->vectors.q || singular_measure(&svd, columns, &run->check.vectors)
                          : (!run->vectors.q || measure_side(run, &run->vectors, columns)) &&
                                (!run->other.q || measure_side(run, &run->other, columns));
    return done || OUT_OF_MEMORY(run->fault);
}

static bool has_all_vectors(const struct run *run)
{
    return !run->args->values_only && run->count == run->matrix.n;
}

static bool measure_values(struct run *run, const struct answer *x)
{
    const struct triplets svd = triplets_of(run);
    const struct eigenpairs pairs = answer_values(x);
    const double bound = run->check.bounds.values;
    struct accuracy *result = &run->check.values;
    /* All the vectors of a pencil leave little doubt, and its counts are slow. */
    const int64_t most = has_all_vectors(run) ? FEW_VALUES : pairs.count;
    if (run->args->command == SVD)
        return singular_errors(&svd, screen_affordable_values(2 * svd.n), bound, result);
    return run_is_tridiagonal(run)
               ? screen_errors(&pairs, run->first, screen_affordable_values(pairs.n), bound, result)
               : inertia_errors(x, run->first, ts_min(most, inertia_affordable_values(&x->a)),
                                result);
}

static bool check_small_values(struct run *run, const struct answer *x)
{
    const struct eigenpairs pairs = answer_values(x);
    int64_t *wrong = &run->check.wrong_value;
    struct digits digits = screen_digits;
    digits.slack *= run->check.bounds.condition;
    return run_is_tridiagonal(run)
               ? screen_small_values(&pairs, run->first, screen_affordable_values(pairs.n), wrong)
               : inertia_small_values(x, run->first, inertia_affordable_values(&x->a), &digits,
                                      wrong);
}

/* All n orthonormal vectors vouch for their values, but a few may be those of other indices. The
 * errors are those for the matrix of the file, with its noise. */
bool check_values(struct run *run)
{
    const struct answer x = run_answer(run);
    const bool vouched = has_all_vectors(run) && !(run->matrix.structure & (PENCIL | UNSYMMETRIC));
    run->check.wrong_value = -1;
    if (!(vouched || measure_values(run, &x)) ||
        !(run->args->command == SVD || check_small_values(run, &x)))
        return OUT_OF_MEMORY(run->fault);
    run->check.vectors.residual += run->matrix.dropped;
    run->check.values.residual += run->matrix.dropped;
    return true;
}

bool check_passes(const struct run *run)
{
    const struct check *c = &run->check;
    if (run->matrix.dropped > c->bounds.values)
        return FAIL(run->fault, OUTCOME_INACCURATE,
                    "check failed: the noise that was dropped from the file is %.1e of its matrix",
                    run->matrix.dropped);
    if (!run->args->values_only && !accuracy_within(&c->vectors, &c->bounds.vectors))
        return FAIL(run->fault, OUTCOME_INACCURATE, "check failed: %s",
                    c->vectors.ascending        ? "the error is past its bound"
                    : run->args->command == SVD ? "the singular values do not descend"
                                                : "the eigenvalues do not ascend");
    if (!(c->values.residual <= c->bounds.values))
        return FAIL(run->fault, OUTCOME_INACCURATE,
                    "check failed: the error is past its bound, in %s %s",
                    run->args->command == SVD ? "a" : "an", run_value_name(run));
    return c->wrong_value < 0 ||
           FAIL(run->fault, OUTCOME_INACCURATE,
                "check failed: eigenvalue %" PRId64 " is given as %.6g, but the entries determine "
                "other leading digits",
                run->first + c->wrong_value + 1, run->w[run->first + c->wrong_value]);
}
