#include "io/band.h"

#include "base/util.h"

#include <complex.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* What looks like noise is kept this near the diagonal, where a band may yet take it in. */
enum { KEPT_WIDTH = 64 };

enum { BELOW, ABOVE };

#define ENTRY "entry (%" PRId64 ", %" PRId64 ")"

static const char advice[] = "; --square drops it as rounding noise";

struct entry {
    double complex value;
    int64_t line;
    int32_t i, j;
};

/* Entry (i, j) below the diagonal or on it, and its mirror image. */
struct pair {
    double complex value[2];
    int64_t line; /* of the later one */
    int32_t i, j;
    bool given[2], twice[2];
};

struct band_row {
    struct pair diagonal, link;
    struct entry stray; /* the row's largest that was not kept */
    double size;
};

struct value_text {
    char text[64];
};

static struct value_text text_of(double complex value)
{
    struct value_text t = {""};
    append_text(t.text, sizeof t.text, "%.17g", creal(value));
    if (cimag(value) != 0)
        append_text(t.text, sizeof t.text, "%+.17gi", cimag(value));
    return t;
}

bool band_start(struct band *band, int64_t rows, int64_t columns)
{
    const struct source *source = band->source;
    if (rows != columns)
        return REJECT(source, "the matrix is %" PRId64 " by %" PRId64 ", not square", rows,
                      columns);
    if (!order_fits(rows, source->memory, source->fault))
        return false;
    band->n = rows;
    band->rows = calloc((size_t)rows + 1, sizeof *band->rows);
    return band->rows || OUT_OF_MEMORY(source->fault);
}

/* Noise is small beside the whole matrix. */
static double tolerance(const struct band *band)
{
    const double epsilon = ts_smaller(ts_larger(band->epsilon, DBL_EPSILON), FLT_EPSILON);
    return 16 * sqrt((double)band->n) * epsilon * band->largest;
}

/* Unless the user vouches for the matrix, it must be small in its own row too: in a graded matrix
 * the small rows matter. */
static bool is_noise(const struct band *band, int64_t row, double size)
{
    static const double share = 1e-3;
    return size <= tolerance(band) &&
           (band->source->layout->arrangement == AS_SQUARE || size <= share * band->rows[row].size);
}

static void join(struct pair *p, const struct entry *x)
{
    const int side = x->i < x->j ? ABOVE : BELOW;
    p->value[side] = p->given[side] ? p->value[side] + x->value : x->value;
    p->twice[side] = p->given[side];
    p->given[side] = true;
    p->line = ts_max(p->line, x->line);
    p->i = side == BELOW ? x->i : x->j;
    p->j = side == BELOW ? x->j : x->i;
}

static int64_t row_of(const struct pair *p, int side)
{
    return side == BELOW ? p->i : p->j;
}

static bool is_finite(const struct band *band, const struct entry *x)
{
    const double size = cabs(x->value);
    return isfinite(size) || REJECT_AT(band->source, x->line, ENTRY " is %s", (int64_t)x->i + 1,
                                       (int64_t)x->j + 1, isnan(size) ? "NaN" : "infinite");
}

static bool is_sound(const struct band *band, const struct pair *p)
{
    for (int side = BELOW; side <= ABOVE; side++) {
        const int64_t i = row_of(p, side);
        const int64_t j = row_of(p, !side);
        if (p->twice[side] && !band->adds)
            return REJECT_AT(band->source, p->line, "ambiguous: " ENTRY " is given twice", i + 1,
                             j + 1);
        if (p->twice[side] &&
            !is_finite(band, &(struct entry){p->value[side], p->line, (int32_t)i, (int32_t)j}))
            return false;
    }
    return true;
}

bool band_add(struct band *band, int64_t i, int64_t j, double real, double imaginary)
{
    const int64_t distance = llabs(i - j);
    if (distance > 1 && real == 0 && imaginary == 0)
        return true;
    struct entry x = {.line = band->source->line_number, .i = (int32_t)i, .j = (int32_t)j};
    memcpy(&x.value, (const double[]){real, imaginary}, sizeof x.value);
    if (!is_finite(band, &x))
        return false;
    const double size = cabs(x.value);
    band->largest = ts_larger(band->largest, size);
    band->is_complex = band->is_complex || imaginary != 0;
    if (distance <= 1) {
        struct pair *p = i == j ? &band->rows[i].diagonal : &band->rows[ts_min(i, j)].link;
        join(p, &x);
        return is_sound(band, p);
    }
    const bool corner = distance == band->n - 1;
    if (!corner && size > tolerance(band))
        band->reach = ts_max(band->reach, distance);
    if (corner || distance <= ts_max(band->reach, KEPT_WIDTH))
        return buffer_append(&band->outer, &x, sizeof x, band->source);
    if (size > cabs(band->rows[i].stray.value))
        band->rows[i].stray = x;
    return true;
}

