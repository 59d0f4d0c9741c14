#include "io/reading.h"

#include "base/util.h"
#include "io/number.h"

#include <inttypes.h>
#include <stdarg.h>

struct vector vector_at(const struct view *v, int64_t k)
{
    return v->arrays   ? v->arrays[k]
           : v->across ? grid_across(&v->table->grid, v->first + k, v->labels)
                       : grid_column(&v->table->grid, v->first, k);
}

int64_t length_of(const struct view *v, int64_t k)
{
    return vector_at(v, k).count;
}

const char *name_at(const struct view *v, int64_t k)
{
    return header_name(v->header, k - v->shift);
}

int64_t shifted(const struct view *v, int64_t position)
{
    return position < 0 ? -1 : position + v->shift;
}

const char *vector_kind(const struct view *v)
{
    return v->arrays ? "array" : v->across ? "row" : "column";
}

/* Diagonal k is k entries short, or has as many of padding. Where e has none, no other need have.
 */
bool may_be_more(const struct view *v, int64_t k)
{
    const struct vector x = vector_at(v, k);
    const int64_t n = length_of(v, v->header->d + v->shift);
    const int64_t at_end = vector_padding(x, n, false);
    const int64_t padding = ts_max(at_end, vector_padding(x, n, true));
    const bool e_spares = !vector_pads(vector_at(v, v->header->e + v->shift), n - 1);
    if (padding == n || x.count > n)
        return false;
    const bool constant = n > 2 && x.count == n && vector_is_constant(x);
    return names_more(name_at(v, k)) ||
           (e_spares && constant && k == v->header->e + v->shift + 1) ||
           (names_next_letter(name_at(v, k)) && (at_end > 0 || e_spares || constant)) ||
           (x.count > 1 && padding > !vector_lacks(x, n - 1) && padding <= ts_max(n / 2, v->count));
}

bool starts_as_index(const struct view *v)
{
    const struct vector index = vector_at(v, 0);
    return vector_counts_up(index) >= ts_min(2, index.count);
}

bool index_holds(const struct view *v, int64_t k)
{
    const struct vector index = vector_at(v, k);
    const int64_t right = vector_counts_up(index);
    if (right == index.count || (!index.grid->values && !looks_numeric(vector_text(index, 0))))
        return true;
    const int64_t line = grid_row(index.grid, index.row + (v->across ? 0 : right)).line;
    const double start = creal(vector_value(index, 0));
    return right == 0 ? choice_fail(v->choice, line,
                                    "the index starts at %g, not 0 or 1; --%ss D,E picks d and e "
                                    "without one",
                                    start, vector_kind(v))
                      : choice_fail(v->choice, line, "the index is \"%.40s\", not %.0f",
                                    vector_text(index, right), start + (double)right);
}

static int64_t empty_cells(const struct grid *g, int64_t row)
{
    const int64_t last = grid_row(g, row).count - 1;
    return grid_tabs(g, row, last) - last;
}

bool columns_line_up(const struct view *v, int64_t needed, int64_t last)
{
    const struct table *t = v->table;
    if (v->arrays || v->across)
        return true;
    for (int64_t i = v->first; i < t->grid.count; i++) {
        const struct grid_row row = grid_row(&t->grid, i);
        const bool prose =
            last + 1 < v->count && !looks_numeric(grid_text(&t->grid, i, v->count - 1));
        if ((row.count > v->count && !prose) || row.count <= needed ||
            (row.count < v->count &&
             empty_cells(&t->grid, i) > ts_max(empty_cells(&t->grid, v->first), 0)))
            return choice_fail(v->choice, row.line,
                               "%" PRId64 " fields, but the table has %" PRId64 " columns",
                               row.count, v->count);
    }
    /* Where the file states its order, a row cannot go missing unseen. */
    return v->order >= 0 || t->header.named || v->layout->skips || !t->suspect_line ||
           (t->suspect_fields != v->count && t->suspect_numbers < v->count) ||
           choice_fail(v->choice, t->suspect_line,
                       "ambiguous: a row with a bad number, or a title, which --skip %" PRId64
                       " skips",
                       t->suspect_line);
}

static void prepare(struct reading *r, const struct view *v, struct offer offer)
{
    const struct grid *g = vector_at(v, v->lead).grid;
    *r = (struct reading){.view = v, .proposal.offer = offer, .source = *v->choice->source};
    r->is_rival = offer.rank != NO_NUMBER;
    r->source.fault = &r->fault;
    r->source.line_number = 0;
    r->dialect = (struct dialect){.source = &r->source, .separator = g->separator};
    r->band = (struct band){.source = &r->source,
                            .matrix = &r->proposal.matrix,
                            .mirror = IF_ONE_SIDED,
                            .epsilon = g->epsilon};
}

bool reading_start_rectangle(struct reading *r, const struct view *v, struct offer offer,
                             int64_t rows, int64_t columns)
{
    prepare(r, v, offer);
    return band_start(&r->band, rows, columns);
}

bool reading_start(struct reading *r, const struct view *v, struct offer offer, int64_t n)
{
    const struct grid *g = vector_at(v, v->lead).grid;
    prepare(r, v, offer);
    if (v->order < 0 || v->order == n)
        return band_start(&r->band, n, n);
    if (v->across)
        return REJECT(&r->source, "the order is %" PRId64 ", but d has %" PRId64 " entries",
                      v->order, n);
    return REJECT_AT(&r->source, grid_row(g, v->first + ts_min(n - 1, v->order)).line,
                     "%s: the order is %" PRId64 ", but there are %" PRId64 " rows",
                     n < v->order ? "truncated" : "more rows than the order", v->order, n);
}

