#include "verify/orthogonality.h"

#include "base/util.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

enum { SHORT_SUM = 16 };

struct workspace {
    const tristar_matrix *b;
    int64_t parts; /* of a number */
    double *lengths, *copy;
    double *picked, *gram; /* a block of vectors, and their products with Q */
    int64_t *columns;
};

/* Adds row i's terms of x^H B x, for `width` vectors from `first` on. */
static void add_squares(const struct vectors *v, const struct workspace *w, int64_t i,
                        int64_t first, int64_t width, double *restrict sums)
{
    const int64_t across = vectors_across(v);
    for (int64_t k = 0; k <= (w->b ? symmetric_width(w->b) : 0); k++) {
        const int64_t column = k ? symmetric_column(w->b, i, k) : i;
        const double times = k ? 2 : 1;
        for (int64_t pair = 0; column >= 0 && pair < w->parts * w->parts; pair++) {
            const int64_t to = pair / 2;
            const int64_t from = pair % 2;
            const double weight = w->b ? symmetric_entry(w->b, i, k, to - from) : to == from;
            const double *x = vectors_entry(v, i, first) + to;
            const double *y = vectors_entry(v, column, first) + from;
            for (int64_t j = 0; weight != 0 && j < width; j++)
                sums[j] += weight * x[j * across] * (times * y[j * across]);
        }
    }
}

/* Short sums are added up in extended precision: dgemm's own rounding in a length would exceed the
 * solver's. */
static void find_lengths(const struct vectors *v, const struct workspace *w)
{
    for (int64_t first = 0; first < v->count; first += vectors_block(v)) {
        const int64_t width = ts_min(v->count - first, vectors_block(v));
        double part[VECTOR_BLOCK] = {0};
        long double whole[VECTOR_BLOCK] = {0};
        for (int64_t i = 0; i < v->n; i++) {
            add_squares(v, w, i, first, width, part);
            for (int64_t j = 0; i % SHORT_SUM == 0 && j < width; j++) {
                whole[j] += part[j];
                part[j] = 0;
            }
        }
        for (int64_t j = 0; j < width; j++)
            w->lengths[first + j] = (double)(whole[j] + part[j]);
    }
}

/* The first `height` rows of Q X or Q^T X, for a column-major X. */
static void multiply(const struct vectors *v, bool transposed, int64_t height, int64_t width,
                     const double *x, double *y)
{
    const enum CBLAS_TRANSPOSE op = transposed != v->row_major ? CblasTrans : CblasNoTrans;
    const blasint depth = (blasint)(transposed ? v->n : v->count);
    const blasint m = (blasint)height;
    if (v->is_complex)
        cblas_zgemm(CblasColMajor, op, CblasNoTrans, m, (blasint)width, depth,
                    (const double[]){1, 0}, v->q, (blasint)v->ldq, x, depth, (const double[]){0, 0},
                    y, m);
    else
        cblas_dgemm(CblasColMajor, op, CblasNoTrans, m, (blasint)width, depth, 1, v->q,
                    (blasint)v->ldq, x, depth, 0, y, m);
}

/* x = B x */
static void weigh(const struct vectors *v, const struct workspace *w, double *x)
{
    memcpy(w->copy, x, (size_t)(v->n * w->parts) * sizeof *x);
    symmetric_multiply(w->b, 1, w->parts, w->copy, 0, x);
}

/* Of the vectors picked with the first `height` of Q, but for a conjugation. */
static void form_products(const struct vectors *v, const struct workspace *w, int64_t height,
                          int64_t width)
{
    for (int64_t j = 0; w->b && j < width; j++)
        weigh(v, w, w->picked + j * v->n * w->parts);
    for (int64_t i = 0; v->is_complex && i < v->n * width; i++)
        w->picked[2 * i + 1] *= -1;
    multiply(v, true, height, width, w->picked, w->gram);
}

static bool choose_columns(const struct vectors *v, int64_t columns, const struct workspace *w)
{
    if (columns == v->count || columns == 0) {
        for (int64_t j = 0; j < columns; j++)
            w->columns[j] = j;
        return true;
    }
    double *weights = memset(w->gram, 0, (size_t)(v->count * w->parts) * PROBES * sizeof *weights);
    for (int64_t j = 0; j < v->count; j++)
        weights[(j % PROBES * v->count + j) * w->parts] = probe_weight(j);
    multiply(v, false, v->n, PROBES, weights, w->picked);
    form_products(v, w, v->count, PROBES);
    return probe_suspects(&(struct probe_products){v->count, w->gram, w->lengths, v->is_complex},
                          columns, w->columns);
}

static double largest_entry(const struct vectors *v, int64_t columns, const struct workspace *w)
{
    const int64_t parts = w->parts;
    double largest = 0;
    for (int64_t j = 0; j < v->count; j++)
        largest = worse(largest, fabs(w->lengths[j] - 1));
    for (int64_t first = 0; first < columns; first += VECTOR_BLOCK) {
        const int64_t width = ts_min(columns - first, VECTOR_BLOCK);
        /* Q^H Q is Hermitian, so a full check needs its upper triangle only. */
        const int64_t height = columns == v->count ? first + width : v->count;
        for (int64_t j = 0; j < width; j++)
            for (int64_t part = 0; part < parts; part++)
                for (int64_t i = 0; i < v->n; i++)
                    w->picked[(i + j * v->n) * parts + part] =
                        vectors_entry(v, i, w->columns[first + j])[part];
        form_products(v, w, height, width);
        for (int64_t j = 0; j < width; j++)
            w->gram[(w->columns[first + j] + j * height) * parts] = 0;
        for (const double *x = w->gram; x < w->gram + height * width * parts; x += parts)
            largest = worse(largest, v->is_complex ? hypot(x[0], x[1]) : fabs(*x));
    }
    return largest;
}

bool orthogonality_measure_in(const tristar_matrix *b, const struct vectors *v, int64_t columns,
                              double *largest)
{
    const int64_t parts = 1 + v->is_complex;
    const size_t block =
        (size_t)(parts * ts_clamp(columns, columns < v->count ? PROBES : 1, VECTOR_BLOCK));
    const struct workspace w = {b,
                                parts,
                                calloc((size_t)v->count, sizeof *w.lengths),
                                calloc(b ? (size_t)(parts * v->n) : 1, sizeof *w.copy),
                                calloc((size_t)v->n * block, sizeof *w.picked),
                                calloc((size_t)v->count * block, sizeof *w.gram),
                                calloc((size_t)v->count, sizeof *w.columns)};
    bool done = w.lengths && w.copy && w.picked && w.gram && w.columns;
    if (done) {
        find_lengths(v, &w);
        done = choose_columns(v, columns, &w);
    }
    if (done)
        *largest = largest_entry(v, columns, &w);
    free(w.lengths);
    free(w.copy);
    free(w.picked);
    free(w.gram);
    free(w.columns);
    return done;
}
