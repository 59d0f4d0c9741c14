#include "io/band.h"

#include "base/util.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Tiny entries are kept, since their rows may be small too. But a file with this many, and as many
 * more for each row, is full of noise, and keeps them only near the diagonal and the corners. */
enum { KEPT_ENTRIES = 1 << 22, KEPT_WIDTH = 64 };

/* Noise is at most this many units in the last place of its row's and its column's scale. */
enum { UNITS = 4 };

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
    double scale;
    double squares, sum; /* of what is dropped, over the largest entry */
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
    const bool general = source->layout->bidiagonal &&
                         (band->mirror == NOT_MIRRORED || band->mirror == IF_ONE_SIDED);
    if (rows != columns && !(general && llabs(rows - columns) == 1))
        return REJECT(source, "the matrix is %" PRId64 " by %" PRId64 ", not square%s", rows,
                      columns, general ? ", nor with just one more row or column" : "");
    if (rows < columns && source->layout->lower)
        return REJECT(source, "not lower bidiagonal: the matrix is %" PRId64 " by %" PRId64, rows,
                      columns);
    if (!order_fits(rows, sizeof *band->rows, source->memory, source->fault))
        return false;
    band->n = ts_min(rows, columns);
    band->excess = (int)(rows - columns);
    band->rows = calloc((size_t)rows + 1, sizeof *band->rows);
    return band->rows || OUT_OF_MEMORY(source->fault);
}

static double size_of(double complex value)
{
    return cimag(value) == 0 ? fabs(creal(value)) : cabs(value);
}

static double precision(const struct band *band)
{
    return ts_smaller(ts_larger(band->epsilon, DBL_EPSILON), FLT_EPSILON);
}

/* What a computation on the whole matrix may leave in any entry. */
static double tolerance(const struct band *band, double epsilon)
{
    return 16 * sqrt((double)band->n) * epsilon * band->largest;
}

static double scale_at(const struct band *band, const struct entry *x)
{
    return sqrt(band->rows[x->i].scale) * sqrt(band->rows[x->j].scale);
}

/* For what no matrix of ours could keep. Unless the user vouches for the file, it must also leave
 * its own row and column half of their digits. */
