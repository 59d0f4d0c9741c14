/* The expand phase. Each lane of a small ring takes one panel after another through
 *
 *   gather -> dense -> (upsweep... -> downsweep...) for each HSS merge -> store
 *
 * with a task for each level of a sweep, except that steps lighter than the task grain join the
 * next. Each task submits its successor, which keeps a panel on one worker. */
#include "graph/job.h"

enum { MAX_FORMS = TS_MAX_ACCESSES - 1 };

/* The routes of a lane move in step, counted from their ends, where they share the top merges. */
struct runner {
    struct ts_lane lane;
    struct ts_job *job;
    int64_t left;
};

static tristar_status advance(void *argument);

/* A domain works through its own panels from the front, then helps the busiest from the back. */
static int64_t claim(void *owner, int domain)
{
    struct ts_job *job = owner;
    pthread_mutex_lock(&job->lock);
    struct ts_range *own = &job->unclaimed[domain];
    struct ts_range *busiest = own;
    for (struct ts_range *other = job->unclaimed; other < job->unclaimed + TS_MAX_DOMAINS; other++)
        if (other->end - other->first > busiest->end - busiest->first)
            busiest = other;
    const int64_t panel = own->first < own->end           ? own->first++
                          : busiest->first < busiest->end ? --busiest->end
                                                          : -1;
    pthread_mutex_unlock(&job->lock);
    return panel;
}

static tristar_status after_gather(void *argument)
{
    struct runner *runner = argument;
    runner->left = 0;
    for (int r = 0; r < runner->lane.width; r++)
        runner->left = ts_max(runner->left, runner->lane.routes[r].step_count - 1);
    return runner->left > 0 ? advance(runner) : TRISTAR_OK;
}

static tristar_status insert_gather(struct runner *runner)
{
    return ts_insert_gather(&runner->job->flow, &runner->lane,
                            (struct ts_continuation){after_gather, runner});
}

static tristar_status deliver(struct ts_job *job, const struct ts_route *route)
{
    const struct ts_expansion *x = job->expansion;
    const struct ts_range range = route->slice;
    const tristar_panel panel = {range.first, range.end - range.first, job->factorization->n,
                                 route->buffer.start, job->factorization->values};
    if (x->consume) {
        pthread_mutex_lock(&job->callback_lock);
        if (!job->flow.status && x->consume(x->user, &panel))
            ts_flow_fail(&job->flow,
                         TS_FAIL(TRISTAR_ERROR_CANCELLED, "cancelled by the panel callback"));
        pthread_mutex_unlock(&job->callback_lock);
    }
    return ts_job_progress(job, (1 - job->factor_share) * (double)panel.count / (double)x->count);
}

static tristar_status after_store(void *argument)
{
    struct runner *runner = argument;
    bool rows_left = false;
    for (int r = 0; r < runner->lane.width; r++) {
        struct ts_route *route = &runner->lane.routes[r];
        if (route->step_count == 0)
            continue;
        TS_TRY(deliver(runner->job, route));
        rows_left |= ts_route_next_slice(route);
    }
    runner->left = 1;
    return rows_left ? advance(runner) : insert_gather(runner);
}

/* The steps that make up one task. It is named after the heaviest. */
struct stretch {
    struct ts_token *forms[MAX_FORMS + 1];
    int form_count;
    double seconds;
    const struct ts_step *heaviest;
};

static tristar_status add_form(struct runner *runner, struct stretch *stretch,
                               struct ts_token *form)
{
    for (int i = 0; i < stretch->form_count; i++)
        if (stretch->forms[i] == form)
            return TRISTAR_OK;
    if (stretch->form_count == MAX_FORMS) {
        /* A task that takes no step waits for those so far. */
        TS_TRY(ts_insert_steps(&runner->job->flow, TS_STEP_UPSWEEP, &runner->lane, INT64_MAX,
                               stretch->forms, (struct ts_continuation){0}));
        stretch->form_count = 0;
    }
    stretch->forms[stretch->form_count++] = form;
    stretch->forms[stretch->form_count] = NULL;
    return TRISTAR_OK;
}

