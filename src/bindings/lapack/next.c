#include "lapack/next.h"

#include "runtime/objects.h"
#include "tristar.h"

#include <string.h>

/* This reference makes a program export its own xerbla_. Its mere presence marks a drop-in. */
TRISTAR_API void xerbla_(const char *routine, const void *argument, size_t length)
    __attribute__((weak));
TRISTAR_API const ts_xerbla tristar_lapack_xerbla = xerbla_;

static const uint64_t for_good = UINT64_MAX;
static atomic_bool brought_openblas;

/* Not the one with 64-bit integers, nor one from a wheel. */
static bool is_plain_openblas(const ts_object *object)
{
    return strstr(ts_object_soname(object), "libopenblas.so") != NULL;
}

bool ts_has_openblas(void)
{
    for (struct ts_exporters search = {.name = "openblas_get_config"}; ts_next_exporter(&search);)
        if (is_plain_openblas(&search.object))
            return true;
    return false;
}

void ts_expect_openblas(void)
{
    brought_openblas = true;
}

static bool is_libtristars_alone(const ts_object *object)
{
    return brought_openblas && is_plain_openblas(object) && ts_object_users(object) == 1;
}

/* These may send the call back: another drop-in, and libblastrampoline. */
static bool forwards(const ts_object *object)
{
    return ts_object_symbol(object, "tristar_lapack_xerbla") ||
           ts_object_symbol(object, "lbt_forward");
}

/* A name does not tell the width, but ILAVER shows it by how much it writes. */
static bool has_wide_integers(void (*ilaver)(void *major, void *minor, void *patch))
{
    int32_t version[3][2] = {{-1, -1}};
    ilaver(version[0], version[1], version[2]);
    return version[0][1] != -1;
}

/* The first LAPACK of the right width, or the first wrapper that follows the drop-in. */
static bool find(const struct ts_symbol *symbol, struct ts_exporters *search)
{
    bool follows = false;
    while (ts_next_exporter(search)) {
        const ts_object *object = &search->object;
        void *ilaver = ts_object_symbol(object, symbol->ilaver);
        if (ts_object_holds(object, symbol))
            follows = true;
        else if (!forwards(object) && !is_libtristars_alone(object) &&
                 (ilaver ? has_wide_integers(ilaver) == symbol->wide : follows))
            return true;
    }
    return false;
}

void ts_find_next(struct ts_symbol *symbol)
{
    const uint64_t searched = symbol->searched;
    if (searched == for_good || (searched && searched == ts_object_stamp((void *)symbol->next)))
        return;
    const uint64_t version = ts_objects_version();
    if (searched == version)
        return;
    struct ts_exporters search = {.name = symbol->name};
    const bool found = find(symbol, &search);
    symbol->next = found ? (ts_function)search.address : NULL;
    const uint64_t stamp = !found ? 0
                           : ts_object_is_permanent(&search.object)
                               ? for_good
                               : ts_object_stamp(search.address);
    symbol->searched = stamp ? stamp : version;
}

ts_xerbla ts_find_xerbla(const struct ts_symbol *symbol, const void *caller)
{
    ts_xerbla first = NULL;
    for (struct ts_exporters search = {.name = symbol->xerbla}; ts_next_exporter(&search);) {
        if (ts_object_is_permanent(&search.object) || ts_object_holds(&search.object, caller))
            return search.address;
        if (!first && !is_libtristars_alone(&search.object))
            first = search.address;
    }
    return first;
}
