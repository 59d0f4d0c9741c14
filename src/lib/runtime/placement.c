#include "runtime/placement.h"

#include <stdlib.h>
#include <string.h>

/* Threads are taken in the order of `sibling`, then of `turn`. */
struct candidate {
    struct ts_core core;
    int sibling; /* allowed threads before it in its core */
    int turn;    /* threads of the same rank before it in its node */
};

static int by_preference(const void *first, const void *second)
{
    const struct candidate *a = first;
    const struct candidate *b = second;
    if (a->sibling != b->sibling)
        return a->sibling - b->sibling;
    return a->turn != b->turn ? a->turn - b->turn : a->core.logical_index - b->core.logical_index;
}

static int by_position(const void *first, const void *second)
{
    const struct ts_core *a = first;
    const struct ts_core *b = second;
    return a->logical_index - b->logical_index;
}

struct ts_core ts_core_of(hwloc_topology_t topology, hwloc_obj_t thread)
{
    hwloc_obj_t socket = hwloc_get_ancestor_obj_by_type(topology, HWLOC_OBJ_PACKAGE, thread);
    return (struct ts_core){(int)thread->os_index, (int)thread->logical_index,
                            hwloc_bitmap_first(thread->nodeset),
                            socket ? (int)socket->logical_index : 0, 0};
}

static int list_candidates(hwloc_topology_t topology, hwloc_const_cpuset_t allowed,
                           struct candidate *list)
{
    int count = 0;
    hwloc_obj_t previous_core = NULL;
    for (hwloc_obj_t thread = hwloc_get_obj_by_type(topology, HWLOC_OBJ_PU, 0);
         thread && count < TS_MAX_CORES; thread = thread->next_cousin) {
        if (!hwloc_bitmap_isset(allowed, thread->os_index))
            continue;
        hwloc_obj_t core = hwloc_get_ancestor_obj_by_type(topology, HWLOC_OBJ_CORE, thread);
        struct candidate next = {.core = ts_core_of(topology, thread)};
        next.sibling = core && core == previous_core ? list[count - 1].sibling + 1 : 0;
        for (int i = 0; i < count; i++)
            next.turn += list[i].core.node == next.core.node && list[i].sibling == next.sibling;
        list[count++] = next;
        previous_core = core;
    }
    return count;
}

static void add_workers(struct ts_placement *p, int first_core, int cores, int workers)
{
    for (int w = 0; w < workers; w++) {
        const int first = cores * w / workers;
        p->workers[p->worker_count++] = (struct ts_worker){
            .first_core = first_core + first, .core_count = cores * (w + 1) / workers - first};
    }
}

/* Teams stay within a node if there are workers enough; the node with the largest teams gets the
 * next worker. */
static void form_teams(struct ts_placement *p, int workers)
{
    struct {
        int cores, workers;
    } nodes[TS_MAX_CORES] = {{0}};
    int count = 0;
    for (int c = 0; c < p->core_count; c++) {
        if (c == 0 || p->cores[c].node != p->cores[c - 1].node)
            nodes[count++].workers = 1;
        nodes[count - 1].cores++;
    }
    if (count > workers) {
        add_workers(p, 0, p->core_count, workers);
        return;
    }
    for (int given = count; given < workers; given++) {
        int best = 0;
        for (int i = 1; i < count; i++)
            if (nodes[i].cores * nodes[best].workers > nodes[best].cores * nodes[i].workers)
                best = i;
        nodes[best].workers++;
    }
    for (int i = 0, first = 0; i < count; first += nodes[i++].cores)
        add_workers(p, first, nodes[i].cores, nodes[i].workers);
}

void ts_placement_finish(struct ts_placement *p)
{
    int nodes = 0;
    for (int w = 0; w < p->worker_count; w++) {
        const int node = p->cores[p->workers[w].first_core].node;
        int same = 0;
        while (p->cores[p->workers[same].first_core].node != node)
            same++;
        p->workers[w].domain = same < w ? p->workers[same].domain : nodes++;
    }
    p->domain_count = (int)ts_min(nodes, TS_MAX_DOMAINS);
    p->team_size = 1;
    memset(p->domain_cores, 0, sizeof p->domain_cores);
    for (int w = 0; nodes > 0 && w < p->worker_count; w++) {
        struct ts_worker *worker = &p->workers[w];
        worker->domain = worker->domain * p->domain_count / nodes;
        p->domain_cores[worker->domain] += worker->core_count;
        p->team_size = (int)ts_max(p->team_size, worker->core_count);
        for (int c = 0; c < worker->core_count; c++)
            p->cores[worker->first_core + c].worker = w;
    }
    p->teams = p->team_size > 1;
}

/* Jobs that each take a part of the machine would all pick the same cores, so the kernel picks for
 * them. It picks within a node, unless several such jobs could then crowd one. */
static enum ts_binding binding_of(const struct ts_placement *p, const struct candidate *list,
                                  int physical)
{
    if (p->core_count >= physical)
        return TS_BIND_CORE;
    bool in_proportion = true;
    for (int i = 0; i < physical && list[i].turn == 0; i++) {
        int has = 0;
        int gives = 0;
        for (int c = 0; c < physical; c++) {
            has += list[c].core.node == list[i].core.node;
            gives += list[c].core.node == list[i].core.node && c < p->core_count;
        }
        in_proportion = in_proportion && gives * physical == has * p->core_count;
    }
    return p->domain_count > 1 && (in_proportion || 2 * p->core_count > physical) ? TS_BIND_NODE
                                                                                  : TS_BIND_ALLOWED;
}

void ts_place(hwloc_topology_t topology, hwloc_const_cpuset_t allowed,
              const struct ts_core_limits *limits, struct ts_placement *p)
{
    struct candidate list[TS_MAX_CORES];
    const int threads = list_candidates(topology, allowed, list);
    qsort(list, (size_t)threads, sizeof *list, by_preference);
    int physical = 0;
    while (physical < threads && list[physical].sibling == 0)
        physical++;
    int cores = limits->cores ? limits->cores : physical;
    if (!limits->oversubscribe || !limits->cores)
        cores = (int)ts_min(cores, limits->quota ? ts_min(limits->quota, threads) : threads);
    p->core_count = cores;
    for (int c = 0; threads > 0 && c < cores; c++)
        p->cores[c] = list[c % threads].core;
    qsort(p->cores, (size_t)cores, sizeof *p->cores, by_position);
    p->worker_count = 0;
    form_teams(p, (int)ts_min(cores, limits->max_workers));
    ts_placement_finish(p);
    p->binding = cores <= threads ? binding_of(p, list, physical) : TS_BIND_ALLOWED;
    CPU_ZERO(&p->allowed);
    for (int i = 0; i < threads; i++)
        CPU_SET(list[i].core.os_index, &p->allowed);
}

int64_t ts_domain_start(const struct ts_placement *placement, int domain, int64_t total)
{
    int64_t before = 0;
    for (int d = 0; d < domain; d++)
        before += placement->domain_cores[d];
    return total * before / placement->core_count;
}

int ts_domain_of(const struct ts_placement *placement, int64_t index, int64_t total)
{
    int domain = placement->domain_count - 1;
    while (ts_domain_start(placement, domain, total) > index)
        domain--;
    return domain;
}
