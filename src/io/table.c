/* Tables of "d e" or "i d e", with an optional title and header. A line before them that holds the
 * order alone makes an STCollection .dat file. */
#include "io/number.h"
#include "io/read.h"
#include "io/row.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct table {
    struct source *source;
    struct dialect dialect;
    struct tridiagonal *matrix;
    int64_t room;
    int64_t declared; /* the order on a line of its own, or -1 */
    int64_t columns, first_index, first_empty_cells;
    bool named, swapped;  /* a header names d and e, and puts e first */
    int64_t damaged_line; /* the latest title that may be a damaged row of damaged_columns */
    int64_t damaged_columns;
    int64_t first_line, last_line;
    int64_t short_line; /* of a row with no e */
    bool labels_first;  /* the first row is "0 1", which pandas writes as a header */
    int64_t plain_rows; /* rows whose d has no decimal mark */
    struct widths widths;
};

static bool names(const char *field, const char *const *starts)
{
    for (; *starts; starts++) {
        const size_t length = strlen(*starts);
        if (strncasecmp(field, *starts, length) == 0 &&
            (length > 1 || strchr("_([ ", field[1]) != NULL))
            return true;
    }
    return false;
}

static void read_header(struct table *t, const struct row *row)
{
    static const char *const diagonal[] = {"d", "a", "diag", "alpha", "main", NULL};
    static const char *const off[] = {"e", "b", "off", "sub", "super", "beta", NULL};
    if (row->count < 2 || row->count > 3)
        return;
    const char *const *last = row->fields + row->count - 2;
    t->swapped = names(last[0], off) && names(last[1], diagonal);
    t->named = t->swapped || (names(last[0], diagonal) && names(last[1], off));
}

static bool is_word(const char *text)
{
    size_t letters = 0;
    for (; *text; text++)
        letters += (*text | 0x20) >= 'a' && (*text | 0x20) <= 'z';
    return letters >= 4;
}

/* Whether a row before the data is a title or a header. One that mixes words with numbers may be a
 * damaged row, which matters if the data has as many columns. */
static bool skip_title(struct table *t, const struct row *row)
{
    const int64_t count = row->count < MAX_FIELDS ? row->count : MAX_FIELDS;
    int64_t numeric = 0;
    bool harmless = true;
    for (int64_t i = 0; i < count; i++) {
        int64_t whole = 0;
        const char *field = row->fields[i];
        numeric += looks_numeric(field) || (!*field && i > 0);
        harmless = harmless && (looks_numeric(field) ? i > 0 && parse_count(field, &whole)
                                                     : is_word(field) || row->count == 3);
    }
    const bool unnamed_index = !*row->fields[0] && row->count == 3 &&
                               strcmp(row->fields[1], "0") == 0 && strcmp(row->fields[2], "1") == 0;
    if (numeric == count && !unnamed_index)
        return false;
    if (numeric > 0 && !harmless) {
        t->damaged_line = t->source->line_number;
        t->damaged_columns = row->count;
    }
    read_header(t, row);
    return true;
}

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
    if (row->count > 3)
        return REJECT(source,
                      "%" PRId64 " columns, but a table has \"d e\" or \"i d e\"; save a square "
                      "matrix as Matrix Market or .npy",
                      row->count);
    t->columns = row->count < 2 ? 2 : row->count;
    if (t->declared == 1 && row->count == 2 && strcmp(row->fields[0], "1") == 0)
        t->columns = 3; /* "i d", with no e */
    if (t->damaged_line && t->damaged_columns == t->columns && t->declared < 0)
        return REJECT_AT(source, t->damaged_line,
                         "ambiguous: a row with a bad number, or a title; start a title with #");
    t->dialect.separator = row->separator;
    t->first_line = source->line_number;
    t->first_empty_cells = row->empty_cells;
    t->labels_first = !t->named && t->declared < 0 && row->count == 2 &&
                      strcmp(row->fields[0], "0") == 0 && strcmp(row->fields[1], "1") == 0;
    if (t->columns == 3 && (!parse_count(row->fields[0], &t->first_index) || t->first_index > 1))
        return REJECT(source,
                      "three columns are \"i d e\", but the first starts at \"%.40s\", not 0 or 1",
                      row->fields[0]);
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
    const bool short_row = row->count == t->columns - 1;
    if ((row->count != t->columns && !short_row) ||
        (short_row && (row->empty_cells > t->first_empty_cells) != t->swapped))
        return REJECT(source, "%" PRId64 " fields, but line %" PRId64 " has %" PRId64, row->count,
                      t->first_line, t->columns);
    if (t->columns == 3 &&
        (!parse_count(row->fields[0], &index) || index != t->first_index + i - 1))
        return REJECT(source, "the index is \"%.40s\", not %" PRId64, row->fields[0],
                      t->first_index + i - 1);
    const char *const *fields = row->fields + t->columns - 2;
    const char *d_text = fields[t->swapped && !short_row];
    const char *e_text = short_row ? "" : fields[!t->swapped];
    double d = 0;
    double e = 0;
    t->short_line = marks_no_number(e_text) ? source->line_number : 0;
    t->plain_rows += !strpbrk(d_text, ".,");
    return read_entry(&t->dialect, d_text, "d", i, &d) &&
           check_width(source, &t->widths, d_text, short_row || t->swapped) &&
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
    if (t->named)
        return true;
    if (m->n == 2 && t->columns == 2 && m->e[0] == m->d[1] && unused != 0 && unused != m->d[1])
        return REJECT_AT(source, t->last_line,
                         "ambiguous: a square matrix, or the columns d and e; for columns, make "
                         "the last e 0 or leave it out");
    if (m->n == 1 && t->columns == 2 && unused != 0 && t->dialect.separator == SEPARATOR_COMMA &&
        !t->dialect.mark)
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
        return t->declared == 0 || REJECT(source, "there are no rows of numbers");
    if (!dialect_is_certain(&t->dialect) || (t->declared < 0 && !check_reading(t)))
        return false;
    m->e[m->n - 1] = 0;
    return true;
}

static bool is_order(const struct table *t, const struct row *row, int64_t *order)
{
    return t->declared < 0 && !t->named && row->count == 1 && parse_count(row->fields[0], order);
}

bool read_table(struct source *source, struct tridiagonal *matrix)
{
    struct table t = {.source = source, .dialect = {source}, .matrix = matrix, .declared = -1};
    if (!tridiagonal_create(matrix, 0, source->fault))
        return false;
    for (struct row row; next_row(&t.dialect, &row);) {
        if (!t.columns && is_order(&t, &row, &t.declared)) {
            if (!order_fits(t.declared, source->memory, source->fault))
                return false;
        } else if (t.columns || !skip_title(&t, &row)) {
            if ((!t.columns && !start_data(&t, &row)) || !read_row(&t, &row))
                return false;
        }
    }
    return finish(&t);
}
