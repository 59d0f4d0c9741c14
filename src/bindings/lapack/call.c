#include "lapack/call.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct flag {
    const char *variable;
    bool initial;
    atomic_int state; /* 1 + its value, once it is read */
};

static struct flag verbose = {.variable = "TRISTAR_VERBOSE"};
static struct flag pass_on = {.variable = "TRISTAR_PASS_ON", .initial = true};

static bool is_set(struct flag *flag)
{
    if (!flag->state) {
        const char *text = getenv(flag->variable);
        flag->state = 1 + (text && *text ? strcmp(text, "0") != 0 : flag->initial);
    }
    return flag->state > 1;
}

bool ts_has_lapack(const struct ts_lapack_call *call)
{
    return call->symbol->next != NULL;
}

bool ts_can_pass_on(const struct ts_lapack_call *call)
{
    return is_set(&pass_on) && ts_has_lapack(call);
}

enum ts_outcome ts_offer(const struct ts_lapack_call *call,
                         enum ts_outcome (*serve)(const struct ts_lapack_call *call))
{
    ts_find_next(call->symbol);
    struct ts_visit visit = {.dispensable = ts_can_pass_on(call)};
    ts_library_enter(&visit);
    const enum ts_outcome outcome = serve(call);
    ts_library_leave(&visit);
    return outcome;
}

struct ts_compz ts_read_compz(const struct ts_lapack_call *call)
{
    enum { COMPZ = 1, N, D, E, Z, LDZ };
    const char job = ts_letter(call, COMPZ);
    const int64_t n = ts_integer(call, N);
    const int64_t ldz = ts_integer(call, LDZ);
    const int bad = job != 'n' && job != 'i' && job != 'v' ? COMPZ
                    : n < 0                                ? N
                    : ldz < 1 || (job != 'n' && ldz < n)   ? LDZ
                                                           : 0;
    double *z = job == 'n' ? NULL : ts_reals(call, Z);
    return (struct ts_compz){bad, job, n, ldz, ts_reals(call, D), ts_reals(call, E), z};
}

static bool fits(const struct ts_lapack_call *call, double size)
{
    return size <= (call->symbol->wide ? 0x1p62 : INT_MAX);
}

bool ts_workspace_fits(const struct ts_lapack_call *call, struct ts_workspace sizes)
{
    return fits(call, sizes.doubles) && fits(call, sizes.integers) && fits(call, sizes.complexes);
}

bool ts_ends_at_workspace(const struct ts_lapack_call *call, struct ts_workspace sizes)
{
    const double wanted[] = {sizes.complexes, sizes.doubles, sizes.integers};
    enum { COMPLEXES, DOUBLES, INTEGERS };
    bool query = false;
    int bad = 0;
    for (int kind = sizes.complexes > 0 ? COMPLEXES : DOUBLES; kind <= INTEGERS; kind++) {
        const int length = call->symbol->arguments - 1 - 2 * (INTEGERS - kind);
        const int64_t size = fits(call, wanted[kind]) ? (int64_t)wanted[kind] : 1;
        if (kind == INTEGERS)
            ts_set_integer(call, length - 1, 0, size);
        else
            ts_reals(call, length - 1)[0] = (double)size;
        if (kind == COMPLEXES)
            ts_reals(call, length - 1)[1] = 0;
        query = query || ts_integer(call, length) == -1;
        bad = !bad && ts_integer(call, length) < size ? length : bad;
    }
    if (query || bad)
        ts_return(call, query ? 0 : bad);
    return query || bad;
}

enum ts_outcome ts_return(const struct ts_lapack_call *call, int bad)
{
    const struct ts_symbol *symbol = call->symbol;
    ts_set_integer(call, symbol->arguments, 0, -bad);
    if (!bad)
        return TS_DONE;
    if (is_set(&verbose))
        fprintf(stderr, "tristar: %s failed: argument %d is bad\n", symbol->name, bad);
    char routine[16] = "";
    for (size_t i = 0; symbol->routine[i]; i++)
        routine[i] = (char)(symbol->routine[i] - ('a' - 'A'));
    const ts_xerbla xerbla = ts_find_xerbla(symbol, call->caller);
    const int64_t wide = bad;
    if (xerbla)
        xerbla(routine, symbol->wide ? (const void *)&wide : &bad, strlen(routine));
    return TS_DONE;
}

enum ts_outcome ts_finish(const struct ts_lapack_call *call, int64_t n, tristar_status status,
                          int64_t info, bool may_pass_on)
{
    /* A bad variable is for the user to mend, and is not hidden. */
    const bool passes = may_pass_on && status != TRISTAR_OK && status != TRISTAR_ERROR_ARGUMENT &&
                        ts_can_pass_on(call);
    if (is_set(&verbose))
        fprintf(stderr, "tristar: %s, n = %" PRId64 "%s%s%s\n", call->symbol->name, n,
                status ? ", failed: " : "", status ? ts_library_error() : "",
                passes ? "; passed on to LAPACK" : "");
    ts_set_integer(call, call->symbol->arguments, 0, status ? info : 0);
    return passes ? TS_PASS_ON : TS_DONE;
}
