#include "io/shape.h"

#include "base/util.h"
#include "io/diagonals.h"
#include "io/layouts.h"
#include "io/number.h"

#include <inttypes.h>

bool empty_matrix(const struct source *source, struct matrix *matrix)
{
    const struct layout *layout = source->layout;
    const enum structure structure = layout->bidiagonal ? BIDIAGONAL : TRIDIAGONAL;
    return matrix_create(matrix, (struct matrix){.structure = structure, .lower = layout->lower},
                         source->fault);
}

/* The view by rows, whose labels are its header. */
static struct view by_rows(struct view v, struct header *h)
{
    const struct grid *g = &v.table->grid;
    const char *label = grid_text(g, v.first, 0);
    const char *names[MOST_NAMES];
    v.across = true;
    v.shift = 0;
    v.count = g->count - v.first;
    v.labels |= v.layout->arrangement == IN_ROWS && *label && !looks_numeric(label);
    const int64_t named = v.count <= MOST_NAMES && v.labels ? v.count : 0;
    for (int64_t k = 0; k < named; k++)
        names[k] = grid_text(g, v.first + k, 0);
    *h = header_of(names, named, v.layout);
    h->named = h->named &&
               (v.layout->arrangement || h->others <= h->lettered || v.count < length_of(&v, h->d));
    v.header = h;
    return v;
}

/* Any two rows would pass for d and e, so they do not rescue a damaged table of "i d e". Nor do
 * they rival the columns of a square array. */
static bool may_be_rows(const struct view *columns, const struct view *rows, int64_t width)
{
    const struct table *t = rows->table;
    return rows->count > 1 && ts_max(length_of(rows, 0), length_of(rows, 1)) > 2 &&
           t->suspect_numbers < width && t->suspect_fields != width &&
           (choice_has_answer(rows->choice)
                ? !(t->grid.values && rows->count == width)
                : !(rows->count == 2 && width == 3 && starts_as_index(columns)));
}

/* The numbers from row v.first on, by columns and by rows. */
static void offer_table(struct view v)
{
    const struct grid *g = &v.table->grid;
    const struct header *h = v.header;
    int64_t width = grid_row(g, v.first).count;
    if (grid_row(g, v.first).trailing)
        width = ts_max(width, ts_min(width + MOST_PICKS, grid_row(g, v.first + 1).count));
    /* After the order 1, the row "1 d" has an index and no e. */
    width +=
        v.order == 1 && !*v.offer.flags && width == 2 && strcmp(grid_text(g, v.first, 0), "1") == 0;
    v.labels = v.labels || v.table->labelled ||
               (h->indexed && *header_name(h, 1) && h->count == width && width > 2 &&
                *grid_text(g, v.first, 0)) ||
               (h->numbered && h->count + 1 == width && starts_as_index(&v));
    const bool named = h->named || names_triplets(h);
    /* R gives the labels of its rows no name. */
    v.shift = named && width == h->count + 1 &&
              ((h->named && h->count == 2) || (h->count > 2 && starts_as_index(&v))) &&
              looks_numeric(grid_text(g, v.first, ts_max(ts_max(h->d, h->e), h->column) + 1));
    v.count = h->named || (named && h->count + v.shift >= width) ||
                      (h->indexed && h->numbered && v.labels)
                  ? h->count + v.shift
                  : ts_max(width, 2);
    if (*v.layout->picks[0])
        v.count = ts_max(v.count, width);
    struct header labels;
    struct view rows = by_rows(v, &labels);
    const bool stated = v.layout->arrangement || (labels.named && !h->named);
    if (v.layout->arrangement || !stated)
        offer_layouts(v);
    /* A name over each entry makes them columns. */
    rows.offer.doubtful |= !stated && h->count == width && !h->numbered &&
                           (width == 3 || h->separator > SEPARATOR_BLANK);
    if (stated || (!h->named && may_be_rows(&v, &rows, width)))
        offer_layouts(rows);
}

