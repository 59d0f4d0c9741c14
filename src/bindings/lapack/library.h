/* libtristar, loaded when the first call needs it. Linked, it would bring StarPU into every process
 * and OpenBLAS into the program's scope. */
#ifndef TS_LAPACK_LIBRARY_H
#define TS_LAPACK_LIBRARY_H

#include "tristar.h"

#include <stdbool.h>

#define TS_IMPORTS(X)                                                                              \
    X(last_error)                                                                                  \
    X(last_error_row)                                                                              \
    X(set_role)                                                                                    \
    X(options_create)                                                                              \
    X(options_set)                                                                                 \
    X(options_destroy)                                                                             \
    X(context_create)                                                                              \
    X(context_destroy)                                                                             \
    X(dstedc)                                                                                      \
    X(eigenvalues)                                                                                 \
    X(solve)                                                                                       \
    X(update)                                                                                      \
    X(factor)                                                                                      \
    X(factorization_destroy)                                                                       \
    X(factorization_eigenvalues)                                                                   \
    X(factorization_apply)                                                                         \
    X(factorization_update)                                                                        \
    X(refine_ends)                                                                                 \
    X(select)                                                                                      \
    X(count)                                                                                       \
    X(matrix_memory)                                                                               \
    X(matrix_eigenvalues)                                                                          \
    X(matrix_solve)                                                                                \
    X(svd)

#define TS_MEMBER(name) __typeof__(tristar_##name) *(name);
struct ts_library {
    TS_IMPORTS(TS_MEMBER)
};

/* Valid once ts_library_load has succeeded. */
extern struct ts_library ts_tristar;

/* One call of a routine. The functions below are for the time between its entering and leaving. */
struct ts_visit {
    bool dispensable; /* LAPACK can take the call, so it need not wait for the loader */

    const char *failure; /* if it was not libtristar's */
    bool counted;        /* under a limit on memory */
    bool has_role;
    tristar_role role_before;
    struct ts_visit *outer;
};

/* The first member is the caller's to set, and the others start as 0. */
void ts_library_enter(struct ts_visit *entering);
void ts_library_leave(const struct ts_visit *leaving);

/* Gives the calling thread the drop-in's role too. */
tristar_status ts_library_load(void);

/* The same for all eigenvalues of a matrix that may be reduced, on OpenBLAS's threads. Under a
 * limit on memory, their buffers must still fit beside all that the library says it will allocate.
 */
tristar_status ts_library_load_for(const tristar_matrix *a, bool vectors);

/* Loads the library too. The option overrides the environment's. */
tristar_status ts_library_context(const char *option, const char *value, tristar_context **context);

/* Zeroed memory; ts_library_error explains a NULL. */
void *ts_library_alloc(int64_t count, size_t size);

/* The cause of the visit's failure. */
const char *ts_library_error(void);

#endif
