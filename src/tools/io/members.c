#include "io/members.h"

#include "io/layouts.h"
#include "io/npy.h"
#include "io/sparse.h"

#include <stdlib.h>
#include <string.h>

struct array {
    struct opened opened;
    struct table table;
    struct fault fault;
};

static const char *base_name(const char *name)
{
    return strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
}

static void stem_of(const char *name, char stem[NAME_SIZE])
{
    const char *base = base_name(name);
    const char *dot = strrchr(base, '.');
    snprintf(stem, NAME_SIZE, "%.*s", (int)(dot ? (size_t)(dot - base) : strlen(base)), base);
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
        char stem[NAME_SIZE];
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

/* A member that is no vector, such as a matrix of results, has no numbers for a reading. */
static void load_array(const struct members *m, int64_t k, struct array *a, struct vector *v)
{
    struct members quiet = *m;
    struct source source = *m->source;
    source.fault = &a->fault;
    quiet.source = &source;
    const bool opened = member_open(&quiet, &m->list[k], &a->opened);
    a->table = table_start(&a->opened.source);
    if (!opened || !load_vector_table(&a->opened.source, &a->table) || !table_vector(&a->table, v))
        *v = (struct vector){.grid = &a->table.grid};
}

/* Returns false, with no fault, if no layout has anything to say. */
static bool read_arrays(const struct members *m, const struct header *h, struct matrix *matrix)
{
    struct array *arrays = calloc((size_t)m->count, sizeof *arrays);
    struct vector vectors[MOST_NAMES];
    struct choice choice = {.source = m->source};
    if (!arrays)
        return OUT_OF_MEMORY(m->source->fault);
    for (int64_t k = 0; k < m->count; k++) {
        load_array(m, k, &arrays[k], &vectors[k]);
        if (h->named && (k == h->d || k == h->e || k == h->mirror) && !choice.failure.outcome)
            choice.failure = arrays[k].fault;
    }
    if (!choice.failure.outcome)
        offer_layouts((struct view){&choice, m->source->layout, .arrays = vectors, .header = h,
                                    .count = m->count, .order = -1});
    const bool done = (choice.count + choice.reserve_count > 0 || choice.failure.outcome) &&
                      choice_decide(&choice, matrix);
    for (int64_t k = 0; k < m->count; k++) {
        grid_free(&arrays[k].table.grid);
        member_close(&arrays[k].opened);
    }
    free(arrays);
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
    if (layout->member || m->count > MOST_NAMES || find_member(m, "content.xml"))
        return refuse(m);
    if (is_sparse(m))
        return read_sparse(m, matrix);
    char stems[MOST_NAMES][NAME_SIZE];
    const char *names[MOST_NAMES];
    for (int64_t i = 0; i < m->count; i++) {
        stem_of(m->list[i].name, stems[i]);
        names[i] = stems[i];
    }
    const struct header h = header_of(names, m->count, layout);
    const bool arrays = m->count > 1 && (h.named || has_extension(m->list[0].name, "npy"));
    return (arrays && read_arrays(m, &h, matrix)) || refuse(m);
}
