#include "runtime/neighbours.h"

#include "runtime/objects.h"
#include "tristar.h"

#include <stdatomic.h>
#include <string.h>

/* All copies use the flag of the first one, which is never unloaded. */
TRISTAR_API atomic_flag *tristar_starpu_claim(void);
atomic_flag *tristar_starpu_claim(void)
{
    static atomic_flag own = ATOMIC_FLAG_INIT;
    static atomic_flag *_Atomic shared;
    struct ts_exporters first = {.name = "tristar_starpu_claim"};
    if (!shared)
        shared = ts_next_exporter(&first) && !ts_object_holds(&first.object, &own)
                     ? ((atomic_flag * (*)(void)) first.address)()
                     : &own;
    return shared;
}

bool ts_claim_starpu(void)
{
    return !atomic_flag_test_and_set(tristar_starpu_claim());
}

void ts_unclaim_starpu(void)
{
    atomic_flag_clear(tristar_starpu_claim());
}

static int starts_starpu(ts_object *object, size_t size, void *argument)
{
    (void)size;
    static const char *const starts[] = {"starpu_init", "starpu_initialize", "fstarpu_init",
                                         "starpu_mpi_init_conf"};
    bool *after_tristar = argument;
    if (ts_object_holds(object, starts) || ts_object_symbol(object, "tristar_version")) {
        *after_tristar = true;
        return false;
    }
    if (strstr(object->dlpi_name, "/libstarpu"))
        return !*after_tristar;
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (ts_object_imports(object, starts[i]))
            return true;
    return false;
}

bool ts_program_starts_starpu(void)
{
    return ts_each_object(starts_starpu, &(bool){false});
}
