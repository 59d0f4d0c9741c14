/* One call's task graph: factor, construct the HSS forms, expand; or apply a factorization.
 *
 * A merge's size is known only after deflation, so the graph grows from continuations. Counters
 * decide when a task can be submitted; tokens alone decide when it runs. */
#ifndef TS_JOB_H
#define TS_JOB_H

#include "codelets/codelets.h"

/* A node of the DC tree that has tasks of its own. */
struct ts_site {
    struct ts_job *job;
    const struct ts_node *node;
    struct ts_site *parent, *children[2];
    int home;      /* its NUMA domain, or TS_SHARED_HOME if it spans several */
    double effort; /* its share of the factor phase */
    struct ts_merge merge;
    struct ts_token own_record, *record; /* subtrees of one task share a token */
    _Atomic int children_unsubmitted;
    struct ts_hss form;
    struct ts_token *bases; /* one per task of the lowest level; the first ends as the form's */
    struct ts_token moments[2];
};

struct ts_job {
    /* Set by the caller: a factoring or a finished factorization, and what to do with it. */
    const struct ts_settings *settings;
    struct ts_factoring *factoring;
    const tristar_factorization *factorization;
    struct ts_expansion *expansion;
    struct ts_application *application;
    int64_t max_routes; /* 0 for no limit */

    struct ts_flow flow;
    struct ts_arena bookkeeping;
    struct ts_arenas arenas; /* for the forms */
    struct ts_site **sites;  /* by node */
    int64_t small_size;      /* subtrees up to this size are one task */
    int64_t *subtrees, subtree_count;
    _Atomic int64_t unplanned; /* what the panels cannot start without */

    pthread_mutex_t lock;
    struct ts_range unclaimed[TS_MAX_DOMAINS]; /* panels */
    struct ts_route *routes;
    int64_t route_count;
    struct ts_bundle *bundles;
    int64_t bundle_count;

    pthread_mutex_t callback_lock;
    double factor_share, progress;
    double factored_at, planned_at;
};

void ts_job_open(struct ts_job *job, struct ts_runtime *runtime, struct ts_trace *trace);

/* Submits the first tasks. */
tristar_status ts_job_start(struct ts_job *job);

/* Frees all but the factorization, once the flow is closed. */
void ts_job_free(struct ts_job *job);

/* What the files of the graph need from one another. */

void *ts_job_alloc(struct ts_job *job, int64_t count, size_t size);
tristar_status ts_job_progress(struct ts_job *job, double share);
tristar_status ts_graph_factor(struct ts_job *job);
tristar_status ts_graph_construct(struct ts_site *site);
tristar_status ts_graph_planned(void *argument); /* the job */
tristar_status ts_graph_apply(struct ts_job *job);

#endif
