#include "io/sparse.h"

#include "io/band.h"
#include "io/npy.h"
#include "io/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct loaded {
    struct npy npy;
    double *entries;
    int64_t count;
};

struct sparse {
    const struct members *members;
    struct band band;
    struct loaded shape, data, major, minor;
};

bool is_sparse(const struct members *m)
{
    return find_member(m, "format.npy") && find_member(m, "shape.npy") &&
           find_member(m, "data.npy");
}

static bool damaged(const struct sparse *s)
{
    return REJECT_AT(s->members->source, 0, "the arrays of the sparse matrix do not fit together");
}

static bool load(const struct sparse *s, const char *name, struct loaded *a)
{
    const struct member *member = find_member(s->members, name);
    struct opened opened = {0};
    if (member && member_open(s->members, member, &opened) && npy_open(&a->npy, &opened.source))
        a->entries = npy_entries(&a->npy);
    member_close(&opened);
    if (!a->entries || (a->npy.kind == 'c' && a != &s->data))
        return damaged(s);
    a->count = a->npy.shape[0] * a->npy.shape[1] * a->npy.shape[2];
    return true;
}

/* Three letters, as bytes or in UTF-32. */
static bool read_format(const struct sparse *s, char format[4])
{
    struct opened opened = {0};
    struct npy npy;
    char bytes[12];
    size_t size = 0;
    if (member_open(s->members, find_member(s->members, "format.npy"), &opened) &&
        npy_open(&npy, &opened.source))
        size = source_read(&opened.source, bytes, sizeof bytes);
    member_close(&opened);
    for (size_t i = 0, length = 0; i < size && length < 3; i++)
        if (bytes[i])
            format[length++] = bytes[i];
    return size > 0 || damaged(s);
}

static bool is_index(double x, int64_t end)
{
    return x >= 0 && x < (double)end && x == floor(x);
}

/* Entry k of the data. */
static bool add(struct sparse *s, double i, double j, int64_t k)
{
    const bool is_complex = s->data.npy.kind == 'c';
    const double *value = s->data.entries + (is_complex ? 2 * k : k);
    return is_index(i, band_row_count(&s->band)) && is_index(j, band_column_count(&s->band))
               ? band_add(&s->band, (int64_t)i, (int64_t)j,
                          complex_of(value[0], is_complex ? value[1] : 0))
               : damaged(s);
}

static bool read_coordinates(struct sparse *s)
{
    if (!load(s, "row.npy", &s->major) || !load(s, "col.npy", &s->minor) ||
        s->major.count != s->data.count || s->minor.count != s->data.count)
        return damaged(s);
    for (int64_t k = 0; k < s->data.count; k++)
        if (!add(s, s->major.entries[k], s->minor.entries[k], k))
            return false;
    return true;
}

/* Entry j of a diagonal lies in column j, and what falls outside the matrix is padding. */
static bool read_diagonals(struct sparse *s)
{
    const int64_t rows = band_row_count(&s->band);
    const int64_t length = s->data.npy.shape[1];
    if (!load(s, "offsets.npy", &s->major) || s->major.count != s->data.npy.shape[0] ||
        s->data.npy.dimensions != 2)
        return damaged(s);
    for (int64_t k = 0; k < s->major.count; k++)
        for (int64_t j = 0; j < length && j < band_column_count(&s->band); j++) {
            const double i = (double)j - s->major.entries[k];
            if (!(i < 0 || i >= (double)rows) && !add(s, i, (double)j, k * length + j))
                return false;
        }
    return true;
}

/* CSR is BSR with blocks of one entry, and CSC is its transpose. */
static bool read_compressed(struct sparse *s, bool transposed)
{
    const int64_t *shape = s->data.npy.shape;
    const int64_t block = shape[1] * shape[2];
    const int64_t lines = (transposed ? band_column_count : band_row_count)(&s->band);
    if (!load(s, "indptr.npy", &s->major) || !load(s, "indices.npy", &s->minor) ||
        s->minor.count != shape[0] || block == 0 || s->major.count == 0 ||
        s->major.count - 1 != lines / shape[1] || s->major.entries[0] != 0)
        return damaged(s);
    for (int64_t row = 0, k = 0; row + 1 < s->major.count; row++) {
        const double end = s->major.entries[row + 1];
        if (!is_index(end, shape[0] + 1) || end < (double)k)
            return damaged(s);
        for (; k < (int64_t)end; k++)
            for (int64_t b = 0; b < block; b++) {
                const int64_t down = row * shape[1] + b / shape[2];
                const double i = (double)down;
                const double j = s->minor.entries[k] * (double)shape[2] + (double)(b % shape[2]);
                if (!add(s, transposed ? j : i, transposed ? i : j, k * block + b))
                    return false;
            }
    }
    return true;
}

static bool read_all(struct sparse *s)
{
    char format[4] = "";
    if (!read_format(s, format) || !load(s, "shape.npy", &s->shape) ||
        !load(s, "data.npy", &s->data) || s->shape.count != 2 ||
        !is_index(s->shape.entries[0], INT64_MAX) || !is_index(s->shape.entries[1], INT64_MAX))
        return damaged(s);
    s->band.epsilon = npy_epsilon(&s->data.npy);
    if (!band_start(&s->band, (int64_t)s->shape.entries[0], (int64_t)s->shape.entries[1]))
        return false;
    if (strcmp(format, "coo") == 0)
        return read_coordinates(s);
    if (strcmp(format, "dia") == 0)
        return read_diagonals(s);
    if (strcmp(format, "csr") == 0 || strcmp(format, "bsr") == 0 || strcmp(format, "csc") == 0)
        return read_compressed(s, strcmp(format, "csc") == 0);
    return REJECT_AT(s->members->source, 0,
                     "the sparse format \"%s\" is not CSR, CSC, BSR, COO or DIA", format);
}

bool read_sparse(const struct members *members, struct matrix *matrix)
{
    struct sparse s = {.members = members,
                       .band = {.source = members->source, .matrix = matrix, .adds = true}};
    const bool done = read_all(&s) && band_finish(&s.band);
    band_free(&s.band);
    free(s.shape.entries);
    free(s.data.entries);
    free(s.major.entries);
    free(s.minor.entries);
    return done;
}