/* With the flag that makes the numbers start at this row. It must leave the header in sight. */
static struct view starting(struct view v, int64_t row)
{
    const struct table *t = v.table;
    const int64_t lines = t->grid.values ? row : grid_row(&t->grid, row).line - 1;
    const bool header_before = row == t->first && t->header.line && t->header.named;
    v.first = row;
    append_text(v.offer.flags, FLAGS_SIZE, "--skip %" PRId64 " ", header_before ? 0 : lines);
    append_text(v.offer.what, WHAT_SIZE, "line %" PRId64 " and on: ", lines + 1);
    return v;
}

/* pandas labels columns 0, 1 and so on. The row is data if it is written unlike its output: among
 * blanks with more whole numbers below, or in a zero diagonal beside fractions. */
static bool may_be_labels(const struct table *t)
{
    const struct grid *g = &t->grid;
    if (t->header.named || names_triplets(&t->header) || t->header.numbered || t->order >= 0 ||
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

/* Whether the first row lacks only its corner, and repeats the labels of the full rows below. */
static bool repeats_labels(const struct table *t)
{
    const struct grid *g = &t->grid;
    const int64_t n = g->count - t->first - 1;
    const int64_t corner = grid_row(g, t->first).count - n;
    bool repeats =
        n > 1 && !g->values && (corner == 0 || (corner == 1 && !*grid_text(g, t->first, 0)));
    for (int64_t i = 0; repeats && i < n; i++) {
        const int64_t row = t->first + 1 + i;
        repeats = grid_row(g, row).count == n + 1 && *grid_text(g, row, i + 1) &&
                  strcmp(grid_text(g, row, 0), grid_text(g, t->first, corner + i)) == 0;
    }
    return repeats;
}

/* A short row may be sizes, if a whole number in it counts the rows below and stands out from them.
 */
static bool may_be_sizes(const struct table *t)
{
    const struct grid *g = &t->grid;
    const int64_t count = grid_row(g, t->first).count;
    const int64_t below = g->count - t->first - 1;
    const char *text = grid_text(g, t->first, 0);
    int64_t size = 0;
    if (t->header.named || (names_triplets(&t->header) && t->header.separator) || below < 2 ||
        count > 3 || strpbrk(text, ".,eE") || !parse_count(text, &size))
        return false;
    const bool twice = count == 3 && strcmp(text, grid_text(g, t->first, 1)) == 0;
    if (count != grid_row(g, t->first + 1).count ||
        (twice && vector_value(grid_column(g, t->first, 2), 0) == (double)below))
        return true;
    /* The next d may be one less, and small ones may be anything. */
    bool stands_out = size == below;
    bool fractions = false;
    for (int64_t i = 0; size == below && i < below; i++) {
        if (i == 0 || size < 4)
            stands_out &=
                !(cabs(vector_value(grid_column(g, t->first + 1, 0), i)) + 1 >= (double)size);
        fractions |= strpbrk(grid_text(g, t->first + 1 + i, 0), ".,") ||
                     (strpbrk(grid_text(g, t->first + 1 + i, count - 1), ".,") &&
                      !strpbrk(grid_text(g, t->first, count - 1), ".,"));
    }
    return stands_out || fractions;
}

/* The numbers may start at another row than the first that looks so. */
static void offer_starts(struct view v)
{
    const struct table *t = v.table;
    const struct grid *g = &t->grid;
    const bool open = !v.layout->skips;
    if (open && repeats_labels(t)) {
        v.first++;
        v.labels = true;
        offer_table(v);
        return;
    }
    int64_t later = t->first;
    while (grid_row(g, later).count == 1 && !g->values)
        later++;
    later += later == t->first && (may_be_labels(t) || may_be_sizes(t));
    const bool has_later = open && later > t->first && grid_row(g, later).count > 1;
    /* "2," may be the order, or a row whose other cells are blank. */
    const bool has_earlier = open && t->order_row >= 0 && t->order_row + 1 == t->first &&
                             grid_row(g, t->order_row).trailing;
    /* In "8 0.1" the second number may be a step, which no reading explains. */
    struct view from_first = v;
    from_first.offer.rank =
        has_later && !parse_count(grid_text(g, t->first, 1), &(int64_t){0}) && may_be_sizes(t)
            ? EXCUSED
            : NO_NUMBER;
    offer_table(has_later || has_earlier || (open && t->scale_line) ? starting(from_first, t->first)
                                                                    : v);
    if (has_later)
        offer_table(starting(v, later));
    v.first = t->order_row;
    v.order = -1;
    v.offer.rank = EXCUSED;
    v.offer.doubtful = !v.layout->arrangement;
    if (has_earlier)
        offer_table(v);
}

static bool is_one_column(const struct grid *g, int64_t first)
{
    for (int64_t row = first; row < g->count; row++)
        if (grid_row(g, row).count != 1)
            return false;
    return true;
}

static bool read_diagonal(struct vector d, struct matrix *matrix)
{
    struct choice choice = {.source = d.grid->source};
    const struct layout *layout = choice.source->layout;
    const struct header none = header_of(NULL, 0, layout);
    const struct view v = {&choice, layout, .arrays = &d, .header = &none, .count = 1, .order = -1};
    struct diagonals x = pair_at(0, 0);
    x.count = x.step = 1;
    x.told = true;
    offer_diagonals(&v, (struct offer){.what = "a diagonal matrix"}, x);
    return choice_decide(&choice, matrix);
}

bool read_table(const struct table *t, struct matrix *matrix)
{
    const struct source *source = t->grid.source;
    const int64_t top = t->order_row >= 0 ? t->order_row : t->first;
    if (source->layout->may_be_diagonal && top >= 0 && t->order != 0 &&
        is_one_column(&t->grid, top))
        return read_diagonal(grid_column(&t->grid, top, 0), matrix);
    if (t->first < 0 && t->order_row >= 0)
        return t->order == 0
                   ? empty_matrix(source, matrix)
                   : REJECT(source, "truncated: the order is %" PRId64 ", but there are no rows",
                            t->order);
    if (t->first < 0)
        return REJECT_AT(
            source, 0, "%s",
            t->grid.count == 0
                ? "there is no matrix in it"
                : "there are no rows of numbers; among other columns, --columns D,E picks d and e");
    struct choice choice = {.source = source};
    offer_starts((struct view){&choice, source->layout, t, .header = &t->header, .first = t->first,
                               .order = t->order});
    const int64_t width = grid_row(&t->grid, t->first).count;
    if (choice.count == 0 && width == 1 && grid_row(&t->grid, t->first + 1).count == 1)
        append_text(choice.failure.message, FAULT_SIZE,
                    "; if this is d alone, add --off-diagonal FILE");
    if (choice.count == 0 || (choice.list->offer.rank == GUESSED && !t->header.named))
        choice_fail(&choice, 0,
                    "%" PRId64 " by %" PRId64
                    " numbers fit no usual layout; state it with --columns, "
                    "--rows, --band, --triplets or --square, or give e in a file of its own with "
                    "--off-diagonal",
                    t->grid.count - t->first, width);
    return choice_decide(&choice, matrix);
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
    struct choice choice = {.source = d->grid.source};
    const struct layout *layout = choice.source->layout;
    const struct header none = header_of(NULL, 0, layout);
    struct vector arrays[2];
    if (!table_vector(d, &arrays[0]) || !table_vector(e, &arrays[1]))
        return false;
    if (arrays[0].count == 0)
        return REJECT_AT(choice.source, 0, "there are no numbers in it");
    struct view v = {&choice, layout, .arrays = arrays, .header = &none, .count = 2, .order = -1};
    struct offer o = {.what = "the two files", .stated = true, .spares = true};
    struct diagonals x = pair_at(0, 1);
    x.told = true;
    const bool headed = !layout->skips && may_be_headed(arrays[0]) && may_be_headed(arrays[1]);
    append_text(o.flags, FLAGS_SIZE, "%s", headed ? "--skip 0" : "");
    offer_joinings(&v, o, x);
    arrays[0] = grid_column(&d->grid, 1, 0);
    arrays[1] = grid_column(&e->grid, 1, 0);
    if (headed)
        offer_joinings(
            &v, (struct offer){"--skip 1", "their first lines as headers", .spares = true}, x);
    return choice_decide(&choice, matrix);
}
