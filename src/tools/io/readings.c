#include "io/readings.h"

#include "io/band.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

/* A reading under way, with a fault of its own. */
struct attempt {
    struct reading reading;
    struct fault fault;
    struct source source;
    struct dialect dialect;
};

static void start(struct attempt *a, const struct readings *r, struct offer offer, struct vector v)
{
    *a = (struct attempt){.reading = {.offer = offer}, .source = *r->source};
    a->source.fault = &a->fault;
    a->source.line_number = 0;
    a->dialect = (struct dialect){.source = &a->source, .separator = v.grid->separator};
}

struct matrix table_shape(const struct layout *layout, int64_t n)
{
    return (struct matrix){.structure = layout->bidiagonal      ? BIDIAGONAL
                                        : layout->periodic && n ? PERIODIC
                                                                : TRIDIAGONAL,
                           .n = n,
                           .lower = layout->lower};
}

static bool same_matrix(const struct matrix *a, const struct matrix *b)
{
    bool same = a->structure == b->structure && a->n == b->n && a->width == b->width &&
                a->lower == b->lower;
    for (int64_t i = 0; same && i < matrix_entry_count(a); i++)
        same = a->entries[i] == b->entries[i];
    return same;
}

static void finish(struct attempt *a, struct readings *r, bool done)
{
    struct reading *new = &a->reading;
    const int64_t order = new->offer.order;
    done = done && dialect_is_certain(&a->dialect) &&
           (order < 0 || order == new->matrix.n ||
            REJECT(&a->source, "the order is %" PRId64 ", but d has %" PRId64 " entries", order,
                   new->matrix.n));
    if (!done && (!r->failure.outcome || a->fault.outcome == OUTCOME_MEMORY))
        r->failure = a->fault;
    snprintf(new->dropped, sizeof new->dropped, "%.*s", WHAT_SIZE - 1, a->fault.note);
    for (struct reading *old = r->list; done && old < r->list + r->count; old++)
        if (same_matrix(&old->matrix, &new->matrix)) {
            old->offer = old->offer.doubtful && !new->offer.doubtful ? new->offer : old->offer;
            done = false;
        }
    if (done && r->count < MAX_READINGS)
        r->list[r->count++] = *new;
    else
        matrix_free(&new->matrix);
}

