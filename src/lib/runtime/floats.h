/* Tristar computes with rounding to nearest, subnormal numbers and no traps, whatever its caller
 * has set, and leaves the caller's modes and flags as they were. */
#ifndef TS_FLOATS_H
#define TS_FLOATS_H

#include <fenv.h>
#include <stdbool.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

struct ts_floats {
    bool whole; /* or else `sse` is all that differs from the default */
    unsigned sse;
    fenv_t environment;
};

#ifdef __x86_64__
enum { TS_SSE_DEFAULT = 0x1f80, TS_X87_DEFAULT = 0x37f, TS_FLOAT_FLAGS = 0x3f };

/* Saving the x87 unit's state would show in the time of a small solve. */
static inline bool ts_x87_is_default(void)
{
    unsigned short control = 0;
    unsigned short status = 0;
    __asm__ volatile("fnstcw %0; fnstsw %1" : "=m"(control), "=m"(status));
    return control == TS_X87_DEFAULT && !(status & TS_FLOAT_FLAGS);
}
#endif

/* Sets the default modes, and returns the state that it found. */
static inline struct ts_floats ts_floats_hold(void)
{
    struct ts_floats found = {.whole = true};
#ifdef __x86_64__
    found.whole = !ts_x87_is_default();
    found.sse = _mm_getcsr();
#endif
    if (found.whole) {
        fegetenv(&found.environment);
        fesetenv(FE_DFL_ENV);
    }
#ifdef __x86_64__
    if ((found.sse & ~(unsigned)TS_FLOAT_FLAGS) != TS_SSE_DEFAULT)
        _mm_setcsr(TS_SSE_DEFAULT);
#endif
    return found;
}

static inline void ts_floats_restore(const struct ts_floats *found)
{
    if (found->whole)
        fesetenv(&found->environment);
#ifdef __x86_64__
    else if (!ts_x87_is_default())
        fesetenv(FE_DFL_ENV);
    if (_mm_getcsr() != found->sse)
        _mm_setcsr(found->sse);
#endif
}

/* Holds the state until the end of the block. */
#define TS_HOLD_FLOATS                                                                             \
    __attribute__((cleanup(ts_floats_restore), unused)) const struct ts_floats held_floats =       \
        ts_floats_hold()

#endif
