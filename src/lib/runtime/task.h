/* Tasks, as the graph describes them to a flow. */
#ifndef TS_TASK_H
#define TS_TASK_H

#include "base/util.h"
#include "tristar.h"

enum ts_kind {
    TS_KIND_PLAN,
    TS_KIND_LEAF,
    TS_KIND_DEFLATE,
    TS_KIND_MULTIPOLE,
    TS_KIND_SECULAR,
    TS_KIND_LOWNER,
    TS_KIND_NORM,
    TS_KIND_SORT,
    TS_KIND_SAMPLE,
    TS_KIND_HSS_NODE,
    TS_KIND_GATHER,
    TS_KIND_DENSE,
    TS_KIND_UPSWEEP,
    TS_KIND_DOWNSWEEP,
    TS_KIND_STORE,
    TS_KIND_APPLY,
    TS_KIND_BISECT,
    TS_KIND_ITERATE,
    TS_KIND_ORTHOGONALISE,
    TS_KIND_VERIFY,
    TS_KIND_REFINE,
    TS_KIND_CARRY,
    TS_KIND_FLATTEN,
    TS_KIND_DELIVER,
    TS_KINDS
};

/* In order of falling priority: the factor phase is the critical path. */
enum ts_phase { TS_PHASE_FACTOR, TS_PHASE_CONSTRUCT, TS_PHASE_EXPAND, TS_PHASES };

struct ts_kind_info {
    const char *name;
    const char *colour; /* red, green and blue, for traces */
    enum ts_phase phase;
};

extern const struct ts_kind_info ts_kinds[TS_KINDS];

/* Stands for a piece of data, but carries none: sizes are known only after deflation, and the data
 * stays where hwloc put it. Tasks that touch it run as if in the order of their submission. It
 * starts zeroed, and holds one of StarPU's void handles only while some task needs one. */
struct ts_handle {
    void *pooled;
    int64_t users;
    int64_t writer, readers, turn; /* for the trace */
    unsigned held;                 /* likewise: the bit of the resource that its writers hold */
};

struct ts_access {
    struct ts_handle *handle;
    bool write;
};

/* Runs at the end of a task, unless the flow has failed, and may submit more. */
struct ts_continuation {
    tristar_status (*function)(void *argument);
    void *argument;
};

enum ts_resource { TS_RESOURCE_WORKSPACE, TS_RESOURCE_CALLBACK, TS_RESOURCES };

/* A task's first handle may stand for one of `count` resources, which tasks take in any order. The
 * handle's later writers hold it on, until the next turn. A replay deals the turns out anew, so
 * there such a task waits only for the one that submitted it. */
struct ts_turn {
    enum ts_resource resource;
    int64_t count; /* 0 if it takes none */
};

enum { TS_MAX_ACCESSES = 8, TS_ARGUMENT_BYTES = 64 };

struct ts_task {
    enum ts_kind kind;
    tristar_status (*run)(const void *arguments); /* may be NULL */
    const void *arguments;                        /* copied */
    size_t argument_size;
    struct ts_access accesses[TS_MAX_ACCESSES]; /* up to the first NULL handle */
    struct ts_continuation then;
    int pin; /* 1 + the NUMA domain where it must run, or 0 */
    struct ts_turn turn;
};

/* The members of a ts_task that pass it `arguments`. */
#define TS_ARGUMENTS(value) .arguments = &(value), .argument_size = sizeof(value)

#endif
