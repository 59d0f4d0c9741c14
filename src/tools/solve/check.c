#include "solve/check.h"

#include "verify/screen.h"

#include <inttypes.h>

struct accuracy check_bounds(const struct run *run)
{
    return accuracy_bounds(run->matrix.n, option_is(run->args->options, "method", "adc2"));
}

bool check_vectors(struct run *run)
{
    const struct eigenpairs pairs = run_pairs(run);
    return accuracy_measure(&pairs, accuracy_affordable_columns(pairs.n, pairs.count),
                            &run->check.vectors) ||
           OUT_OF_MEMORY(run->fault);
}

/* All n vectors vouch for their values, but a few may be those of other indices. */
bool check_values(struct run *run)
{
    const struct eigenpairs pairs = run_pairs(run);
    const int64_t most = screen_affordable_values(pairs.n);
    const bool vouched = !run->args->values_only && pairs.count == pairs.n;
    return ((vouched || screen_errors(&pairs, run->first, most, check_bounds(run).residual,
                                      &run->check.values)) &&
            screen_small_values(&pairs, run->first, most, &run->check.wrong_value)) ||
           OUT_OF_MEMORY(run->fault);
}

bool check_passes(const struct run *run)
{
    const struct accuracy bounds = check_bounds(run);
    const struct check *c = &run->check;
    if (!run->args->values_only && !accuracy_within(&c->vectors, &bounds))
        return FAIL(run->fault, OUTCOME_INACCURATE, "check failed: %s",
                    c->vectors.ascending ? "the error is past its bound"
                                         : "the eigenvalues do not ascend");
    if (!(c->values.residual <= bounds.residual))
        return FAIL(run->fault, OUTCOME_INACCURATE,
                    "check failed: the error is past its bound, in an eigenvalue");
    return c->wrong_value < 0 ||
           FAIL(run->fault, OUTCOME_INACCURATE,
                "check failed: eigenvalue %" PRId64 " is given as %.6g, but the entries determine "
                "other leading digits",
                run->first + c->wrong_value + 1, run->w[run->first + c->wrong_value]);
}
