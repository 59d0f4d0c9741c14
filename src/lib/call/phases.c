#include "call/phases.h"

#include "plan/limits.h"

/* From the back, so that `to` may be `from`. The phases lie `step` apart, or are NULL. */
static void turn_line(int64_t count, const double *from, const double *phases, int64_t step,
                      double *to)
{
    for (int64_t i = count - 1; i >= 0; i--) {
        const double entry = from[i];
        const double turned[] = {phases ? entry * phases[i * step] : entry,
                                 phases ? entry * phases[i * step + 1] : 0};
        memcpy(to + 2 * i, turned, sizeof turned);
    }
}

static const double *phase_of(const struct ts_phases *s, int64_t row)
{
    return s->phases ? s->phases + 2 * row : NULL;
}

static tristar_status turn_lines(void *state, struct ts_range lines)
{
    const struct ts_phases *s = state;
    const struct ts_matrix *q = &s->target.matrix;
    for (int64_t k = lines.first; k < lines.end; k++) {
        double *line = q->data + k * q->ld;
        if (q->row_major)
            turn_line(s->target.column_count, line, phase_of(s, k), 0, line);
        else
            turn_line(s->target.count, line, s->phases, 2, line);
    }
    return TRISTAR_OK;
}

void ts_widen(const struct ts_matrix *q, int64_t rows, int64_t columns)
{
    turn_lines(
        &(struct ts_phases){.target = {.count = rows, .column_count = columns, .matrix = *q}},
        (struct ts_range){0, q->row_major ? rows : columns});
}

static tristar_status find_phases(struct ts_phases *s, const struct ts_problem *problem,
                                  const struct ts_target *target)
{
    s->target = *target;
    if (!problem->links)
        return TRISTAR_OK;
    s->phases = ts_alloc(2 * problem->t.n, sizeof *s->phases);
    if (!s->phases)
        return TRISTAR_ERROR_MEMORY;
    ts_find_phases(problem->t.n, problem->links, s->phases);
    for (int64_t i = 0; target->rows && i < target->count; i++)
        memmove(s->phases + 2 * i, s->phases + 2 * target->rows[i], 2 * sizeof *s->phases);
    return TRISTAR_OK;
}

void ts_phases_free(struct ts_phases *s)
{
    free(s->phases);
    free(s->rows);
}

tristar_status ts_add_phases(struct ts_call *call, struct ts_phases *s,
                             const struct ts_problem *problem, const struct ts_target *target)
{
    if (!problem->widened || target->count == 0 || target->consume)
        return TRISTAR_OK;
    TS_TRY(find_phases(s, problem, target));
    const int64_t entries = target->count * target->column_count;
    const int64_t lines = target->matrix.row_major ? target->count : target->column_count;
    ts_add_loop(call, &s->loop,
                (struct ts_loop){TS_KIND_REFINE, turn_lines, s, lines,
                                 16 * ts_batch_for(entries / lines), 0},
                ts_costs.phases * (double)entries);
    return TRISTAR_OK;
}

/* Panels come one at a time, so one buffer serves them all. */
static int turn_panel(void *state, const tristar_panel *real)
{
    const struct ts_phases *s = state;
    const int64_t n = real->n;
    int stop = 0;
    for (int64_t done = 0; !stop && done < real->count; done += TS_WIDENED_ROWS) {
        const tristar_panel panel = {real->first + done,
                                     ts_min(TS_WIDENED_ROWS, real->count - done), n, s->rows,
                                     real->eigenvalues};
        for (int64_t i = 0; i < panel.count; i++)
            turn_line(n, real->rows + (done + i) * n, phase_of(s, panel.first + i), 0,
                      s->rows + 2 * i * n);
        stop = s->target.consume(s->target.user, &panel);
    }
    return stop;
}

tristar_status ts_widen_stream(struct ts_phases *s, const struct ts_problem *problem,
                               struct ts_target *target)
{
    if (!problem->widened || !target->consume)
        return TRISTAR_OK;
    TS_TRY(find_phases(s, problem, target));
    s->rows = ts_alloc(2 * problem->t.n, TS_WIDENED_ROWS * sizeof *s->rows);
    target->consume = turn_panel;
    target->user = s;
    return s->rows ? TRISTAR_OK : TRISTAR_ERROR_MEMORY;
}
