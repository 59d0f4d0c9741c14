/* libtristar, loaded when the first call needs it. Linked, it would bring StarPU into every process
 * and OpenBLAS into the program's scope. */
#ifndef TS_LAPACK_LIBRARY_H
#define TS_LAPACK_LIBRARY_H

#include "tristar.h"

#include <stdbool.h>

#define TS_IMPORTS(X)                                                                              \
    X(last_error)                                                                                  \
    X(options_create)                                                                              \
    X(options_set)                                                                                 \
    X(options_destroy)                                                                             \
    X(context_create)                                                                              \
    X(context_destroy)                                                                             \
    X(dstedc)                                                                                      \
    X(eigenvalues)                                                                                 \
    X(solve)                                                                                       \
    X(update)                                                                                      \
    X(select)                                                                                      \
    X(count)                                                                                       \
    X(matrix_eigenvalues)                                                                          \
    X(matrix_solve)                                                                                \
    X(svd)

#define TS_MEMBER(name) __typeof__(tristar_##name) *(name);
struct ts_library {
    TS_IMPORTS(TS_MEMBER)
};

/* Valid once ts_library_load has succeeded. */
extern struct ts_library ts_tristar;

tristar_status ts_library_load(void);

/* Loads the library too. The option overrides the environment's. */
tristar_status ts_library_context(const char *option, const char *value, tristar_context **context);

/* Zeroed memory; ts_library_error explains a NULL. */
void *ts_library_alloc(int64_t count, size_t size);

/* The cause of this thread's latest failure. */
const char *ts_library_error(void);

#endif
