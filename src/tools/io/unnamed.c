#include "io/unnamed.h"

#include "base/util.h"

#include <string.h>

static bool is_zero(struct vector v)
{
    for (int64_t i = 0; i < v.count; i++)
        if (!vector_pads(v, i))
            return false;
    return true;
}

/* Whether the entries suggest that column e is the off-diagonal of column d: it alone ends in
 * padding, or d alone is zero. */
static bool suggests(const struct view *v, int64_t d, int64_t e)
{
    if (is_zero(vector_at(v, d)) != is_zero(vector_at(v, e)) && ends_padded(v, d, d) &&
        ends_padded(v, e, d))
        return is_zero(vector_at(v, d));
    return ends_padded(v, e, d) && !ends_padded(v, d, d) &&
           !(v->rows > 1 && is_zero(vector_at(v, e)));
}

/* Names that are not known leave the order of columns k and k + 1 open, unless the entries show it.
 * A line between blanks may be a title, and counts for less. */
static bool may_be_swapped(const struct view *v, int64_t k)
{
    const struct header *h = &v->table->header;
    const bool differs = h->d == k + 1 || h->e == k;
    const bool cells = h->separator > SEPARATOR_BLANK;
    if (h->count != v->width || h->numbered || h->d == k || h->e == k + 1)
        return false;
    if (suggests(v, k, k + 1) || (!differs && v->rows > 1 && is_zero(vector_at(v, k))))
        return differs && cells;
    return differs || cells || suggests(v, k + 1, k) ||
           (v->rows > 1 && is_zero(vector_at(v, k + 1)));
}

/* Two columns from k on are d and e, by custom. */
static void offer_two_columns(const struct view *v, int64_t k)
{
    const struct header *h = &v->table->header;
    const bool headed = h->count == v->width && !h->numbered;
    const bool second_pads = ends_padded(v, k + 1, k);
    const bool open = may_be_swapped(v, k);
    if (k == 0 && headed && h->others == 0 && h->index >= 0 && h->separator) {
        readings_fail(v->readings, h->line, "the header has no column %s", h->d < 0 ? "d" : "e");
        return;
    }
    const struct grid_row last = grid_row(v->grid, v->grid->count - 1);
    if (k == 0 && !second_pads && v->rows > 1 && vector_counts_up(vector_at(v, 0)) == v->rows &&
        ((last.trailing && grid_row(v->grid, v->first).trailing) ||
         (h->count == 2 && h->indexed))) {
        readings_fail(v->readings, last.line,
                      "the first column looks like an index, and then e is missing");
        return;
    }
    const bool lone_comma = k == 0 && v->rows == 1 && !second_pads && v->offer.order < 0 &&
                            v->grid->separator == SEPARATOR_COMMA &&
                            !strchr(vector_text(vector_at(v, 0), 0), '.') &&
                            !strchr(vector_text(vector_at(v, 1), 0), '.');
    const bool unsymmetric_square =
        v->grid->values && v->rows == 2 && v->width == 2 && !second_pads &&
        vector_value(vector_at(v, 1), 1) != vector_value(vector_at(v, 0), 1);
    offer_at(v, -1, k, k + 1, lone_comma || unsymmetric_square);
    if (open || vector_lacks(vector_at(v, k), v->rows - 1))
        offer_at(v, -1, k + 1, k, !open);
    if (k == 1 && headed && h->index < 0 && h->d != 1 && h->e != 2 && !second_pads &&
        suggests(v, 0, 1))
        offer_at(v, -1, 0, 1, false);
}

