#include "io/row.h"

#include "io/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

static const char blanks[] = " \t";
static const char quotes[] = "\"'";

static bool is_in(const char *set, char c)
{
    return c && strchr(set, c);
}

/* A spreadsheet's error value is a bad cell, not a comment. */
static bool starts_comment(const char *text)
{
    static const char *const errors[] = {"#N/A", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?"};
    for (size_t i = 0; *text == '#' && i < sizeof errors / sizeof *errors; i++)
        if (strncmp(text, errors[i], strlen(errors[i])) == 0)
            return false;
    return is_in("#%!", *text) || strncmp(text, "//", 2) == 0;
}

bool line_is_comment(const char *line)
{
    return starts_comment(line + strspn(line, " \t\"'"));
}

/* Passes blanks, a number and blanks, and returns the number's start and its length. */
static const char *pass_number(const char **at, int *length)
{
    const char *start = *at + strspn(*at, " ");
    *length = (int)strspn(start, "0123456789+-.eEdD");
    *at = start + *length + strspn(start + *length, " ");
    return start;
}

/* Octave's "1 + 2i", and "(1,2)" of Octave, Fortran and C++, become "1+2i". But "(3, 3)" is a
 * shape, as is "(3,3)" in a title. */
static void join_complex(char *line)
{
    const bool title = isalpha((unsigned char)line[strspn(line, blanks)]);
    char *to = line;
    for (const char *from = line; *from;) {
        const bool paired = *from == '(';
        const bool spaced = *from == ' ' && is_in("+-", from[1]) && from[2] == ' ';
        const char *at = from + (paired ? 1 : 2 * spaced);
        int length[2] = {0, 0};
        const char *first = paired || spaced ? pass_number(&at, &length[0]) : at;
        const bool wide = at[0] == ',' && at[1] == ' ';
        const char *second =
            paired && length[0] > 0 && *at++ == ',' ? pass_number(&at, &length[1]) : at;
        const bool shape =
            (title || wide) && length[1] > 0 && !memchr(from, '.', (size_t)(at - from));
        if (length[1] > 0 && *at == ')' && !shape) {
            to = (char *)memmove(to, first, (size_t)length[0]) + length[0];
            *to = '+';
            to += !is_in("+-", *second);
            to = (char *)memmove(to, second, (size_t)length[1]) + length[1];
            *to++ = 'i';
            from = at + 1;
        } else if (spaced && length[0] > 0 && is_in("ij", first[length[0]])) {
            *to++ = from[1];
            from = first;
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
}

bool line_has_row(char *line)
{
    if (line_is_comment(line))
        *line = '\0';
    for (char *c = line; *c; c++)
        if (is_in(blanks, *c) && starts_comment(c + 1))
            c[1] = '\0';
    if (strpbrk(line, "(ij"))
        join_complex(line);
    return line[strspn(line, " \t,;\"")] != '\0';
}

enum separator separator_of(const char *line, const struct layout *layout)
{
    bool comma = false;
    bool gap = false;
    char quote = 0;
    char previous = ',';
    for (const char *c = line; *c; c++) {
        if (quote) {
            quote = (char)(*c == quote ? 0 : quote);
        } else if (*c == ';') {
            return SEPARATOR_SEMICOLON;
        } else if (!is_in(blanks, *c)) {
            gap = gap || (previous != ',' && *c != ',' && is_in(blanks, c[-1]));
            comma = comma || *c == ',';
            quote = (char)(is_in(quotes, *c) ? *c : 0);
            previous = *c;
        }
    }
    return comma && !gap && (layout->decimal_mark != ',' || strpbrk(line, quotes))
               ? SEPARATOR_COMMA
               : SEPARATOR_BLANK;
}

static char *trimmed(char *first, char *end)
{
    for (;; first++, end--) {
        while (first < end && is_in(blanks, *first))
            first++;
        while (first < end && is_in(blanks, end[-1]))
            end--;
        if (end - first < 2 || !is_in(quotes, *first) || end[-1] != *first)
            break;
    }
    *end = '\0';
    return first;
}

struct row split_row(const struct source *source, const char *line, enum separator separator)
{
    const char *stops = separator == SEPARATOR_BLANK   ? blanks
                        : separator == SEPARATOR_COMMA ? ","
                        : separator == SEPARATOR_TAB   ? "\t"
                                                       : ";";
    struct row row = {.fields = source->fields,
                      .tabs = source->tabs,
                      .separator = separator,
                      .tabbed = strchr(line, '\t')};
    int64_t count = 0;
    int32_t tabs = 0;
    for (char *first = memcpy(source->copy, line, strlen(line) + 1); first;) {
        char *end = first + (stops == blanks ? 0 : strspn(first, *stops == '\t' ? " " : blanks));
        char *closing = is_in(quotes, *end) ? strchr(end + 1, *end) : NULL;
        end = closing ? closing : end;
        end += strcspn(end, stops);
        const char stop = *end;
        const bool nothing = stops == blanks && end == first;
        const char *field = trimmed(first, end);
        first = stop ? end + 1 : NULL;
        row.trailing = (row.trailing && !*field) || (stop && stop != ' ');
        source->tabs[count] = tabs;
        tabs += stop == '\t';
        if (nothing)
            continue;
        row.fields[count++] = field;
        row.count = *field ? count : row.count;
    }
    return row;
}

bool next_row(struct dialect *dialect, struct row *row)
{
    struct source *source = dialect->source;
    *row = (struct row){0};
    while (row->count == 0) {
        if (!source_next_line(source))
            return false;
        if (line_has_row(source->line))
            *row = split_row(source, source->line,
                             dialect->separator ? dialect->separator
                                                : separator_of(source->line, source->layout));
    }
    return true;
}

/* Once the decimal mark is known, the other one may part the thousands before it. */
static bool parse_grouped(const char *text, char mark, struct number *number)
{
    static const char digits[] = "0123456789";
    char plain[64];
    const char other = mark == '.' ? ',' : '.';
    size_t length = is_in("+-", *text);
    const size_t lead = strspn(text + length, digits);
    if (lead < 1 || lead > 3 || text[length] == '0' || strlen(text) >= sizeof plain)
        return parse_number(text, number) && number->mark != other;
    length += lead;
    memcpy(plain, text, length);
    for (text += length; *text == other && strspn(text + 1, digits) == 3; text += 4, length += 3)
        memcpy(plain + length, text + 1, 3);
    memcpy(plain + length, text, strlen(text) + 1);
    return parse_number(plain, number) && number->mark != other;
}

bool read_entry(struct dialect *dialect, const char *text, const char *name, int64_t index,
                double *value)
{
    const struct source *source = dialect->source;
    struct number number;
    if (!*text)
        return REJECT(source, "%s %" PRId64 " is empty", name, index);
    const char stated = source->layout->decimal_mark;
    if (!(stated ? parse_grouped(text, stated, &number) : parse_number(text, &number)))
        return REJECT(source, "%s %" PRId64 " is \"%.40s\", not a number", name, index, text);
    if (!isfinite(number.value))
        return REJECT(source, "%s %" PRId64 " is %s (\"%.40s\")", name, index,
                      isnan(number.value) ? "NaN" : "infinite", text);
    if (number.mark && !dialect->mark) {
        dialect->mark = number.mark;
        dialect->mark_line = source->line_number;
        snprintf(dialect->mark_example, sizeof dialect->mark_example, "%s", text);
    }
    if (number.mark && number.mark != dialect->mark)
        return REJECT(source,
                      "ambiguous: \"%.40s\" and \"%s\" on line %" PRId64
                      " have different decimal marks; --decimal point or --decimal comma makes the "
                      "other one part thousands",
                      text, dialect->mark_example, dialect->mark_line);
    dialect->mark_certain = dialect->mark_certain || stated || (number.mark && !number.grouped);
    *value = number.value;
    return true;
}

bool dialect_is_certain(const struct dialect *dialect)
{
    if (dialect->mark != ',' || dialect->mark_certain || dialect->separator == SEPARATOR_SEMICOLON)
        return true;
    return REJECT_AT(dialect->source, dialect->mark_line,
                     "ambiguous: the comma in \"%s\" may mark decimals (--decimal comma) or "
                     "thousands (--decimal point)",
                     dialect->mark_example);
}

bool check_width(const struct source *source, struct widths *widths, const char *text, bool last)
{
    enum { TELLING_COUNT = 2, TELLING_WIDTH = 8 };
    const size_t width = strlen(text) - is_in("+-", *text);
    if (last && !source->line_ended && widths->count >= TELLING_COUNT &&
        widths->least == widths->most && widths->least >= TELLING_WIDTH && width < widths->least)
        return REJECT(source,
                      "truncated: the input ends within \"%.40s\"; if that is the whole number, "
                      "end the line",
                      text);
    widths->least = widths->count++ && widths->least < width ? widths->least : width;
    widths->most = widths->most > width ? widths->most : width;
    return true;
}
