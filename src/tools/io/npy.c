/* NumPy's .npy files, versions 1 to 3: n-by-2 columns d and e, or a square matrix. */
#include "io/band.h"
#include "io/formats.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAGIC_BYTES = 6, CHUNK = 4096, WIDEST = 8 };

struct array {
    struct source *source;
    char kind; /* 'f', 'i' or 'u' */
    int width;
    bool big_endian, by_columns;
    int64_t rows, columns;
    unsigned char buffer[CHUNK * WIDEST];
    int64_t buffered, used, done;
};

/* The text after "'key':" in the header's dictionary. */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static bool parse_type(struct array *a, const char *text)
{
    static const char *const types[] = {"f2", "f4", "f8", "i1", "i2", "i4",
                                        "i8", "u1", "u2", "u4", "u8"};
    if ((*text != '\'' && *text != '"') || !text[1] || !strchr("<>|=", text[1]))
        return REJECT(a->source, "the array is not of plain numbers");
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (strncmp(text + 2, types[i], 2) == 0 && text[4] == *text) {
            a->kind = text[2];
            a->width = text[3] - '0';
            a->big_endian =
                text[1] == '>' || (text[1] == '=' && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
            return true;
        }
    return REJECT(a->source, "the type is %.*s, not a real or integer type of up to 64 bits",
                  (int)strcspn(text, ",}"), text);
}

static bool parse_shape(struct array *a, const char *text)
{
    int64_t *const sizes[] = {&a->rows, &a->columns};
    const char *next = text + (*text == '(');
    int dimensions = 0;
    for (; *text == '(' && dimensions < 2 && *next >= '0' && *next <= '9'; dimensions++) {
        char *end = NULL;
        *sizes[dimensions] = strtoll(next, &end, 10);
        next = end + strspn(end, "L, ");
    }
    if (dimensions == 2 && *next == ')' && (a->columns == 2 || a->columns == a->rows))
        return true;
    return REJECT(a->source, "the shape is %.*s), neither (n, 2) for d and e nor (n, n)",
                  (int)strcspn(text, ")"), text);
}

static bool read_header(struct array *a)
{
    unsigned char start[MAGIC_BYTES + 6] = {0};
    const unsigned char *version = start + MAGIC_BYTES;
    char *header = a->source->line;
    if (source_read(a->source, start, MAGIC_BYTES + 4) < MAGIC_BYTES + 4 ||
        (*version > 1 && source_read(a->source, start + MAGIC_BYTES + 4, 2) < 2))
        return REJECT(a->source, "truncated within the header");
    if (*version < 1 || *version > 3)
        return REJECT(a->source, ".npy version %d is not 1, 2 or 3", *version);
    size_t length = 0;
    for (int i = 5; i >= 2; i--)
        length = length << 8 | version[i];
    if (length > MAX_LINE)
        return REJECT(a->source, "the header is longer than the limit of %d bytes", MAX_LINE);
    if (source_read(a->source, header, length) < length)
        return REJECT(a->source, "truncated within the header");
    header[length] = '\0';
    const char *order = value_of(header, "fortran_order");
    a->by_columns = strncmp(order, "True", strlen("True")) == 0;
    if (!a->by_columns && strncmp(order, "False", strlen("False")) != 0)
        return REJECT(a->source, "the header has no fortran_order");
    return parse_type(a, value_of(header, "descr")) && parse_shape(a, value_of(header, "shape"));
}

/* IEEE 754, with `fraction` bits after those of the exponent. */
static double decode_float(uint64_t bits, int width, int fraction)
{
    const int top = (1 << (8 * width - 1 - fraction)) - 1;
    const int exponent = (int)(bits >> fraction) & top;
    const uint64_t hidden = UINT64_C(1) << fraction;
    const uint64_t digits = bits & (hidden - 1);
    const double size = exponent == top ? (digits ? NAN : INFINITY)
                        : exponent ? ldexp((double)(hidden | digits), exponent - top / 2 - fraction)
                                   : ldexp((double)digits, 1 - top / 2 - fraction);
    return bits >> (8 * width - 1) ? -size : size;
}

static double decode(const struct array *a, const unsigned char *bytes)
{
    const bool negative = a->kind == 'i' && bytes[a->big_endian ? 0 : a->width - 1] & 0x80;
    uint64_t bits = negative ? UINT64_MAX : 0;
    for (int i = 0; i < a->width; i++)
        bits = bits << 8 | bytes[a->big_endian ? i : a->width - 1 - i];
    if (a->kind != 'f' || bits == 0)
        return negative ? -(double)-bits : (double)bits;
    return a->width == 2   ? decode_float(bits, 2, 10)
           : a->width == 4 ? decode_float(bits, 4, 23)
                           : decode_float(bits, 8, 52);
}

/* The next entry, with its row and column. */
static bool next_entry(struct array *a, int64_t *i, int64_t *j, double *value)
{
    const int64_t total = a->rows * a->columns;
    if (a->used == a->buffered) {
        a->used = 0;
        a->buffered = total - a->done < CHUNK ? total - a->done : CHUNK;
        const size_t size = (size_t)(a->buffered * a->width);
        const size_t got = source_read(a->source, a->buffer, size);
        if (got < size)
            return REJECT(a->source, "truncated: %" PRId64 " of %" PRId64 " entries",
                          a->done + (int64_t)got / a->width, total);
    }
    *i = a->by_columns ? a->done % a->rows : a->done / a->columns;
    *j = a->by_columns ? a->done / a->rows : a->done % a->columns;
    *value = decode(a, a->buffer + a->used++ * a->width);
    a->done++;
    return true;
}

static bool read_square(struct array *a, struct tridiagonal *matrix)
{
    struct band band = {.source = a->source, .matrix = matrix};
    bool done = band_start(&band, a->rows, a->columns);
    while (done && a->done < a->rows * a->columns) {
        int64_t i = 0;
        int64_t j = 0;
        double value = 0;
        done = next_entry(a, &i, &j, &value) && band_add(&band, i, j, value);
    }
    band_free(&band);
    return done;
}

/* The last e is unused, unless it hints at another reading. */
static bool check_last(const struct array *a, const struct tridiagonal *m)
{
    const double last = m->e[m->n - 1];
    const bool padding = last == 0 || isnan(last);
    const bool symmetric = m->n == 2 && m->e[0] == m->d[1];
    if (m->n == 2 && (symmetric ? last != m->d[1] && !isnan(last) : !padding))
        return REJECT(a->source,
                      "ambiguous: a 2-by-2 array may be a%s matrix, or the columns d and e; "
                      "for columns make the last e NaN, and for a matrix use Matrix Market",
                      symmetric ? "" : "n unsymmetric");
    if (m->n > 2 && m->e[0] == 0 && !padding)
        return REJECT(a->source, "ambiguous: the first e is 0 and the last is not; e[i] joins rows "
                                 "i and i + 1, so make the last 0");
    return true;
}

static bool read_columns(struct array *a, struct tridiagonal *matrix)
{
    struct source *source = a->source;
    if (!order_fits(a->rows, source->memory, source->fault) ||
        !tridiagonal_create(matrix, a->rows, source->fault))
        return false;
    while (a->done < 2 * a->rows) {
        int64_t i = 0;
        int64_t j = 0;
        double value = 0;
        if (!next_entry(a, &i, &j, &value))
            return false;
        if (!isfinite(value) && (j == 0 || i + 1 < a->rows))
            return REJECT(source, "%c[%" PRId64 "] is %s", "de"[j], i,
                          isnan(value) ? "NaN" : "infinite");
        (j ? matrix->e : matrix->d)[i] = value;
    }
    if (a->rows > 0 && !check_last(a, matrix))
        return false;
    matrix->e[a->rows > 0 ? a->rows - 1 : 0] = 0;
    return true;
}

bool read_npy(struct source *source, struct tridiagonal *matrix)
{
    struct array a = {.source = source};
    if (!read_header(&a) || !(a.columns == 2 ? read_columns(&a, matrix) : read_square(&a, matrix)))
        return false;
    return source_read(source, a.buffer, 1) == 0 ||
           REJECT(source, "there is more data than the header announces");
}
