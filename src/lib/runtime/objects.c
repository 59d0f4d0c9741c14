#include "runtime/objects.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>
#include <sys/auxv.h>
#include <time.h>

/* glibc leaves the list locked in a child that was forked during a walk. */
static pthread_mutex_t walking = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;

/* The walk may in turn be waiting for this thread, so this gives up after a second or two. */
static void before_fork(void)
{
    pthread_mutex_timedlock(&walking, &(struct timespec){.tv_sec = time(NULL) + 2});
}

static void after_fork_in_parent(void)
{
    pthread_mutex_unlock(&walking); /* which checks whether this thread has it */
}

static void after_fork_in_child(void)
{
    walking = (pthread_mutex_t)PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
}

/* Registered first, so that a fork takes this lock after those that a walker may hold. */
__attribute__((constructor(101))) static void on_load(void)
{
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}

int ts_each_object(int (*visit)(ts_object *object, size_t size, void *argument), void *argument)
{
    pthread_mutex_lock(&walking);
    const int result = dl_iterate_phdr(visit, argument);
    pthread_mutex_unlock(&walking);
    return result;
}

static const ElfW(Dyn) * dynamic_section(const ts_object *object)
{
    static const ElfW(Dyn) empty = {.d_tag = DT_NULL};
    for (const ElfW(Phdr) *s = object->dlpi_phdr; s < object->dlpi_phdr + object->dlpi_phnum; s++)
        if (s->p_type == PT_DYNAMIC)
            return ts_pointer_to(object->dlpi_addr + s->p_vaddr);
    return &empty;
}

