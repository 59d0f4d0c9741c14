/* The layout with an entry in each row: its row, its column and its value. */
#include "base/util.h"
#include "io/offers.h"

#include <inttypes.h>

enum { ROW, COLUMN, VALUE, IMAGINARY, PARTS };

static bool is_headed(const struct view *v)
{
    return names_triplets(v->header) && v->header->count + v->shift == v->count;
}

bool states_triplets(const struct view *v)
{
    return is_headed(v) || (v->table && v->table->sparse);
}

/* Under a header, the value is in the first other vector that has one for each entry. */
static void find_parts(const struct view *v, int64_t at[PARTS])
{
    const struct header *h = v->header;
    for (int k = 0; k < PARTS; k++)
        at[k] = v->lead + k < v->count ? v->lead + k : -1;
    if (!is_headed(v))
        return;
    at[ROW] = h->row + v->shift;
    at[COLUMN] = h->column + v->shift;
    at[IMAGINARY] = shifted(v, h->imaginary);
    at[VALUE] = -1;
    for (int64_t k = v->count - 1; k >= v->lead; k--)
        if (k != at[ROW] && k != at[COLUMN] && k != at[IMAGINARY] &&
            length_of(v, k) == length_of(v, at[ROW]) &&
            !isnan(creal(vector_value(vector_at(v, k), 0))))
            at[VALUE] = k;
}

struct survey {
    double least, largest;
    int64_t repeats, falls[2]; /* how often the row stays, and each index falls */
    int64_t strays;            /* entries off the diagonal of the middle one */
    double diagonal;
};

/* Returns the first entry whose indices are none, or else the count. */
static int64_t survey(struct vector rows, struct vector columns, struct survey *s)
{
    const int64_t middle = rows.count / 2;
    double before[2] = {-1, -1};
    *s = (struct survey){.least = INFINITY,
                         .diagonal =
                             creal(vector_value(columns, middle) - vector_value(rows, middle))};
    for (int64_t k = 0; k < rows.count; k++) {
        const double complex pair[] = {vector_value(rows, k), vector_value(columns, k)};
        s->repeats += pair[ROW] == before[ROW];
        s->strays += pair[COLUMN] - pair[ROW] != s->diagonal;
        for (int p = ROW; p <= COLUMN; p++) {
            const double index = floor(creal(pair[p]));
            if (pair[p] != index || index < 0 || index > MAX_ORDER)
                return k;
            s->least = fmin(s->least, index);
            s->largest = fmax(s->largest, index);
            s->falls[p] += index < before[p];
            before[p] = index;
        }
    }
    return rows.count;
}

/* Whole numbers may as well be entries. They are indices if they come nearly in order and leave no
 * row empty. If each row comes once, they may be an index and d, or else the links of a path. */
static void weigh(const struct survey *s, int64_t count, struct offer *o)
{
    const bool once = s->repeats + s->falls[ROW] == 0;
    const bool sorted = count > 6 && 8 * ts_min(s->falls[ROW], s->falls[COLUMN]) < count;
    const bool path = count > 2 && s->diagonal != 0 && 4 * s->strays <= count;
    const bool likely = s->least <= 1 && s->largest <= (double)count + 1 && (once ? path : sorted);
    o->rank = likely && o->rank != GUESSED ? EXCUSED : GUESSED;
    o->doubtful |= once;
}

static bool take_entry(struct reading *r, const struct vector part[PARTS], int64_t k, double base)
{
    double complex value[2] = {0, 0};
    for (int p = VALUE; p < PARTS; p++)
        if (part[p].grid && !reading_cell(r, part[p], k, "entry", k + 1, &value[p - VALUE]))
            return false;
    const int64_t i = (int64_t)(creal(vector_value(part[ROW], k)) - base);
    const int64_t j = (int64_t)(creal(vector_value(part[COLUMN], k)) - base);
    if (ts_max(i, j) >= r->band.n)
        return REJECT(&r->source, "an index is past the order, %" PRId64, r->band.n);
    const double complex sum = value[0] + I * value[1];
    return sum == 0 || band_add(&r->band, i, j, sum);
}

void offer_triplets(const struct view *v)
{
    const bool stated = states_triplets(v) || v->layout->arrangement;
    int64_t at[PARTS];
    struct vector part[PARTS] = {0};
    struct survey s;
    find_parts(v, at);
    if (at[VALUE] < 0 && stated)
        choice_fail(v->choice, 0, "the triplets have no values");
    if (at[VALUE] < 0 || (!stated && v->count - v->lead > PARTS))
        return;
    for (int p = 0; p < PARTS; p++)
        part[p] = at[p] < 0 ? part[p] : vector_at(v, at[p]);
    const int64_t count = part[ROW].count;
    const int64_t good = survey(part[ROW], part[COLUMN], &s);
    if (good < count && stated)
        choice_fail(
            v->choice, grid_row(part[ROW].grid, part[ROW].row + (v->across ? 0 : good)).line,
            "the row and the column of entry %" PRId64 " should be whole numbers from 0 or 1",
            good + 1);
    if (good < count || count <= (v->across ? v->count : 0) || part[VALUE].count != count ||
        part[COLUMN].count != count || (!stated && s.largest > 2 * (double)count) ||
        !columns_line_up(v, at[VALUE], ts_max(ts_max(at[ROW], at[COLUMN]), at[VALUE])))
        return;
    const double base = s.least > 0;
    struct offer o = v->offer;
    /* In STCollection's form, a d that is one behind the index is an oscillator's. */
    s.diagonal = v->order == count && s.diagonal < 0 ? 0 : s.diagonal;
    if (!stated)
        weigh(&s, count, &o);
    /* As Matrix Market's line of sizes would. */
    if (!stated && vector_value(part[VALUE], 0) == (double)count - 1 &&
        creal(vector_value(part[ROW], 0)) >= s.largest)
        o.rank = GUESSED;
    o.doubtful |= !stated && (at[IMAGINARY] >= 0 || v->across);
    o.stated = false;
    append_text(o.flags, FLAGS_SIZE, "--triplets");
    append_text(o.what, WHAT_SIZE, "each entry's row, column and value, with indices from %g",
                base);
    /* A line above them may count the entries, and not the rows. */
    struct view sized = *v;
    if (v->order < 0 || (v->order == count && !v->table->sparse))
        sized.order = (int64_t)(s.largest - base) + 1;
    struct reading r;
    bool done = reading_start(&r, &sized, o, sized.order);
    for (int64_t k = 0; done && k < count; k++)
        done = take_entry(&r, part, k, base);
    r.taken = at;
    r.taken_count = PARTS;
    reading_propose(&r, done);
}
