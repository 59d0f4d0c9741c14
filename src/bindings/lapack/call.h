/* One call of a LAPACK routine, under any of its names and with integers of either width. */
#ifndef TS_LAPACK_CALL_H
#define TS_LAPACK_CALL_H

#include "lapack/library.h"
#include "lapack/next.h"

enum ts_outcome { TS_DONE, TS_PASS_ON };

struct ts_lapack_call {
    struct ts_symbol *symbol;
    void *const *argument; /* from 1, as in INFO */
    const void *caller;    /* an address in its code */
};

/* Has `serve` check the call, and take it or leave it. */
enum ts_outcome ts_offer(const struct ts_lapack_call *call,
                         enum ts_outcome (*serve)(const struct ts_lapack_call *call));

/* Elements of an integer or logical argument. */
static inline int64_t ts_integer(const struct ts_lapack_call *call, int argument)
{
    const void *address = call->argument[argument];
    return call->symbol->wide ? *(const int64_t *)address : *(const int32_t *)address;
}

static inline void ts_set_integer(const struct ts_lapack_call *call, int argument, int64_t index,
                                  int64_t value)
{
    if (call->symbol->wide)
        ((int64_t *)call->argument[argument])[index] = value;
    else
        ((int32_t *)call->argument[argument])[index] =
            value < INT32_MAX ? (int32_t)value : INT32_MAX;
}

static inline double *ts_reals(const struct ts_lapack_call *call, int argument)
{
    return call->argument[argument];
}

/* In lower case. */
static inline char ts_letter(const struct ts_lapack_call *call, int argument)
{
    return (char)(*(const char *)call->argument[argument] | ('a' - 'A'));
}

/* Doubles in an entry of Z. */
static inline int ts_entry_parts(const struct ts_lapack_call *call)
{
    return call->symbol->routine[0] == 'z' ? 2 : 1;
}

/* The arguments COMPZ, N, D, E, Z and LDZ, with which dstedc and dsteqr begin. */
struct ts_compz {
    int bad; /* the first bad one, or 0 */
    char job;
    int64_t n, ldz;
    double *d, *e, *z;
};

struct ts_compz ts_read_compz(const struct ts_lapack_call *call);

/* LAPACK's sizes of the workspaces. Tristar touches none of them, but asks for the same so that a
 * caller may rely on either library. */
struct ts_workspace {
    double doubles, integers;
    double complexes; /* if a complex WORK comes first, and the doubles are RWORK; otherwise 0 */
};

/* Whether integers hold all sizes. If not, LAPACK cannot take the call. */
bool ts_workspace_fits(const struct ts_lapack_call *call, struct ts_workspace sizes);

/* For a routine that ends with its workspaces, each before its length, and INFO: reports the sizes,
 * with 1 for one that does not fit. Returns true, with INFO set, after a query or if there is too
 * little. */
bool ts_ends_at_workspace(const struct ts_lapack_call *call, struct ts_workspace sizes);

/* Whether the program has a LAPACK to take the call. */
bool ts_has_lapack(const struct ts_lapack_call *call);

/* The same, if TRISTAR_PASS_ON allows it. */
bool ts_can_pass_on(const struct ts_lapack_call *call);

/* Sets INFO to -bad, and unless that is 0 tells xerbla. */
enum ts_outcome ts_return(const struct ts_lapack_call *call, int bad);

/* Ends a call of order n that Tristar took. A failure sets INFO to `info`, unless LAPACK may still
 * succeed. */
enum ts_outcome ts_finish(const struct ts_lapack_call *call, int64_t n, tristar_status status,
                          int64_t info, bool may_pass_on);

#endif
