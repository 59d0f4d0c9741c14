#include "io/header.h"

#include "io/number.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char digits[] = "0123456789";
static const char *const index_names[] = {"i", "k", "n", "index", "idx", "row", NULL};
static const char *const d_names[] = {"d", "a", "diag", "alpha", "main", "diagonal", NULL};
static const char *const e_names[] = {"e",     "b",    "off",          "sub",
                                      "super", "beta", "off-diagonal", NULL};
/* These only confirm a column's place, or put it in doubt. */
static const char *const d_hints[] = {"onsite", "on-site", "on_site", "potential", "energ", NULL};
static const char *const e_hints[] = {"hop", "coupling", "lower", "upper", NULL};

/* Of triplets. Beside a small i, a capital J is a coupling. */
static const char *const row_names[] = {"i", "row", "rows", "r", "from", "source", "src", NULL};
static const char *const column_names[] = {"j",  "col",    "cols", "column", "c",
                                           "to", "target", "dst",  NULL};

/* A longer name may go on, as "sub" does in "subdiagonal"; a letter may only take a suffix. */
static bool starts_as(const char *name, const char *const *starts)
{
    for (; *starts; starts++) {
        const size_t length = strlen(*starts);
        if (strncasecmp(name, *starts, length) == 0 &&
            (length > 1 || strchr("_([ :=", name[1]) != NULL))
            return true;
    }
    return false;
}

static bool is_off_diagonal(const char *name)
{
    return starts_as(name, e_names) ||
           (strcasestr(name, "diag") &&
            (strcasestr(name, "off") || strcasestr(name, "sub") || strcasestr(name, "super")));
}

/* As "im", "e_imag" and "Im(e)" are. */
static bool is_imaginary(const char *name)
{
    static const char *const words[] = {"im",     "imag", "imaginary", "im(e)", "im_e",
                                        "imag_e", "eim",  "eimag",     NULL};
    const char *last = name + strcspn(name, "_. ");
    return among(name, words) || (*last && among(last + 1, words) && !starts_as(name, d_names));
}

/* As 0, V1, col_2 and Column 3 do, or x, y and z. */
static bool counts_columns(const char *name, int64_t position)
{
    const char *number = name + strcspn(name, digits);
    if (!*number)
        return !*name || (!name[1] && (*name | 0x20) - 'x' == position);
    return !number[strspn(number, digits)] && llabs(strtoll(number, NULL, 10) - position) <= 1;
}

int64_t picked_position(const struct layout *layout, int which)
{
    const char *pick = layout->picks[which];
    return *pick && !pick[strspn(pick, digits)] ? strtoll(pick, NULL, 10) - 1 : -1;
}

static int64_t *place_of(struct header *h, const char *name, int64_t position,
                         const struct layout *layout)
{
    if (*layout->picks[0]) {
        for (int which = 0; which < 2; which++)
            if (picked_position(layout, which) < 0 ? strcmp(name, layout->picks[which]) == 0
                                                   : picked_position(layout, which) == position)
                return which ? &h->e : &h->d;
        return NULL;
    }
    return !*name || starts_as(name, index_names) ? (h->index < 0 ? &h->index : NULL)
           : is_imaginary(name)                   ? &h->imaginary
           : strcasestr(name, "corner") || strcasestr(name, "wrap") ? &h->corner
           : is_off_diagonal(name)    ? (h->e < 0 ? &h->e : &h->mirror)
           : starts_as(name, d_names) ? &h->d
                                      : NULL;
}

struct header header_of(const char *const *names, int64_t count, const struct layout *layout)
{
    static const char *const joints[] = {"and", "then", "of", "the", "with", "vs", "&", "=", NULL};
    struct header h = {.count = count, .index = -1, .d = -1, .e = -1, .mirror = -1};
    h.imaginary = h.corner = h.row = h.column = -1;
    bool twice = false;
    h.numbered = count > 0;
    h.indexed = count > 0 && !*names[0];
    for (int64_t i = 0; i < count; i++) {
        int64_t *place = place_of(&h, names[i], i, layout);
        twice = twice || (place && *place >= 0 && place != &h.mirror);
        h.others += !place && *names[i];
        h.numbered = h.numbered && counts_columns(names[i], i - h.indexed);
        h.sentence = h.sentence || among(names[i], joints);
        if (place && (place != &h.mirror || *place < 0))
            *place = i;
        h.row = among(names[i], row_names) ? i : h.row;
        if (among(names[i], column_names) && (*names[i] != 'J' || *header_name(&h, h.row) == 'I'))
            h.column = i;
        if (i < MOST_NAMES)
            snprintf(h.names[i], NAME_SIZE, "%s", names[i]);
    }
    for (int64_t i = 0; h.imaginary >= 0 && h.e < 0 && i < count; i++)
        h.e = i != h.d && strcasestr(names[i], "re") ? i : -1;
    h.named = h.d >= 0 && h.e >= 0 && !twice;
    for (int64_t i = 0; !h.named && i < count; i++) {
        h.d = h.d < 0 && starts_as(names[i], d_hints) ? i : h.d;
        h.e = h.e < 0 && starts_as(names[i], e_hints) ? i : h.e;
    }
    if (!h.named)
        return h;
    h.exact = among(names[h.d], d_names) && among(names[h.e], e_names);
    h.lettered = !*layout->picks[0] && h.e == h.d + 1 && h.e + 1 < count &&
                 starts_as(names[h.d], (const char *const[]){"a", NULL}) &&
                 starts_as(names[h.e + 1], (const char *const[]){"c", NULL});
    return h;
}

const char *header_name(const struct header *h, int64_t position)
{
    return position >= 0 && position < MOST_NAMES ? h->names[position] : "";
}

bool names_triplets(const struct header *h)
{
    enum { MOST = 8 };
    return !h->named && h->row >= 0 && h->column >= 0 && h->count <= MOST && !h->sentence;
}

bool names_side(const char *name, bool lower)
{
    return strcasestr(name, lower ? "sub" : "super") || strcasestr(name, lower ? "lower" : "upper");
}

bool names_next_letter(const char *name)
{
    return among(name, (const char *const[]){"c", "f", "g", "gamma", NULL});
}

bool names_more(const char *name)
{
    static const char *const parts[] = {"diag",   "off",   "second", "next",  "bound",
                                        "period", "scale", "factor", "lower", "upper"};
    bool more =
        *name && strchr("bdet", *name | 0x20) && strspn(name + 1 + (name[1] == '_'), digits);
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        more = more || strcasestr(name, parts[i]);
    return more;
}
