/* Rewriting the functions that a loaded ELF object takes from others. */
#ifndef TS_IMPORTS_H
#define TS_IMPORTS_H

#include <stdbool.h>

typedef void (*ts_function)(void);

/* An object calls an imported function through a slot of its global offset table. */
struct ts_redirection {
    int count;
    struct ts_slot {
        ts_function *address, original;
        bool read_only;
    } slots[16];
};

/* Makes the object that holds the address `inside`, and no other, call `replacement` for `name`.
 * Returns false if it does not import that, or cannot be changed. */
bool ts_import_redirect(struct ts_redirection *redirection, const void *inside, const char *name,
                        ts_function replacement);

void ts_imports_restore(struct ts_redirection *redirection);

#endif
