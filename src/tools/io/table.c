/* Tables of "d e" or "i d e", with an optional title and header. A line before them that holds the
 * order alone makes an STCollection .dat file. */
#include "io/formats.h"
#include "io/header.h"
#include "io/number.h"
#include "io/row.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct table {
    struct source *source;
    struct dialect dialect;
    struct tridiagonal *matrix;
    int64_t room;
    int64_t declared; /* the order on a line of its own, or -1 */
    struct preamble preamble;
    struct columns columns; /* their count is 0 before the first row */
    int64_t first_index, first_empty_cells;
    int64_t first_line, last_line;
    int64_t short_line; /* of a row with no e */
    bool labels_first;  /* the first row is "0 1", which pandas writes as a header */
    int64_t plain_rows; /* rows whose d has no decimal mark */
    struct widths widths;
};

static bool append(struct table *t, double d, double e)
{
    struct tridiagonal *m = t->matrix;
    if (!order_fits(m->n + 1, t->source->memory, t->source->fault))
        return false;
    if (m->n == t->room) {
        struct tridiagonal grown;
        t->room = 2 * t->room + 256;
        if (!tridiagonal_create(&grown, t->room, t->source->fault))
            return false;
        grown.n = m->n;
        memcpy(grown.d, m->d, (size_t)m->n * sizeof d);
        memcpy(grown.e, m->e, (size_t)m->n * sizeof e);
        tridiagonal_free(m);
        *m = grown;
    }
    m->d[m->n] = d;
    m->e[m->n++] = e;
    t->last_line = t->source->line_number;
    return true;
}

static bool start_data(struct table *t, const struct row *row)
{
    const struct source *source = t->source;
    /* After the order 1, the row "1 d" has an index and no e. */
    const bool lone = t->declared == 1 && row->count == 2 && strcmp(row->fields[0], "1") == 0;
    if (!choose_columns(&t->preamble, source, lone ? 3 : row->count, t->declared >= 0, &t->columns))
        return false;
    t->dialect.separator = row->separator;
    t->first_line = source->line_number;
    t->first_empty_cells = row->empty_cells;
    t->labels_first = !t->columns.named && t->declared < 0 && row->count == 2 &&
                      strcmp(row->fields[0], "0") == 0 && strcmp(row->fields[1], "1") == 0;
    const char *index = t->columns.index >= 0 && t->columns.index < row->count
                            ? row->fields[t->columns.index]
                            : "0";
    if (!parse_count(index, &t->first_index) || t->first_index > 1)
        return REJECT(source, "the column i of \"i d e\" starts at \"%.40s\", not 0 or 1", index);
    return true;
}

static bool marks_no_number(const char *text)
{
    struct number number;
    if (parse_number(text, &number))
        return isnan(number.value);
    return !*text || (looks_numeric(text) && !strpbrk(text, "0123456789"));
}

static bool read_row(struct table *t, const struct row *row)
{
    const struct source *source = t->source;
    const int64_t i = t->matrix->n + 1;
    int64_t index = 0;
    if (t->short_line)
        return REJECT_AT(source, t->short_line,
                         "e %" PRId64 " is missing or NaN, which only the last may be; a table has "
                         "the columns \"d e\" or \"i d e\"",
                         i - 1);
    if (i - 1 == t->declared)
        return REJECT(source, "more rows than the order, %" PRId64, t->declared);
    const struct columns *c = &t->columns;
    const bool short_row = row->count <= c->e;
    if (row->count > c->count || row->count <= c->d || row->count <= c->index ||
        (row->count < c->count && row->empty_cells > t->first_empty_cells))
        return REJECT(source, "%" PRId64 " fields, but the table has %" PRId64 " columns",
                      row->count, c->count);
    if (c->index >= 0 &&
        (!parse_count(row->fields[c->index], &index) || index != t->first_index + i - 1))
        return REJECT(source, "the index is \"%.40s\", not %" PRId64, row->fields[c->index],
                      t->first_index + i - 1);
    const char *d_text = row->fields[c->d];
    const char *e_text = short_row ? "" : row->fields[c->e];
    double d = 0;
    double e = 0;
    t->short_line = marks_no_number(e_text) ? source->line_number : 0;
    t->plain_rows += !strpbrk(d_text, ".,");
    return read_entry(&t->dialect, d_text, "d", i, &d) &&
           check_width(source, &t->widths, d_text, c->d == row->count - 1) &&
           (t->short_line || read_entry(&t->dialect, e_text, "e", i, &e)) && append(t, d, e);
}

/* Without the order in front, a few tables can be read in two ways. */
static bool check_reading(const struct table *t)
{
    const struct source *source = t->source;
    const struct tridiagonal *m = t->matrix;
    const double unused = m->e[m->n - 1];
    if (m->n > 1 && m->e[0] == 0 && unused != 0)
        return REJECT_AT(source, t->last_line,
                         "ambiguous: the first e is 0 and the last is not; e i joins rows i and "
                         "i + 1, so make the last 0 or leave it out");
    if (t->columns.named)
        return true;
    if (m->n == 2 && t->columns.count == 2 && m->e[0] == m->d[1] && unused != 0 &&
        unused != m->d[1])
        return REJECT_AT(source, t->last_line,
                         "ambiguous: a square matrix, or the columns d and e; for columns, make "
                         "the last e 0 or leave it out");
    if (m->n == 1 && t->columns.count == 2 && unused != 0 &&
        t->dialect.separator == SEPARATOR_COMMA && !t->dialect.mark)
        return REJECT_AT(source, t->last_line,
                         "ambiguous: one number with a decimal comma, or d and e");
    if (t->labels_first && m->n > 2 && t->plain_rows == 1)
        return REJECT_AT(source, t->first_line,
                         "ambiguous: column labels, or a row; label the columns d and e, or "
                         "write the row as 0.0 and 1.0");
    return true;
}

static bool finish(const struct table *t)
{
    const struct source *source = t->source;
    struct tridiagonal *m = t->matrix;
    if (m->n < t->declared)
        return REJECT(source, "truncated: the order is %" PRId64 ", but there are %" PRId64 " rows",
                      t->declared, m->n);
    if (m->n == 0)
        return t->declared == 0 ||
               REJECT(
                   source,
                   "there are no rows of numbers; other columns need a header that names d and e");
    if (!dialect_is_certain(&t->dialect) || (t->declared < 0 && !check_reading(t)))
        return false;
    m->e[m->n - 1] = 0;
    return true;
}

static bool is_order(const struct table *t, const struct row *row, int64_t *order)
{
    return t->declared < 0 && !t->preamble.header.named && row->count == 1 &&
           parse_count(row->fields[0], order);
}

bool read_table(struct source *source, struct tridiagonal *matrix)
{
    struct table t = {.source = source, .dialect = {source}, .matrix = matrix, .declared = -1};
    if (!tridiagonal_create(matrix, 0, source->fault))
        return false;
    for (struct row row; next_row(&t.dialect, &row);) {
        if (!t.columns.count && is_order(&t, &row, &t.declared)) {
            if (!order_fits(t.declared, source->memory, source->fault))
                return false;
        } else if (t.columns.count || !skip_title(&t.preamble, &row, source->line_number)) {
            if ((!t.columns.count && !start_data(&t, &row)) || !read_row(&t, &row))
                return false;
        }
    }
    return finish(&t);
}
