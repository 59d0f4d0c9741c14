#include "context/context.h"
#include "context/options.h"
#include "runtime/floats.h"
#include "runtime/internals.h"
#include "runtime/machine.h"
#include "runtime/startup.h"

#include <cblas.h>
#include <starpu.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct text {
    char *start;
    size_t size;
};

__attribute__((format(printf, 2, 3))) static void add(const struct text *text, const char *format,
                                                      ...)
{
    const size_t used = strlen(text->start);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text->start + used, text->size - used, format, arguments);
    va_end(arguments);
}

static void describe_software(const struct text *text, const struct ts_settings *settings)
{
    int starpu[3];
    starpu_get_version(&starpu[0], &starpu[1], &starpu[2]);
    add(text, "Tristar:    %s\n", tristar_version());
    add(text, "StarPU:     %d.%d.%d, at most %d CPU workers\n", starpu[0], starpu[1], starpu[2],
        STARPU_MAXCPUS);
    add(text, "isolation:  %s\n",
        ts_isolation_works() ? "by rewriting libstarpu's imports"
                             : "none; StarPU's public interface alone");
    add(text, "OpenBLAS:   %s\n", openblas_get_config());
    add(text, "hwloc:      %s\n", HWLOC_VERSION);
    add(text, "kernels:    %s (this CPU has", ts_kernels_select(settings->kernel)->name);
    for (enum ts_isa isa = TS_ISA_AVX512; isa <= TS_ISA_PORTABLE; isa++)
        if (ts_kernels_select(isa))
            add(text, " %s", ts_kernels_select(isa)->name);
    add(text, ")\n");
}

static void describe_workers(const struct text *text, const struct ts_placement *p)
{
    static const char *const bindings[] = {[TS_BIND_ALLOWED] = "not bound to ",
                                           [TS_BIND_NODE] = "bound to the node, not to ",
                                           [TS_BIND_CORE] = ""};
    add(text, "workers:    %d on %d cores\n", p->worker_count, p->core_count);
    if (p->team_size > 1)
        add(text,
            "teams:      the limit on workers is below the number of cores, so each worker "
            "forms a team of up to %d\n",
            p->team_size);
    for (int w = 0; w < p->worker_count; w++) {
        const struct ts_core *cores = p->cores + p->workers[w].first_core;
        add(text, "worker %-4d socket %d, NUMA node %d, domain %d, %sCPU", w, cores->socket,
            cores->node, p->workers[w].domain, bindings[p->binding]);
        for (int c = 0; c < p->workers[w].core_count; c++)
            add(text, " %d", cores[c].os_index);
        add(text, "\n");
    }
    for (int d = 0; d < p->domain_count; d++)
        add(text, "domain %-4d subtrees and panels of rows %d%% to %d%%\n", d,
            (int)ts_domain_start(p, d, 100), (int)ts_domain_start(p, d + 1, 100));
}

static tristar_status describe_machine(const struct text *text, const struct ts_settings *settings)
{
    hwloc_topology_t topology = ts_topology();
    if (topology)
        add(text, "topology:   %d sockets, %d NUMA nodes, %d cores, %d hardware threads\n",
            hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_PACKAGE),
            hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_NUMANODE),
            hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_CORE),
            hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_PU));
    if (settings->execution == TS_EXECUTION_SERIAL || settings->cores == 0) {
        add(text, "runtime:    none; calls run on the calling thread\n");
        return TRISTAR_OK;
    }
    const bool hosted = ts_runtime_is_hosted();
    const char *obstacle = hosted || ts_isolation_works() ? NULL : ts_starpu_obstacle();
    if (obstacle) {
        add(text,
            "runtime:    none; calls run on the calling thread, as StarPU may abort with %s\n",
            obstacle);
        return TRISTAR_OK;
    }
    struct ts_runtime *runtime = NULL;
    if (hosted)
        TS_TRY(ts_runtime_borrow(settings, &runtime));
    else if (!(runtime = ts_alloc(1, sizeof *runtime)))
        return TRISTAR_ERROR_MEMORY;
    const tristar_status status =
        hosted ? TRISTAR_OK : ts_machine_place(settings, &runtime->placement);
    if (hosted)
        add(text, "runtime:    the program's StarPU, scheduling context %u\n", runtime->sched_ctx);
    else
        add(text, "runtime:    Tristar's own StarPU, scheduler %s\n", settings->scheduler);
    if (status == TRISTAR_OK)
        describe_workers(text, &runtime->placement);
    free(runtime);
    return status;
}

tristar_status tristar_context_describe(const tristar_context *context, char *text, size_t size)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(text);
    if (size == 0)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "size is 0");
    struct ts_settings settings;
    TS_TRY(ts_settings_load(&settings, context ? &context->settings : NULL));
    const struct text buffer = {text, size};
    *text = '\0';
    describe_software(&buffer, &settings);
    return describe_machine(&buffer, &settings);
}
