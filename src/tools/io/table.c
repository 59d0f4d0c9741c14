#include "io/table.h"

#include "base/util.h"
#include "io/matrix.h"
#include "io/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct loader {
    struct table *table;
    struct source *source;
    /* A header that names d and e is firm. In a comment, or among other words between blanks, it
     * counts only if the numbers fit it. */
    struct header firm, loose, last;
    int64_t tabs; /* in the header, if each parts two of its cells */
};

struct table table_start(const struct source *source)
{
    return (struct table){.grid = {.source = source, .scale = 1},
                          .first = -1,
                          .order_row = -1,
                          .order = -1,
                          .header = header_of(NULL, 0, source->layout)};
}

static int64_t count_tabs(const char *line)
{
    int64_t tabs = 0;
    for (; *line; line++)
        tabs += *line == '\t';
    return tabs;
}

/* Names may hold blanks, so each separator in the line gets a try. */
static void note_header(struct loader *l, const char *line, bool commented)
{
    const enum separator own = separator_of(line, l->source->layout);
    const enum separator tries[] = {strstr(line, "\t\t") ? own : SEPARATOR_TAB, SEPARATOR_COMMA,
                                    own};
    struct header h;
    for (int i = 0; i < 3; i++) {
        const struct row row = split_row(l->source, line, tries[i]);
        h = header_of(row.fields, row.count, l->source->layout);
        h.line = l->source->line_number;
        h.separator = tries[i];
        if (h.named && (tries[i] == own || !commented || h.others == 0))
            break;
    }
    if (h.named) {
        const bool firm =
            !commented && (h.others == 0 || own != SEPARATOR_BLANK || *l->source->layout->picks[0]);
        if (firm || !(h.sentence || h.lettered)) {
            *(firm ? &l->firm : &l->loose) = h;
            l->tabs = h.separator == SEPARATOR_TAB ? count_tabs(line) : 0;
        }
    } else if (h.count > 1 && !h.sentence && !(commented && l->last.separator > SEPARATOR_BLANK)) {
        h.separator = commented ? SEPARATOR_UNKNOWN
                      : own == SEPARATOR_BLANK && count_tabs(line) == h.count - 1 ? SEPARATOR_TAB
                                                                                  : own;
        l->last = h;
    }
}

/* As in "# e d" or "% Columns: e, d". */
static void note_comment(struct loader *l, const char *line)
{
    struct table *t = l->table;
    const char *colon = strrchr(line, ':');
    t->sparse = t->sparse || strstr(line, "# type: sparse") == line;
    if (t->sparse && strstr(line, "# rows: ") == line)
        parse_count(colon + 2, &t->order);
    note_header(l, colon ? colon + 1 : line + strspn(line, " \t\"'#%!/"), true);
}

static bool holds_two_numbers(const char *field)
{
    const char *blank = strchr(field, ' ');
    return blank && looks_numeric(field) && looks_numeric(blank + strspn(blank, " "));
}

/* Between tabs as in the header, a cell may be empty or hold blanks. */
static bool has_tab_cells(const struct loader *l, const char *line)
{
    const struct header *h = l->firm.named ? &l->firm : &l->loose;
    if (!l->tabs || count_tabs(line) != l->tabs)
        return false;
    const struct row row = split_row(l->source, line, SEPARATOR_TAB);
    return h->d < row.count && looks_numeric(row.fields[h->d]) &&
           !holds_two_numbers(row.fields[h->d]);
}

static struct row split_line(const struct loader *l, enum separator separator)
{
    const char *line = l->source->line;
    struct row row = split_row(
        l->source, line,
        separator == SEPARATOR_BLANK && has_tab_cells(l, line) ? SEPARATOR_TAB : separator);
    row.separator = separator;
    return row;
}

static bool has_numbers_under(const struct header *h, const struct row *row)
{
    return h->d >= 0 && h->e >= 0 && h->d < row->count && looks_numeric(row->fields[h->d]) &&
           (h->e >= row->count ? row->trailing
                               : !*row->fields[h->e] || looks_numeric(row->fields[h->e]));
}

/* A blank in a column of text does not make the commas decimal ones. */
static struct row split_first(const struct loader *l, const struct header *picked)
{
    const enum separator own = separator_of(l->source->line, l->source->layout);
    const struct header *h = l->firm.named ? &l->firm : l->loose.named ? &l->loose : picked;
    if (own == SEPARATOR_BLANK && h->separator == SEPARATOR_COMMA) {
        const struct row row = split_line(l, SEPARATOR_COMMA);
        if (row.count > 2 && has_numbers_under(h, &row) && !strpbrk(row.fields[h->d], " \t") &&
            h->e < row.count && !strpbrk(row.fields[h->e], " \t"))
            return row;
    }
    return split_line(l, own);
}

