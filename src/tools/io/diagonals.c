#include "io/diagonals.h"

#include "base/util.h"
#include "io/number.h"

#include <inttypes.h>
#include <stdlib.h>

struct diagonals pair_at(int64_t d, int64_t e)
{
    return (struct diagonals){2, {d, e}, .mirror = -1, .imaginary = -1, .corner = -1, .index = -1};
}

static int64_t position(const struct diagonals *x, int64_t k)
{
    return x->step ? x->at[0] + k * x->step : x->at[k];
}

/* An entry of a vector that lies outside the matrix. */
static bool leave_spare(struct reading *r, struct vector v, int64_t i, int64_t k, bool first)
{
    double complex value = 0;
    if (vector_lacks(v, i) || (v.grid->values && !isfinite(cabs(vector_value(v, i)))))
        return true;
    r->widths = (struct widths){0};
    if (!reading_cell(r, v, i, "e", i + 1, &value))
        return false;
    const double shown = cimag(value) != 0 ? cabs(value) : creal(value);
    if (value != 0 && k == 1)
        reading_leave(
            r, r->proposal.offer.spares, "dropped the %s e, %g%s", first ? "first" : "last", shown,
            first || i == 0 || r->view->layout->joins || r->view->layout->bidiagonal
                ? ""
                : " (--e-joins previous drops the first instead, and --periodic neither)");
    else if (value != 0)
        reading_leave(r, r->view->layout->arrangement, "dropped %g beyond diagonal %" PRId64, shown,
                      k);
    return true;
}

/* One diagonal: below the main one if its offset is positive. */
struct diagonal {
    struct vector values, imaginary;
    int64_t offset;
    bool previous; /* what it has too many is at its start */
};

static bool take_entry(struct reading *r, const struct diagonal *x, int64_t i, int64_t j)
{
    const int64_t k = llabs(x->offset);
    const int64_t other = r->band.excess ? j + k : (j + k) % r->band.n;
    double complex value = 0;
    double complex part = 0;
    if (k > 0 && vector_lacks(x->values, i)) {
        reading_locate(r, x->values, i);
        return REJECT(&r->source,
                      "e %" PRId64 " is missing or NaN, which only the unused one may be", j + 1);
    }
    if (!reading_cell(r, x->values, i, k ? "e" : "d", j + 1, &value) ||
        (x->imaginary.grid && !reading_cell(r, x->imaginary, i, "e", j + 1, &part)))
        return false;
    return band_add(&r->band, x->offset > 0 ? other : j, x->offset > 0 ? j : other,
                    x->imaginary.grid ? value + I * part : value);
}

/* The n-th e of a bidiagonal matrix is an entry, unless it is padding, or the file states its
 * order, or a flag says which e is spare. After a first e of 0, it takes such a flag. */
static bool makes_rectangle(const struct reading *r, const struct diagonal *x, int64_t i)
{
    const struct layout *layout = r->view->layout;
    return layout->bidiagonal && llabs(x->offset) == 1 && !x->previous && !layout->joins &&
           layout->arrangement != LOWER_BAND && r->view->order < 0 && !vector_pads(x->values, 0) &&
           !vector_pads(x->values, i) && isfinite(cabs(vector_value(x->values, i)));
}

/* Among the readings of a file it ranks as if it had left that entry out, which is as unusual. */
static bool take_last_entry(struct reading *r, const struct diagonal *x, int64_t i)
{
    r->band.excess = (int)x->offset;
    r->widths = (struct widths){0};
    reading_leave(r, r->proposal.offer.spares,
                  "the last e makes it %" PRId64 " by %" PRId64 " (--e-joins next drops that)",
                  band_row_count(&r->band), band_column_count(&r->band));
    return take_entry(r, x, i, i);
}

