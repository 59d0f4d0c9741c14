#include "bench/sheet.h"

#include "io/fault.h"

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

static void put_cell(struct sheet *sheet, const char *text, bool formula)
{
    const int width = sheet->columns[sheet->next++].width;
    const bool last = !sheet->columns[sheet->next].name;
    if (sheet->csv && (formula || strpbrk(text, ",;\"\t\r\n"))) {
        fputs(formula ? "\"'" : "\"", stdout);
        for (; *text; text++)
            printf(*text == '"' ? "\"%c" : "%c", *text);
        putchar('"');
    } else {
        char printable[FAULT_SIZE];
        snprintf(printable, sizeof printable, "%s", text);
        make_printable(printable);
        printf("%*s", sheet->csv || (last && width < 0) ? 0 : width, printable);
    }
    fputs(last ? "\n" : sheet->csv ? "," : "  ", stdout);
    if (last) {
        sheet->next = 0;
        fflush(stdout);
    }
}

/* A spreadsheet takes what follows an apostrophe for text. */
void sheet_text(struct sheet *sheet, const char *text)
{
    const char *first = text + strspn(text, " \t\r\n");
    put_cell(sheet, text, *first && first[1] && strchr("=+-@", *first));
}

void sheet_number(struct sheet *sheet, const char *format, double value)
{
    char text[48] = "";
    if (!isnan(value))
        snprintf(text, sizeof text, format, value);
    put_cell(sheet, text, false);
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
