#include "lapack/library.h"

#include "base/error.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static const char soname[] = "libtristar.so.0";

struct ts_library ts_tristar;
static char load_error[TS_MESSAGE_SIZE];
static _Thread_local bool out_of_memory;

/* The program's own copy, or the one beside the drop-in, or the system's. */
static void *open_library(void)
{
    void *handle = dlopen(soname, RTLD_LAZY | RTLD_NOLOAD);
    Dl_info info;
    void *self = NULL;
    char folder[PATH_MAX];
    char path[PATH_MAX + sizeof soname];
    if (!handle && dladdr1(soname, &info, &self, RTLD_DL_LINKMAP) &&
        dlinfo(self, RTLD_DI_ORIGIN, folder) == 0) {
        snprintf(path, sizeof path, "%s/%s", folder, soname);
        handle = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    }
    return handle ? handle : dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
}

static void load(void)
{
    void *handle = open_library();
    bool complete = handle != NULL;
#define IMPORT(name)                                                                               \
    ts_tristar.name = complete ? dlsym(handle, "tristar_" #name) : NULL;                           \
    complete = ts_tristar.name != NULL;
    TS_IMPORTS(IMPORT)
    if (!complete)
        snprintf(load_error, sizeof load_error, "%s", dlerror());
}

tristar_status ts_library_load(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    out_of_memory = false;
    return load_error[0] ? TRISTAR_ERROR_RUNTIME : TRISTAR_OK;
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
    out_of_memory |= !start;
    return start;
}

const char *ts_library_error(void)
{
    return load_error[0]   ? load_error
           : out_of_memory ? "not enough memory for a copy of the eigenvectors"
                           : ts_tristar.last_error();
}
