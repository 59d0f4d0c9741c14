/* Lines of text as rows of fields, in whichever dialect the file keeps to. */
#ifndef IO_ROW_H
#define IO_ROW_H

#include "io/source.h"

enum separator {
    SEPARATOR_UNKNOWN,
    SEPARATOR_BLANK,
    SEPARATOR_COMMA,
    SEPARATOR_SEMICOLON,
    SEPARATOR_TAB
};

/* Fields are trimmed and unquoted, and empty ones at the end are dropped. */
struct row {
    int64_t count;
    const char **fields; /* valid until the next row */
    const int32_t *tabs; /* before each */
    enum separator separator;
    bool trailing; /* an empty field was dropped */
    bool tabbed;
};

/* What the numbers so far have shown of the file's conventions. */
struct dialect {
    struct source *source;
    enum separator separator; /* once set, it splits every row */
    char mark;
    bool mark_certain;
    int64_t mark_line;
    char mark_example[16];
};

bool line_is_comment(const char *line);

/* Commas separate fields unless something else does: then they are decimal commas. */
enum separator separator_of(const char *line, const struct layout *layout);

/* The line is the source's current one, or part of it. */
struct row split_row(const struct source *source, const char *line, enum separator separator);

/* Strips a comment, makes each complex number one field, and tells whether anything but separators
 * is left. */
bool line_has_row(char *line);

/* Skips comments and empty rows. Returns false at the end, or with the fault set. */
bool next_row(struct dialect *dialect, struct row *row);

/* A finite number with the file's decimal mark. `name` says which entry it is. */
bool read_entry(struct dialect *dialect, const char *text, const char *name, int64_t index,
                double *value);

/* At the end: refuses a file whose commas could all be thousands separators. */
bool dialect_is_certain(const struct dialect *dialect);

/* Numbers that all had one width tell when the last was cut short. */
struct widths {
    int64_t count;
    size_t least, most;
};

/* Notes a number that is, or is not, the last thing on the current line. Refuses a cut one. */
bool check_width(const struct source *source, struct widths *widths, const char *text, bool last);

#endif
