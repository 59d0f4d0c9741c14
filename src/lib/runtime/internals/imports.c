#include "runtime/internals/imports.h"

#include "runtime/objects.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#if __ELF_NATIVE_CLASS == 64
#define SYMBOL_OF ELF64_R_SYM
#else
#define SYMBOL_OF ELF32_R_SYM
#endif

struct search {
    const char *name;
    const void *inside; /* the object to search */
    int count;
    struct ts_slot found[2]; /* for calls, and for its address */
};

static uintptr_t page_of(uintptr_t address)
{
    return address - address % (uintptr_t)sysconf(_SC_PAGESIZE);
}

static bool is_read_only(const ts_object *object, uintptr_t address)
{
    for (const ElfW(Phdr) *s = object->dlpi_phdr; s < object->dlpi_phdr + object->dlpi_phnum; s++) {
        const uintptr_t first = object->dlpi_addr + s->p_vaddr;
        /* The loader protects whole pages only. */
        if (s->p_type == PT_GNU_RELRO && address >= first && address < page_of(first + s->p_memsz))
            return true;
    }
    return false;
}

static void search_table(struct search *search, const ts_object *object, int table_tag,
                         int size_tag, bool with_addends)
{
    const char *table = ts_dynamic_table(object, table_tag);
    const char *names = ts_dynamic_table(object, DT_STRTAB);
    const ElfW(Sym) *symbols = ts_dynamic_table(object, DT_SYMTAB);
    const size_t size = table && names && symbols ? ts_dynamic_value(object, size_tag) : 0;
    const size_t stride = with_addends ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel));
    for (size_t at = 0; at < size; at += stride) {
        const ElfW(Rel) *relocation = (const void *)(table + at);
        const size_t symbol = SYMBOL_OF(relocation->r_info);
        if (symbol && strcmp(names + symbols[symbol].st_name, search->name) == 0) {
            const uintptr_t slot = object->dlpi_addr + relocation->r_offset;
            search->found[search->count++] = (struct ts_slot){
                .address = ts_pointer_to(slot), .read_only = is_read_only(object, slot)};
            return;
        }
    }
}

static int search_object(ts_object *object, size_t size, void *argument)
{
    (void)size;
    struct search *search = argument;
    if (!ts_object_holds(object, search->inside))
        return 0;
    search_table(search, object, DT_JMPREL, DT_PLTRELSZ,
                 ts_dynamic_value(object, DT_PLTREL) == DT_RELA);
    if (ts_dynamic_value(object, DT_RELA))
        search_table(search, object, DT_RELA, DT_RELASZ, true);
    else
        search_table(search, object, DT_REL, DT_RELSZ, false);
    return search->count;
}

static bool write_slot(const struct ts_slot *slot, ts_function function)
{
    void *page = ts_pointer_to(page_of((uintptr_t)slot->address));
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
    ts_each_object(search_object, &search);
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
