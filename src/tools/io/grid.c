#include "io/grid.h"

#include "io/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool grid_append(struct grid *g, const struct row *row)
{
    const struct grid_row added = {(int64_t)(g->cells.size / sizeof(size_t)),
                                   row->count,
                                   g->source->line_number,
                                   row->empty_cells,
                                   row->trailing,
                                   row->tabbed,
                                   g->source->line_ended};
    for (int64_t i = 0; i < row->count; i++)
        if (!buffer_append(&g->cells, &g->text.size, sizeof(size_t), g->source) ||
            !buffer_append(&g->text, row->fields[i], strlen(row->fields[i]) + 1, g->source))
            return false;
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

const char *grid_text(const struct grid *g, int64_t row, int64_t column)
{
    const struct grid_row r = grid_row(g, row);
    if (g->values || column >= r.count)
        return "";
    return (const char *)g->text.bytes + ((const size_t *)g->cells.bytes)[r.start + column];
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

double vector_value(struct vector v, int64_t i)
{
    const struct grid *g = v.grid;
    struct number number;
    if (!g->values)
        return parse_number(vector_text(v, i), &number) ? number.value : NAN;
    if (i < 0 || i >= v.count || v.column >= g->width)
        return NAN;
    return g->values[v.row * g->width + v.column + i * (v.across ? 1 : g->width)];
}

bool vector_lacks(struct vector v, int64_t i)
{
    const char *text = vector_text(v, i);
    return !strpbrk(text, "0123456789") && isnan(vector_value(v, i)) &&
           (!*text || looks_numeric(text));
}

bool vector_pads(struct vector v, int64_t i)
{
    return vector_lacks(v, i) || vector_value(v, i) == 0;
}

int64_t vector_counts_up(struct vector v)
{
    const double start = vector_value(v, 0) == 0 ? 0 : 1;
    int64_t i = 0;
    while (i < v.count && vector_value(v, i) == start + (double)i)
        i++;
    return i;
}
