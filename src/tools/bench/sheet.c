#include "bench/sheet.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct sheet sheet_start(const struct column *columns, bool csv)
{
    struct sheet sheet = {columns, csv, 0};
    for (; columns->name; columns++)
        sheet_text(&sheet, columns->name);
    return sheet;
}

void sheet_text(struct sheet *sheet, const char *text)
{
    const int width = sheet->columns[sheet->next++].width;
    const bool last = !sheet->columns[sheet->next].name;
    if (sheet->csv && strpbrk(text, ",\"\n")) {
        putchar('"');
        for (; *text; text++)
            printf(*text == '"' ? "\"%c" : "%c", *text);
        putchar('"');
    } else {
        printf("%*s", sheet->csv || (last && width < 0) ? 0 : width, text);
    }
    fputs(last ? "\n" : sheet->csv ? "," : "  ", stdout);
    if (last) {
        sheet->next = 0;
        fflush(stdout);
    }
}

void sheet_number(struct sheet *sheet, const char *format, double value)
{
    char text[48] = "";
    if (!isnan(value))
        snprintf(text, sizeof text, format, value);
    sheet_text(sheet, text);
}

void sheet_note(bool csv, const char *format, ...)
{
    FILE *file = csv ? stderr : stdout;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    fputc('\n', file);
}
