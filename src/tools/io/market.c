#include "io/market.h"

#include "io/band.h"
#include "io/number.h"
#include "io/row.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

struct market {
    struct source *source;
    struct dialect dialect;
    struct band band;
    bool coordinate;
    int64_t parts; /* numbers in a value: none in a pattern, whose entries are 1 */
    int64_t rows, columns, entries;
    int64_t i, j; /* of an array's next entry */
    struct widths widths;
};

static bool is(const char *word, const char *expected)
{
    return strcasecmp(word, expected) == 0;
}

static bool read_banner(struct market *m)
{
    enum { MAGIC, OBJECT, FORMAT, FIELD, SYMMETRY, WORDS };
    static const char *const reals[] = {"real",     "double", "integer", "unsigned-integer",
                                        "unsigned", NULL};
    const char *words[WORDS];
    char *rest = NULL;
    for (int i = 0; i < WORDS; i++)
        if (!(words[i] = strtok_r(i ? NULL : m->source->line, " \t,;\"%", &rest)))
            return REJECT(m->source, "the banner should be like \"%%%%MatrixMarket matrix "
                                     "coordinate real symmetric\"");
    m->coordinate = is(words[FORMAT], "coordinate");
    m->parts = is(words[FIELD], "complex") ? 2 : !(is(words[FIELD], "pattern") && m->coordinate);
    m->band.mirror = is(words[SYMMETRY], "symmetric")   ? MIRRORED
                     : is(words[SYMMETRY], "hermitian") ? CONJUGATED
                     : is(words[SYMMETRY], "skew-symmetric") && m->parts == 2 && m->coordinate
                         ? NEGATED
                         : NOT_MIRRORED;
    if (!is(words[OBJECT], "matrix") || !(m->coordinate || is(words[FORMAT], "array")))
        return REJECT(m->source, "\"%.20s %.20s\" is neither a coordinate nor an array matrix",
                      words[OBJECT], words[FORMAT]);
    if (m->parts == 1 && !among(words[FIELD], reals))
        return REJECT(m->source, "the entries are \"%.20s\", not real, integer or complex",
                      words[FIELD]);
    if (!m->band.mirror && !is(words[SYMMETRY], "general"))
        return REJECT(m->source, "the matrix is \"%.20s\", not symmetric, Hermitian or general",
                      words[SYMMETRY]);
    return true;
}

static bool read_size(struct market *m)
{
    struct row row;
    if (!next_row(&m->dialect, &row))
        return REJECT(m->source, "truncated: there is no line with the size");
    if (row.count != 2 + m->coordinate || !parse_count(row.fields[0], &m->rows) ||
        !parse_count(row.fields[1], &m->columns) ||
        (m->coordinate && !parse_count(row.fields[2], &m->entries)))
        return REJECT(m->source, "the size should be \"rows columns%s\"",
                      m->coordinate ? " entries" : "");
    if (!band_start(&m->band, m->rows, m->columns))
        return false;
    if (!m->coordinate) {
        m->entries = m->band.mirror ? m->rows * (m->rows + 1) / 2 : m->rows * m->columns;
        m->dialect.separator = row.separator;
    }
    return true;
}

static bool read_index(const struct market *m, const char *text, int64_t most, int64_t *index)
{
    if (!parse_count(text, index) || *index < 1 || *index > most)
        return REJECT(m->source, "the index \"%.40s\" is not from 1 to %" PRId64, text, most);
    --*index;
    return true;
}

static bool read_row(struct market *m, const struct row *row, int64_t number)
{
    const int64_t parts = m->parts;
    const int64_t fields = parts + (m->coordinate ? 2 : 0);
    if (row->count != fields)
        return REJECT(m->source, "%" PRId64 " fields, but an entry has %" PRId64, row->count,
                      fields);
    m->dialect.separator = row->separator;
    double value[2] = {1, 0};
    if (m->coordinate && (!read_index(m, row->fields[0], m->rows, &m->i) ||
                          !read_index(m, row->fields[1], m->columns, &m->j)))
        return false;
    for (int64_t k = 0; k < parts; k++)
        if (!read_entry(&m->dialect, row->fields[fields - parts + k], "entry", number, &value[k]))
            return false;
    if (!check_width(m->source, &m->widths, row->fields[fields - 1], true) ||
        !band_add(&m->band, m->i, m->j, complex_of(value[0], value[1])))
        return false;
    if (++m->i == m->rows) {
        m->j++;
        m->i = m->band.mirror ? m->j : 0;
    }
    return true;
}

static bool read_entries(struct market *m)
{
    int64_t count = 0;
    for (struct row row; next_row(&m->dialect, &row);) {
        if (++count > m->entries)
            return REJECT(m->source, "more than the %" PRId64 " entries announced", m->entries);
        if (!read_row(m, &row, count))
            return false;
    }
    return count == m->entries ||
           REJECT(m->source, "truncated: %" PRId64 " of %" PRId64 " entries", count, m->entries);
}

bool read_market(struct source *source, struct matrix *matrix)
{
    struct market m = {
        .source = source, .dialect = {source}, .band = {.source = source, .matrix = matrix}};
    const bool done = read_banner(&m) && read_size(&m) && read_entries(&m) &&
                      dialect_is_certain(&m.dialect) && band_finish(&m.band);
    band_free(&m.band);
    return done;
}
