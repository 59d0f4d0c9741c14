#include "io/named.h"

#include "base/util.h"
#include "io/number.h"

enum { MOST_NAMED_ROWS = 64 };

/* `shift` vectors come before those that the header names. */
static void offer_named(struct view *v, const struct header *h, int64_t shift)
{
    const int64_t d = h->d + shift;
    const int64_t e = h->e + shift;
    const bool spare =
        d > 0 && e > 0 && h->mirror < 0 && !v->across && starts_as_index(v) && v->width == 3;
    const int64_t index = shift || (spare && h->index < 0) ? 0 : h->index;
    if (index >= 0 && !index_holds(v, index))
        return;
    v->offer.stated = h->exact && h->others == 0;
    v->offer.lower = header_is_lower(h);
    if (h->mirror >= 0) {
        offer_at(v, e, d, h->mirror + shift, false);
    } else if (h->lettered) {
        offer_at(v, d, e, e + 1, false);
        if (ends_padded(v, e, d) &&
            !(vector_pads(vector_at(v, d), 0) && ends_padded(v, e + 1, d)) &&
            (v->readings->count == 0 || !vector_pads(vector_at(v, d), 0)))
            offer_at(v, -1, d, e, false);
    } else {
        offer_at(v, -1, d, e, false);
    }
}

static struct header row_labels(const struct view *v)
{
    const char *names[MOST_NAMED_ROWS];
    const int64_t count = v->rows <= MOST_NAMED_ROWS ? v->rows : 0;
    for (int64_t k = 0; k < count; k++)
        names[k] = grid_text(v->grid, v->first + k, 0);
    return header_of(names, count, v->layout);
}

/* R gives the labels of its rows no name. */
static int64_t header_shift(const struct view *v)
{
    const struct header *h = &v->table->header;
    const int64_t last = ts_max(h->d, h->e) + 1;
    return v->width == h->count + 1 && (h->count == 2 || starts_as_index(v)) &&
           looks_numeric(grid_text(v->grid, v->first, last));
}

void offer_picked(struct view *v)
{
    v->across = v->layout->arrangement == IN_ROWS;
    v->labels = v->labels ||
                (v->across && !v->grid->values && !looks_numeric(grid_text(v->grid, v->first, 0)) &&
                 *grid_text(v->grid, v->first, 0));
    const struct header h = v->across ? row_labels(v) : v->table->header;
    int64_t at[2];
    for (int which = 0; which < 2; which++) {
        at[which] = picked_position(v->layout, which);
        if (at[which] < 0 && h.named)
            at[which] = (which ? h.e : h.d) + (v->across ? 0 : header_shift(v));
        if (at[which] < 0 ||
            at[which] >= (v->across ? v->rows : ts_max(ts_max(v->width, h.count), 2))) {
            readings_fail(v->readings, 0, "there are no %s \"%s\" and \"%s\"",
                          v->across ? "rows" : "columns", v->layout->picks[0], v->layout->picks[1]);
            return;
        }
    }
    v->width = ts_max(v->width, ts_max(ts_max(at[0], at[1]) + 1, h.named ? h.count : 0));
    v->offer.stated = true;
    v->offer.lower = header_is_lower(&h);
    offer_at(v, -1, at[0], at[1], false);
}

bool offer_by_names(struct view *v)
{
    const struct header *h = &v->table->header;
    if (h->named) {
        const int64_t shift = header_shift(v);
        v->width = h->count + shift;
        offer_named(v, h, shift);
        /* A square matrix's columns may be lettered too. */
        v->offer.stated = false;
        if (h->others > 0 && v->rows > 2)
            offer_as_square(v);
        return true;
    }
    if (!v->table->labelled)
        return false;
    const struct header labels = row_labels(v);
    v->across = labels.named && labels.others <= labels.lettered;
    if (v->across)
        offer_named(v, &labels, 0);
    return v->across;
}
