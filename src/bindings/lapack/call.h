/* One call of a LAPACK routine, under any of its names and with integers of either width. */
#ifndef TS_LAPACK_CALL_H
#define TS_LAPACK_CALL_H

#include "lapack/library.h"

#include <stdatomic.h>

enum ts_outcome { TS_DONE, TS_PASS_ON };

typedef void (*ts_function)(void);

struct ts_symbol {
    const char *name;          /* such as scipy_zsteqr_64_ */
    const char *routine;       /* zsteqr */
    const char *xerbla;        /* scipy_xerbla_64_ */
    bool wide;                 /* 64-bit integers */
    int arguments;             /* of which the last is INFO */
    _Atomic ts_function next;  /* LAPACK's own, once it is found */
    const void *_Atomic alone; /* the latest caller for which there was none */
};

struct ts_lapack_call {
    struct ts_symbol *symbol;
    void *const *argument; /* from 1, as in INFO */
    const void *caller;    /* an address in its code */
};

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
static inline int ts_parts(const struct ts_lapack_call *call)
{
    return call->symbol->routine[0] == 'z' ? 2 : 1;
}

/* The first bad argument, or 0, of a routine that begins with COMPZ, N, D, E, Z, LDZ. */
static inline int ts_bad_of_compz(char job, int64_t n, int64_t ldz)
{
    enum { COMPZ = 1, N = 2, LDZ = 6 };
    return job != 'n' && job != 'i' && job != 'v' ? COMPZ
           : n < 0                                ? N
           : ldz < 1 || (job != 'n' && ldz < n)   ? LDZ
                                                  : 0;
}

/* Whether the program has a LAPACK to take the call, and TRISTAR_PASS_ON allows it. */
bool ts_can_pass_on(const struct ts_lapack_call *call);

/* Sets INFO to -bad, and unless that is 0 tells xerbla. */
enum ts_outcome ts_return(const struct ts_lapack_call *call, int bad);

/* Ends a call of order n that Tristar took. A failure sets INFO to `info`, unless LAPACK may still
 * succeed. */
enum ts_outcome ts_finish(const struct ts_lapack_call *call, int64_t n, tristar_status status,
                          int64_t info, bool may_pass_on);

#endif