static tristar_status extend(struct runner *runner, struct stretch *stretch)
{
    const struct ts_expansion *x = runner->lane.expansion;
    double longest = 0;
    for (int r = 0; r < runner->lane.width; r++) {
        const struct ts_route *route = &runner->lane.routes[r];
        if (runner->left >= route->step_count)
            continue;
        const struct ts_step *step = &route->steps[route->step_count - runner->left];
        longest = ts_larger(longest, step->seconds);
        if (step->seconds >= stretch->heaviest->seconds)
            stretch->heaviest = step;
        if (step->kind == TS_STEP_UPSWEEP && step->level == x->forms[step->node]->levels &&
            !x->update)
            TS_TRY(add_form(runner, stretch, runner->job->sites[step->node]->bases));
    }
    stretch->seconds += longest;
    runner->left--;
    return TRISTAR_OK;
}

static tristar_status advance(void *argument)
{
    static const struct ts_step none = {0};
    struct runner *runner = argument;
    const double grain = 1e-6 * (double)runner->job->settings->task_grain;
    struct stretch stretch = {.heaviest = &none};
    do {
        TS_TRY(extend(runner, &stretch));
    } while (runner->left > 0 && stretch.seconds < grain);
    return ts_insert_steps(&runner->job->flow, stretch.heaviest->kind, &runner->lane, runner->left,
                           stretch.forms,
                           (struct ts_continuation){runner->left ? advance : after_store, runner});
}

/* Allocates now all that an update will need. */
static tristar_status provision(struct ts_job *job)
{
    const tristar_factorization *f = job->factorization;
    int64_t slots = 0;
    for (int64_t i = 0; i < f->node_count; i++)
        if (job->expansion->forms[i])
            slots = ts_max(slots, job->expansion->forms[i]->slots);
    for (int64_t r = 0; r < job->route_count; r++) {
        TS_TRY(ts_route_create(&job->routes[r], job->expansion, 0));
        TS_TRY(ts_panel_reserve(&job->routes[r].panel, 2 * f->n + slots + TS_LEAF_ORDER));
    }
    return ts_flow_reserve(&job->flow, 2 * job->route_count + 2);
}

static tristar_status start_lanes(struct ts_job *job)
{
    const struct ts_placement *placement = ts_flow_placement(&job->flow);
    TS_TRY(ts_expansion_settle(job->expansion));
    const int64_t panels = job->expansion->panel_count;
    job->planned_at = ts_seconds();
    for (int d = 0; d < placement->domain_count; d++)
        job->unclaimed[d] = (struct ts_range){ts_domain_start(placement, d, panels),
                                              ts_domain_start(placement, d + 1, panels)};
    const int64_t most = job->max_routes ? ts_min(job->max_routes, panels) : panels;
    const int64_t width = ts_min(placement->team_size, most);
    const int64_t lanes = ts_min(placement->worker_count, most / width);
    struct runner *runners = ts_job_alloc(job, lanes, sizeof *runners);
    job->routes = ts_job_alloc(job, lanes * width, sizeof *job->routes);
    if (!runners || !job->routes)
        return TRISTAR_ERROR_MEMORY;
    job->route_count = lanes * width;
    if (job->expansion->update)
        TS_TRY(provision(job));
    for (int64_t l = 0; l < lanes; l++) {
        runners[l] = (struct runner){.lane = {.expansion = job->expansion,
                                              .routes = job->routes + l * width,
                                              .width = (int)width,
                                              .claim = claim,
                                              .owner = job},
                                     .job = job};
        TS_TRY(insert_gather(&runners[l]));
    }
    return TRISTAR_OK;
}

tristar_status ts_graph_planned(void *argument)
{
    struct ts_job *job = argument;
    return --job->unplanned == 0 ? start_lanes(job) : TRISTAR_OK;
}
