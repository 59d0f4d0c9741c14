#include "io/header.h"

#include "io/number.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

/* A longer name may go on, as "diag" does in "diagonal"; a letter may only take a suffix. */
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

static void read_header(struct preamble *p, const struct row *row, int64_t line)
{
    static const char *const index[] = {"i", "k", "n", "index", "idx", "row", NULL};
    static const char *const diagonal[] = {"d", "a", "diag", "alpha", "main", NULL};
    static const char *const off[] = {"e", "b", "off", "sub", "super", "beta", NULL};
    struct columns c = {row->count, -1, -1, -1, false};
    int64_t others = 0;
    for (int64_t i = 0; i < row->count; i++) {
        const char *field = row->fields[i];
        int64_t *place = !*field || names(field, index) ? &c.index
                         : names(field, diagonal)       ? &c.d
                         : names(field, off)            ? &c.e
                                                        : NULL;
        if (place && *place >= 0 && *field)
            return;
        others += !place || *place >= 0;
        if (place && *place < 0)
            *place = i;
    }
    /* Between blanks, other words make a sentence. The first may still label the index. */
    const bool labelled = row->count == 3 && c.index < 0 && c.d > 0 && c.e > 0;
    c.index = labelled ? 0 : c.index;
    others -= labelled;
    c.named = c.d >= 0 && c.e >= 0;
    if (row->count > 1 && (others == 0 || (c.named && row->separator != SEPARATOR_BLANK))) {
        p->header = c;
        p->header_line = line;
    }
}

static bool is_word(const char *text)
{
    size_t letters = 0;
    for (; *text; text++)
        letters += (*text | 0x20) >= 'a' && (*text | 0x20) <= 'z';
    return letters >= 4;
}

/* Under a header, any number starts the data: other columns may hold words. */
bool skip_title(struct preamble *p, const struct row *row, int64_t line)
{
    const int64_t count = row->count < MAX_FIELDS ? row->count : MAX_FIELDS;
    int64_t numbers = 0;
    bool harmless = true;
    for (int64_t i = 0; i < count; i++) {
        int64_t whole = 0;
        const char *field = row->fields[i];
        numbers += looks_numeric(field) || (!*field && i > 0);
        harmless = harmless && (looks_numeric(field) ? i > 0 && parse_count(field, &whole)
                                                     : is_word(field) || row->count == 3);
    }
    const bool pandas_labels = !*row->fields[0] && row->count == 3 &&
                               strcmp(row->fields[1], "0") == 0 && strcmp(row->fields[2], "1") == 0;
    if (pandas_labels)
        return true;
    if (numbers == count || (p->header.named && numbers > 0))
        return false;
    if (numbers > 1 || (numbers > 0 && !harmless)) {
        p->suspect_line = line;
        p->suspect_fields = harmless ? 0 : row->count;
        p->suspect_numbers = numbers;
    }
    if (row->count <= MAX_FIELDS)
        read_header(p, row, line);
    return true;
}

bool choose_columns(const struct preamble *p, const struct source *source, int64_t fields,
                    bool counted, struct columns *columns)
{
    const struct columns *h = &p->header;
    if (p->header_line && !h->named)
        return REJECT_AT(source, p->header_line, "the header has no column %s",
                         h->d < 0 ? "d" : "e");
    if (h->named && fields == 3 && h->count == 2) /* R gives its row numbers no label */
        *columns = (struct columns){3, 0, h->d + 1, h->e + 1, true};
    else if (h->named)
        *columns = *h;
    else if (fields <= 3)
        *columns = fields == 3 ? (struct columns){3, 0, 1, 2, false}
                               : (struct columns){2, -1, 0, 1, false};
    else
        return REJECT(source,
                      "%" PRId64 " columns, but a table has \"d e\" or \"i d e\", or a header that "
                      "names d and e; save a square matrix as Matrix Market or .npy",
                      fields);
    if (!counted && !h->named && p->suspect_line &&
        (p->suspect_fields == columns->count || p->suspect_numbers >= columns->count))
        return REJECT_AT(source, p->suspect_line,
                         "ambiguous: a row with a bad number, or a title; start a title with #");
    return true;
}
