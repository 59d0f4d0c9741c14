#include "graph/direct.h"

#include "select/bisection.h"
#include "select/inverse.h"
#include "select/orthogonal.h"
#include "select/triplets.h"

#include <float.h>

enum { ROUNDS = 6 };

static const double largest_residual = 1e-14;

/* From further than this, one orthogonalisation leaves more than rounding error. */
static const double largest_departure = 0.5;

/* What is done to the vectors. */
struct steps {
    tristar_status (*allocate)(struct ts_direct *direct);
    ts_loop_body iterate, measure_residuals, form_gram;
    bool (*factor_gram)(struct ts_direct *direct);
    ts_loop_body orthogonalise, store;
};

static const struct steps *steps_of(const struct ts_direct_graph *g)
{
    static const struct steps for_pairs = {ts_direct_allocate_vectors,
                                           ts_iterate,
                                           ts_measure_residuals,
                                           ts_form_gram,
                                           ts_factor_gram,
                                           ts_orthogonalise,
                                           ts_store_vectors};
    static const struct steps for_triplets = {
        ts_triplets_allocate,  ts_triplets_iterate,     ts_triplets_measure_residuals,
        ts_triplets_form_gram, ts_triplets_factor_gram, ts_triplets_orthogonalise,
        ts_triplets_store};
    return g->direct.sides ? &for_triplets : &for_pairs;
}

static bool has_vectors(const struct ts_direct *direct)
{
    return direct->q.data || direct->sides;
}

typedef tristar_status (*next_step)(void *graph);

static tristar_status over_vectors(struct ts_direct_graph *g, enum ts_kind kind, ts_loop_body body,
                                   double share, next_step next)
{
    const struct ts_loop loop = {
        kind, body, &g->direct, g->direct.count, ts_batch_for(g->direct.t.n), share};
    return ts_loop_start(g->stage.graph, &loop, (struct ts_continuation){next, g});
}

static tristar_status over_rows(struct ts_direct_graph *g, enum ts_kind kind, ts_loop_body body,
                                next_step next)
{
    const struct ts_loop loop = {kind, body, &g->direct, g->direct.parts, 1, 0};
    return ts_loop_start(g->stage.graph, &loop, (struct ts_continuation){next, g});
}

static tristar_status finish(void *argument)
{
    struct ts_direct_graph *g = argument;
    g->succeeded = ts_direct_unscale(&g->direct);
    return g->succeeded ? ts_stage_finish(&g->stage) : ts_stage_give_up(&g->stage);
}

static tristar_status iterate(struct ts_direct_graph *g);
static tristar_status form_gram(void *g);

/* Random starts are far from orthogonal, and orthogonalising them magnifies their errors. So they
 * get a second round, even if a small scale hides those errors from the residual. */
static tristar_status judge(void *argument)
{
    struct ts_direct_graph *g = argument;
    struct ts_direct *direct = &g->direct;
    bool converged = true;
    for (int64_t j = 0; j < direct->count; j++)
        converged = converged && direct->residuals[j] <= largest_residual;
    if (converged && direct->departure <= largest_departure)
        return over_rows(g, TS_KIND_STORE, steps_of(g)->store, finish);
    if (++direct->round == ROUNDS)
        return ts_stage_give_up(&g->stage);
    return converged && direct->round > 1 ? form_gram(g) : iterate(g);
}

static tristar_status verify(void *g)
{
    return over_vectors(g, TS_KIND_VERIFY, steps_of(g)->measure_residuals, 0, judge);
}

static tristar_status after_gram(void *argument)
{
    struct ts_direct_graph *g = argument;
    if (!steps_of(g)->factor_gram(&g->direct))
        return ts_stage_give_up(&g->stage);
    return g->direct.departure <= 4 * DBL_EPSILON
               ? verify(g)
               : over_rows(g, TS_KIND_ORTHOGONALISE, steps_of(g)->orthogonalise, verify);
}

static tristar_status form_gram(void *g)
{
    return over_rows(g, TS_KIND_ORTHOGONALISE, steps_of(g)->form_gram, after_gram);
}

static tristar_status iterate(struct ts_direct_graph *g)
{
    return over_vectors(g, TS_KIND_ITERATE, steps_of(g)->iterate,
                        g->direct.round ? 0 : g->stage.share / 2, form_gram);
}

static tristar_status after_bisection(void *argument)
{
    struct ts_direct_graph *g = argument;
    if (!has_vectors(&g->direct))
        return finish(g);
    TS_TRY(steps_of(g)->allocate(&g->direct));
    return iterate(g);
}

tristar_status ts_direct_graph_start(void *stage)
{
    struct ts_direct_graph *g = stage;
    struct ts_direct *direct = &g->direct;
    const struct ts_loop loop = {TS_KIND_BISECT,
                                 ts_bisect,
                                 direct,
                                 direct->count,
                                 ts_bisection_batch(direct, ts_graph_cores(g->stage.graph)),
                                 has_vectors(direct) ? g->stage.share / 2 : g->stage.share};
    return ts_loop_start(g->stage.graph, &loop, (struct ts_continuation){after_bisection, g});
}