void readings_fail(struct readings *r, int64_t line, const char *format, ...)
{
    char cause[FAULT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    struct source source = *r->source;
    source.fault = &r->failure;
    source_fault(&source, line, "%s", cause);
}

/* Points messages at entry i, and tells whether that ends its line. */
static bool locate(struct attempt *a, struct vector v, int64_t i)
{
    const struct grid_row row = grid_row(v.grid, v.row + (v.across ? 0 : i));
    a->source.name = v.grid->source->name;
    a->source.line_number = row.line;
    a->source.line_ended = row.ended;
    return v.column + (v.across ? i : 0) == row.count - 1;
}

static bool read_cell(struct attempt *a, struct vector v, int64_t i, const char *name,
                      int64_t number, double *value)
{
    locate(a, v, i);
    if (!v.grid->values)
        return read_entry(&a->dialect, vector_text(v, i), name, number, value);
    *value = vector_value(v, i);
    return isfinite(*value) || REJECT(&a->source, "%s %" PRId64 " is %s", name, number,
                                      isnan(*value) ? "NaN" : "infinite");
}

static bool read_diagonal(struct attempt *a, struct vector v, int64_t first, int64_t count,
                          const char *name, double *values)
{
    struct widths widths = {0};
    for (int64_t i = 0; i < count; i++) {
        const bool last = locate(a, v, first + i);
        if (*name == 'e' && vector_lacks(v, first + i))
            return REJECT(&a->source,
                          "e %" PRId64 " is missing or NaN, which only the unused one may be",
                          i + 1);
        if (!read_cell(a, v, first + i, name, i + 1, &values[i]) ||
            !check_width(&a->source, &widths, vector_text(v, first + i), last))
            return false;
    }
    return true;
}

static bool read_off_diagonal(struct attempt *a, struct vector e, enum joins joins, double *values)
{
    const int64_t n = a->reading.matrix.n;
    const bool previous = joins == JOINS_PREVIOUS && e.count == n;
    const int64_t unused = previous ? 0 : n - 1;
    double dropped = 0;
    if (e.count != n && e.count != n - 1) {
        locate(a, e, 0);
        return REJECT(&a->source,
                      "d has %" PRId64 " entries and e has %" PRId64
                      ", but e needs one fewer than d, or as many",
                      n, e.count);
    }
    if (a->reading.matrix.structure == PERIODIC) {
        if (n < 3 || vector_lacks(e, unused))
            return REJECT(&a->source, "a periodic matrix has 3 rows or more, and an e for each");
        return read_diagonal(a, e, previous, n - 1, "e", values) &&
               read_cell(a, e, unused, "e", unused + 1, &values[n - 1]);
    }
    if (!read_diagonal(a, e, previous, n - 1, "e", values) ||
        (!vector_lacks(e, unused) && !(e.grid->values && isinf(vector_value(e, unused))) &&
         !read_cell(a, e, unused, "e", unused + 1, &dropped)))
        return false;
    if (dropped != 0)
        fault_note(&a->fault, "dropped the %s e, %g%s", previous ? "first" : "last", dropped,
                   previous || n == 1 || a->source.layout->joins
                       ? ""
                       : " (--e-joins previous drops the first instead)");
    return true;
}

static bool read_pair(struct attempt *a, struct vector d, struct vector e, enum joins joins)
{
    struct matrix *m = &a->reading.matrix;
    struct matrix shape = table_shape(a->source.layout, d.count);
    shape.lower = shape.structure == BIDIAGONAL && (shape.lower || a->reading.offer.lower);
    return order_fits(d.count, a->source.memory, &a->fault) && matrix_create(m, shape, &a->fault) &&
           read_diagonal(a, d, 0, d.count, "d", m->d) && read_off_diagonal(a, e, joins, m->e);
}

static struct offer joining(struct offer offer, enum joins joins)
{
    const bool next = joins == JOINS_NEXT;
    append_text(offer.flags, FLAGS_SIZE, "%s--e-joins %s", *offer.flags ? " " : "",
                next ? "next" : "previous");
    append_text(offer.what, WHAT_SIZE, ", each e joining its row to the %s",
                next ? "next" : "previous");
    offer.stated = false;
    return offer;
}

static void try_pair(struct readings *r, struct offer offer, struct vector d, struct vector e,
                     enum joins joins)
{
    struct attempt a;
    start(&a, r, offer, d);
    finish(&a, r, read_pair(&a, d, e, joins));
}

/* An e that starts with padding, and does not end with it, may come before its row. */
void offer_pair(struct readings *r, struct offer offer, struct vector d, struct vector e)
{
    const enum joins given = r->source->layout->joins;
    const int64_t last = d.count - 1;
    if (given || last < 1 || e.count != d.count || !vector_pads(e, 0) || vector_lacks(e, last)) {
        try_pair(r, offer, d, e, given);
        return;
    }
    const bool padded = vector_pads(e, last);
    try_pair(r, joining(offer, JOINS_NEXT), d, e, JOINS_NEXT);
    if (!padded && (offer.order < 0 || vector_lacks(e, 0)))
        try_pair(r, joining(offer, JOINS_PREVIOUS), d, e, JOINS_PREVIOUS);
}

/* The first entry of e that the mirror lacks, or -1. */
static int64_t mismatch(struct vector mirror, struct vector e, int64_t n, enum joins joins)
{
    const bool previous = joins == JOINS_PREVIOUS;
    for (int64_t i = 0; i + 1 < n; i++)
        if (vector_value(e, i + (previous && e.count == n)) !=
            vector_value(mirror, i + (!previous && mirror.count == n)))
            return i;
    return mirror.count == n || mirror.count == n - 1 ? -1 : 0;
}

void offer_triple(struct readings *r, struct offer offer, struct vector mirror, struct vector d,
                  struct vector e)
{
    const int64_t n = d.count;
    if (r->source->layout->bidiagonal) {
        readings_fail(r, 0, "a bidiagonal matrix has one off-diagonal: %s D,E picks d and e",
                      d.across ? "--rows" : "--columns");
        return;
    }
    bool alike = mirror.count == e.count;
    for (int64_t i = 0; alike && i < e.count; i++)
        alike = vector_value(mirror, i) == vector_value(e, i) ||
                (vector_lacks(mirror, i) && vector_lacks(e, i));
    int64_t wrong = mismatch(mirror, e, n, JOINS_NEXT);
    if (wrong < 0 && r->source->layout->periodic &&
        vector_value(mirror, 0) != vector_value(e, n - 1))
        wrong = n - 1;
    const bool padded = vector_pads(e, n - 1) && (mirror.count < n || vector_pads(mirror, 0));
    /* The superdiagonal may come first, if the padding shows it. */
    const bool reversed = mismatch(mirror, e, n, JOINS_PREVIOUS) < 0 &&
                          vector_pads(mirror, n - 1) && (e.count < n || vector_pads(e, 0));
    if (alike)
        offer_pair(r, offer, d, e);
    if (wrong < 0 && (padded || !(alike || reversed)))
        try_pair(r, joining(offer, JOINS_NEXT), d, e, JOINS_NEXT);
    if (reversed)
        try_pair(r, joining(offer, JOINS_PREVIOUS), d, e, JOINS_PREVIOUS);
    if (!alike && wrong >= 0 && !reversed)
        readings_fail(r, 0,
                      "not symmetric, if read as %s: the off-diagonals differ in entry %" PRId64
                      "; if these are not three diagonals, %s D,E picks d and e",
                      offer.what, wrong + 1, d.across ? "--rows" : "--columns");
}

static bool read_square(struct attempt *a, struct vector column, struct band *band)
{
    const int64_t n = column.count;
    if (!band_start(band, n, n))
        return false;
    for (int64_t i = 0; i < n; i++) {
        const struct vector row = {column.grid, column.row + i, column.column, n, true};
        const int64_t count = grid_row(row.grid, row.row).count - row.column;
        locate(a, row, 0);
        if (count != n)
            return REJECT(&a->source,
                          "%" PRId64 " entries, but a square matrix of %" PRId64
                          " rows has as many in each",
                          count, n);
        for (int64_t j = 0; j < n; j++) {
            double value = 0;
            if (!read_cell(a, row, j, "entry", j + 1, &value) || !band_add(band, i, j, value, 0))
                return false;
        }
    }
    return band_finish(band);
}

void offer_square(struct readings *r, struct offer offer, struct vector column)
{
    struct attempt a;
    start(&a, r, offer, column);
    struct band band = {
        .source = &a.source, .matrix = &a.reading.matrix, .epsilon = column.grid->epsilon};
    finish(&a, r, read_square(&a, column, &band));
    band_free(&band);
}

static bool refuse(const struct readings *r)
{
    char ways[FAULT_SIZE] = "";
    for (const struct reading *x = r->list; x < r->list + r->count; x++)
        append_text(ways, sizeof ways, "%s%s reads %s (order %" PRId64 ")", *ways ? "; " : "",
                    x->offer.flags, x->offer.what, x->matrix.n);
    return REJECT_AT(r->source, 0, "%s: %s", r->count > 1 ? "ambiguous" : "the layout is in doubt",
                     ways);
}

bool readings_decide(struct readings *r, struct matrix *matrix)
{
    struct fault *fault = r->source->fault;
    struct reading *only = r->list;
    const bool yielded = r->count == 2 && r->list[1].offer.yields;
    bool done = false;
    if (r->count == 0 || r->failure.outcome == OUTCOME_MEMORY)
        fault_set(fault, r->failure.outcome, "%s", r->failure.message);
    else
        done = ((r->count == 1 || yielded) && !only->offer.doubtful) || refuse(r);
    if (done) {
        if (!only->offer.stated || *only->dropped)
            fault_note(fault, "read %s (order %" PRId64 ")%s%s", only->offer.what, only->matrix.n,
                       *only->dropped ? "; " : "", only->dropped);
        if (yielded)
            fault_note(fault, "%s reads %s instead", r->list[1].offer.flags, r->list[1].offer.what);
        *matrix = only->matrix;
        only->matrix = (struct matrix){0};
    }
    for (int i = 0; i < r->count; i++)
        matrix_free(&r->list[i].matrix);
    return done;
}
