/* Nothing here takes the loader's lock, which a caller in a library's constructor holds. */
#include "runtime/imports.h"

#include <link.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#if __ELF_NATIVE_CLASS == 64
#define SYMBOL_OF ELF64_R_SYM
#else
#define SYMBOL_OF ELF32_R_SYM
#endif

struct search {
    const char *name, *exempt;
    const void *inside; /* the one object to search; without it, all but the exempt */
    int count;
    struct ts_slot found[2]; /* for calls, and for its address */
};

static void *pointer_to(uintptr_t address)
{
    return (void *)address; /* NOLINT(performance-no-int-to-ptr): ELF has addresses as numbers */
}

static uintptr_t page_of(uintptr_t address)
{
    return address - address % (uintptr_t)sysconf(_SC_PAGESIZE);
}

static bool in_segment(const struct dl_phdr_info *object, unsigned type, uintptr_t address)
{
    for (const ElfW(Phdr) *s = object->dlpi_phdr; s < object->dlpi_phdr + object->dlpi_phnum; s++) {
        const uintptr_t first = object->dlpi_addr + s->p_vaddr;
        const uintptr_t end = first + s->p_memsz;
        /* The loader protects whole pages only. */
        if (s->p_type == type && address >= first &&
            address < (type == PT_GNU_RELRO ? page_of(end) : end))
            return true;
    }
    return false;
}

static uintptr_t dynamic_value(const struct dl_phdr_info *object, int tag)
{
    for (const ElfW(Phdr) *s = object->dlpi_phdr; s < object->dlpi_phdr + object->dlpi_phnum; s++)
        for (const ElfW(Dyn) *entry = pointer_to(object->dlpi_addr + s->p_vaddr);
             s->p_type == PT_DYNAMIC && entry->d_tag != DT_NULL; entry++)
            if (entry->d_tag == tag)
                return entry->d_un.d_val;
    return 0;
}

/* Some loaders have added the object's base, and some have not. */
static const char *dynamic_table(const struct dl_phdr_info *object, int tag)
{
    const uintptr_t value = dynamic_value(object, tag);
    return pointer_to(value && value < object->dlpi_addr ? value + object->dlpi_addr : value);
}

static void search_table(struct search *search, const struct dl_phdr_info *object, int table_tag,
                         int size_tag, bool with_addends)
{
    const char *table = dynamic_table(object, table_tag);
    const char *names = dynamic_table(object, DT_STRTAB);
    const ElfW(Sym) *symbols = (const void *)dynamic_table(object, DT_SYMTAB);
    const size_t size = table && names && symbols ? dynamic_value(object, size_tag) : 0;
    const size_t stride = with_addends ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel));
    for (size_t at = 0; at < size; at += stride) {
        const ElfW(Rel) *relocation = (const void *)(table + at);
        const size_t symbol = SYMBOL_OF(relocation->r_info);
        if (symbol && strcmp(names + symbols[symbol].st_name, search->name) == 0) {
            const uintptr_t slot = object->dlpi_addr + relocation->r_offset;
            search->found[search->count++] = (struct ts_slot){
                .address = pointer_to(slot), .read_only = in_segment(object, PT_GNU_RELRO, slot)};
            return;
        }
    }
}

static int search_object(struct dl_phdr_info *object, size_t size, void *argument)
{
    (void)size;
    static const char own = 0;
    struct search *search = argument;
    if (search->inside ? !in_segment(object, PT_LOAD, (uintptr_t)search->inside)
                       : in_segment(object, PT_LOAD, (uintptr_t)&own) ||
                             strstr(object->dlpi_name, search->exempt))
        return 0;
    search_table(search, object, DT_JMPREL, DT_PLTRELSZ,
                 dynamic_value(object, DT_PLTREL) == DT_RELA);
    if (dynamic_value(object, DT_RELA))
        search_table(search, object, DT_RELA, DT_RELASZ, true);
    else
        search_table(search, object, DT_REL, DT_RELSZ, false);
    return search->count;
}

static bool write_slot(const struct ts_slot *slot, ts_function function)
{
    void *page = pointer_to(page_of((uintptr_t)slot->address));
    if (slot->read_only && mprotect(page, 1, PROT_READ | PROT_WRITE) != 0)
        return false;
    __atomic_store_n(slot->address, function, __ATOMIC_SEQ_CST);
    if (slot->read_only)
        mprotect(page, 1, PROT_READ);
    return true;
}

bool ts_import_redirect(struct ts_redirection *redirection, const void *inside, const char *name,
                        ts_function replacement)
{
    const int room = sizeof redirection->slots / sizeof *redirection->slots;
    struct search search = {.name = name, .inside = inside};
    dl_iterate_phdr(search_object, &search);
    for (struct ts_slot *slot = search.found; slot < search.found + search.count; slot++) {
        slot->original = *slot->address;
        if (redirection->count == room || !write_slot(slot, replacement))
            return false;
        redirection->slots[redirection->count++] = *slot;
    }
    return search.count > 0;
}

void ts_imports_restore(struct ts_redirection *redirection)
{
    while (redirection->count > 0) {
        const struct ts_slot *slot = &redirection->slots[--redirection->count];
        write_slot(slot, slot->original);
    }
}

bool ts_is_imported(const char *name, const char *exempt)
{
    struct search search = {.name = name, .exempt = exempt};
    return dl_iterate_phdr(search_object, &search) > 0;
}