static bool take_diagonal(struct reading *r, struct diagonal x)
{
    const int64_t n = r->band.n;
    const int64_t k = llabs(x.offset);
    const int64_t length = ts_max(n - k, 0);
    const bool wraps = r->band.periodic && k > 0;
    const int64_t start = x.previous ? x.values.count - length : 0;
    if (x.values.count < length || x.values.count > n)
        return REJECT_AT(&r->source, grid_row(x.values.grid, x.values.row).line,
                         "d has %" PRId64 " entries and e has %" PRId64 ", but e needs %" PRId64
                         " fewer than d, or as many",
                         n, x.values.count, k);
    if (wraps &&
        (n <= 2 * k || vector_lacks(x.values, x.previous ? 0 : n - 1) || x.values.count < n))
        return REJECT(&r->source, "a periodic matrix has 3 rows or more, and an e for each");
    r->widths = (struct widths){0};
    for (int64_t i = 0; i < x.values.count; i++)
        if (!(wraps || (i >= start && i < start + length)
                  ? take_entry(r, &x, i, (i - start + n) % n)
              : makes_rectangle(r, &x, i) ? take_last_entry(r, &x, i)
                                          : leave_spare(r, x.values, i, k, i < start)))
            return false;
    return true;
}

/* One number, which a table may repeat in each row. */
static bool take_corner(struct reading *r, struct vector v)
{
    const int64_t i = ts_min(vector_padding(v, v.count, true), v.count - 1);
    double complex value = 0;
    if (vector_pads(v, i))
        return true;
    if (!reading_cell(r, v, i, "the corner in row", i + 1, &value))
        return false;
    for (int64_t k = 0; k < v.count; k++)
        if (!vector_pads(v, k) && vector_value(v, k) != value)
            return REJECT(&r->source, "the corner should be one number");
    return r->band.n > 2 ? band_add(&r->band, 0, r->band.n - 1, value)
                         : REJECT(&r->source, "a periodic matrix has 3 rows or more");
}

static void describe(const struct view *v, const struct diagonals *x, struct offer *o)
{
    append_text(o->flags, FLAGS_SIZE, "--%ss ", v->across ? "row" : "column");
    for (int64_t k = 0; k < x->count; k++) {
        const int64_t at = position(x, k);
        char number[24];
        snprintf(number, sizeof number, "%" PRId64, at + 1);
        append_text(o->flags, FLAGS_SIZE, "%s%s", k ? "," : "",
                    v->arrays ? shell_word(name_at(v, at)).text : number);
        append_text(o->what, WHAT_SIZE, "%s", k == 0 ? "d" : k == 1 ? " and e" : " and the next");
        if (v->arrays)
            append_text(o->what, WHAT_SIZE, " from \"%s\"", name_at(v, at));
        else
            append_text(o->what, WHAT_SIZE, " from %s %s", vector_kind(v), number);
    }
    if (x->mirror >= 0 && x->count == 2 && !v->arrays)
        append_text(o->what, WHAT_SIZE, " and %" PRId64, x->mirror + 1);
    else if (v->header->named && !v->across && !v->arrays)
        append_text(o->what, WHAT_SIZE, ", headed \"%s\" and \"%s\"", name_at(v, x->at[0]),
                    name_at(v, x->at[1]));
    append_text(o->what, WHAT_SIZE, "%s%s", x->imaginary >= 0 ? ", with imaginary parts" : "",
                x->corner >= 0 ? ", with a corner" : "");
}

static void describe_joining(const struct view *v, const struct diagonals *x, struct offer *o)
{
    const struct vector e = vector_at(v, position(x, 1));
    const bool previous = x->joins == JOINS_PREVIOUS;
    if (!v->layout->joins && (previous || (e.count > 1 && vector_pads(e, 0)))) {
        append_text(o->flags, FLAGS_SIZE, "%s--e-joins %s", *o->flags ? " " : "",
                    previous ? "previous" : "next");
        append_text(o->what, WHAT_SIZE, ", each e joining its row to the %s",
                    previous ? "previous" : "next");
        o->stated = false;
    }
}

static bool ends_in_words(struct vector v)
{
    const int64_t count = v.count;
    v.count = grid_row(v.grid, v.row).count - v.column;
    return v.across && vector_padding(v, v.count, false) < v.count - count;
}

