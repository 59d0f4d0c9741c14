#include "io/grid.h"

#include "io/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct cell {
    uint64_t start : 43, tabs : 21;
};

bool grid_append(struct grid *g, const struct row *row)
{
    const struct grid_row added = {(int64_t)(g->cells.size / sizeof(struct cell)),
                                   row->count,
                                   g->source->line_number,
                                   row->trailing,
                                   row->tabbed,
                                   g->source->line_ended};
    for (int64_t i = 0; i < row->count; i++) {
        const struct cell cell = {g->text.size, (uint64_t)row->tabs[i]};
        if (!buffer_append(&g->cells, &cell, sizeof cell, g->source) ||
            !buffer_append(&g->text, row->fields[i], strlen(row->fields[i]) + 1, g->source))
            return false;
    }
    if (!buffer_append(&g->rows, &added, sizeof added, g->source))
        return false;
    g->count++;
    return true;
}

void grid_free(struct grid *g)
{
    free(g->text.bytes);
    free(g->cells.bytes);
    free(g->rows.bytes);
    free(g->values);
}

struct grid_row grid_row(const struct grid *g, int64_t row)
{
    if (row < 0 || row >= g->count)
        return (struct grid_row){0};
    return g->values ? (struct grid_row){.count = g->width, .ended = true}
                     : ((const struct grid_row *)g->rows.bytes)[row];
}

static const struct cell *cell_at(const struct grid *g, int64_t row, int64_t column)
{
    const struct grid_row r = grid_row(g, row);
    return g->values || column >= r.count ? NULL
                                          : (const struct cell *)g->cells.bytes + r.start + column;
}

const char *grid_text(const struct grid *g, int64_t row, int64_t column)
{
    const struct cell *cell = cell_at(g, row, column);
    return cell ? (const char *)g->text.bytes + cell->start : "";
}

int64_t grid_tabs(const struct grid *g, int64_t row, int64_t column)
{
    const struct cell *cell = cell_at(g, row, column);
    return cell && grid_row(g, row).tabbed && g->separator == SEPARATOR_BLANK ? (int64_t)cell->tabs
                                                                              : column;
}

struct vector grid_column(const struct grid *g, int64_t row, int64_t column)
{
    return (struct vector){g, row, column, g->count - row, false};
}

struct vector grid_across(const struct grid *g, int64_t row, int64_t column)
{
    struct vector v = {g, row, column, grid_row(g, row).count - column, true};
    while (v.count > 0 && (vector_lacks(v, v.count - 1) ||
                           !(g->values || looks_numeric(vector_text(v, v.count - 1)))))
        v.count--;
    v.count = v.count > 0 ? v.count : 0;
    return v;
}

const char *vector_text(struct vector v, int64_t i)
{
    if (i < 0 || i >= v.count)
        return "";
    return grid_text(v.grid, v.row + (v.across ? 0 : i), v.column + (v.across ? i : 0));
}

double complex vector_value(struct vector v, int64_t i)
{
    const struct grid *g = v.grid;
    if (i < 0 || i >= v.count || (g->values && v.column >= g->width))
        return NAN;
    if (g->values) {
        const int64_t k = v.row * g->width + v.column + i * (v.across ? 1 : g->width);
        return g->is_complex ? complex_of(g->values[2 * k], g->values[2 * k + 1]) : g->values[k];
    }
    char parts[2][PART_LENGTH];
    struct number x[2] = {0};
    const bool parsed = parse_number(vector_text(v, i), &x[0]) ||
                        (split_complex(vector_text(v, i), parts) && parse_number(parts[0], &x[0]) &&
                         parse_number(parts[1], &x[1]));
    return parsed ? complex_of(g->scale * x[0].value, g->scale * x[1].value) : NAN;
}

bool vector_lacks(struct vector v, int64_t i)
{
    const char *text = vector_text(v, i);
    return !strpbrk(text, "123456789") && isnan(creal(vector_value(v, i))) &&
           (!*text || strncmp(text, "(nan", 4) == 0 || (looks_numeric(text) && !strchr(text, '0')));
}

bool vector_pads(struct vector v, int64_t i)
{
    return vector_lacks(v, i) || vector_value(v, i) == 0;
}

int64_t vector_padding(struct vector v, int64_t n, bool at_start)
{
    int64_t count = 0;
    while (count < n && vector_pads(v, at_start ? count : n - 1 - count))
        count++;
    return count;
}

bool vector_is_constant(struct vector v)
{
    int64_t i = 1;
    while (i < v.count && vector_value(v, i) == vector_value(v, 0))
        i++;
    return i >= v.count;
}

int64_t vector_counts_up(struct vector v)
{
    const double start = vector_value(v, 0) == 0 ? 0 : 1;
    int64_t i = 0;
    while (i < v.count && vector_value(v, i) == start + (double)i)
        i++;
    return i;
}
