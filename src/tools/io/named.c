/* The layouts that flags, a header or the labels of rows give. */
#include "base/util.h"
#include "io/diagonals.h"
#include "io/offers.h"

#include <string.h>

static int64_t pick(const struct view *v, int which)
{
    const struct header *h = v->header;
    if (picked_position(v->layout, which) >= 0)
        return picked_position(v->layout, which);
    for (int64_t k = 0; which > 1 && k < v->count; k++)
        if (strcmp(name_at(v, k), v->layout->picks[which]) == 0)
            return k;
    return h->named && which < 2 ? (which ? h->e : h->d) + v->shift : -1;
}

void offer_picked(const struct view *v)
{
    struct view all = *v;
    struct diagonals x = pair_at(0, 0);
    const bool columns = !v->across && !v->arrays;
    const int64_t most = columns ? ts_max(ts_max(v->count, v->header->count), 2) : v->count;
    for (x.count = 0; x.count < MOST_PICKS && *v->layout->picks[x.count]; x.count++) {
        const int64_t at = x.at[x.count] = pick(v, (int)x.count);
        if (at < 0 || at >= most) {
            choice_fail(v->choice, 0, "there are no %ss \"%s\" and \"%s\"", vector_kind(v),
                        v->layout->picks[0], v->layout->picks[ts_max(x.count, 1)]);
            return;
        }
        all.count = ts_max(all.count, at + 1);
    }
    all.offer.stated = all.offer.spares = true;
    offer_joinings(&all, all.offer, x);
}

/* Adds the vectors that may be further diagonals, outwards from d. Returns whether their names say
 * that they are. */
static bool add_further(const struct view *v, struct diagonals *x)
{
    bool said = true;
    for (int64_t step = 2; step < 2 * v->count && x->count < MOST_PICKS; step++) {
        const int64_t k = x->at[0] + (step % 2 ? -step / 2 : step / 2);
        if (k < v->lead || k >= v->count || k == x->at[1] || k == x->imaginary || k == x->corner ||
            k == x->index || length_of(v, k) < length_of(v, x->at[0]) - x->count ||
            !(may_be_more(v, k) || k == shifted(v, v->header->mirror)))
            continue;
        x->at[x->count++] = k;
        said = said && (names_more(name_at(v, k)) || names_next_letter(name_at(v, k)));
    }
    return said;
}

void offer_named(const struct view *v)
{
    const struct header *h = v->header;
    struct diagonals x = pair_at(h->d + v->shift, h->e + v->shift);
    struct offer o = v->offer;
    x.imaginary = shifted(v, h->imaginary);
    x.corner = shifted(v, h->corner);
    x.index = v->arrays ? -1 : shifted(v, h->index);
    if ((v->lead && !index_holds(v, 0)) || (x.index >= 0 && !index_holds(v, x.index)))
        return;
    o.stated = h->exact && h->others == 0 && x.imaginary < 0 && x.corner < 0;
    o.spares = true;
    struct diagonals three = x;
    three.mirror = h->lettered ? x.at[0] : x.at[1];
    three.at[0] = h->lettered ? x.at[1] : x.at[0];
    three.at[1] = h->lettered ? x.at[1] + 1 : h->mirror + v->shift;
    if (h->lettered || h->mirror >= 0)
        offer_mirrored(v, o, three);
    const int64_t n = length_of(v, x.at[0]);
    /* Under a, b and c, an a that mirrors c or is padded like it is no d. */
    if (h->lettered && (choice_has_answer(v->choice) ||
                        (vector_pads(vector_at(v, x.at[0]), 0) &&
                         vector_padding(vector_at(v, three.at[1]), n, false) == 1)))
        return;
    if (h->mirror < 0)
        offer_joinings(v, o, x);
    o.doubtful |= !add_further(v, &x);
    o.stated = false;
    if (x.count > 2)
        offer_joinings(v, o, x);
}