void offer_diagonals(const struct view *v, struct offer offer, struct diagonals x)
{
    const struct layout *layout = v->layout;
    struct vector d = vector_at(v, x.at[0]);
    const struct vector none = {0};
    const int64_t last = ts_max(x.at[0], position(&x, x.count - 1));
    if (!columns_line_up(v, x.at[0], last))
        return;
    if (!x.told)
        describe(v, &x, &offer);
    if (!x.told || !x.step)
        describe_joining(v, &x, &offer);
    /* A NaN that ends a row pads e, but is a fault in d. */
    d.count += v->across && !ends_in_words(d) && d.column + d.count < grid_row(d.grid, d.row).count;
    if (v->across && !layout->arrangement)
        offer.doubtful |= ends_in_words(d) || ends_in_words(vector_at(v, position(&x, 1)));
    const char *e_name = x.count > 1 && v->header->named ? name_at(v, position(&x, 1)) : "";
    const bool above =
        layout->bidiagonal
            ? !layout->lower && !names_side(e_name, true) && layout->arrangement != LOWER_BAND
            : (x.above && !names_side(e_name, true)) || names_side(e_name, false);
    struct reading r;
    bool done =
        reading_start(&r, v, offer, d.count) && take_diagonal(&r, (struct diagonal){.values = d});
    r.band.periodic = layout->periodic;
    r.band.symmetric = !x.sided;
    for (int64_t k = 1; done && k < x.count; k++) {
        const struct diagonal own = {vector_at(v, position(&x, k)),
                                     k == 1 && x.imaginary >= 0 ? vector_at(v, x.imaginary) : none,
                                     above ? -k : k, x.joins == JOINS_PREVIOUS};
        done =
            take_diagonal(&r, own) &&
            (x.mirror < 0 ||
             take_diagonal(&r, (struct diagonal){vector_at(v, x.mirror - (k - 1) * x.step), none,
                                                 -own.offset, x.mirror_joins == JOINS_PREVIOUS}));
    }
    int64_t taken[MOST_PICKS + 4] = {x.mirror, x.imaginary, x.corner, x.index};
    memcpy(taken + 4, x.at, sizeof x.at);
    r.taken = x.step ? NULL : taken;
    r.taken_count = 4 + (int)x.count;
    reading_propose(&r, done && (x.corner < 0 || take_corner(&r, vector_at(v, x.corner))));
}

void offer_joinings(const struct view *v, struct offer offer, struct diagonals x)
{
    const struct vector e = vector_at(v, position(&x, 1));
    const int64_t n = length_of(v, x.at[0]);
    x.joins = v->layout->joins;
    offer.spares |= x.joins != JOINS_EITHER;
    offer_diagonals(v, offer, x);
    if (x.joins || e.count != n || !vector_pads(e, 0) || vector_pads(e, n - 1))
        return;
    offer.doubtful |= !vector_lacks(e, 0); /* a 0 may be an entry */
    x.joins = JOINS_PREVIOUS;
    offer_diagonals(v, offer, x);
}

void offer_mirrored(const struct view *v, struct offer offer, struct diagonals x)
{
    if (v->layout->bidiagonal) {
        choice_fail(v->choice, 0,
                    "a bidiagonal matrix has one off-diagonal: --%ss D,E picks d and e",
                    v->across ? "row" : "column");
        return;
    }
    /* By rows of the matrix the subdiagonal comes first, and in LAPACK's storage last. */
    for (int way = 0; way < 4; way++) {
        struct offer o = offer;
        x.joins = way < 2 ? JOINS_NEXT : JOINS_PREVIOUS;
        x.mirror_joins = way % 2 ? JOINS_NEXT : JOINS_PREVIOUS;
        x.above = way > 0 || !v->across;
        o.spares = (way < 2 && (v->header->named || length_of(v, x.at[0]) > 2)) || v->layout->joins;
        o.doubtful |= way == 2 && !v->layout->joins && !vector_lacks(vector_at(v, x.mirror), 0);
        const bool alike = way == 1 || way == 2;
        if (alike && v->layout->joins ? x.joins == v->layout->joins
                                      : way < 2 || vector_pads(vector_at(v, position(&x, 1)), 0))
            offer_diagonals(v, o, x);
    }
}
