#include "io/read.h"

#include "io/market.h"
#include "io/members.h"
#include "io/npy.h"
#include "io/shape.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define SAVE ": save it as .npy or .csv"

/* Some of these could also start a title, so they only explain a refusal. */
static const char *foreign_format(const struct source *source)
{
    static const char *const formats[][2] = {
        {"\xfd\x37zXZ", "compressed with xz: pipe it through xzcat"},
        {"\x28\xb5\x2f\xfd", "compressed with zstd: pipe it through zstdcat"},
        {"BZh", "compressed with bzip2: pipe it through bzcat"},
        {"7z\xbc\xaf", "a 7z archive: unpack it first"},
        {"Rar!", "a RAR archive: unpack it first"},
        {"\x89HDF", "an HDF5 file" SAVE},
        {"CDF", "a NetCDF file" SAVE},
        {"MATLAB", "a MATLAB .mat file" SAVE},
        {"\xd0\xcf\x11\xe0", "an Excel .xls file" SAVE},
        {"PAR1", "a Parquet file" SAVE},
        {"ARROW1", "an Arrow or Feather file" SAVE},
        {"SQLite", "an SQLite database" SAVE},
        {"RDX", "an R workspace" SAVE},
        {"X\n", "an R .rds file" SAVE},
        {"\x80", "a Python pickle" SAVE},
        {"%PDF", "a PDF document" SAVE},
        {"{", "JSON" SAVE},
        {"[", "JSON, or an array printed with brackets" SAVE},
        {"<", "XML or HTML" SAVE}};
    static const char *const harwell_boeing[] = {"rb", "hb", "rsa", "rua"};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (source_starts_with(source, formats[i][0]) &&
            (!strchr("CMRSX", *formats[i][0]) || memchr(source->head, 0, source->head_size)))
            return formats[i][1];
    for (size_t i = 0; i < sizeof harwell_boeing / sizeof *harwell_boeing; i++)
        if (has_extension(source->name, harwell_boeing[i]))
            return "a Harwell-Boeing or Rutherford-Boeing file: use its Matrix Market form";
    return NULL;
}

static bool explain(const struct source *source)
{
    if (source->fault->outcome == OUTCOME_INPUT && foreign_format(source))
        fault_set(source->fault, OUTCOME_INPUT, "%s: this is %s", source->name,
                  foreign_format(source));
    return false;
}

static bool has_table_flags(const struct layout *layout)
{
    return (layout->arrangement && layout->arrangement != AS_SQUARE) || layout->joins ||
           layout->take;
}

static bool read_unpacked(struct source *source, struct table *table, struct matrix *matrix)
{
    const struct layout *layout = source->layout;
    struct npy array;
    bool market = false;
    if (is_archive(source))
        return REJECT_AT(source, 0, "an archive within an archive: unpack the outer one first");
    if (is_npy(source)) {
        if (!npy_open(&array, source))
            return false;
        /* A few rows of as many entries may also be diagonals. */
        const int64_t n = array.shape[0];
        if (array.dimensions == 2 && n == array.shape[1] && (n > 4 || n < 2) &&
            !has_table_flags(layout) && !layout->skip)
            return npy_square(&array, matrix);
        return npy_table(&array, table) &&
               (array.shape[0] == 0 && array.shape[1] == 2 ? empty_matrix(source, matrix)
                                                           : read_table(table, matrix));
    }
    if (!table_load(table, source, &market))
        return explain(source);
    if (market && has_table_flags(layout) && !layout->paired)
        return REJECT(source, "Matrix Market states its own layout, and takes no flags for one");
    return (market ? read_market(source, matrix) : read_table(table, matrix)) || explain(source);
}

/* An input, or the one member of it that counts. */
struct input_file {
    struct source outer;
    struct members members;
    struct opened member;
    struct source *source; /* NULL if several members count */
    struct table table;
};

static bool unpack(struct input_file *in)
{
    if (!source_open(&in->outer))
        return false;
    if (!is_archive(&in->outer)) {
        in->source = &in->outer;
    } else {
        if (!members_unpack(&in->members, &in->outer))
            return false;
        const struct member *single = single_member(&in->members);
        if (!single)
            return true;
        if (in->members.count > 1 && !in->outer.layout->member)
            fault_note(in->outer.fault, "took the member %s", single->name);
        if (!member_open(&in->members, single, &in->member))
            return false;
        in->source = &in->member.source;
    }
    in->table = table_start(in->source);
    return true;
}

static void release(struct input_file *in)
{
    grid_free(&in->table.grid);
    member_close(&in->member);
    members_free(&in->members);
    source_close(&in->outer);
}

static bool load_diagonal(struct input_file *in)
{
    return unpack(in) &&
           (in->source || REJECT_AT(&in->outer, 0, "a diagonal by itself should be one array")) &&
           (load_vector_table(in->source, &in->table) || explain(in->source));
}

/* `second` holds e, if it has a file. */
static bool read_sources(struct source first, struct source second, struct matrix *matrix)
{
    struct input_file d = {.outer = first};
    struct input_file e = {.outer = second};
    struct fault *fault = first.fault;
    *matrix = (struct matrix){0};
    fault->outcome = OUTCOME_OK;
    bool done = second.file ? load_diagonal(&d) && load_diagonal(&e) &&
                                  read_two_tables(&d.table, &e.table, matrix)
                            : unpack(&d) && (d.source ? read_unpacked(d.source, &d.table, matrix)
                                                      : read_members(&d.members, matrix));
    done = done && fault->outcome == OUTCOME_OK;
    release(&d);
    release(&e);
    if (!done)
        matrix_free(matrix);
    return done;
}

bool read_stream(FILE *file, const char *name, const struct layout *layout, double memory,
                 struct matrix *matrix, struct fault *fault)
{
    return read_sources(
        (struct source){
            .file = file, .name = name, .memory = memory, .layout = layout, .fault = fault},
        (struct source){0}, matrix);
}

static bool open_path(struct source *source, const char *path)
{
    const bool standard = strcmp(path, "-") == 0;
    source->name = standard ? "standard input" : path;
    /* Its rows look like those of a table of d and e. */
    if (has_extension(path, "rank1"))
        return FAIL(source->fault, OUTCOME_INPUT,
                    "%s: a rank-one problem is not tridiagonal; the library's "
                    "tristar_factor_rank_one solves it",
                    path);
    source->file = standard ? stdin : fopen(path, "rbe");
    return source->file ||
           FAIL(source->fault, OUTCOME_INPUT, "cannot open %s: %s", path, strerror(errno));
}

bool read_file(const char *path, const struct layout *layout, double memory, struct matrix *matrix,
               struct fault *fault)
{
    struct source sources[2] = {{.memory = memory, .layout = layout, .fault = fault}};
    sources[1] = sources[0];
    *matrix = (struct matrix){0};
    const bool done = open_path(&sources[0], path) &&
                      (!layout->off_diagonal || open_path(&sources[1], layout->off_diagonal)) &&
                      read_sources(sources[0], sources[1], matrix);
    for (int i = 0; i < 2; i++)
        if (sources[i].file && sources[i].file != stdin)
            fclose(sources[i].file);
    return done;
}