static int64_t place_of(const struct entry *x)
{
    return ts_min(x->i, x->j) * MAX_ORDER + ts_max(x->i, x->j);
}

static int by_place(const void *first, const void *second)
{
    const int64_t a = place_of(first);
    const int64_t b = place_of(second);
    return (a > b) - (a < b);
}

/* Steps through the diagonal and the links, and then through the sorted outer entries. */
static bool next_pair(const struct band *band, int64_t *step, struct pair *p)
{
    const struct entry *outer = band->outer.bytes;
    const int64_t count = (int64_t)(band->outer.size / sizeof *outer);
    const int64_t inner = 2 * band->n - 1;
    if (*step < inner) {
        const int64_t row = *step / 2;
        *p = *step % 2 ? band->rows[row].link : band->rows[row].diagonal;
        p->j = (int32_t)row;
        p->i = (int32_t)(row + (*step)++ % 2);
    } else if (band->n > 0 && *step - inner < count) {
        const struct entry *first = &outer[*step - inner];
        *p = (struct pair){0};
        for (; *step - inner < count && by_place(first, &outer[*step - inner]) == 0; ++*step)
            join(p, &outer[*step - inner]);
    } else {
        return false;
    }
    for (int side = BELOW; side <= ABOVE; side++)
        if (!p->given[side] && (band->mirror || p->i == p->j))
            p->value[side] = band->mirror == CONJUGATED && p->i != p->j ? conj(p->value[!side])
                                                                        : p->value[!side];
    return true;
}

static double size_of(const struct pair *p)
{
    return ts_larger(cabs(p->value[BELOW]), cabs(p->value[ABOVE]));
}

static void measure_rows(struct band *band)
{
    struct pair p;
    for (int64_t step = 0; next_pair(band, &step, &p);)
        for (int side = BELOW; side <= ABOVE; side++) {
            double *size = &band->rows[row_of(&p, side)].size;
            if (p.i - p.j <= 1 || size_of(&p) > tolerance(band))
                *size = ts_larger(*size, size_of(&p));
        }
}

/* Whether that side of the pair is more than noise. A mirror image is judged where it was given. */
static bool counts(const struct band *band, const struct pair *p, int side)
{
    const int64_t row = row_of(p, p->given[side] ? side : !side);
    return !is_noise(band, row, cabs(p->value[side]));
}

/* Sets the shape, and `farthest` to an entry that makes the band so wide. */
static void find_symmetric_shape(const struct band *band, struct matrix *shape,
                                 struct pair *farthest)
{
    struct pair p;
    int64_t outer = 0;
    *shape = (struct matrix){.n = band->n, .width = 1};
    for (int64_t step = 0; next_pair(band, &step, &p);) {
        if (p.i - p.j <= 1 || !(counts(band, &p, BELOW) || counts(band, &p, ABOVE)))
            continue;
        outer++;
        if (p.i - p.j > shape->width) {
            shape->width = p.i - p.j;
            *farthest = p;
        }
    }
    shape->structure = outer == 1 && shape->width == band->n - 1 ? PERIODIC
                       : outer > 0                               ? BANDED
                       : band->is_complex                        ? HERMITIAN
                                                                 : TRIDIAGONAL;
}

/* The side with the largest link is that of e. */
static struct matrix bidiagonal_shape(const struct band *band)
{
    double largest[2] = {0, 0};
    for (int64_t i = 0; i < band->n; i++)
        for (int side = BELOW; side <= ABOVE; side++)
            largest[side] = ts_larger(largest[side], cabs(band->rows[i].link.value[side]));
    return (struct matrix){.structure = BIDIAGONAL,
                           .n = band->n,
                           .lower = band->source->layout->lower || largest[BELOW] > largest[ABOVE]};
}

static bool create(struct band *band)
{
    const struct source *source = band->source;
    struct matrix shape;
    struct pair farthest = {0};
    if (source->layout->bidiagonal)
        shape = bidiagonal_shape(band);
    else
        find_symmetric_shape(band, &shape, &farthest);
    if (shape.structure == BANDED && band_bytes(shape.n, shape.width) > source->memory)
        return FAIL(source->fault, OUTCOME_MEMORY,
                    "%s: " ENTRY " makes it %s, which needs %s, and %s is available; another order "
                    "of the rows, such as reverse Cuthill-McKee, may narrow it",
                    source->name, (int64_t)farthest.i + 1, (int64_t)farthest.j + 1,
                    structure_text(&shape).text, size_text(band_bytes(shape.n, shape.width)).text,
                    size_text(source->memory).text);
    return matrix_create(band->matrix, shape, source->fault);
}

