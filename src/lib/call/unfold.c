#include "call/unfold.h"

#include "base/fold.h"

/* The columns of one task. More of them suit the cache lines of a row-major result, and fewer share
 * the work more evenly. */
enum { UNFOLDED_COLUMNS = 128 };

void ts_unfolding_free(struct ts_unfolding *u)
{
    free(u->rows);
    free(u->places);
}

static bool is_from_first_half(const struct ts_target *target, int64_t k)
{
    return (target->rows ? target->rows[k] : k) % 2 == 0;
}

/* Folded rows take from the front of the caller's list if they are even, and else from its back.
 * The vectors have been widened by the time that they are unfolded. */
static tristar_status find_places(struct ts_unfolding *u, const struct ts_problem *problem,
                                  const struct ts_target *target)
{
    u->target = *target;
    u->target.matrix.is_complex = problem->is_complex || problem->widened;
    u->places = ts_alloc(target->count, sizeof *u->places);
    if (!u->places)
        return TRISTAR_ERROR_MEMORY;
    for (int64_t k = 0, front = 0, back = target->count; k < target->count; k++)
        u->places[k] = is_from_first_half(target, k) ? front++ : --back;
    return TRISTAR_OK;
}

/* Afterwards, swapping rows k and places[k] for k from the last down sends each row to its place.
 * Each step of a search follows one swap, and no two follow the same, so this is O(count). */
static void turn_into_swaps(int64_t count, int64_t *places)
{
    for (int64_t k = 0; k < count; k++)
        while (places[k] < k)
            places[k] = places[places[k]];
}

static void swap(int64_t count, double *x, double *y)
{
    for (int64_t i = 0; i < count; i++) {
        const double kept = x[i];
        x[i] = y[i];
        y[i] = kept;
    }
}

static void swap_rows(const struct ts_matrix *q, int64_t count, const int64_t *swaps,
                      struct ts_range columns)
{
    const int64_t parts = ts_parts(q->is_complex);
    const int64_t together = q->row_major ? columns.end - columns.first : 1;
    const int64_t step = q->row_major ? q->ld : parts;
    for (int64_t j = columns.first; j < columns.end; j += together) {
        double *top = ts_matrix_at(q, 0, j);
        for (int64_t k = count - 1; k >= 0; k--)
            swap(parts * together, top + k * step, top + swaps[k] * step);
    }
}

/* A panel holds two runs of the caller's rows, one from each end. They are parted in the panel's
 * own buffer, which nothing reads after its callback. */
static int unfold_panel(void *state, const tristar_panel *folded)
{
    const struct ts_unfolding *u = state;
    const bool is_complex = u->target.matrix.is_complex;
    const struct ts_matrix q = {(double *)folded->rows, ts_parts(is_complex) * folded->n, true,
                                is_complex};
    int64_t *places = u->places + folded->first;
    tristar_panel runs[2] = {*folded, *folded};
    runs[0].first = runs[1].first = u->target.count;
    runs[0].count = runs[1].count = 0;
    for (int64_t k = 0; k < folded->count; k++) {
        tristar_panel *run = &runs[!is_from_first_half(&u->target, folded->first + k)];
        run->first = ts_min(run->first, places[k]);
        run->count++;
    }
    for (int64_t k = 0; k < folded->count; k++)
        places[k] -= is_from_first_half(&u->target, folded->first + k)
                         ? runs[0].first
                         : runs[1].first - runs[0].count;
    turn_into_swaps(folded->count, places);
    swap_rows(&q, folded->count, places, (struct ts_range){0, folded->n});
    runs[1].rows += runs[0].count * q.ld;
    for (int half = 0; half < 2; half++)
        if (runs[half].count > 0 && u->target.consume(u->target.user, &runs[half]))
            return 1;
    return 0;
}

/* Along an ascending list, folded rows rise and then fall, so the least is at one of its ends. */
static void fold_rows(int64_t n, const struct ts_target *target, int64_t *rows)
{
    const int64_t *given = target->rows;
    for (int64_t k = 0, front = 0, back = target->count - 1; front <= back; k++) {
        const int64_t first = ts_folded_row(n, given ? given[front] : front);
        const int64_t last = ts_folded_row(n, given ? given[back] : back);
        rows[k] = ts_min(first, last);
        front += first <= last;
        back -= first > last;
    }
}

/* Z Q has no rows of Q. It gathers the columns of Z in folded order. */
static bool has_folded_rows(const struct ts_problem *problem, const struct ts_target *target)
{
    return problem->folded && target->count > 0 && !target->accumulates;
}

tristar_status ts_fold_target(struct ts_unfolding *u, const struct ts_problem *problem,
                              struct ts_target *target)
{
    if (!has_folded_rows(problem, target))
        return TRISTAR_OK;
    if (target->count < problem->t.n) {
        u->rows = ts_alloc(target->count, sizeof *u->rows);
        if (!u->rows)
            return TRISTAR_ERROR_MEMORY;
        fold_rows(problem->t.n, target, u->rows);
        target->rows = u->rows;
    }
    if (!target->consume)
        return TRISTAR_OK;
    TS_TRY(find_places(u, problem, target));
    target->consume = unfold_panel;
    target->user = u;
    return TRISTAR_OK;
}

tristar_status ts_plan_unfolding(struct ts_unfolding *u, const struct ts_problem *problem,
                                 const struct ts_target *target)
{
    if (!has_folded_rows(problem, target) || target->consume)
        return TRISTAR_OK;
    TS_TRY(find_places(u, problem, target));
    turn_into_swaps(target->count, u->places);
    return TRISTAR_OK;
}

tristar_status ts_unfold_columns(void *unfolding, struct ts_range columns)
{
    const struct ts_unfolding *u = unfolding;
    if (u->places)
        swap_rows(&u->target.matrix, u->target.count, u->places, columns);
    return TRISTAR_OK;
}

tristar_status ts_add_unfolding(struct ts_call *call, struct ts_unfolding *u,
                                const struct ts_problem *problem, const struct ts_target *target)
{
    TS_TRY(ts_plan_unfolding(u, problem, target));
    if (u->places)
        ts_add_loop(call, &u->loop,
                    (struct ts_loop){TS_KIND_REFINE, ts_unfold_columns, u, target->column_count,
                                     ts_round_up(ts_batch_for(target->count), UNFOLDED_COLUMNS), 0},
                    ts_costs.phases * (double)target->count * (double)target->column_count);
    return TRISTAR_OK;
}
