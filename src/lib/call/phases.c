#include "call/phases.h"

static tristar_status turn_lines(void *state, struct ts_range lines)
{
    const struct ts_phases *s = state;
    const struct ts_matrix *q = &s->target.matrix;
    const int64_t step = q->row_major ? 0 : 2;
    for (int64_t k = lines.first; k < lines.end; k++) {
        double *line = q->data + k * q->ld;
        const double *phases = s->phases + (q->row_major ? 2 * k : 0);
        for (int64_t i = (q->row_major ? s->target.column_count : s->target.count) - 1; i >= 0;
             i--) {
            const double entry = line[i];
            const double turned[] = {entry * phases[i * step], entry * phases[i * step + 1]};
            memcpy(line + 2 * i, turned, sizeof turned);
        }
    }
    return TRISTAR_OK;
}

tristar_status ts_add_phases(struct ts_call *call, struct ts_phases *s,
                             const struct ts_problem *problem, const struct ts_target *target)
{
    if (!problem->links || target->count == 0)
        return TRISTAR_OK;
    s->target = *target;
    s->phases = ts_alloc(2 * problem->t.n, sizeof *s->phases);
    if (!s->phases)
        return TRISTAR_ERROR_MEMORY;
    ts_find_phases(problem->t.n, problem->links, s->phases);
    for (int64_t i = 0; target->rows && i < target->count; i++)
        memmove(s->phases + 2 * i, s->phases + 2 * target->rows[i], 2 * sizeof *s->phases);
    const int64_t entries = target->count * target->column_count;
    const int64_t lines = target->matrix.row_major ? target->count : target->column_count;
    ts_add_loop(call, &s->loop,
                (struct ts_loop){TS_KIND_REFINE, turn_lines, s, lines,
                                 16 * ts_batch_for(entries / lines), 0},
                ts_costs.phases * (double)entries);
    return TRISTAR_OK;
}
