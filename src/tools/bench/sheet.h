/* A table on standard output, aligned or as CSV. */
#ifndef BENCH_SHEET_H
#define BENCH_SHEET_H

#include <stdbool.h>

/* A negative width aligns to the left. A NULL name ends the list. */
struct column {
    const char *name;
    int width;
};

struct sheet {
    const struct column *columns;
    bool csv;
    int next;
};

/* Prints the heading. */
struct sheet sheet_start(const struct column *columns, bool csv);

/* Each prints the next cell; a row ends by itself. NaN leaves a cell empty. */
void sheet_text(struct sheet *sheet, const char *text);
void sheet_number(struct sheet *sheet, const char *format, double value);

/* A line about the table. It goes to standard error when the table is CSV. */
__attribute__((format(printf, 2, 3))) void sheet_note(bool csv, const char *format, ...);

#endif
