#include "graph/expand.h"

#include "codelets/expand.h"
#include "codelets/loop.h"
#include "expand/sweep.h"
#include "plan/workspaces.h"
#include "runtime/floats.h"

/* The slices of a step, for each core that its panel can count on. More of them even out the end of
 * the phase, and cost tasks. */
enum { SLICES_PER_CORE = 4 };

struct workspace {
    struct ts_workspace tasks;
    struct ts_expand_graph *expand;
    int home;    /* the NUMA domain of its memory and its panels */
    int64_t due; /* the first step of its panel that is in no task yet */
};

static tristar_status advance(void *argument);
static tristar_status insert_gather(struct workspace *w, int pin);

static double grain_of(const struct ts_expand_graph *expand)
{
    return 1e-6 * (double)expand->graph->settings->task_grain;
}

/* For the cores that a panel can count on. */
static int64_t most_slices(const struct ts_expand_graph *expand)
{
    const int64_t cores = ts_graph_cores(expand->graph);
    return ts_min(SLICES_PER_CORE * ts_ceil_div(cores, expand->at_once), cores);
}

/* A domain works through its own panels from the front, then helps the busiest from the back. */
static int64_t claim(struct ts_expand_graph *expand, int domain)
{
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

/* The workspace is allocated, and first touched, in the domain that will use it. */
static tristar_status gather(void *argument)
{
    struct workspace *w = argument;
    struct ts_expand_graph *expand = w->expand;
    struct ts_panel *panel = w->tasks.panel;
    const int64_t number = claim(expand, w->home);
    if (number < 0) {
        ts_panel_free(panel); /* for whatever comes next */
        return --expand->busy > 0
                   ? TRISTAR_OK
                   : ts_insert_join(&expand->graph->flow, &expand->stored, expand->then);
    }
    if (!panel->expansion)
        TS_TRY(ts_panel_create(panel, expand->expansion, w->home));
    /* Cores have no panel of their own at the end, or all along if those in flight are fewer. */
    const bool shared = expand->at_once < ts_graph_cores(expand->graph) ||
                        ++expand->started > expand->expansion->panel_count - expand->at_once;
    ts_panel_start(panel, number,
                   &(struct ts_cutting){shared ? most_slices(expand) : 1, grain_of(expand)});
    w->due = 0;
    return advance(w);
}

static tristar_status insert_gather(struct workspace *w, int pin)
{
    return ts_insert_gather(&w->expand->graph->flow, &w->tasks, w->expand->at_once, pin,
                            (struct ts_continuation){gather, w});
}

static tristar_status after_rows(void *argument)
{
    struct workspace *w = argument;
    const struct ts_range rows = w->tasks.panel->stored;
    TS_TRY(ts_graph_progress(w->expand->graph, w->expand->share * (double)(rows.end - rows.first) /
                                                   (double)w->expand->expansion->target.count));
    ts_flow_arrive(&w->expand->graph->flow, &w->expand->stored);
    w->due--;
    return ts_panel_next_rows(w->tasks.panel) ? advance(w) : insert_gather(w, 0);
}

static tristar_status deliver(void *argument)
{
    struct workspace *w = argument;
    const struct ts_expansion *x = w->expand->expansion;
    const struct ts_panel *panel = w->tasks.panel;
    struct ts_graph *graph = w->expand->graph;
    const tristar_panel rows = {panel->stored.first, panel->stored.end - panel->stored.first,
                                x->factorization->n, panel->buffer.start, x->factorization->values};
    {
        TS_HOLD_FLOATS; /* the callback may change them */
        pthread_mutex_lock(&graph->callback_lock);
        if (!graph->flow.status && x->target.consume(x->target.user, &rows))
            ts_flow_fail(&graph->flow,
                         TS_FAIL(TRISTAR_ERROR_CANCELLED, "cancelled by the panel callback"));
        pthread_mutex_unlock(&graph->callback_lock);
    }
    return graph->flow.status ? TRISTAR_OK : after_rows(w);
}

static tristar_status insert_deliver(void *argument)
{
    struct workspace *w = argument;
    return ts_insert_deliver(&w->expand->graph->flow, &w->tasks, &w->expand->callback,
                             (struct ts_continuation){deliver, w});
}

/* All levels of a sweep go together, or each would wait for all slices of the one before. */
static tristar_status insert_slices(struct workspace *w)
{
    const struct ts_steps *steps = &w->tasks.panel->steps;
    const struct ts_step *step = &steps->at[w->due];
    struct ts_steps_task task = {step->kind, {w->due, w->due + 1}, .slice.count = step->slices};
    while (task.steps.end < steps->count && ts_step_continues(step, &steps->at[task.steps.end]) &&
           grain_of(w->expand) > 0)
        task.steps.end++;
    w->due = task.steps.end;
    for (; task.slice.index < task.slice.count; task.slice.index++)
        TS_TRY(ts_insert_steps(&w->expand->graph->flow, &w->tasks, &task,
                               (struct ts_continuation){0}));
    return TRISTAR_OK;
}

/* Submits the next steps: any slices, and then one task, which waits for them. */
static tristar_status advance(void *argument)
{
    enum { MOST_FORMS = TS_MAX_ACCESSES - 2 };
    struct workspace *w = argument;
    struct ts_expand_graph *expand = w->expand;
    const struct ts_steps *steps = &w->tasks.panel->steps;
    struct ts_steps_task task = {steps->at[w->due].kind, .slice = {0, 1}};
    if (steps->at[w->due].slices > 1)
        TS_TRY(insert_slices(w));
    task.steps.first = w->due;
    int forms = 0;
    double seconds = 0;
    double heaviest = 0;
    while (w->due < steps->count && steps->at[w->due].slices == 1 && forms < MOST_FORMS &&
           (w->due == task.steps.first || seconds < grain_of(expand))) {
        const struct ts_step *step = &steps->at[w->due++];
        seconds += step->seconds;
        task.kind = step->seconds >= heaviest ? step->kind : task.kind;
        heaviest = ts_larger(heaviest, step->seconds);
        if (step->kind == TS_STEP_ROTATE && expand->built)
            task.forms[forms++] = expand->built[step->node];
    }
    task.steps.end = w->due;
    const struct ts_continuation then = {w->due < steps->count               ? advance
                                         : expand->expansion->target.consume ? insert_deliver
                                                                             : after_rows,
                                         w};
    return ts_insert_steps(&expand->graph->flow, &w->tasks, &task, then);
}

static int home_of(const struct ts_expand_graph *expand, int64_t workspace)
{
    return ts_domain_of(ts_flow_placement(&expand->graph->flow), workspace, expand->panel_count);
}

/* Allocates now all that Z Q will need. */
static tristar_status provision(struct ts_expand_graph *expand)
{
    const tristar_factorization *f = expand->expansion->factorization;
    const int64_t slices = most_slices(expand);
    int64_t more = f->n; /* for a dense product */
    for (int64_t i = 0; i < f->node_count; i++)
        if (expand->expansion->forms[i])
            more = ts_max(more, ts_sweep_columns(expand->expansion->forms[i], slices));
    for (int64_t r = 0; r < expand->panel_count; r++) {
        TS_TRY(ts_panel_create(&expand->panels[r], expand->expansion, home_of(expand, r)));
        TS_TRY(ts_columns_reserve(&expand->panels[r].table, f->n + more + TS_LEAF_ORDER));
    }
    return ts_flow_reserve(&expand->graph->flow,
                           (TS_STORE_SLICES * slices + 2) * expand->panel_count + 2);
}

tristar_status ts_expand_graph_start(struct ts_expand_graph *expand)
{
    const struct ts_placement *placement = ts_flow_placement(&expand->graph->flow);
    const struct ts_expansion *x = expand->expansion;
    TS_TRY(ts_expansion_settle(expand->expansion));
    const int64_t total = x->panel_count;
    for (int d = 0; d < placement->domain_count; d++)
        expand->unclaimed[d] = (struct ts_range){ts_domain_start(placement, d, total),
                                                 ts_domain_start(placement, d + 1, total)};
    expand->at_once = ts_panels_at_once(
        &(struct ts_panels){x->factorization->n, total, ts_row_parts(x) * x->tallest,
                            x->target.consume ? ts_row_parts(x) * x->panel_height : 0},
        ts_min(ts_graph_cores(expand->graph), expand->most_panels));
    const int64_t count = ts_min(placement->core_count, expand->at_once);
    struct workspace *workspaces = ts_graph_alloc(expand->graph, count, sizeof *workspaces);
    expand->panels = ts_graph_alloc(expand->graph, count, sizeof *expand->panels);
    if (!workspaces || !expand->panels)
        return TRISTAR_ERROR_MEMORY;
    expand->busy = expand->panel_count = count;
    pthread_mutex_init(&expand->lock, NULL);
    if (x->target.accumulates)
        TS_TRY(provision(expand));
    for (int64_t l = 0; l < count; l++) {
        workspaces[l] = (struct workspace){
            .tasks.panel = &expand->panels[l], .expand = expand, .home = home_of(expand, l)};
        TS_TRY(insert_gather(&workspaces[l],
                             placement->domain_count > 1 ? workspaces[l].home + 1 : 0));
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
