#include "base/error.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[TS_MESSAGE_SIZE];
static _Thread_local int64_t failed_row = -1;

void ts_set_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    failed_row = -1;
}

void ts_prefix_error(const char *format, ...)
{
    char words[TS_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    strncat(words, message, sizeof words - 1 - strlen(words));
    memcpy(message, words, sizeof message);
}

void ts_set_error_row(int64_t row)
{
    failed_row = row;
}

tristar_status ts_fail_not_definite(int64_t row)
{
    ts_set_error("B is not positive definite: its pivot in row %" PRId64 " is not positive", row);
    failed_row = row;
    return TRISTAR_ERROR_NOT_DEFINITE;
}

int64_t tristar_last_error_row(void)
{
    return failed_row;
}

const char *tristar_last_error(void)
{
    return message;
}

const char *tristar_status_string(tristar_status status)
{
    switch (status) {
    case TRISTAR_OK:
        return "success";
    case TRISTAR_ERROR_ARGUMENT:
        return "invalid argument";
    case TRISTAR_ERROR_NOT_FINITE:
        return "NaN or infinity in the input";
    case TRISTAR_ERROR_MEMORY:
        return "not enough memory";
    case TRISTAR_ERROR_OVERFLOW:
        return "an eigenvalue overflows";
    case TRISTAR_ERROR_CONVERGENCE:
        return "no convergence";
    case TRISTAR_ERROR_RUNTIME:
        return "runtime failure";
    case TRISTAR_ERROR_CANCELLED:
        return "cancelled";
    case TRISTAR_ERROR_IO:
        return "cannot write a file";
    case TRISTAR_ERROR_NOT_DEFINITE:
        return "not positive definite";
    }
    return "unknown status";
}