static bool is_word(const char *text)
{
    size_t letters = 0;
    for (; *text; text++)
        letters += (*text | 0x20) >= 'a' && (*text | 0x20) <= 'z';
    return letters >= 4;
}

/* Whether the cells after the empty ones at its start are start, start + 1 and so on. */
static bool counts_from(const struct grid *grid, int64_t row, int64_t start)
{
    const int64_t count = grid_row(grid, row).count;
    int64_t first = 0;
    while (first < count && !*grid_text(grid, row, first))
        first++;
    for (int64_t i = first; i < count; i++) {
        char label[24];
        snprintf(label, sizeof label, "%lld", (long long)(start + i - first));
        if (strcmp(grid_text(grid, row, i), label) != 0)
            return false;
    }
    return count > first;
}

bool table_row_counts(const struct table *t, int64_t row)
{
    const int64_t count = grid_row(&t->grid, row).count;
    return counts_from(&t->grid, row, 0) ||
           (count > 2 && count == t->grid.count - row - 1 && counts_from(&t->grid, row, 1));
}

/* Whether the grid's last row is the first of numbers. Under a header, other columns may hold
 * words. */
static bool starts_numbers(struct loader *l, const struct row *row, const struct header *picked)
{
    struct table *t = l->table;
    const struct layout *layout = l->source->layout;
    int64_t numbers = 0;
    bool harmless = true;
    for (int64_t i = 0; i < row->count; i++) {
        int64_t whole = 0;
        const char *field = row->fields[i];
        numbers += looks_numeric(field) || !*field;
        harmless = harmless && (looks_numeric(field) ? i > 0 && parse_count(field, &whole)
                                                     : is_word(field) || row->count == 3);
    }
    if (!l->firm.named && !*row->fields[0] && counts_from(&t->grid, t->grid.count - 1, 0))
        return false;
    if (numbers == row->count || (l->firm.named && numbers > 0) ||
        (names_triplets(&l->last) && numbers > 2) ||
        (layout->arrangement == IN_ROWS && numbers > 1) ||
        (has_numbers_under(picked, row) && picked->e < row->count) ||
        (row->count >= l->loose.count && has_numbers_under(&l->loose, row)))
        return true;
    numbers -= !*row->fields[0]; /* it may head the labels of the rows */
    if (numbers > 1 || (numbers > 0 && !harmless)) {
        t->suspect_line = l->source->line_number;
        t->suspect_fields = harmless ? 0 : row->count;
        t->suspect_numbers = numbers;
    }
    return false;
}

static bool is_order(const struct loader *l, const struct row *row)
{
    const struct layout *layout = l->source->layout;
    return l->table->order_row < 0 && !l->firm.named && !layout->off_diagonal && row->count == 1 &&
           !(layout->joins == JOINS_PREVIOUS && row->trailing) &&
           parse_count(row->fields[0], &l->table->order);
}

/* Octave and MATLAB show "1.0e+03 *" above a matrix. */
static bool takes_scale(struct table *t, const struct row *row)
{
    char text[32];
    struct number number;
    snprintf(text, sizeof text, "%s%s", row->fields[0], row->count > 1 ? row->fields[1] : "");
    char *star = strchr(text, '*');
    if (row->count > 2 || !star || star[1])
        return false;
    *star = '\0';
    const bool taken = parse_number(text, &number) && isfinite(number.value);
    t->grid.scale *= taken ? number.value : 1;
    return taken;
}

static bool may_state_scale(const char *title)
{
    static const char *const words[] = {"scale", "factor", "times", "multipl", "*1", "* 1"};
    bool says = strchr("xX", *title) && strtod(title + 1, NULL) != 0;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        const char *word = strcasestr(title, words[i]);
        says = says || (word && strpbrk(word, "0123456789"));
    }
    return says;
}

static void choose_header(const struct loader *l, const struct row *row)
{
    const struct header *loose = &l->loose;
    const int64_t surplus = row->count - loose->count;
    /* Words may spill over, and R gives the labels of its rows no name. "d e" over three columns
     * tells nothing that their places would not. */
    const bool fits = surplus == 0 || (surplus == -1 && row->trailing) ||
                      (surplus > 0 && !looks_numeric(row->fields[loose->count])) ||
                      (surplus == 1 && (loose->count > 2 || loose->e < loose->d));
    l->table->header = l->firm.named ? l->firm : loose->named && fits ? *loose : l->last;
}

