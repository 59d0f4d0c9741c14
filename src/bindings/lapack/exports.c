/* The exported symbols. A routine needs one line at the end of this file. */
#include "lapack/routines.h"

/* Whether the plain names take 64-bit integers. */
#ifndef TS_WIDE
#define TS_WIDE false
#endif

/* Fortran passes every argument by address. */
typedef void *address;
#define LIST_1(f) f(1)
#define LIST_2(f) LIST_1(f), f(2)
#define LIST_3(f) LIST_2(f), f(3)
#define LIST_4(f) LIST_3(f), f(4)
#define LIST_5(f) LIST_4(f), f(5)
#define LIST_6(f) LIST_5(f), f(6)
#define LIST_7(f) LIST_6(f), f(7)
#define LIST_8(f) LIST_7(f), f(8)
#define LIST_9(f) LIST_8(f), f(9)
#define LIST_10(f) LIST_9(f), f(10)
#define LIST_11(f) LIST_10(f), f(11)
#define LIST_12(f) LIST_11(f), f(12)
#define LIST_13(f) LIST_12(f), f(13)
#define LIST_14(f) LIST_13(f), f(14)
#define LIST_15(f) LIST_14(f), f(15)
#define LIST_16(f) LIST_15(f), f(16)
#define LIST_17(f) LIST_16(f), f(17)
#define LIST_18(f) LIST_17(f), f(18)
#define LIST_19(f) LIST_18(f), f(19)
#define LIST_20(f) LIST_19(f), f(20)
#define LIST_21(f) LIST_20(f), f(21)
#define LIST_22(f) LIST_21(f), f(22)
#define LIST_23(f) LIST_22(f), f(23)
#define PARAMETER(i) address a##i
#define ARGUMENT(i) a##i

/* The lengths of strings follow the arguments. Callers in C often leave them out, so they are never
 * read; LAPACK gets three, which is as many as any of these routines has. */
#define SYMBOL(prefix, routine, suffix, wide, count, serve)                                        \
    TRISTAR_API void prefix##routine##suffix(LIST_##count(PARAMETER));                             \
    void prefix##routine##suffix(LIST_##count(PARAMETER))                                          \
    {                                                                                              \
        static struct ts_symbol symbol = {                                                         \
            #prefix #routine #suffix, #routine, #prefix "xerbla" #suffix,                          \
            #prefix "ilaver" #suffix, wide,     .arguments = (count)};                             \
        void *const arguments[] = {NULL, LIST_##count(ARGUMENT)};                                  \
        const struct ts_lapack_call call = {&symbol, arguments, __builtin_return_address(0)};      \
        if (ts_offer(&call, serve) == TS_PASS_ON)                                                  \
            ((void (*)(LIST_##count(PARAMETER), size_t, size_t, size_t))symbol.next)(              \
                LIST_##count(ARGUMENT), 1, 1, 1);                                                  \
    }

/* The names of LAPACK, of Julia's OpenBLAS, and of SciPy's and NumPy's wheels. */
#define ROUTINE(routine, count, serve)                                                             \
    SYMBOL(, routine, _, TS_WIDE, count, serve)                                                    \
    SYMBOL(, routine, _64_, true, count, serve)                                                    \
    SYMBOL(scipy_, routine, _, false, count, serve)                                                \
    SYMBOL(scipy_, routine, _64_, true, count, serve)

ROUTINE(dbdsdc, 14, ts_bdsdc)
ROUTINE(dsbevd, 14, ts_sbevd)
ROUTINE(zhbevd, 16, ts_sbevd)
ROUTINE(dsbevx, 22, ts_sbevx)
ROUTINE(zhbevx, 23, ts_sbevx)
ROUTINE(dsbgvd, 17, ts_sbgvd)
ROUTINE(dstedc, 11, ts_stedc)
ROUTINE(dstemr, 21, ts_stemr)
ROUTINE(zstemr, 21, ts_stemr)
ROUTINE(dsteqr, 8, ts_steqr)
ROUTINE(zsteqr, 8, ts_steqr)
ROUTINE(dsterf, 4, ts_sterf)
