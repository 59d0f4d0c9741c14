/* The layouts in which every vector is a diagonal. */
#include "io/diagonals.h"
#include "io/offers.h"

void offer_both_triangles(const struct view *v)
{
    const int64_t width = (v->count - v->lead) / 2;
    const int64_t d = v->lead + width;
    if ((v->count - v->lead) % 2 == 0 || width < 1 || width >= MOST_PICKS ||
        length_of(v, d) <= width)
        return;
    struct diagonals x = pair_at(d, d + 1);
    struct offer o = v->offer;
    x.count = width + 1;
    x.step = 1;
    x.mirror = d - 1;
    if (o.rank == NO_NUMBER &&
        (width > 1 || (vector_at(v, d).grid->values && v->count == length_of(v, d))))
        o.rank = EXCUSED;
    o.doubtful |= v->header->count == v->count && v->header->d >= 0 && v->header->d != d;
    offer_mirrored(v, o, x);
}

/* LAPACK's band storage has a diagonal in each row. Fortran programs write its transpose. */
static void band_storage(const struct view *v, bool upper)
{
    const int64_t count = v->count - v->lead;
    struct diagonals x = pair_at(upper ? v->count - 1 : v->lead, 0);
    const int64_t n = length_of(v, x.at[0]);
    const bool flagged = v->layout->arrangement;
    struct offer o = v->offer;
    x.count = count;
    x.step = upper ? -1 : 1;
    x.above = upper;
    x.joins = upper ? JOINS_PREVIOUS : JOINS_NEXT;
    x.told =
        !v->arrays && v->lead == (v->labels && !v->across) && (v->across ? count <= n : count < n);
    if (flagged ? !x.told : count < 3 || count > n || count > (x.told ? MOST_NAMES : MOST_PICKS))
        return;
    bool padded = true;
    for (int64_t k = 1; k < count; k++) {
        const struct vector diagonal = vector_at(v, x.at[0] + k * x.step);
        padded = padded && (diagonal.count == n - k || vector_padding(diagonal, n, upper) == k);
    }
    /* Only a d of 1, 2, 3 and so on can make another layout fit too. */
    if (!flagged && (upper || !padded) &&
        (choice_has_answer(v->choice) || v->choice->reserve_count))
        return;
    o.stated = o.spares = flagged;
    o.doubtful |= !flagged;
    o.rank = flagged || padded ? o.rank : GUESSED;
    if (x.told) {
        append_text(o.flags, FLAGS_SIZE, "--band %s", upper ? "upper" : "lower");
        append_text(o.what, WHAT_SIZE, "its %ss as the diagonals of a band, the main one %s",
                    vector_kind(v), upper ? "last" : "first");
    }
    offer_diagonals(v, o, x);
}

void offer_lower_band(const struct view *v)
{
    band_storage(v, false);
}

void offer_upper_band(const struct view *v)
{
    band_storage(v, true);
}
