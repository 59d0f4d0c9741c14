#include "io/view.h"

#include "base/util.h"
#include "io/number.h"

#include <inttypes.h>

struct vector vector_at(const struct view *v, int64_t k)
{
    return v->across ? grid_across(v->grid, v->first + k, v->labels)
                     : grid_column(v->grid, v->first, k);
}

bool ends_padded(const struct view *v, int64_t k, int64_t other)
{
    return vector_pads(vector_at(v, k), vector_at(v, other).count - 1);
}

static bool ends_in_words(const struct view *v, int64_t k)
{
    const struct vector all = {v->grid, v->first + k, 0, grid_row(v->grid, v->first + k).count,
                               true};
    for (int64_t i = v->labels + vector_at(v, k).count; i < all.count; i++)
        if (!vector_lacks(all, i))
            return true;
    return false;
}

/* Refuses a row whose cells may have slipped into other columns. */
static bool columns_line_up(const struct view *v, int64_t d, int64_t e)
{
    const struct table *t = v->table;
    const int64_t first_empty = grid_row(v->grid, v->first).empty_cells;
    for (int64_t i = v->first; i < v->grid->count; i++) {
        const struct grid_row row = grid_row(v->grid, i);
        const bool prose =
            ts_max(d, e) + 1 < v->width && !looks_numeric(grid_text(v->grid, i, v->width - 1));
        if ((row.count > v->width && !prose) || row.count <= d ||
            (row.count < v->width && row.empty_cells > first_empty)) {
            readings_fail(v->readings, row.line,
                          "%" PRId64 " fields, but the table has %" PRId64 " columns", row.count,
                          v->width);
            return false;
        }
    }
    if (v->offer.order >= 0 && v->rows != v->offer.order) {
        readings_fail(v->readings, grid_row(v->grid, v->first + ts_min(v->rows - 1, t->order)).line,
                      "%s: the order is %" PRId64 ", but there are %" PRId64 " rows",
                      v->rows < t->order ? "truncated" : "more rows than the order", t->order,
                      v->rows);
        return false;
    }
    /* Where the file states its order, a row cannot go missing unseen. */
    if (v->offer.order < 0 && !t->header.named && !v->layout->skips && t->suspect_line &&
        (t->suspect_fields == v->width || t->suspect_numbers >= v->width)) {
        readings_fail(v->readings, t->suspect_line,
                      "ambiguous: a row with a bad number, or a title, which --skip %" PRId64
                      " skips",
                      t->suspect_line);
        return false;
    }
    return true;
}

void offer_at(const struct view *v, int64_t mirror, int64_t d, int64_t e, bool doubtful)
{
    const char *kind = v->across ? "row" : "column";
    const struct header *h = &v->table->header;
    struct offer o = v->offer;
    if (!v->across && !columns_line_up(v, d, e))
        return;
    /* A NaN that ends a row pads e, but is a fault in d. */
    struct vector diagonal = vector_at(v, d);
    const int64_t cells = grid_row(v->grid, diagonal.row).count - diagonal.column;
    diagonal.count += v->across && diagonal.count < cells && !ends_in_words(v, d);
    o.doubtful =
        o.doubtful || doubtful ||
        (v->across && !v->layout->arrangement && (ends_in_words(v, d) || ends_in_words(v, e)));
    append_text(o.flags, FLAGS_SIZE, "--%ss %" PRId64 ",%" PRId64, kind, d + 1, e + 1);
    append_text(o.what, WHAT_SIZE, "d from %s %" PRId64 " and e from %s %" PRId64, kind, d + 1,
                kind, e + 1);
    if (mirror >= 0) {
        append_text(o.what, WHAT_SIZE, " and %" PRId64, mirror + 1);
        offer_triple(v->readings, o, vector_at(v, mirror), diagonal, vector_at(v, e));
        return;
    }
    if (h->named && !v->across)
        append_text(o.what, WHAT_SIZE, ", headed \"%s\" and \"%s\"", h->names[0], h->names[1]);
    if (!h->named && !v->across && v->rows == 2 && v->width == 2 && o.order < 0)
        append_text(o.what, WHAT_SIZE, ", not from its two rows");
    offer_pair(v->readings, o, diagonal, vector_at(v, e));
}

bool index_holds(const struct view *v, int64_t k)
{
    const struct vector index = vector_at(v, k);
    const int64_t right = vector_counts_up(index);
    if (right == index.count || (!v->grid->values && !looks_numeric(vector_text(index, 0))))
        return true;
    const int64_t line = grid_row(v->grid, index.row + (v->across ? 0 : right)).line;
    if (right == 0)
        readings_fail(v->readings, line,
                      "the index starts at %g, not 0 or 1; %s D,E picks d and e without one",
                      vector_value(index, 0), v->across ? "--rows" : "--columns");
    else
        readings_fail(v->readings, line, "the index is \"%.40s\", not %.0f",
                      vector_text(index, right), vector_value(index, 0) + (double)right);
    return false;
}

bool starts_as_index(const struct view *v)
{
    const struct vector index = vector_at(v, 0);
    return vector_counts_up(index) >= ts_min(2, index.count);
}

void offer_as_square(struct view *v)
{
    struct offer o = v->offer;
    const bool labels =
        v->labels ||
        (v->width == v->rows + 1 && vector_counts_up(grid_column(v->grid, v->first, 0)) == v->rows);
    const bool square = v->width - labels == v->rows;
    /* A first row with a bad number passes for a title. */
    if (!square && v->width == v->rows + 1 && v->width > 3 && v->table->suspect_fields == v->width)
        readings_fail(v->readings, v->table->suspect_line,
                      "if this is the first row of a square matrix, it has a bad number");
    if (!square && v->layout->arrangement != AS_SQUARE)
        return;
    o.stated = v->layout->arrangement || (v->grid->values && !labels);
    append_text(o.flags, FLAGS_SIZE, "--square");
    append_text(o.what, WHAT_SIZE, "a square matrix%s", labels ? " after a column of labels" : "");
    offer_square(v->readings, o, grid_column(v->grid, v->first, labels));
}