bool reading_locate(struct reading *r, struct vector v, int64_t i)
{
    const struct grid_row row = grid_row(v.grid, v.row + (v.across ? 0 : i));
    r->source.name = v.grid->source->name;
    r->source.line_number = row.line;
    r->source.line_ended = row.ended;
    return v.column + (v.across ? i : 0) == row.count - 1;
}

bool reading_cell(struct reading *r, struct vector v, int64_t i, const char *name, int64_t number,
                  double complex *value)
{
    const bool last = reading_locate(r, v, i);
    const char *text = vector_text(v, i);
    if (v.grid->values) {
        *value = vector_value(v, i);
        return isfinite(cabs(*value)) || REJECT(&r->source, "%s %" PRId64 " is %s", name, number,
                                                isnan(cabs(*value)) ? "NaN" : "infinite");
    }
    char parts[2][PART_LENGTH];
    double x[2] = {0, 0};
    const bool is_complex = split_complex(text, parts);
    const bool done = read_entry(&r->dialect, is_complex ? parts[0] : text, name, number, &x[0]) &&
                      (!is_complex || read_entry(&r->dialect, parts[1], name, number, &x[1]));
    *value = complex_of(v.grid->scale * x[0], v.grid->scale * x[1]);
    return done && check_width(&r->source, &r->widths, text, last);
}

void reading_leave(struct reading *r, bool excused, const char *format, ...)
{
    char what[WHAT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    fault_note(&r->fault, "%s", what);
    r->proposal.offer.rank = excused && r->proposal.offer.rank != GUESSED ? EXCUSED : GUESSED;
}

static bool has_nonzero(struct vector x)
{
    for (int64_t i = 0; i < x.count; i++)
        if (cabs(vector_value(x, i)) > 0)
            return true;
    return false;
}

static void account_for_vectors(struct reading *r)
{
    const struct view *v = r->view;
    for (int64_t k = v->lead; r->taken && k < v->count; k++) {
        bool taken = false;
        for (int i = 0; i < r->taken_count; i++)
            taken = taken || r->taken[i] == k;
        if (taken || !has_nonzero(vector_at(v, k)))
            continue;
        const bool excused = v->layout->arrangement ||
                             (v->header->named ? !may_be_more(v, k) : r->proposal.offer.stated);
        if (*name_at(v, k))
            reading_leave(r, excused, "left out %s \"%s\"", vector_kind(v), name_at(v, k));
        else
            reading_leave(r, excused, "left out %s %" PRId64, vector_kind(v), k + 1);
    }
}

/* A row may give the order, and beside it other sizes of the matrix or of the table. */
static void account_for_sizes(struct reading *r, int64_t row)
{
    const struct view *v = r->view;
    const struct grid *g = &v->table->grid;
    const struct matrix *m = &r->proposal.matrix;
    bool has_order = false;
    bool sizes = true;
    for (int64_t k = 0; k < grid_row(g, row).count; k++) {
        int64_t x = -1;
        parse_count(grid_text(g, row, k), &x);
        sizes = sizes && (x == m->n || x == m->n - 1 || x == m->width || x == m->width + 1 ||
                          x == v->count || x == g->count - v->first);
        has_order = has_order || x == m->n;
    }
    r->proposal.offer.doubtful |= !sizes;
    if (!has_order || !sizes)
        reading_leave(r, has_order, "left out line %" PRId64, grid_row(g, row).line);
}

static void account_for_lines(struct reading *r)
{
    const struct view *v = r->view;
    const struct table *t = v->table;
    const struct grid *g = &t->grid;
    for (int64_t row = t->first; row < v->first; row++)
        if (!v->labels && !table_row_counts(t, row))
            account_for_sizes(r, row);
    if (t->scale_line && !v->layout->skips)
        reading_leave(r, false, "left out line %" PRId64 ", which may be a scale", t->scale_line);
    if (g->scale != 1)
        fault_note(&r->fault, "multiplied by %g", g->scale);
    if (g->scale != 1 && v->across && length_of(v, 0) != length_of(v, 1))
        source_fault(&r->source, 0, "the scale %g may be that of the first row alone", g->scale);
}

void reading_propose(struct reading *r, bool done)
{
    struct choice *c = r->view->choice;
    if (done && dialect_is_certain(&r->dialect) && band_finish(&r->band)) {
        account_for_vectors(r);
        if (r->view->table)
            account_for_lines(r);
    }
    band_free(&r->band);
    snprintf(r->proposal.dropped, WHAT_SIZE, "%.*s", WHAT_SIZE - 1, r->fault.note);
    if (done && r->fault.outcome == OUTCOME_OK) {
        choice_add(c, &r->proposal);
        return;
    }
    /* What is only tried as a rival neither explains a refusal nor causes one. */
    const struct offer *o = &r->proposal.offer;
    if (done && !o->stated && r->fault.outcome == OUTCOME_INPUT)
        append_text(r->fault.message, FAULT_SIZE, ", if read as %s", o->what);
    if (r->fault.outcome == OUTCOME_MEMORY ? !o->doubtful : !c->failure.outcome && !r->is_rival)
        c->failure = r->fault;
    matrix_free(&r->proposal.matrix);
}