static bool is_error(const struct band *band, const struct entry *x, double size, double epsilon)
{
    return size <= tolerance(band, epsilon) && (band->source->layout->arrangement == AS_SQUARE ||
                                                size <= sqrt(epsilon) * scale_at(band, x));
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
    const double size = size_of(x->value);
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

static void count_dropped(struct band *band, int64_t row, double complex part)
{
    const double size = size_of(part);
    if (size == 0)
        return;
    band->noise = ts_larger(band->noise, size);
    band->rows[row].squares += (size / band->largest) * (size / band->largest);
    band->rows[row].sum += (creal(part) + cimag(part)) / band->largest;
}

bool band_add(struct band *band, int64_t i, int64_t j, double complex value)
{
    const int64_t distance = llabs(i - j);
    if (distance > 1 && value == 0)
        return true;
    const struct entry x = {value, band->source->line_number, (int32_t)i, (int32_t)j};
    if (!is_finite(band, &x))
        return false;
    band->largest = ts_larger(band->largest, size_of(value));
    band->is_complex = band->is_complex || cimag(value) != 0;
    if (distance <= 1) {
        struct pair *p = i == j ? &band->rows[i].diagonal : &band->rows[ts_min(i, j)].link;
        join(p, &x);
        return is_sound(band, p);
    }
    if ((int64_t)(band->outer.size / sizeof x) < KEPT_ENTRIES + 2 * band->n * KEPT_WIDTH ||
        ts_min(distance, band->n - distance) <= KEPT_WIDTH ||
        size_of(value) > tolerance(band, precision(band)))
        return buffer_append(&band->outer, &x, sizeof x, band->source);
    band->noisy = true;
    count_dropped(band, i, value);
    if (size_of(value) > size_of(band->rows[i].stray.value))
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
    const int64_t inner = 2 * band->n - (band->excess == 0);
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
            p->value[side] = band->mirror == MIRRORED || p->i == p->j ? p->value[!side]
                             : band->mirror == NEGATED                ? -p->value[!side]
                                                                      : conj(p->value[!side]);
    return true;
}

static struct entry side_of(const struct pair *p, int side)
{
    return (struct entry){p->value[side], p->line, (int32_t)row_of(p, side),
                          (int32_t)row_of(p, !side)};
}

/* An entry gives its row a scale only as far as the diagonal of its column does not account for it.
 */
static void measure_rows(struct band *band)
{
    struct pair p;
    bool both = band->source->layout->bidiagonal;
    for (int64_t step = 0; next_pair(band, &step, &p);) {
        const double size = ts_larger(size_of(p.value[BELOW]), size_of(p.value[ABOVE]));
        both = both || (p.i != p.j && p.given[BELOW] && p.given[ABOVE]);
        for (int side = BELOW; size > 0 && side <= ABOVE; side++) {
            const double other = size_of(band->rows[row_of(&p, !side)].diagonal.value[BELOW]);
            double *scale = &band->rows[row_of(&p, side)].scale;
            *scale = ts_larger(*scale, size * (size / ts_larger(size, other)));
        }
    }
    if (band->mirror == IF_ONE_SIDED && both)
        band->mirror = NOT_MIRRORED;
}

/* Whether the band must be so wide. An entry that is the same in both triangles is in doubt, and
 * stays unless it is noise even in double precision. */
static bool counts(const struct band *band, const struct pair *p)
{
    const struct entry x = side_of(p, BELOW);
    const double size = ts_smaller(size_of(p->value[BELOW]), size_of(p->value[ABOVE]));
    const double epsilon = p->value[BELOW] == conj(p->value[ABOVE]) ? DBL_EPSILON : precision(band);
    if (band->noisy || band->source->layout->tridiagonal)
        return !is_error(band, &x, size, precision(band));
    return size > UNITS * epsilon * scale_at(band, &x);
}

/* Sets the shape, and `farthest` to an entry that makes the band so wide. It has corners if folding
 * them away, which doubles the width, leaves it narrower. */
static void find_symmetric_shape(const struct band *band, struct matrix *shape,
                                 struct pair *farthest)
{
    struct pair p;
    struct pair around = {0};
    int64_t outer = 0;
    int64_t wrapped = 1;
    *shape = (struct matrix){.n = band->n, .width = 1};
    for (int64_t step = 0; next_pair(band, &step, &p);) {
        const int64_t distance = p.i - p.j;
        if (distance <= 1 || !counts(band, &p))
            continue;
        outer++;
        if (distance > shape->width) {
            shape->width = distance;
            *farthest = p;
        }
        if (ts_min(distance, band->n - distance) > wrapped) {
            wrapped = ts_min(distance, band->n - distance);
            around = p;
        }
    }
    shape->structure = outer == 1 && shape->width == band->n - 1 ? PERIODIC
                       : outer > 0                               ? BANDED
                       : band->periodic                          ? PERIODIC
                                                                 : TRIDIAGONAL;
    shape->corners = shape->structure == BANDED && 2 * wrapped < shape->width;
    *farthest = shape->corners ? around : *farthest;
    shape->width = shape->corners ? wrapped : shape->structure == BANDED ? shape->width : 1;
}

static bool is_inside(const struct matrix *shape, const struct pair *p)
{
    return p->i - p->j <= shape->width ||
           (matrix_has_corners(shape) && shape->n - (p->i - p->j) <= shape->width);
}

static double complex skew_of(const struct pair *p)
{
    return conj(p->value[ABOVE]) - p->value[BELOW];
}

/* Whether its two entries differ by no more than noise. */
static bool is_symmetric(const struct band *band, const struct pair *p)
{
    const struct entry x = side_of(p, BELOW);
    return skew_of(p) == 0 || is_error(band, &x, size_of(skew_of(p)), precision(band));
}

/* The lower triangle stands for both. Beyond double's errors their mean does, which changes the
 * eigenvalues to second order only. */
static double complex common_value(const struct band *band, const struct pair *p)
{
    return size_of(skew_of(p)) > tolerance(band, DBL_EPSILON) ? p->value[BELOW] + skew_of(p) / 2
                                                              : p->value[BELOW];
}

static bool is_noise(const struct band *band, const struct entry *x, double size, double epsilon)
{
    return size <= UNITS * precision(band) * scale_at(band, x) || is_error(band, x, size, epsilon);
}

/* A tridiagonal matrix keeps any imaginary part, which costs nothing, unless it must be real. The
 * others are real if all theirs are noise. */
static bool stays_complex(const struct band *band, const struct matrix *shape)
{
    if (!band->is_complex ||
        (shape->structure == TRIDIAGONAL && !band->source->layout->tridiagonal))
        return band->is_complex;
    struct pair p;
    for (int64_t step = 0; next_pair(band, &step, &p);) {
        const struct entry x = side_of(&p, BELOW);
        if (p.i > p.j && is_inside(shape, &p) &&
            !is_noise(band, &x, fabs(cimag(common_value(band, &p))), DBL_EPSILON))
            return true;
    }
    return false;
}

static bool has_unsymmetric_link(const struct band *band)
{
    struct pair p;
    for (int64_t step = 0; next_pair(band, &step, &p);)
        if (p.i - p.j == 1 && !is_symmetric(band, &p))
            return true;
    return false;
}

/* In a square, the side with the largest link is that of e. */
static struct matrix bidiagonal_shape(const struct band *band)
{
    double largest[2] = {0, 0};
    for (int64_t i = 0; i < band->n; i++)
        for (int side = BELOW; side <= ABOVE; side++)
            largest[side] = ts_larger(largest[side], cabs(band->rows[i].link.value[side]));
    return (struct matrix){.structure = BIDIAGONAL,
                           .n = band->n,
                           .lower = band->excess ? band->excess > 0
                                                 : band->source->layout->lower ||
                                                       largest[BELOW] > largest[ABOVE],
                           .rectangular = band->excess != 0};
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
    shape.is_complex = shape.structure != BIDIAGONAL && stays_complex(band, &shape);
    if (shape.structure == TRIDIAGONAL && shape.is_complex)
        shape.structure = HERMITIAN;
    if (shape.structure == TRIDIAGONAL && !band->symmetric && !source->layout->symmetric &&
        has_unsymmetric_link(band))
        shape.structure = UNSYMMETRIC;
    const double bytes = sizeof(double) * (double)matrix_entry_count(&shape);
    if (shape.structure == BANDED && bytes > source->memory)
        return FAIL(source->fault, OUTCOME_MEMORY,
                    "%s: " ENTRY " makes it %s, which needs %s, and %s is available; another order "
                    "of the rows, such as reverse Cuthill-McKee, may narrow it",
                    source->name, (int64_t)farthest.i + 1, (int64_t)farthest.j + 1,
                    structure_text(&shape).text, size_text(bytes).text,
                    size_text(source->memory).text);
    return matrix_create(band->matrix, shape, source->fault);
}

/* Drops `part` of an entry, or refuses it as what makes the matrix `fault`. */
static bool drop(struct band *band, const struct entry *x, double complex part, double epsilon,
                 const char *fault)
{
    const double size = size_of(part);
    count_dropped(band, x->i, part);
    return is_noise(band, x, size, epsilon) ||
           REJECT_AT(band->source, x->line, "%s: " ENTRY " is %s%s", fault, (int64_t)x->i + 1,
                     (int64_t)x->j + 1, text_of(x->value).text,
                     size > tolerance(band, epsilon) ? "" : advice);
}

static bool refuse_pair(const struct band *band, const struct pair *p, const char *remark)
{
    const int64_t i = (int64_t)p->i + 1;
    const int64_t j = (int64_t)p->j + 1;
    const bool may_be_noise =
        size_of(skew_of(p)) <= tolerance(band, precision(band)) && !is_symmetric(band, p);
    return REJECT_AT(band->source, p->line, "not %s: " ENTRY " is %s, but " ENTRY " is %s%s%s",
                     band->is_complex ? "Hermitian" : "symmetric", i, j,
                     text_of(p->value[BELOW]).text, j, i, text_of(p->value[ABOVE]).text, remark,
                     may_be_noise ? advice : "");
}

static bool store_unsymmetric(const struct band *band, const struct pair *p)
{
    const struct matrix *m = band->matrix;
    const double below = m->below[p->j] = creal(p->value[BELOW]);
    const double above = m->above[p->j] = creal(p->value[ABOVE]);
    const double product = below * above;
    m->e[p->j] =
        copysign(isnormal(product) ? sqrt(product) : sqrt(fabs(below)) * sqrt(fabs(above)), below);
    return ((below > 0) == (above > 0) && (below < 0) == (above < 0)) ||
           refuse_pair(band, p, ", and a tridiagonal matrix needs one sign for both");
}

/* Real matrices have no room for an imaginary part, and no diagonal has. */
static bool store(struct band *band, const struct pair *p, int side)
{
    const struct matrix *m = band->matrix;
    const struct entry x = side_of(p, side);
    const int64_t distance = p->i - p->j;
    if (distance <= m->width)
        matrix_set(m, p->j, distance, creal(x.value), cimag(x.value));
    else
        matrix_set(m, p->i, m->n - distance, creal(x.value), -cimag(x.value));
    return (m->is_complex && distance > 0) ||
           drop(band, &x, I * cimag(x.value), distance ? DBL_EPSILON : precision(band),
                m->structure == BIDIAGONAL ? "a complex bidiagonal matrix is not covered"
                                           : "not Hermitian");
}

static bool place_bidiagonal(struct band *band, const struct pair *p)
{
    const bool lower = band->matrix->lower;
    const int own = lower || p->i == p->j ? BELOW : ABOVE;
    for (int side = BELOW; p->i > p->j && side <= ABOVE; side++) {
        const struct entry x = side_of(p, side);
        if ((side != own || p->i - p->j > 1) &&
            !drop(band, &x, x.value, precision(band),
                  lower ? "not lower bidiagonal" : "not upper bidiagonal"))
            return false;
    }
    return p->i - p->j > 1 || store(band, p, own);
}

static bool place(struct band *band, struct pair *p)
{
    const struct matrix *m = band->matrix;
    const int64_t distance = p->i - p->j;
    const bool inside = is_inside(m, p);
    const struct pair given = *p;
    if (m->structure == BIDIAGONAL)
        return is_sound(band, p) && place_bidiagonal(band, p);
    if (m->structure == UNSYMMETRIC && distance == 1)
        return store_unsymmetric(band, p);
    if (!is_sound(band, p) || (distance > 0 && !is_symmetric(band, p) && !refuse_pair(band, p, "")))
        return false;
    if (distance > 0)
        p->value[BELOW] = common_value(band, p);
    const double complex kept = inside ? p->value[BELOW] : 0;
    count_dropped(band, p->i, given.value[BELOW] - kept);
    count_dropped(band, p->j, distance > 0 ? given.value[ABOVE] - conj(kept) : 0);
    return !inside || store(band, p, BELOW);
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
    /* Random noise has twice the norm of its rows, and noise of one sign the sum of a row. */
    for (const struct band_row *row = band->rows; row < band->rows + band_row_count(band); row++) {
        if (!drop(band, &row->stray, row->stray.value, precision(band), "far off the band"))
            return false;
        band->matrix->dropped =
            ts_larger(band->matrix->dropped, ts_larger(2 * sqrt(row->squares), fabs(row->sum)));
    }
    if (band->matrix->structure == UNSYMMETRIC)
        fault_note(band->source->fault, "the matrix is not symmetric");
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
