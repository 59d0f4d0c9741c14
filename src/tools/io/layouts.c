#include "io/layouts.h"

#include "io/offers.h"

enum names { UNNAMED = 1, DIAGONALS = 2, TRIPLETS = 4, FLAG_ALONE = 0 };
enum { COLUMNS = 1, ROWS = 2, ARRAYS = 4, ANY = COLUMNS | ROWS | ARRAYS };

static const struct {
    void (*offer)(const struct view *v);
    enum arrangement flag; /* with which it alone is tried */
    unsigned names;        /* with which it is tried, if there is no flag */
    unsigned vectors;
} layouts[] = {
    {offer_picked, IN_COLUMNS, FLAG_ALONE, COLUMNS | ARRAYS},
    {offer_picked, IN_ROWS, FLAG_ALONE, ROWS | ARRAYS},
    {offer_three_diagonals, ANY_ARRANGEMENT, UNNAMED | DIAGONALS, ANY},
    {offer_named, ANY_ARRANGEMENT, DIAGONALS, ANY},
    {offer_pair, ANY_ARRANGEMENT, UNNAMED, ANY},
    {offer_square, AS_SQUARE, UNNAMED | DIAGONALS, COLUMNS},
    {offer_both_triangles, ANY_ARRANGEMENT, UNNAMED, ANY},
    {offer_triplets, AS_TRIPLETS, UNNAMED | TRIPLETS, ANY},
    {offer_lower_band, LOWER_BAND, UNNAMED, ANY},
    {offer_upper_band, UPPER_BAND, UNNAMED, ANY},
    {offer_pair_among_more, ANY_ARRANGEMENT, UNNAMED, ANY},
};

static void offer_each(const struct view *v)
{
    const enum arrangement flag = v->layout->arrangement;
    const unsigned names = v->header->named ? DIAGONALS : states_triplets(v) ? TRIPLETS : UNNAMED;
    const unsigned vectors = v->arrays ? ARRAYS : v->across ? ROWS : COLUMNS;
    for (size_t i = 0; i < sizeof layouts / sizeof *layouts; i++)
        if (layouts[i].vectors & vectors &&
            (flag ? layouts[i].flag == flag : layouts[i].names & names))
            layouts[i].offer(v);
}

/* Vector 0 may be an index. It is one for certain if it labels the rows, or if the file has
 * STCollection's form. */
void offer_layouts(struct view v)
{
    const struct header *h = v.header;
    const struct vector first = vector_at(&v, 0);
    const bool picked = *v.layout->picks[0];
    const bool diagonal_first = h->count == v.count && (h->d == 0 || names_more(name_at(&v, 0)));
    const bool unnamed_first = (!h->named && !diagonal_first) || v.shift ||
                               (h->named && h->d > 0 && h->e > 0 && h->index < 0 && h->mirror < 0);
    const bool certain = !picked && !v.across && (v.shift || (v.labels && unnamed_first));
    const bool third =
        !v.across && !v.arrays && v.count == 3 && !v.layout->arrangement &&
        (starts_as_index(&v) || (v.order == first.count && vector_counts_up(first) > 0));
    const bool counts = v.count > 2 && first.count > 1 + v.across && !h->named && !v.arrays &&
                        vector_counts_up(first) == first.count &&
                        (!v.layout->arrangement || v.layout->arrangement == AS_SQUARE ||
                         v.layout->arrangement == AS_TRIPLETS);
    if (certain || (!picked && unnamed_first && !states_triplets(&v) && (third || counts))) {
        const int before = v.choice->count;
        v.lead = 1;
        if (v.count > 1 && (v.count != 3 || h->named || index_holds(&v, 0)))
            offer_each(&v);
        v.lead = 0;
        const bool stated = third && v.order >= 0 && v.choice->count > before;
        if (stated && !h->named && v.choice->list->offer.rank != NO_NUMBER)
            offer_triplets(&v); /* the links of a path, under their count */
        if (certain || h->named || stated)
            return;
    }
    offer_each(&v);
}
