#include "io/fault.h"

#include <stdarg.h>
#include <stdio.h>

void fault_note(struct fault *fault, const char *format, ...)
{
    char added[FAULT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added, sizeof added, format, arguments);
    va_end(arguments);
    append_text(fault->note, sizeof fault->note, "%s%s", *fault->note ? "; " : "", added);
    make_printable(fault->note);
}

void fault_set(struct fault *fault, enum outcome outcome, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault->message, sizeof fault->message, format, arguments);
    va_end(arguments);
    fault->outcome = outcome;
    make_printable(fault->message);
}

struct size_text size_text(double bytes)
{
    static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    size_t unit = 0;
    for (; bytes >= 1024 && unit + 1 < sizeof units / sizeof *units; unit++)
        bytes /= 1024;
    struct size_text result;
    snprintf(result.text, sizeof result.text, bytes < 1024 ? "%.*f %s" : "%.*e %s", unit > 0, bytes,
             units[unit]);
    return result;
}
