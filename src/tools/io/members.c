#include "io/members.h"

#include "io/npy.h"
#include "io/readings.h"
#include "io/sparse.h"

#include <string.h>

enum { MOST_NAMED = 64, STEM_SIZE = 64 };

static const char *base_name(const char *name)
{
    return strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
}

static void stem_of(const char *name, char stem[STEM_SIZE])
{
    const char *base = base_name(name);
    const char *dot = strrchr(base, '.');
    snprintf(stem, STEM_SIZE, "%.*s", (int)(dot ? (size_t)(dot - base) : strlen(base)), base);
}

/* NAME/NAME.mtx, beside right-hand sides, coordinates and notes. */
static bool is_suite_matrix(const char *name)
{
    const char *base = base_name(name);
    const size_t length = strlen(base) - strlen(".mtx");
    return has_extension(base, "mtx") && (size_t)(base - name) > length &&
           strncmp(base - 1 - length, base, length) == 0;
}

const struct member *single_member(const struct members *m)
{
    const char *asked = m->source->layout->member;
    const struct member *found = NULL;
    for (const struct member *x = m->list; x < m->list + m->count; x++) {
        char stem[STEM_SIZE];
        stem_of(x->name, stem);
        if (asked && strcmp(x->name, asked) == 0)
            return x;
        if (asked ? strcmp(stem, asked) != 0 : m->count > 1 && !is_suite_matrix(x->name))
            continue;
        if (found)
            return NULL;
        found = x;
    }
    return found;
}

bool load_vector_table(struct source *source, struct table *table)
{
    struct npy array;
    bool market = false;
    if (is_npy(source))
        return npy_open(&array, source) && npy_table(&array, table);
    return table_load(table, source, &market) &&
           (!market ||
            REJECT(source, "a diagonal by itself should be text or .npy, not Matrix Market"));
}

/* Members d, e, and a second off-diagonal unless that is -1. Without names, their lengths must tell
 * them apart. */
static bool read_diagonals(const struct members *m, const int64_t at[3], const struct header *h,
                           struct matrix *matrix)
{
    struct opened opened[3] = {0};
    struct table tables[3] = {0};
    struct vector v[3] = {0};
    struct readings r = {.source = m->source};
    const int count = at[2] < 0 ? 2 : 3;
    bool done = true;
    for (int k = 0; done && k < count; k++) {
        done = member_open(m, &m->list[at[k]], &opened[k]);
        tables[k] = table_start(done ? &opened[k].source : m->source);
        done = done && load_vector_table(&opened[k].source, &tables[k]) &&
               table_vector(&tables[k], &v[k]);
    }
    for (int swapped = 0; done && swapped <= !h->named; swapped++) {
        char stems[2][STEM_SIZE];
        struct offer o = {
            .stated = h->exact && h->count == count, .lower = header_is_lower(h), .order = -1};
        stem_of(m->list[at[swapped]].name, stems[0]);
        stem_of(m->list[at[!swapped]].name, stems[1]);
        append_text(o.flags, FLAGS_SIZE, "--columns %s,%s", shell_word(stems[0]).text,
                    shell_word(stems[1]).text);
        append_text(o.what, WHAT_SIZE, "d from \"%s\" and e from \"%s\"", stems[0], stems[1]);
        if (count == 3)
            offer_triple(&r, o, v[2], v[0], v[1]);
        else
            offer_pair(&r, o, v[swapped], v[!swapped]);
    }
    done = done && readings_decide(&r, matrix);
    for (int k = 0; k < count; k++) {
        grid_free(&tables[k].grid);
        member_close(&opened[k]);
    }
    return done;
}

static bool refuse(const struct members *m)
{
    char names[FAULT_SIZE / 2] = "";
    if (find_member(m, "[Content_Types].xml") || find_member(m, "content.xml"))
        return REJECT_AT(m->source, 0, "this is a spreadsheet, .xlsx or .ods: save it as .csv");
    if (m->count == 0)
        return REJECT_AT(m->source, 0, "the archive is empty");
    for (int64_t i = 0; i < m->count; i++)
        append_text(names, sizeof names, " %s", shell_word(m->list[i].name).text);
    return REJECT_AT(m->source, 0,
                     "--member NAME picks the matrix, or --columns D,E its diagonals, among:%s",
                     names);
}

bool read_members(const struct members *m, struct matrix *matrix)
{
    const struct layout *layout = m->source->layout;
    if (layout->member || m->count > MOST_NAMED || find_member(m, "content.xml"))
        return refuse(m);
    if (is_sparse(m))
        return read_sparse(m, matrix);
    char stems[MOST_NAMED][STEM_SIZE];
    const char *names[MOST_NAMED];
    for (int64_t i = 0; i < m->count; i++) {
        stem_of(m->list[i].name, stems[i]);
        names[i] = stems[i];
    }
    const struct header h = header_of(names, m->count, layout);
    if (h.lettered)
        return read_diagonals(m, (int64_t[]){h.e, h.e + 1, h.d}, &h, matrix);
    if (h.named)
        return read_diagonals(m, (int64_t[]){h.d, h.e, h.mirror}, &h, matrix);
    if (m->count == 2 && !layout->arrangement && has_extension(m->list[0].name, "npy"))
        return read_diagonals(m, (int64_t[]){0, 1, -1}, &h, matrix);
    return refuse(m);
}