static bool take_preamble(struct loader *l)
{
    struct table *t = l->table;
    const struct layout *layout = l->source->layout;
    const bool columns = layout->arrangement == IN_COLUMNS;
    const struct header picked = {.d = columns ? picked_position(layout, 0) : -1,
                                  .e = picked_position(layout, 1),
                                  .separator = SEPARATOR_COMMA};
    const struct row row = split_first(l, &picked);
    if (row.count == 0 || takes_scale(t, &row))
        return true;
    if (!grid_append(&t->grid, &row))
        return false;
    t->grid.separator = row.separator;
    if (is_order(l, &row)) {
        t->order_row = t->grid.count - 1;
        return order_fits(t->order, 2 * sizeof(double), l->source->memory, l->source->fault);
    }
    if (starts_numbers(l, &row, &picked)) {
        t->first = t->grid.count - 1;
        choose_header(l, &row);
        return true;
    }
    if (layout->arrangement != IN_ROWS || !*row.fields[0])
        note_header(l, l->source->line, false);
    if (may_state_scale(l->source->line) && l->firm.line != l->source->line_number)
        t->scale_line = l->source->line_number;
    return true;
}

static bool take_line(struct loader *l)
{
    struct table *t = l->table;
    char *line = l->source->line;
    if (t->first < 0 && line_is_comment(line) && l->source->layout->arrangement != IN_ROWS)
        note_comment(l, line);
    if (!line_has_row(line))
        return true;
    if (t->first < 0)
        return take_preamble(l);
    const struct row row = split_line(l, t->grid.separator);
    return row.count == 0 || grid_append(&t->grid, &row);
}

static bool is_labelled(const struct grid *g, int64_t row)
{
    const struct vector rest = grid_across(g, row, 1);
    for (int64_t i = 0; i < rest.count; i++)
        if (!looks_numeric(vector_text(rest, i)) && !vector_lacks(rest, i))
            return false;
    return *grid_text(g, row, 0) && !looks_numeric(grid_text(g, row, 0)) && rest.count > 0;
}

/* If no row is all numbers, the last ones may be numbers after a label. */
static void find_labelled_rows(struct table *t)
{
    int64_t first = t->grid.count;
    while (first > 0 && is_labelled(&t->grid, first - 1))
        first--;
    if (t->grid.count - first < 2 - (t->grid.source->layout->off_diagonal != NULL))
        return;
    t->first = first;
    t->labelled = true;
    t->suspect_line = t->scale_line = 0;
}

bool table_load(struct table *t, struct source *source, bool *market)
{
    const struct layout *layout = source->layout;
    struct loader l = {t, source, t->header, t->header, t->header, 0};
    bool done = true;
    *market = false;
    while (done && !*market &&
           (!layout->take || t->first < 0 || t->grid.count - t->first < layout->take) &&
           source_next_line(source)) {
        if (source->line_number <= layout->skip)
            continue;
        const char *text = source->line + strspn(source->line, " \t\"%");
        *market =
            t->grid.count == 0 && strncasecmp(text, "MatrixMarket", strlen("MatrixMarket")) == 0;
        done = *market || take_line(&l);
    }
    if (t->first < 0)
        find_labelled_rows(t);
    return done && source->fault->outcome == OUTCOME_OK;
}

bool table_vector(const struct table *t, struct vector *v)
{
    const struct grid *g = &t->grid;
    const int64_t first = t->first < 0 ? g->count : t->first;
    const int64_t rows = g->count - first;
    const int64_t labels = t->labelled || t->header.indexed;
    int64_t width = 0;
    for (int64_t row = first; row < g->count; row++)
        width = ts_max(width, grid_row(g, row).count);
    if (width <= 1)
        *v = grid_column(g, first, 0);
    else if (rows == 1 || (rows == 2 && width > 2 && table_row_counts(t, first)))
        *v = (struct vector){g, g->count - 1, labels, width - labels, true};
    else if (width == 2 && (labels || vector_counts_up(grid_column(g, first, 0)) == rows))
        *v = grid_column(g, first, 1);
    else
        return REJECT_AT(g->source, 0, "a diagonal by itself should be one row or one column");
    return true;
}
