#include "io/shape.h"

#include "base/util.h"
#include "io/named.h"
#include "io/unnamed.h"

#include <inttypes.h>
#include <string.h>

static void offer_all(struct readings *r, const struct table *t, int64_t first, struct offer shared)
{
    const struct grid *g = &t->grid;
    const struct header *h = &t->header;
    struct view v = {.readings = r,
                     .table = t,
                     .grid = g,
                     .layout = r->source->layout,
                     .first = first,
                     .rows = g->count - first,
                     .width = grid_row(g, first).count,
                     .labels = t->labelled,
                     .offer = shared};
    if (grid_row(g, first).trailing)
        v.width = ts_max(v.width, ts_min(v.width + 1, grid_row(g, first + 1).count));
    /* After the order 1, the row "1 d" has an index and no e. */
    v.width += shared.order == 1 && !*shared.flags && v.width == 2 &&
               strcmp(grid_text(g, first, 0), "1") == 0;
    v.labels = v.labels ||
               (h->indexed && h->count == v.width && v.width > 2 && *grid_text(g, first, 0)) ||
               (h->numbered && h->count + 1 == v.width && starts_as_index(&v));
    if (v.layout->arrangement == AS_SQUARE)
        offer_as_square(&v);
    else if (v.layout->arrangement)
        offer_picked(&v);
    else if (!offer_by_names(&v))
        offer_unnamed(&v);
    readings_fail(r, 0,
                  "%" PRId64 " by %" PRId64
                  " numbers fit no usual layout; state it with --columns D,E, "
                  "--rows D,E or --square, or give e in a file of its own with --off-diagonal",
                  v.rows, v.width);
}

static struct offer skipping(const struct table *t, int64_t row, int64_t order, bool doubtful)
{
    struct offer o = {.order = order, .doubtful = doubtful};
    const int64_t lines = grid_row(&t->grid, row).line - 1;
    /* The flag must leave the header in sight. */
    const bool header_before = row == t->first && t->header.line;
    append_text(o.flags, FLAGS_SIZE, "--skip %" PRId64 " ", header_before ? 0 : lines);
    append_text(o.what, WHAT_SIZE, "line %" PRId64 " and on: ", lines + 1);
    return o;
}

/* pandas labels columns 0, 1 and so on. The row is data if it is written unlike its output: among
 * blanks with more whole numbers below, or in a zero diagonal beside fractions. */
static bool may_be_labels(const struct table *t)
{
    const struct grid *g = &t->grid;
    if (t->header.named || t->header.numbered || t->order_row >= 0 || g->count - t->first < 2 ||
        grid_row(g, t->first).count < 2 || !table_row_counts(t, t->first))
        return false;
    bool whole = false;
    bool zeros = true;
    bool fractions = false;
    for (int64_t i = t->first + 1; i < g->count; i++) {
        whole = whole || !strpbrk(grid_text(g, i, 0), ".,");
        zeros = zeros && strcmp(grid_text(g, i, 0), "0") == 0;
        fractions = fractions || strpbrk(grid_text(g, i, 1), ".,");
    }
    const bool blanks = g->separator == SEPARATOR_BLANK && !grid_row(g, t->first).tabbed;
    return !(blanks && whole) && !(zeros && fractions);
}

/* The numbers may start at another row than the first that looks so. */
static void offer_starts(struct readings *r, const struct table *t)
{
    const struct grid *g = &t->grid;
    const int64_t order = t->order_row < 0 ? -1 : t->order;
    const bool open = !r->source->layout->skips;
    if (open && may_be_labels(t)) {
        offer_all(r, t, t->first, skipping(t, t->first, -1, false));
        if (grid_row(g, t->first + 1).count > 1)
            offer_all(r, t, t->first + 1, skipping(t, t->first + 1, -1, false));
        return;
    }
    /* "2," may be the order, or a row whose e would come before it. */
    const bool row_like = open && order >= 0 && t->order_row + 1 == t->first &&
                          grid_row(g, t->order_row).trailing && grid_row(g, t->first).count == 2 &&
                          !vector_pads(grid_column(g, t->first, 1), g->count - t->first - 1);
    offer_all(r, t, t->first,
              row_like ? skipping(t, t->first, order, false) : (struct offer){.order = order});
    if (row_like)
        offer_all(r, t, t->order_row, (struct offer){.order = -1, .doubtful = true});
    /* Other single numbers may follow the order, such as the norm of a Lanczos run's start. */
    int64_t row = t->first;
    while (grid_row(g, row).count == 1)
        row++;
    if (r->count == 0 && order >= 0 && row > t->first && row < g->count)
        offer_all(r, t, row, skipping(t, row, order, true));
}

bool read_table(const struct table *t, struct matrix *matrix)
{
    const struct source *source = t->grid.source;
    if (t->first < 0 && t->order_row >= 0)
        return t->order == 0
                   ? matrix_create(matrix, table_shape(source->layout, 0), source->fault)
                   : REJECT(source, "truncated: the order is %" PRId64 ", but there are no rows",
                            t->order);
    if (t->first < 0)
        return REJECT_AT(
            source, 0, "%s",
            t->grid.count == 0
                ? "there is no matrix in it"
                : "there are no rows of numbers; among other columns, --columns D,E picks d and e");
    struct readings r = {.source = source};
    offer_starts(&r, t);
    return readings_decide(&r, matrix);
}

/* As pandas labels a column, or as its length comes before it. */
static bool may_be_headed(struct vector v)
{
    return !v.across && v.column == 0 && v.row == 0 && !v.grid->values &&
           !strchr(vector_text(v, 0), '.') &&
           (vector_value(v, 0) == 0 || vector_value(v, 0) == (double)v.count - 1);
}

bool read_two_tables(const struct table *d, const struct table *e, struct matrix *matrix)
{
    struct readings r = {.source = d->grid.source};
    struct vector v[2];
    if (!table_vector(d, &v[0]) || !table_vector(e, &v[1]))
        return false;
    if (v[0].count == 0)
        return REJECT_AT(r.source, 0, "there are no numbers in it");
    struct offer o = {.what = "the two files", .stated = true, .order = -1};
    if (!r.source->layout->skips && may_be_headed(v[0]) && may_be_headed(v[1])) {
        const struct offer headed = {
            .flags = "--skip 1", .what = "their first lines as headers", .order = -1};
        offer_pair(&r, headed, grid_column(&d->grid, 1, 0), grid_column(&e->grid, 1, 0));
        append_text(o.flags, FLAGS_SIZE, "--skip 0");
    }
    offer_pair(&r, o, v[0], v[1]);
    return readings_decide(&r, matrix);
}
