/* The tests of host programs run twice: as the library is configured, and with PUBLIC_ALONE on
 * StarPU's public interface alone. */
#ifndef TESTS_ISOLATION_H
#define TESTS_ISOLATION_H

#include "config.h"

#include "tests/support.h"

#if defined(TS_STARPU_INTERNALS) && !defined(PUBLIC_ALONE)
enum { INTERNALS = true };
#else
enum { INTERNALS = false };
#endif

static inline bool is_described(const char *words)
{
    static char text[1 << 16];
    ASSERT_OK(tristar_context_describe(NULL, text, sizeof text));
    return strstr(text, words) != NULL;
}

#endif