/* Drops `part` of an entry, or refuses it as what makes the matrix `fault`. */
static bool drop(struct band *band, const struct entry *x, double part, const char *fault)
{
    band->noise = ts_larger(band->noise, part);
    return is_noise(band, x->i, part) ||
           REJECT_AT(band->source, x->line, "%s: " ENTRY " is %s%s", fault, (int64_t)x->i + 1,
                     (int64_t)x->j + 1, text_of(x->value).text,
                     part > tolerance(band) ? "" : advice);
}

static struct entry side_of(const struct pair *p, int side)
{
    return (struct entry){p->value[side], p->line, (int32_t)row_of(p, side),
                          (int32_t)row_of(p, !side)};
}

static bool is_self_adjoint(struct band *band, const struct pair *p)
{
    const int64_t i = p->i;
    const int64_t j = p->j;
    const double skew = cabs(p->value[BELOW] - conj(p->value[ABOVE]));
    band->noise = ts_larger(band->noise, skew);
    return is_noise(band, j, skew) ||
           REJECT_AT(band->source, p->line, "not %s: " ENTRY " is %s, but " ENTRY " is %s%s",
                     band->is_complex ? "Hermitian" : "symmetric", i + 1, j + 1,
                     text_of(p->value[BELOW]).text, j + 1, i + 1, text_of(p->value[ABOVE]).text,
                     skew > tolerance(band) ? "" : advice);
}

/* Real matrices have no room for an imaginary part, and no diagonal has. */
static bool store(struct band *band, const struct pair *p, int side)
{
    struct matrix *m = band->matrix;
    const struct entry x = side_of(p, side);
    const int64_t distance = p->i - p->j;
    if (m->structure == HERMITIAN && distance == 1) {
        memcpy(m->links + 2 * (int64_t)p->j, &x.value, sizeof x.value);
        m->e[p->j] = cabs(x.value);
        return true;
    }
    double *place = m->structure == BANDED ? &m->entries[distance + p->j * (m->width + 1)]
                    : distance == 0        ? &m->d[p->j]
                                           : &m->e[distance == 1 ? p->j : p->i];
    *place = creal(x.value);
    return drop(band, &x, fabs(cimag(x.value)),
                m->structure == BIDIAGONAL ? "a complex bidiagonal matrix is not covered"
                : distance == 0            ? "not Hermitian"
                : m->structure == BANDED   ? "a complex band is not covered"
                                           : "a complex periodic matrix is not covered");
}

static bool place_bidiagonal(struct band *band, const struct pair *p)
{
    const bool lower = band->matrix->lower;
    const int own = lower || p->i == p->j ? BELOW : ABOVE;
    for (int side = BELOW; p->i > p->j && side <= ABOVE; side++) {
        const struct entry x = side_of(p, side);
        if ((side != own || p->i - p->j > 1) &&
            !drop(band, &x, cabs(x.value), lower ? "not lower bidiagonal" : "not upper bidiagonal"))
            return false;
    }
    return p->i - p->j > 1 || store(band, p, own);
}

static bool place(struct band *band, const struct pair *p)
{
    const struct matrix *m = band->matrix;
    const int64_t distance = p->i - p->j;
    if (m->structure == BIDIAGONAL)
        return place_bidiagonal(band, p);
    if (distance <= m->width || (m->structure == PERIODIC && distance == m->n - 1))
        return is_sound(band, p) && (distance == 0 || is_self_adjoint(band, p)) &&
               store(band, p, BELOW);
    band->noise = ts_larger(band->noise, size_of(p));
    return true;
}

bool band_finish(struct band *band)
{
    if (band->outer.size > 0)
        qsort(band->outer.bytes, band->outer.size / sizeof(struct entry), sizeof(struct entry),
              by_place);
    measure_rows(band);
    if (!create(band))
        return false;
    struct pair p;
    for (int64_t step = 0; next_pair(band, &step, &p);)
        if (!place(band, &p))
            return false;
    for (const struct band_row *row = band->rows; row < band->rows + band->n; row++)
        if (!drop(band, &row->stray, cabs(row->stray.value), "far off the band"))
            return false;
    if (band->noise > 0)
        fault_note(band->source->fault,
                   "dropped rounding noise of up to %.1e, off the band or above the diagonal",
                   band->noise);
    return true;
}

void band_free(struct band *band)
{
    free(band->rows);
    free(band->outer.bytes);
}
