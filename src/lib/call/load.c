#include "call/load.h"

#include "base/storage.h"
#include "structures/corners.h"

static tristar_status fold_ring(struct ts_load *s, const struct ts_problem *p)
{
    const int64_t n = p->t.n;
    const struct ts_diagonals ring = {
        {n, 1, p->t.d, 1, 0, 0},
        {n, 1, p->is_complex ? p->links : p->t.e, ts_parts(p->is_complex), 0, p->is_complex},
        true};
    tristar_matrix folded;
    TS_TRY(ts_fold(&ring, &s->folded, &folded));
    s->graph.shifted.a = ts_band_in(&folded);
    return TRISTAR_OK;
}

tristar_status ts_add_load(struct ts_call *call, struct ts_load *s, const struct ts_problem *p)
{
    s->graph = (struct ts_load_graph){{ts_load_graph_start, .seconds = ts_probe_seconds(p)},
                                      {call->kernels, p->band, .b = p->mass}};
    if (p->band.n == 0)
        TS_TRY(fold_ring(s, p));
    TS_TRY(ts_shifted_create(&s->graph.shifted));
    ts_call_add(call, &s->graph.stage);
    return TRISTAR_OK;
}

void ts_load_free(struct ts_load *s)
{
    ts_block_release(&s->graph.shifted.storage);
    ts_block_release(&s->folded);
}