/* No custom orders two rows, so the padding must. LAPACK's upper band form starts with it. */
static void offer_two_rows(const struct view *v, int64_t k, bool alone)
{
    const struct vector first = vector_at(v, k);
    const struct vector second = vector_at(v, k + 1);
    const bool even = first.count == second.count;
    const bool first_pads = even && (vector_pads(first, 0) || vector_pads(first, first.count - 1));
    const bool second_pads =
        even && (vector_pads(second, 0) || vector_pads(second, second.count - 1));
    /* Only padded rows are a rival to the usual columns. */
    if (first.count > second.count || (even && (alone || second_pads)))
        offer_at(v, -1, k, k + 1, even && !second_pads);
    if (first.count < second.count || (even && (first_pads || (alone && !second_pads))))
        offer_at(v, -1, k + 1, k, true);
}

/* Whether the table starts as "d e" or "i d e" does. */
static bool offer_customary(struct view *v)
{
    if (v->width <= 2 && !v->table->labelled) {
        v->width = 2;
        offer_two_columns(v, 0);
        return true;
    }
    const bool ordered = v->offer.order == v->rows && vector_counts_up(vector_at(v, 0)) > 0;
    if (v->width != 3 || !(v->labels || starts_as_index(v) || ordered))
        return false;
    struct view indexed = *v;
    indexed.offer.stated = v->offer.order >= 0;
    if (index_holds(v, 0))
        offer_two_columns(&indexed, 1);
    return true;
}

static void offer_other_columns(struct view *v)
{
    const struct header *h = &v->table->header;
    /* Three whole rows "i d e" may be symmetric by chance. */
    v->offer.yields = v->readings->count == 1 && v->rows == 3 && v->width == 3 && !v->labels &&
                      starts_as_index(v) && ends_padded(v, 2, 1);
    if (v->rows > 1)
        offer_as_square(v);
    v->offer.yields = false;
    if (v->readings->count > 0 && v->grid->values && v->rows == v->width)
        return;
    const int64_t k = v->width - 3;
    if (v->rows > 1 &&
        (k == 1 ? v->labels || vector_counts_up(vector_at(v, 0)) == v->rows : k == 0 && !v->labels))
        offer_at(v, k, k + 1, k + 2, h->count == v->width && h->d >= 0 && h->d != k + 1);
}

static void offer_rows(struct view *v, bool customary, bool damaged)
{
    const struct table *t = v->table;
    const struct header *h = &t->header;
    v->across = true;
    const struct vector top = vector_at(v, 0);
    const int64_t k = v->rows > 2 && top.count > 2 && vector_counts_up(top) == top.count;
    if (v->rows < 2 || ts_max(top.count, vector_at(v, 1).count) < 3 ||
        t->suspect_numbers >= v->width || t->suspect_fields == v->width)
        return;
    /* A name over each entry makes them columns. */
    v->offer.doubtful = v->offer.doubtful || (h->count == v->width && !h->numbered &&
                                              (v->width == 3 || h->separator > SEPARATOR_BLANK));
    if (v->rows - k == 2 && (!damaged || k))
        offer_two_rows(v, k, !customary);
    if (v->rows == 3 || (v->rows == 4 && k))
        offer_at(v, v->rows - 3, v->rows - 2, v->rows - 1, false);
}

/* A stated order, or the shape of an array, outweighs a coincidence. Any two rows would pass for d
 * and e, so they do not rescue a customary table that is damaged. */
void offer_unnamed(struct view *v)
{
    struct readings *r = v->readings;
    const bool single = v->width == 1 && grid_row(v->grid, v->first + 1).count == 1;
    const bool customary = offer_customary(v);
    const bool damaged = customary && r->count == 0;
    const bool square = v->rows == v->width;
    if (customary && v->offer.order >= 0 &&
        (v->width == 2 ? ends_padded(v, 1, 0) : !(damaged && square)))
        return;
    offer_other_columns(v);
    if (r->count == 0 || !(v->grid->values && square))
        offer_rows(v, customary, damaged);
    if (damaged && single)
        append_text(r->failure.message, FAULT_SIZE,
                    "; if this is d alone, add --off-diagonal FILE");
    else if (damaged && v->rows == 2 && v->offer.order < 0)
        append_text(r->failure.message, FAULT_SIZE, "; if d and e are its rows, add --rows D,E");
}
