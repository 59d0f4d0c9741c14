/* The layout of three diagonals whose names tell the sides, so that the two may differ. */
#include "base/util.h"
#include "io/diagonals.h"
#include "io/offers.h"

#include <strings.h>

/* The one vector that is named as the sub- or the superdiagonal, or -1. LAPACK's are dl and du. */
static int64_t find_side(const struct view *v, bool lower)
{
    int64_t found = -1;
    for (int64_t k = v->lead; k < ts_min(v->count, MOST_NAMES); k++) {
        const char *name = name_at(v, k);
        if (!names_side(name, lower) && strcasecmp(name, lower ? "dl" : "du") != 0)
            continue;
        if (found >= 0)
            return -1;
        found = k;
    }
    return found;
}

/* Padding at one end alone shows which entry is spare. Otherwise each line is a row of the matrix.
 */
static enum joins joins_of(const struct view *v, int64_t k, int64_t n, enum joins by_rows)
{
    const struct vector e = vector_at(v, k);
    if (v->layout->joins)
        return v->layout->joins;
    if (e.count < n || vector_pads(e, 0) == vector_pads(e, n - 1))
        return e.count < n ? JOINS_NEXT : by_rows;
    return vector_pads(e, 0) ? JOINS_PREVIOUS : JOINS_NEXT;
}

void offer_three_diagonals(const struct view *v)
{
    const struct header *h = v->header;
    const int64_t d = shifted(v, h->lettered ? h->e : h->d);
    const int64_t sub = h->lettered ? d - 1 : find_side(v, true);
    const int64_t super = h->lettered ? d + 1 : find_side(v, false);
    if (d < 0 || sub < 0 || super < 0 || sub == d || super == d || sub == super ||
        h->count + v->shift != v->count || v->layout->bidiagonal || v->layout->periodic ||
        (v->table && v->first != v->table->first))
        return;
    struct diagonals x = pair_at(d, super);
    x.mirror = sub;
    x.index = v->arrays ? -1 : shifted(v, h->index);
    x.above = x.sided = x.told = true;
    x.joins = joins_of(v, super, length_of(v, d), JOINS_NEXT);
    x.mirror_joins = joins_of(v, sub, length_of(v, d), JOINS_PREVIOUS);
    struct offer o = v->offer;
    o.spares = o.last_resort = true;
    append_text(o.what, WHAT_SIZE,
                "the sub-, main and superdiagonal from \"%s\", \"%s\" and \"%s\"", name_at(v, sub),
                name_at(v, d), name_at(v, super));
    if ((!v->lead || index_holds(v, 0)) && (x.index < 0 || index_holds(v, x.index)))
        offer_diagonals(v, o, x);
}
