/* The layouts with a d and an e that nothing names. */
#include "io/diagonals.h"
#include "io/offers.h"

#include <math.h>
#include <string.h>

static bool is_zero(struct vector x)
{
    return vector_padding(x, x.count, true) == x.count;
}

static int64_t zeros_in(struct vector x)
{
    int64_t zeros = 0;
    for (int64_t i = 0; i < x.count; i++)
        zeros += vector_pads(x, i);
    return zeros;
}

/* The levels 0, 1, 2 and so on of an oscillator. Beside other whole numbers they may be an e. */
static bool is_ladder(struct vector x, struct vector other)
{
    bool whole = true;
    for (int64_t i = 0; i < other.count; i++)
        whole = whole && vector_value(other, i) == floor(creal(vector_value(other, i)));
    return vector_counts_up(x) == x.count && x.count > 3 && !is_zero(other) &&
           (!whole || vector_is_constant(other));
}

/* Whether a zero at one end of x stands out as padding. Beside a constant, x may be a potential
 * with many zeros. */
static bool has_lone_padding(struct vector x, struct vector other)
{
    return vector_padding(x, x.count, true) + vector_padding(x, x.count, false) == 1 &&
           !is_ladder(x, other) && (4 * (zeros_in(x) - 1) < x.count || !vector_is_constant(other));
}

/* What shows that two columns are not d and e, whatever their numbers. */
static bool lacks_a_column(const struct view *v)
{
    const struct header *h = v->header;
    const struct vector first = vector_at(v, 0);
    const struct grid_row last = grid_row(first.grid, first.grid->count - 1);
    if (h->count == 2 && !h->numbered && h->others == 0 && h->index >= 0 && h->separator)
        return !choice_fail(v->choice, h->line, "the header has no column %s",
                            h->d < 0 ? "d" : "e");
    return first.count > 1 && vector_counts_up(first) == first.count &&
           !vector_pads(vector_at(v, 1), first.count - 1) &&
           ((last.trailing && grid_row(first.grid, v->first).trailing) ||
            (h->count == 2 && h->indexed)) &&
           !choice_fail(v->choice, last.line,
                        "the first column looks like an index, and then e is missing");
}

/* Custom puts d first. Names that are not known leave that open, if they are no title. */
static void two_columns(const struct view *v)
{
    const struct header *h = v->header;
    const int64_t k = v->lead;
    const struct vector first = vector_at(v, k);
    const struct vector second = vector_at(v, k + 1);
    const int64_t n = first.count;
    if (k == 0 && lacks_a_column(v))
        return;
    const bool headed = h->count == v->count && !h->numbered;
    const bool differs = headed && (h->d == k + 1 || h->e == k);
    const bool cells = headed && h->separator > SEPARATOR_BLANK;
    const bool spare = !vector_pads(second, n - 1);
    struct offer o = v->offer;
    o.spares = true;
    o.stated = k == 1 && v->order >= 0;
    /* "1,5" may be one number, and an array of 2 by 2 a matrix that is not symmetric. */
    o.doubtful |= (k == 0 && h->count == 2 && h->indexed && h->numbered) ||
                  (differs && (cells || is_zero(second))) ||
                  (spare && k == 0 && v->order < 0 &&
                   (first.grid->values ? n == 2 && !vector_lacks(second, 0)
                                       : n == 1 && first.grid->separator == SEPARATOR_COMMA &&
                                             !strchr(vector_text(first, 0), '.') &&
                                             !strchr(vector_text(second, 0), '.')));
    offer_joinings(v, o, pair_at(k, k + 1));
    if ((o.stated && !headed) || (headed && (h->d == k || h->e == k + 1)) ||
        (n > 1 && is_zero(first) && !differs))
        return;
    const bool open = differs || (cells && (spare || !vector_pads(first, 0)));
    const bool lacks = vector_lacks(first, 0) || vector_lacks(first, n - 1);
    o = v->offer;
    o.doubtful |= !(open && lacks);
    o.spares = open;
    if (!open && !lacks && !(n > 1 && has_lone_padding(first, second)))
        return;
    if (!open && o.rank == NO_NUMBER && zeros_in(second) <= zeros_in(first))
        o.rank = EXCUSED;
    offer_joinings(v, o, pair_at(k + 1, k));
}

/* No custom orders two rows or arrays, so their lengths or their padding must. */
void offer_pair(const struct view *v)
{
    const int64_t k = v->lead;
    const bool even = length_of(v, k) == length_of(v, k + 1);
    struct offer o = v->offer;
    if (v->count - k != 2)
        return;
    if (!v->across && !v->arrays) {
        two_columns(v);
        return;
    }
    o.spares = !choice_has_answer(v->choice);
    o.doubtful |= even && (v->arrays || !vector_pads(vector_at(v, k + 1), length_of(v, k) - 1));
    if (length_of(v, k) >= length_of(v, k + 1))
        offer_joinings(v, o, pair_at(k, k + 1));
    o.doubtful |= v->across;
    if (length_of(v, k) <= length_of(v, k + 1) && !(even && is_zero(vector_at(v, k))))
        offer_joinings(v, o, pair_at(k + 1, k));
}

/* Among other columns, padding shows an e beside its d, and so does a coordinate before them. */
void offer_pair_among_more(const struct view *v)
{
    if (v->count - v->lead < 3 || v->count > MOST_PICKS || choice_has_answer(v->choice))
        return;
    const struct vector first = vector_at(v, v->lead);
    int64_t rising = 1;
    while (creal(vector_value(first, rising)) > creal(vector_value(first, rising - 1)))
        rising++;
    for (int64_t k = v->lead + 1; k < v->count; k++)
        if (vector_padding(vector_at(v, k), length_of(v, k - 1), false) == 1 ||
            (k == v->lead + 2 && rising == first.count && rising > 2)) {
            struct offer o = v->offer;
            o.rank = GUESSED;
            offer_diagonals(v, o, pair_at(k - 1, k));
        }
}
