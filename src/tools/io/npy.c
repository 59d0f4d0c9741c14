#include "io/npy.h"

#include "base/util.h"
#include "io/band.h"
#include "io/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAGIC_BYTES = 6, CHUNK = 2048, WIDEST = 16 };

struct cursor {
    const struct npy *array;
    unsigned char buffer[CHUNK * WIDEST];
    int64_t total, buffered, used, done;
};

bool is_npy(const struct source *source)
{
    return source_starts_with(source, "\x93NUMPY");
}

/* The text after "'key':" in the header's dictionary. */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static int64_t parts_of(const struct npy *a)
{
    return a->kind == 'c' ? 2 : 1;
}

static bool parse_type(struct npy *a, const char *text)
{
    static const char *const types[] = {"f2", "f4", "f8", "c8", "c16", "i1", "i2",
                                        "i4", "i8", "u1", "u2", "u4",  "u8"};
    if ((*text != '\'' && *text != '"') || !text[1] || !strchr("<>|=", text[1]))
        return REJECT(a->source, "the array is not of plain numbers");
    a->kind = text[2];
    if (a->kind == 'S' || a->kind == 'U')
        return true;
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        const size_t length = strlen(types[i]);
        if (strncmp(text + 2, types[i], length) == 0 && text[2 + length] == *text) {
            a->width = (int)(strtol(types[i] + 1, NULL, 10) / parts_of(a));
            a->big_endian =
                text[1] == '>' || (text[1] == '=' && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
            return true;
        }
    }
    return REJECT(a->source,
                  "the type is %.*s, not a real, complex or integer type of up to 64 bits a part",
                  (int)strcspn(text, ",}"), text);
}

static bool parse_shape(struct npy *a, const char *text)
{
    const char *next = text + (*text == '(');
    for (; *text == '(' && a->dimensions < NPY_DIMENSIONS && *next >= '0' && *next <= '9';
         a->dimensions++) {
        char *end = NULL;
        a->shape[a->dimensions] = strtoll(next, &end, 10);
        next = end + strspn(end, "L, ");
    }
    return (*text == '(' && *next == ')') ||
           REJECT(a->source, "the shape is %.*s), which is not that of a matrix",
                  (int)strcspn(text, ")"), text);
}

bool npy_open(struct npy *a, struct source *source)
{
    *a = (struct npy){.source = source, .shape = {1, 1, 1}};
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

static double decode(const struct npy *a, const unsigned char *bytes)
{
    const bool negative = a->kind == 'i' && bytes[a->big_endian ? 0 : a->width - 1] & 0x80;
    uint64_t bits = negative ? UINT64_MAX : 0;
    for (int i = 0; i < a->width; i++)
        bits = bits << 8 | bytes[a->big_endian ? i : a->width - 1 - i];
    if (npy_epsilon(a) == 0 || bits == 0)
        return negative ? -(double)-bits : (double)bits;
    return a->width == 2   ? decode_float(bits, 2, 10)
           : a->width == 4 ? decode_float(bits, 4, 23)
                           : decode_float(bits, 8, 52);
}

double npy_epsilon(const struct npy *a)
{
    return a->kind != 'f' && a->kind != 'c' ? 0
           : a->width == 2                  ? 0x1p-10
           : a->width == 4                  ? 0x1p-23
                                            : 0x1p-52;
}

/* The next entry, with its place in C order. */
static bool next_entry(struct cursor *c, int64_t *place, double value[2])
{
    const struct npy *a = c->array;
    const int64_t *shape = a->shape;
    const int64_t bytes = a->width * parts_of(a);
    if (c->used == c->buffered) {
        c->used = 0;
        c->buffered = ts_min(c->total - c->done, CHUNK);
        const size_t size = (size_t)(c->buffered * bytes);
        const size_t got = source_read(a->source, c->buffer, size);
        if (got < size)
            return REJECT(a->source, "truncated: %" PRId64 " of %" PRId64 " entries",
                          c->done + (int64_t)got / bytes, c->total);
    }
    const int64_t k = c->done++;
    *place = !a->by_columns ? k
                            : (k % shape[0] * shape[1] + k / shape[0] % shape[1]) * shape[2] +
                                  k / shape[0] / shape[1];
    const unsigned char *entry = c->buffer + c->used++ * bytes;
    value[0] = decode(a, entry);
    value[1] = parts_of(a) == 2 ? decode(a, entry + a->width) : 0;
    return true;
}

static bool has_numbers(const struct npy *a)
{
    return a->width > 0 || REJECT(a->source, "the array is of strings, not of numbers");
}

static bool ends_here(const struct npy *a)
{
    char more = 0;
    return source_read(a->source, &more, 1) == 0 ||
           REJECT(a->source, "there is more data than the header announces");
}

double *npy_entries(const struct npy *a)
{
    const struct source *source = a->source;
    double bytes = sizeof(double) * (double)parts_of(a);
    for (int i = 0; i < NPY_DIMENSIONS; i++)
        bytes *= (double)ts_max(a->shape[i], 1);
    if (!has_numbers(a))
        return NULL;
    if (bytes > fmin(source->memory, 0x1p60)) {
        fault_set(source->fault, OUTCOME_MEMORY, "%s: the array needs %s, and %s is available",
                  source->name, size_text(bytes).text, size_text(source->memory).text);
        return NULL;
    }
    struct cursor c = {.array = a, .total = a->shape[0] * a->shape[1] * a->shape[2]};
    double *entries = calloc((size_t)(c.total * parts_of(a)) + 1, sizeof *entries);
    bool done = entries || OUT_OF_MEMORY(source->fault);
    while (done && c.done < c.total) {
        int64_t place = 0;
        double value[2] = {0, 0};
        done = next_entry(&c, &place, value);
        memcpy(entries + place * parts_of(a), value, (size_t)parts_of(a) * sizeof *value);
    }
    if (done && ends_here(a))
        return entries;
    free(entries);
    return NULL;
}

bool npy_table(const struct npy *a, struct table *table)
{
    const struct layout *layout = a->source->layout;
    struct grid *g = &table->grid;
    if (a->dimensions > 2)
        return REJECT(a->source, "the shape has three dimensions, and is not that of a matrix");
    if (!order_fits(a->shape[0], sizeof(double), a->source->memory, a->source->fault) ||
        !(g->values = npy_entries(a)))
        return false;
    g->width = a->shape[1];
    g->is_complex = a->kind == 'c';
    g->count = !g->width ? 0
               : layout->take
                   ? ts_min(a->shape[0], ts_min(a->shape[0], layout->skip) + layout->take)
                   : a->shape[0];
    g->epsilon = npy_epsilon(a);
    table->first = layout->skip < g->count ? layout->skip : -1;
    return true;
}

bool npy_square(const struct npy *a, struct matrix *matrix)
{
    const int64_t n = a->shape[0];
    struct band band = {.source = a->source, .matrix = matrix, .epsilon = npy_epsilon(a)};
    bool done = has_numbers(a) && band_start(&band, n, n);
    struct cursor c = {.array = a, .total = done ? n * n : 0};
    while (done && c.done < c.total) {
        int64_t place = 0;
        double value[2] = {0, 0};
        done = next_entry(&c, &place, value) &&
               band_add(&band, place / n, place % n, complex_of(value[0], value[1]));
    }
    done = done && ends_here(a) && band_finish(&band);
    band_free(&band);
    return done;
}
