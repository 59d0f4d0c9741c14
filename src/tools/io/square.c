/* The layout that is the whole matrix. */
#include "base/util.h"
#include "io/offers.h"

#include <inttypes.h>
#include <stdlib.h>

/* Whether zeros are left blank: cells are parted by more than blanks, and some are empty. */
static bool has_blank_zeros(const struct view *v, int64_t n)
{
    const struct grid *g = &v->table->grid;
    int64_t width = 0;
    bool blank = false;
    for (int64_t i = v->first; !g->values && i < g->count; i++) {
        const struct grid_row row = grid_row(g, i);
        const int64_t end = grid_tabs(g, i, row.count - 1) + 1;
        if (g->separator == SEPARATOR_BLANK && !row.tabbed && row.count > 1)
            return false;
        width = ts_max(width, end + (row.trailing && end < n + v->lead));
        blank = blank || row.trailing || end > row.count || !*grid_text(g, i, v->lead);
    }
    return blank && n > 2 && width == n + v->lead;
}

/* Whether the first row is an empty cell and then an index, as above a column of labels. */
static bool starts_with_labels(const struct view *v, int64_t n)
{
    const struct grid *g = &v->table->grid;
    const int64_t skipped = grid_row(g, v->first).count - (n - 1);
    const struct vector rest = {g, v->first, skipped, n - 1, true};
    return (skipped == 0 ? grid_tabs(g, v->first, 0) == 1
                         : skipped == 1 && !*grid_text(g, v->first, 0)) &&
           vector_counts_up(rest) == n - 1;
}

static bool take_row(struct reading *r, int64_t i, bool blanks)
{
    const struct view *v = r->view;
    const struct grid *g = &v->table->grid;
    const struct grid_row row = grid_row(g, v->first + i);
    const struct vector cells = {g, v->first + i, 0, row.count, true};
    const int64_t n = band_column_count(&r->band);
    const int64_t count =
        (blanks ? grid_tabs(g, cells.row, row.count - 1) + 1 : row.count) - v->lead;
    if (count != n && !(blanks && (row.trailing || !grid_row(g, v->first).trailing)))
        return REJECT_AT(
            &r->source, row.line, "%" PRId64 " entries, but a %smatrix of %" PRId64 " %s", count,
            r->band.excess ? "" : "square ", n,
            r->band.excess ? "columns has as many in each row" : "rows has as many in each");
    for (int64_t k = v->lead; k < row.count; k++) {
        const int64_t j = (blanks ? grid_tabs(g, cells.row, k) : k) - v->lead;
        double complex value = 0;
        if (blanks && (!*vector_text(cells, k) || j < 0))
            continue;
        if (!reading_cell(r, cells, k, "entry", j + 1, &value) || !band_add(&r->band, i, j, value))
            return false;
    }
    return true;
}

/* A bidiagonal matrix with one more row or column. Up to three of them are also an index, d and e,
 * and need the flag. A damaged square that has lost a row to the title must not pass for one. */
static bool offer_rectangle(const struct view *v)
{
    const int64_t rows = length_of(v, 0);
    const int64_t columns = v->count - v->lead;
    if (!v->layout->bidiagonal || llabs(rows - columns) != 1 ||
        ts_min(rows, columns) <= (v->layout->arrangement ? 0 : 3) || v->lead != v->labels ||
        v->table->suspect_fields == v->count || v->order >= 0)
        return false;
    struct offer o = v->offer;
    o.stated = v->layout->arrangement;
    o.last_resort = true;
    append_text(o.flags, FLAGS_SIZE, "--square");
    append_text(o.what, WHAT_SIZE, "a whole matrix of %" PRId64 " by %" PRId64, rows, columns);
    struct reading r;
    bool done = reading_start_rectangle(&r, v, o, rows, columns);
    for (int64_t i = 0; done && i < rows; i++)
        done = take_row(&r, i, false);
    reading_propose(&r, done);
    return true;
}

void offer_square(const struct view *v)
{
    const struct table *t = v->table;
    const int64_t n = length_of(v, 0);
    const bool flagged = v->layout->arrangement;
    if (offer_rectangle(v) && flagged)
        return;
    bool full = v->count - v->lead == n;
    for (int64_t i = v->first; full && i < t->grid.count; i++)
        full = grid_row(&t->grid, i).count == v->count &&
               (t->grid.values || *grid_text(&t->grid, i, v->lead));
    const bool blanks = !full && has_blank_zeros(v, n);
    /* A first row with a bad number passes for a title. */
    if (v->count == n + 1 && v->lead == 0 && v->count > 3 && t->suspect_fields == v->count)
        choice_fail(v->choice, t->suspect_line,
                    "if this is the first row of a square matrix, it has a bad number");
    if (!blanks && (flagged ? v->count - v->lead != n && v->lead != v->labels
                            : v->count - v->lead != n || n < 2 + v->header->named))
        return;
    struct offer o = v->offer;
    o.stated = flagged || (t->grid.values && !v->lead);
    /* A few rows of another layout may be symmetric by chance. */
    if (!flagged && o.rank == NO_NUMBER &&
        (blanks ||
         (choice_has_answer(v->choice) && (n == 2 ? v->order >= 0 || v->first > t->first
                                                  : n == 3 && !v->lead && starts_as_index(v)))))
        o.rank = EXCUSED;
    o.doubtful |= !flagged && n == 2 && v->lead && !v->labels;
    o.last_resort |= blanks && !flagged && !v->lead && starts_with_labels(v, n);
    append_text(o.flags, FLAGS_SIZE, "--square");
    append_text(o.what, WHAT_SIZE, "a square matrix%s%s",
                v->lead ? " after a column of labels" : "", blanks ? " with blanks for zeros" : "");
    struct reading r;
    bool done = reading_start(&r, v, o, n);
    r.band.symmetric = n == 2 && !flagged; /* it has no zeros to show that it is tridiagonal */
    for (int64_t i = 0; done && i < n; i++)
        done = take_row(&r, i, blanks);
    reading_propose(&r, done);
}
