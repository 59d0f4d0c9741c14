#include "io/layouts.h"

#include "base/util.h"
#include "io/diagonals.h"
#include "io/named.h"
#include "io/triplets.h"

#include <inttypes.h>

static int64_t length_of(const struct view *v, int64_t k)
{
    return vector_at(v, k).count;
}

static bool is_zero(struct vector x)
{
    return vector_padding(x, x.count, true) == x.count;
}

bool starts_as_index(const struct view *v)
{
    const struct vector index = vector_at(v, 0);
    return vector_counts_up(index) >= ts_min(2, index.count);
}

static int64_t zeros_in(struct vector x)
{
    int64_t zeros = 0;
    for (int64_t i = 0; i < x.count; i++)
        zeros += vector_pads(x, i);
    return zeros;
}

/* Whether a zero at one end of x stands out as padding. Beside a constant, x may be a potential
 * with many zeros. */
static bool has_lone_padding(struct vector x, struct vector other)
{
    return vector_padding(x, x.count, true) + vector_padding(x, x.count, false) == 1 &&
           (4 * (zeros_in(x) - 1) < x.count || !vector_is_constant(other));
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
static void two_vectors(const struct view *v)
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

/* The diagonals of both triangles, around the main one. */
static void both_triangles(const struct view *v)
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
    if (!flagged && (upper || !padded) && choice_has_answer(v->choice))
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

static void lower_band(const struct view *v)
{
    band_storage(v, false);
}

static void upper_band(const struct view *v)
{
    band_storage(v, true);
}

/* Among other columns, padding shows an e beside its d, and so does a coordinate before them. */
static void two_of_more(const struct view *v)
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

/* Whether zeros are left blank: cells are parted by more than blanks, and some are empty. */
static bool has_blank_zeros(const struct view *v, int64_t n)
{
    const struct grid *g = &v->table->grid;
    int64_t width = 0;
    bool blank = false;
    for (int64_t i = v->first; !g->values && i < g->count; i++) {
        const struct grid_row row = grid_row(g, i);
        const int64_t end = grid_tabs(g, i, row.count - 1) + 1;
        if (g->separator == SEPARATOR_BLANK && !row.tabbed && row.count > 1)
            return false;
        width = ts_max(width, end + (row.trailing && end < n + v->lead));
        blank = blank || row.trailing || end > row.count || !*grid_text(g, i, v->lead);
    }
    return blank && n > 2 && width == n + v->lead;
}

static bool take_row(struct reading *r, int64_t i, bool blanks)
{
    const struct view *v = r->view;
    const struct grid *g = &v->table->grid;
    const struct grid_row row = grid_row(g, v->first + i);
    const struct vector cells = {g, v->first + i, 0, row.count, true};
    const int64_t n = r->band.n;
    const int64_t count =
        (blanks ? grid_tabs(g, cells.row, row.count - 1) + 1 : row.count) - v->lead;
    if (count != n && !(blanks && (row.trailing || !grid_row(g, v->first).trailing)))
        return REJECT_AT(&r->source, row.line,
                         "%" PRId64 " entries, but a square matrix of %" PRId64
                         " rows has as many in each",
                         count, n);
    for (int64_t k = v->lead; k < row.count; k++) {
        const int64_t j = (blanks ? grid_tabs(g, cells.row, k) : k) - v->lead;
        double complex value = 0;
        if (blanks && (!*vector_text(cells, k) || j < 0))
            continue;
        if (!reading_cell(r, cells, k, "entry", j + 1, &value) || !band_add(&r->band, i, j, value))
            return false;
    }
    return true;
}

static void square(const struct view *v)
{
    const struct table *t = v->table;
    const int64_t n = length_of(v, 0);
    const bool flagged = v->layout->arrangement;
    bool full = v->count - v->lead == n;
    for (int64_t i = v->first; full && i < t->grid.count; i++)
        full = grid_row(&t->grid, i).count == v->count &&
               (t->grid.values || *grid_text(&t->grid, i, v->lead));
    const bool blanks = !full && has_blank_zeros(v, n);
    /* A first row with a bad number passes for a title. */
    if (v->count == n + 1 && v->lead == 0 && v->count > 3 && t->suspect_fields == v->count)
        choice_fail(v->choice, t->suspect_line,
                    "if this is the first row of a square matrix, it has a bad number");
    if (!blanks && (flagged ? v->count - v->lead != n && v->lead != v->labels
                            : v->count - v->lead != n || n < 2 + v->header->named))
        return;
    struct offer o = v->offer;
    o.stated = flagged || (t->grid.values && !v->lead);
    /* A few rows of another layout may be symmetric by chance. */
    if (!flagged && o.rank == NO_NUMBER &&
        (blanks ||
         (choice_has_answer(v->choice) && (n == 2 ? v->order >= 0 || v->first > t->first
                                                  : n == 3 && !v->lead && starts_as_index(v)))))
        o.rank = EXCUSED;
    o.doubtful |= !flagged && n == 2 && v->lead && !v->labels;
    append_text(o.flags, FLAGS_SIZE, "--square");
    append_text(o.what, WHAT_SIZE, "a square matrix%s%s",
                v->lead ? " after a column of labels" : "", blanks ? " with blanks for zeros" : "");
    struct reading r;
    bool done = reading_start(&r, v, o, n);
    for (int64_t i = 0; done && i < n; i++)
        done = take_row(&r, i, blanks);
    reading_propose(&r, done);
}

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
    {offer_named, ANY_ARRANGEMENT, DIAGONALS, ANY},
    {two_vectors, ANY_ARRANGEMENT, UNNAMED, ANY},
    {square, AS_SQUARE, UNNAMED | DIAGONALS, COLUMNS},
    {both_triangles, ANY_ARRANGEMENT, UNNAMED, ANY},
    {offer_triplets, AS_TRIPLETS, UNNAMED | TRIPLETS, ANY},
    {lower_band, LOWER_BAND, UNNAMED, ANY},
    {upper_band, UPPER_BAND, UNNAMED, ANY},
    {two_of_more, ANY_ARRANGEMENT, UNNAMED, ANY},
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
    const bool unnamed_first =
        !h->named || v.shift || (h->d > 0 && h->e > 0 && h->index < 0 && h->mirror < 0);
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
        if (certain || h->named || (third && v.order >= 0 && v.choice->count > before))
            return;
    }
    v.lead = 0;
    offer_each(&v);
}
