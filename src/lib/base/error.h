/* The calling thread's latest error message. */
#ifndef TS_ERROR_H
#define TS_ERROR_H

#include "tristar.h"

enum { TS_MESSAGE_SIZE = 256 };

__attribute__((format(printf, 1, 2))) void ts_set_error(const char *format, ...);

/* Puts these words before the message, and keeps its row. */
__attribute__((format(printf, 1, 2))) void ts_prefix_error(const char *format, ...);

void ts_set_error_row(int64_t row);

/* Records the message and the row, and returns TRISTAR_ERROR_NOT_DEFINITE. */
tristar_status ts_fail_not_definite(int64_t row);

/* Records the message and has the value `status`. */
#define TS_FAIL(status, ...) (ts_set_error(__VA_ARGS__), (status))

/* Returns from the calling function if `call` fails. */
#define TS_TRY(call)                                                                               \
    do {                                                                                           \
        const tristar_status tried = (call);                                                       \
        if (tried != TRISTAR_OK)                                                                   \
            return tried;                                                                          \
    } while (0)

/* Returns from the calling function if the argument `pointer` is NULL. */
#define TS_REQUIRE(pointer)                                                                        \
    do {                                                                                           \
        if (!(pointer))                                                                            \
            return TS_FAIL(TRISTAR_ERROR_ARGUMENT, #pointer " is NULL");                           \
    } while (0)

#endif
