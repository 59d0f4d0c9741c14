/* The ELF objects that the process has loaded, and their symbols.
 *
 * dlsym, dladdr and dlopen take a lock that the loader holds while it runs a library's
 * constructors, and a constructor may be waiting for the calling thread. These functions only read.
 * They do wait for other walks of the list, and a walk from Python may be waiting for the GIL. */
#ifndef TS_OBJECTS_H
#define TS_OBJECTS_H

#include <link.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct dl_phdr_info ts_object;

static inline void *ts_pointer_to(uintptr_t address)
{
    return (void *)address; /* NOLINT(performance-no-int-to-ptr): ELF has addresses as numbers */
}

/* dl_iterate_phdr, safe from another thread's fork. `visit` must not walk the list itself. */
int ts_each_object(int (*visit)(ts_object *object, size_t size, void *argument), void *argument);

/* An entry of the dynamic section, as a number or as the table that it points to; 0 if absent. */
uintptr_t ts_dynamic_value(const ts_object *object, int tag);
const void *ts_dynamic_table(const ts_object *object, int tag);

bool ts_object_holds(const ts_object *object, const void *address);

/* The address of what the object itself exports under this name, or NULL. */
void *ts_object_symbol(const ts_object *object, const char *name);

bool ts_object_imports(const ts_object *object, const char *name);

/* Empty if it has none. */
const char *ts_object_soname(const ts_object *object);

/* The number of objects that are linked to this one. */
int ts_object_users(const ts_object *object);

/* Whether it is known to have come with the program, and so can never be unloaded. */
bool ts_object_is_permanent(const ts_object *object);

/* A search, in the order of loading, for the objects that export a name. */
struct ts_exporters {
    const char *name;
    int place; /* of the latest find among all objects, from 1 */
    ts_object object;
    void *address;
};

/* Returns false if there are no more. */
bool ts_next_exporter(struct ts_exporters *search);

/* A number that grows whenever an object is loaded or unloaded. It is never 0. */
uint64_t ts_objects_version(void);

/* A number for the object that holds the address, which changes if that is unloaded. It alone takes
 * no lock at all. It is 0 if there is no such object, and before glibc 2.35. */
uint64_t ts_object_stamp(void *address);

#endif
