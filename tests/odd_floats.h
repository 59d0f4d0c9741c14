/* A floating-point state in which Tristar could not compute. */
#ifndef TESTS_ODD_FLOATS_H
#define TESTS_ODD_FLOATS_H

#include <fenv.h>
#include <stdbool.h>

#ifdef __x86_64__
#include <xmmintrin.h>
enum { FLUSH_TO_ZERO = 0x8040 };
#endif

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

static inline void set_odd_floats(void)
{
    feclearexcept(FE_ALL_EXCEPT);
    feraiseexcept(FE_UNDERFLOW);
    feclearexcept(FE_INEXACT);
    fesetround(FE_UPWARD);
    feenableexcept(TRAPS);
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() | FLUSH_TO_ZERO);
#endif
}

/* Returns to the default state. */
static inline bool had_odd_floats(void)
{
    bool had = fegetround() == FE_UPWARD && fetestexcept(FE_ALL_EXCEPT) == FE_UNDERFLOW;
#ifdef __x86_64__ /* other CPUs may have no traps */
    had = had && fegetexcept() == TRAPS && (_mm_getcsr() & FLUSH_TO_ZERO) == FLUSH_TO_ZERO;
#endif
    fesetenv(FE_DFL_ENV);
    return had;
}

#endif
