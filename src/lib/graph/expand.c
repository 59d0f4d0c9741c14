#include "graph/expand.h"

#include "codelets/expand.h"
#include "runtime/floats.h"

enum { MAX_FORMS = TS_MAX_ACCESSES - 1 };

struct workspace {
    struct ts_workspace tasks;
    struct ts_expand_graph *expand;
    int64_t left; /* steps of its panel that are in no task yet */
};

static tristar_status advance(void *argument);

/* A domain works through its own panels from the front, then helps the busiest from the back. */
static int64_t claim(void *owner, int domain)
{
    struct ts_expand_graph *expand = owner;
    pthread_mutex_lock(&expand->lock);
    struct ts_range *own = &expand->unclaimed[domain];
    struct ts_range *busiest = own;
    for (struct ts_range *other = expand->unclaimed; other < expand->unclaimed + TS_MAX_DOMAINS;
         other++)
        if (other->end - other->first > busiest->end - busiest->first)
            busiest = other;
    const int64_t panel = own->first < own->end           ? own->first++
                          : busiest->first < busiest->end ? --busiest->end
                                                          : -1;
    pthread_mutex_unlock(&expand->lock);
    return panel;
}

static tristar_status after_gather(void *argument)
{
    struct workspace *w = argument;
    w->left = w->tasks.panel->step_count - 1;
    if (w->left > 0)
        return advance(w);
    ts_panel_free(w->tasks.panel); /* for whatever comes next */
    return --w->expand->busy > 0 ? TRISTAR_OK : w->expand->then.function(w->expand->then.argument);
}

static tristar_status insert_gather(struct workspace *w)
{
    return ts_insert_gather(&w->expand->graph->flow, &w->tasks,
                            (struct ts_continuation){after_gather, w});
}

static tristar_status deliver(struct ts_expand_graph *expand, const struct ts_panel *panel)
{
    const struct ts_expansion *x = expand->expansion;
    struct ts_graph *graph = expand->graph;
    const struct ts_range range = panel->stored;
    const tristar_panel rows = {range.first, range.end - range.first, x->factorization->n,
                                panel->buffer.start, x->factorization->values};
    if (x->target.consume) {
        TS_HOLD_FLOATS; /* the callback may change them */
        pthread_mutex_lock(&graph->callback_lock);
        if (!graph->flow.status && x->target.consume(x->target.user, &rows))
            ts_flow_fail(&graph->flow,
                         TS_FAIL(TRISTAR_ERROR_CANCELLED, "cancelled by the panel callback"));
        pthread_mutex_unlock(&graph->callback_lock);
    }
    return ts_graph_progress(graph, expand->share * (double)rows.count / (double)x->target.count);
}

static tristar_status after_store(void *argument)
{
    struct workspace *w = argument;
    TS_TRY(deliver(w->expand, w->tasks.panel));
    w->left = 1;
    return ts_panel_has_more(w->tasks.panel) ? advance(w) : insert_gather(w);
}

/* The steps that make up one task. It is named after the heaviest. */
struct fused {
    struct ts_handle *forms[MAX_FORMS + 1];
    int form_count;
    double seconds;
    const struct ts_step *heaviest;
};

static tristar_status add_form(struct workspace *w, struct fused *fused, struct ts_handle *form)
{
    for (int i = 0; i < fused->form_count; i++)
        if (fused->forms[i] == form)
            return TRISTAR_OK;
    if (fused->form_count == MAX_FORMS) {
        /* A task that takes no step waits for those so far. */
        TS_TRY(ts_insert_steps(&w->expand->graph->flow, TS_STEP_UPSWEEP, &w->tasks, INT64_MAX,
                               fused->forms, (struct ts_continuation){0}));
        fused->form_count = 0;
    }
    fused->forms[fused->form_count++] = form;
    fused->forms[fused->form_count] = NULL;
    return TRISTAR_OK;
}

static tristar_status extend(struct workspace *w, struct fused *fused)
{
    const struct ts_expansion *x = w->tasks.expansion;
    const struct ts_step *step = &w->tasks.panel->steps[w->tasks.panel->step_count - w->left--];
    fused->seconds += step->seconds;
    if (step->seconds >= fused->heaviest->seconds)
        fused->heaviest = step;
    if (step->kind == TS_STEP_UPSWEEP && step->level == x->forms[step->node]->levels &&
        w->expand->built)
        return add_form(w, fused, w->expand->built[step->node]);
    return TRISTAR_OK;
}

static tristar_status advance(void *argument)
{
    static const struct ts_step none = {0};
    struct workspace *w = argument;
    const double grain = 1e-6 * (double)w->expand->graph->settings->task_grain;
    struct fused fused = {.heaviest = &none};
    do {
        TS_TRY(extend(w, &fused));
    } while (w->left > 0 && fused.seconds < grain);
    return ts_insert_steps(&w->expand->graph->flow, fused.heaviest->kind, &w->tasks, w->left,
                           fused.forms,
                           (struct ts_continuation){w->left ? advance : after_store, w});
}

/* Allocates now all that Z Q will need. */
static tristar_status provision(struct ts_expand_graph *expand)
{
    const tristar_factorization *f = expand->expansion->factorization;
    int64_t slots = 0;
    for (int64_t i = 0; i < f->node_count; i++)
        if (expand->expansion->forms[i])
            slots = ts_max(slots, expand->expansion->forms[i]->slots);
    for (int64_t r = 0; r < expand->panel_count; r++) {
        TS_TRY(ts_panel_create(&expand->panels[r], expand->expansion, 0));
        TS_TRY(ts_columns_reserve(&expand->panels[r].table, 2 * f->n + slots + TS_LEAF_ORDER));
    }
    return ts_flow_reserve(&expand->graph->flow, 2 * expand->panel_count + 2);
}

tristar_status ts_expand_graph_start(struct ts_expand_graph *expand)
{
    const struct ts_placement *placement = ts_flow_placement(&expand->graph->flow);
    TS_TRY(ts_expansion_settle(expand->expansion));
    const int64_t total = expand->expansion->panel_count;
    for (int d = 0; d < placement->domain_count; d++)
        expand->unclaimed[d] = (struct ts_range){ts_domain_start(placement, d, total),
                                                 ts_domain_start(placement, d + 1, total)};
    const int64_t most = expand->most_panels ? ts_min(expand->most_panels, total) : total;
    const int64_t count = ts_min(placement->core_count, most);
    struct workspace *workspaces = ts_graph_alloc(expand->graph, count, sizeof *workspaces);
    expand->panels = ts_graph_alloc(expand->graph, count, sizeof *expand->panels);
    if (!workspaces || !expand->panels)
        return TRISTAR_ERROR_MEMORY;
    expand->busy = expand->panel_count = count;
    pthread_mutex_init(&expand->lock, NULL);
    if (expand->expansion->target.accumulates)
        TS_TRY(provision(expand));
    for (int64_t l = 0; l < count; l++) {
        workspaces[l] = (struct workspace){.tasks = {.expansion = expand->expansion,
                                                     .panel = &expand->panels[l],
                                                     .claim = claim,
                                                     .owner = expand},
                                           .expand = expand};
        TS_TRY(insert_gather(&workspaces[l]));
    }
    return TRISTAR_OK;
}

void ts_expand_graph_free(struct ts_expand_graph *expand)
{
    for (int64_t i = 0; i < expand->panel_count; i++)
        ts_panel_free(&expand->panels[i]);
    if (expand->panel_count > 0)
        pthread_mutex_destroy(&expand->lock);
}
