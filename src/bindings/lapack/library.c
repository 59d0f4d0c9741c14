#include "lapack/library.h"

#include "base/error.h"
#include "base/util.h"
#include "lapack/next.h"
#include "runtime/affinity.h"
#include "runtime/allowance.h"
#include "runtime/errand.h"
#include "runtime/floats.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>

static const char soname[] = "libtristar.so.0";
static const char no_room[] = "too little room under the limit on memory";

/* Each thread that OpenBLAS starts, or that calls it, takes a buffer of 128 MiB, and retries for
 * ever if there is no room. This much also holds a heap, or the libraries' code. */
static const double thread_bytes = 0x1p28;

enum state { UNLOADED, PUBLISHING, LOADED, FAILED };

struct ts_library ts_tristar;
static atomic_int state;
static atomic_int visitors; /* that have been let in, and may yet take a buffer each */
static char load_error[TS_MESSAGE_SIZE];
static _Thread_local struct ts_visit *visit;

static bool import_all(void *handle, struct ts_library *library)
{
    bool complete = handle != NULL;
#define IMPORT(name)                                                                               \
    library->name = complete ? dlsym(handle, "tristar_" #name) : NULL;                             \
    complete = library->name != NULL;
    TS_IMPORTS(IMPORT)
    return complete;
}

static void *open_beside(void)
{
    Dl_info info;
    void *self = NULL;
    char folder[PATH_MAX];
    char path[PATH_MAX + sizeof soname];
    if (!dladdr1(soname, &info, &self, RTLD_DL_LINKMAP) ||
        dlinfo(self, RTLD_DI_ORIGIN, folder) != 0)
        return NULL;
    snprintf(path, sizeof path, "%s/%s", folder, soname);
    return dlopen(path, RTLD_NOW | RTLD_LOCAL);
}

/* The program's own copy unless it is too old, or the one beside the drop-in, or the system's.
 * Threads may run this at once, for one that waited for another might hold the loader's lock. Lazy
 * binding, and the first use of a library's thread-local data, could take that lock later. */
static void load(void)
{
    struct ts_library library;
    if (!ts_has_openblas())
        ts_expect_openblas();
    const bool complete = import_all(dlopen(soname, RTLD_NOW | RTLD_NOLOAD), &library) ||
                          import_all(open_beside(), &library) ||
                          import_all(dlopen(soname, RTLD_NOW | RTLD_LOCAL), &library);
    if (complete)
        library.last_error(); /* the first use */
    int expected = UNLOADED;
    if (atomic_compare_exchange_strong(&state, &expected, PUBLISHING)) {
        if (complete)
            ts_tristar = library;
        else
            snprintf(load_error, sizeof load_error, "%s", dlerror());
        state = complete ? LOADED : FAILED;
    }
    while (state == PUBLISHING)
        sched_yield();
}

/* The errand's, and those of an OpenBLAS that comes along. */
static int threads_to_load(void)
{
    cpu_set_t cpus;
    ts_allowed_cpus(&cpus);
    return ts_has_openblas() ? 1 : (int)ts_min(CPU_COUNT(&cpus), ts_threads_by_variables());
}

/* Each other visitor is taken to need as many bytes as this one. */
static bool let_in(bool loads, double bytes)
{
    TS_HOLD_FLOATS;
    const int threads = loads ? threads_to_load() : 0;
    const int callers = visit->counted ? visitors : ++visitors;
    visit->counted =
        ts_has_room(threads * thread_bytes + callers * (thread_bytes + bytes), threads);
    visitors -= !visit->counted;
    return visit->counted;
}

static tristar_status refuse(tristar_status status, const char *cause)
{
    visit->failure = cause;
    return status;
}

void ts_library_enter(struct ts_visit *entering)
{
    entering->outer = visit;
    visit = entering;
}

void ts_library_leave(const struct ts_visit *leaving)
{
    if (leaving->has_role)
        ts_tristar.set_role(leaving->role_before);
    if (leaving->counted)
        visitors--;
    visit = leaving->outer;
}

tristar_status ts_library_load(void)
{
    static struct ts_errand errand = {.job = load};
    if (visit->has_role)
        return TRISTAR_OK;
    const bool loads = state < LOADED;
    if (ts_memory_is_limited() && !let_in(loads, 0))
        return refuse(TRISTAR_ERROR_MEMORY, no_room);
    if (loads && visit->dispensable)
        ts_errand_run(&errand);
    else if (loads)
        load();
    const int now = state;
    if (now != LOADED)
        return refuse(TRISTAR_ERROR_RUNTIME,
                      now == FAILED ? load_error : "the loader is busy, or no thread can start");
    visit->role_before = ts_tristar.set_role(TRISTAR_ROLE_DROP_IN);
    visit->has_role = true;
    return TRISTAR_OK;
}

tristar_status ts_library_load_for(const tristar_matrix *a, bool vectors)
{
    double bytes = 0;
    TS_TRY(ts_library_load());
    if (!ts_memory_is_limited())
        return TRISTAR_OK;
    TS_TRY(ts_tristar.matrix_memory(NULL, a, a->n, vectors, &bytes));
    return let_in(false, bytes) ? TRISTAR_OK : refuse(TRISTAR_ERROR_MEMORY, no_room);
}

tristar_status ts_library_context(const char *option, const char *value, tristar_context **context)
{
    tristar_options *options = NULL;
    TS_TRY(ts_library_load());
    TS_TRY(ts_tristar.options_create(&options));
    tristar_status status = ts_tristar.options_set(options, option, value);
    if (status == TRISTAR_OK)
        status = ts_tristar.context_create(context, options);
    ts_tristar.options_destroy(options);
    return status;
}

void *ts_library_alloc(int64_t count, size_t size)
{
    void *start = calloc((size_t)count, size);
    if (!start)
        visit->failure = "not enough memory for a workspace";
    return start;
}

const char *ts_library_error(void)
{
    return visit->failure ? visit->failure : ts_tristar.last_error();
}
