/* The program's own LAPACK. It is found without the loader's help, in any scope and whoever made
 * the call: a wrapper's tail call leaves no trace of its library. */
#ifndef TS_LAPACK_NEXT_H
#define TS_LAPACK_NEXT_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef void (*ts_function)(void);
typedef void (*ts_xerbla)(const char *routine, const void *argument, size_t length);

struct ts_symbol {
    const char *name;          /* such as scipy_zsteqr_64_ */
    const char *routine;       /* zsteqr */
    const char *xerbla;        /* scipy_xerbla_64_ */
    const char *ilaver;        /* scipy_ilaver_64_ */
    bool wide;                 /* 64-bit integers */
    int arguments;             /* of which the last is INFO */
    _Atomic ts_function next;  /* LAPACK's own, or NULL */
    _Atomic uint64_t searched; /* the stamp of its object, or else the version of all objects */
};

/* Brings symbol->next up to date. */
void ts_find_next(struct ts_symbol *symbol);

/* The program's, or that of the library that holds the address `caller`, or any other; or NULL. */
ts_xerbla ts_find_xerbla(const struct ts_symbol *symbol, const void *caller);

/* Whether the process has an OpenBLAS of the kind that libtristar is linked to. */
bool ts_has_openblas(void);

/* Before libtristar brings one, which is not the program's. */
void ts_expect_openblas(void);

#endif
