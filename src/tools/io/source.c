#include "io/source.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { END_OF_FILE_MARK = 0x1a, LONGEST_CHARACTER = 3 };

void source_fault(const struct source *source, int64_t line, const char *format, ...)
{
    if (source->fault->outcome != OUTCOME_OK)
        return; /* a read error explains whatever followed from it */
    char cause[FAULT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (line > 0)
        fault_set(source->fault, OUTCOME_INPUT, "%s: line %" PRId64 ": %s", source->name, line,
                  cause);
    else
        fault_set(source->fault, OUTCOME_INPUT, "%s: %s", source->name, cause);
}

static bool readable(const struct source *source)
{
    return !ferror(source->file) || REJECT_AT(source, 0, "cannot read: %s", strerror(errno));
}

static bool head_is(const struct source *source, const char *bytes, size_t size)
{
    return source->head_size >= size && memcmp(source->head, bytes, size) == 0;
}

bool source_starts_with(const struct source *source, const char *magic)
{
    return head_is(source, magic, strlen(magic));
}

/* By the byte-order mark, or else by the zero bytes that wide encodings give ASCII. */
static void detect_encoding(struct source *source)
{
    const unsigned char *head = source->head;
    const bool little = head_is(source, "\xff\xfe", 2) || (source->head_size >= 2 && !head[1]);
    source->big_endian = head_is(source, "\xfe\xff", 2) || (source->head_size >= 2 && !head[0]);
    const bool four = source->head_size >= 4 &&
                      (source->big_endian ? !head[0] && !head[1] : !head[2] && !head[3]);
    source->unit = !little && !source->big_endian ? 1 : four ? 4 : 2;
}

bool source_open(struct source *source)
{
    source->head_size = fread(source->head, 1, SOURCE_HEAD, source->file);
    detect_encoding(source);
    source->line = malloc(MAX_LINE + LONGEST_CHARACTER + 1);
    return source->line ? readable(source) : OUT_OF_MEMORY(source->fault);
}

void source_close(struct source *source)
{
    free(source->line);
    free(source->copy);
    free(source->fields);
    free(source->tabs);
}

size_t source_read(struct source *source, void *to, size_t size)
{
    size_t done = 0;
    for (; done < size && source->head_used < source->head_size; done++)
        ((unsigned char *)to)[done] = source->head[source->head_used++];
    done += fread((char *)to + done, 1, size - done, source->file);
    return readable(source) ? done : 0;
}

/* A code unit, or EOF. */
static int64_t next_unit(struct source *source)
{
    int64_t unit = 0;
    for (int i = 0; i < source->unit; i++) {
        const int64_t byte = source->head_used < source->head_size
                                 ? source->head[source->head_used++]
                                 : getc_unlocked(source->file);
        if (byte == EOF) {
            if (readable(source) && i > 0)
                source_fault(source, source->line_number + 1, "truncated within a character");
            return EOF;
        }
        unit = source->big_endian ? unit << 8 | byte : unit | byte << 8 * i;
    }
    return unit;
}

/* Characters past 16 bits only occur in titles and comments, so they need not survive. */
static size_t put_unit(const struct source *source, int64_t unit, char *to)
{
    if (source->unit == 1 || unit < 0x80 || unit > 0xffff || (unit & 0xf800) == 0xd800) {
        *to = (char)(unit > 0xff ? '?' : unit);
        return 1;
    }
    const size_t size = unit < 0x800 ? 2 : 3;
    to[0] = (char)(size == 2 ? 0xc0 | unit >> 6 : 0xe0 | unit >> 12);
    to[1] = (char)(0x80 | (unit >> 6 & 0x3f));
    to[size - 1] = (char)(0x80 | (unit & 0x3f));
    return size;
}

/* Typographic signs, spaces and quotes become ASCII, and invisible marks go. */
static void simplify(char *line)
{
    static const char *const pairs[][2] = {
        {"\xef\xbb\xbf", ""},  {"\xe2\x80\x8b", ""},   {"\xe2\x80\x8e", ""},
        {"\xe2\x88\x92", "-"}, {"\xe2\x80\x93", "-"},  {"\xc2\xa0", " "},
        {"\xa0", " "},         {"\xe2\x80\xaf", " "},  {"\xe2\x80\x89", " "},
        {"\f", " "},           {"\xe2\x80\x9c", "\""}, {"\xe2\x80\x9d", "\""}};
    const size_t count = sizeof pairs / sizeof *pairs;
    char *to = line;
    for (const char *from = line; *from;) {
        size_t p = (unsigned char)*from < 0x80 && *from != '\f' ? count : 0;
        while (p < count && strncmp(from, pairs[p][0], strlen(pairs[p][0])) != 0)
            p++;
        const char *put = p < count ? pairs[p][1] : from;
        from += p < count ? strlen(pairs[p][0]) : 1;
        if (*put)
            *to++ = *put;
    }
    *to = '\0';
}

static bool make_room(struct source *source, size_t length)
{
    if (length < source->room)
        return true;
    free(source->copy);
    free(source->fields);
    free(source->tabs);
    source->room = 2 * length + 2;
    source->copy = malloc(source->room);
    source->fields = malloc(source->room * sizeof *source->fields);
    source->tabs = malloc(source->room * sizeof *source->tabs);
    return (source->copy && source->fields && source->tabs) || OUT_OF_MEMORY(source->fault);
}

bool source_next_line(struct source *source)
{
    size_t length = 0;
    int64_t unit = next_unit(source);
    if (source->after_return && unit == '\n')
        unit = next_unit(source);
    for (; unit != EOF && unit != '\n' && unit != '\r'; unit = next_unit(source)) {
        if (unit == 0)
            return REJECT_AT(source, source->line_number + 1,
                             "a zero byte: this is neither text nor a .npy file");
        length += put_unit(source, unit, source->line + length);
        if (length > MAX_LINE)
            return REJECT_AT(source, source->line_number + 1, "longer than the limit of %d bytes",
                             MAX_LINE);
    }
    length -= unit == EOF && length > 0 && source->line[length - 1] == END_OF_FILE_MARK;
    if (source->fault->outcome != OUTCOME_OK || (unit == EOF && length == 0))
        return false;
    source->after_return = unit == '\r';
    source->line_ended = unit != EOF;
    source->line_number++;
    source->line[length] = '\0';
    simplify(source->line);
    return make_room(source, length);
}