uintptr_t ts_dynamic_value(const ts_object *object, int tag)
{
    for (const ElfW(Dyn) *entry = dynamic_section(object); entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

bool ts_object_holds(const ts_object *object, const void *address)
{
    for (const ElfW(Phdr) *s = object->dlpi_phdr; s < object->dlpi_phdr + object->dlpi_phnum; s++)
        if (s->p_type == PT_LOAD &&
            (uintptr_t)address - object->dlpi_addr - s->p_vaddr < s->p_memsz)
            return true;
    return false;
}

/* Some loaders have added the object's base, and some have not. */
const void *ts_dynamic_table(const ts_object *object, int tag)
{
    const uintptr_t value = ts_dynamic_value(object, tag);
    const bool absolute = !value || ts_object_holds(object, ts_pointer_to(value));
    return ts_pointer_to(absolute ? value : value + object->dlpi_addr);
}

/* The header of DT_GNU_HASH. A Bloom filter, the buckets and the chains follow. */
struct hash_table {
    uint32_t bucket_count, first_hashed, filter_size, filter_shift;
    ElfW(Addr) filter[];
};

struct indices {
    uint32_t first, end;
};

/* The symbols that share the name's bucket. The last of a chain is marked by its lowest bit. */
static struct indices bucket_of(const struct hash_table *table, const char *name)
{
    uint32_t hash = 5381;
    for (; *name; name++)
        hash = 33 * hash + (unsigned char)*name;
    const uint32_t *buckets = (const uint32_t *)(table->filter + table->filter_size);
    const uint32_t *chains = buckets + table->bucket_count;
    const uint32_t first = table->bucket_count ? buckets[hash % table->bucket_count] : 0;
    uint32_t last = first;
    while (first && !(chains[last - table->first_hashed] & 1))
        last++;
    return (struct indices){first, first ? last + 1 : 0};
}

static const ElfW(Sym) * among(const ts_object *object, struct indices indices, const char *name)
{
    const ElfW(Sym) *symbols = ts_dynamic_table(object, DT_SYMTAB);
    const char *names = ts_dynamic_table(object, DT_STRTAB);
    for (uint32_t i = indices.first; symbols && names && i < indices.end; i++)
        if (strcmp(names + symbols[i].st_name, name) == 0)
            return &symbols[i];
    return NULL;
}

/* GNU's table leaves out most imports. Of the older one, only the count of symbols is used. */
static const ElfW(Sym) * entry_for(const ts_object *object, const char *name, bool with_imports)
{
    const struct hash_table *table = ts_dynamic_table(object, DT_GNU_HASH);
    if (!table) {
        const Elf_Symndx *older = ts_dynamic_table(object, DT_HASH);
        return older ? among(object, (struct indices){1, (uint32_t)older[1]}, name) : NULL;
    }
    const ElfW(Sym) *hashed = among(object, bucket_of(table, name), name);
    return hashed || !with_imports ? hashed
                                   : among(object, (struct indices){1, table->first_hashed}, name);
}

void *ts_object_symbol(const ts_object *object, const char *name)
{
    const ElfW(Sym) *symbol = entry_for(object, name, false);
    /* The address of an indirect function is that of its resolver. */
    return symbol && symbol->st_shndx != SHN_UNDEF &&
                   ELF64_ST_TYPE(symbol->st_info) != STT_GNU_IFUNC
               ? ts_pointer_to(object->dlpi_addr + symbol->st_value)
               : NULL;
}

bool ts_object_imports(const ts_object *object, const char *name)
{
    const ElfW(Sym) *symbol = entry_for(object, name, true);
    return symbol && symbol->st_shndx == SHN_UNDEF;
}

const char *ts_object_soname(const ts_object *object)
{
    const char *names = ts_dynamic_table(object, DT_STRTAB);
    return names ? names + ts_dynamic_value(object, DT_SONAME) : "";
}

struct census {
    const char *soname;
    int users;
};

static int count_user(ts_object *object, size_t size, void *argument)
{
    (void)size;
    struct census *census = argument;
    const char *names = ts_dynamic_table(object, DT_STRTAB);
    for (const ElfW(Dyn) *entry = dynamic_section(object); entry->d_tag != DT_NULL; entry++)
        census->users +=
            entry->d_tag == DT_NEEDED && strcmp(names + entry->d_un.d_val, census->soname) == 0;
    return 0;
}

int ts_object_users(const ts_object *object)
{
    struct census census = {ts_object_soname(object), 0};
    ts_each_object(count_user, &census);
    return census.users;
}

enum order { NEITHER, OBJECT_FIRST, LOADER_FIRST };

static int which_first(ts_object *object, size_t size, void *sought)
{
    (void)size;
    return object->dlpi_phdr == sought               ? OBJECT_FIRST
           : object->dlpi_addr == getauxval(AT_BASE) ? LOADER_FIRST
                                                     : NEITHER;
}

/* The loader itself is listed among the objects that came with the program. */
bool ts_object_is_permanent(const ts_object *object)
{
    return getauxval(AT_BASE) &&
           ts_each_object(which_first, (void *)object->dlpi_phdr) == OBJECT_FIRST;
}

struct walk {
    struct ts_exporters *search;
    int place;
};

static int visit(ts_object *object, size_t size, void *argument)
{
    (void)size;
    struct walk *walk = argument;
    const char *name = walk->search->name;
    void *address = ++walk->place > walk->search->place ? ts_object_symbol(object, name) : NULL;
    if (address)
        *walk->search = (struct ts_exporters){name, walk->place, *object, address};
    return address != NULL;
}

bool ts_next_exporter(struct ts_exporters *search)
{
    return ts_each_object(visit, &(struct walk){search, 0});
}

static int read_version(ts_object *object, size_t size, void *version)
{
    (void)size;
    *(uint64_t *)version = object->dlpi_adds + object->dlpi_subs;
    return 1;
}

uint64_t ts_objects_version(void)
{
    uint64_t version = 1;
    ts_each_object(read_version, &version);
    return version;
}

uint64_t ts_object_stamp(void *address)
{
#ifdef DLFO_STRUCT_HAS_EH_DBASE
    struct dl_find_object found;
    if (_dl_find_object(address, &found) == 0)
        return (uintptr_t)found.dlfo_link_map ^ (uint64_t)(uintptr_t)found.dlfo_eh_frame << 16;
#endif
    (void)address;
    return 0;
}
