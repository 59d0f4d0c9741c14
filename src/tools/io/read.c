#include "io/read.h"

#include "io/formats.h"

#include "io/row.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

static const char *foreign_format(const struct source *source)
{
    static const char *const formats[][2] = {
        {"\x1f\x8b", "compressed with gzip: pipe it through zcat"},
        {"\xfd\x37zXZ", "compressed with xz: pipe it through xzcat"},
        {"\x28\xb5\x2f\xfd", "compressed with zstd: pipe it through zstdcat"},
        {"PK\x03\x04", "a zip archive, such as .npz or .xlsx: save it as .npy or .csv"},
        {"\x89HDF", "an HDF5 file: save it as .npy or .csv"}};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (source_starts_with(source, formats[i][0]))
            return formats[i][1];
    return NULL;
}

static bool read_any(struct source *source, struct tridiagonal *matrix)
{
    if (source_starts_with(source, "\x93NUMPY"))
        return read_npy(source, matrix);
    if (foreign_format(source))
        return REJECT(source, "this is %s", foreign_format(source));
    while (source_next_line(source)) {
        const char *text = source->line + strspn(source->line, " \t\"%");
        if (strncasecmp(text, "MatrixMarket", strlen("MatrixMarket")) == 0)
            return read_market(source, matrix);
        if (line_has_row(source->line)) {
            source->repeat = true;
            return read_table(source, matrix);
        }
    }
    return REJECT_AT(source, 0, "there is no matrix in it");
}

bool read_stream(FILE *file, const char *name, double memory, struct tridiagonal *matrix,
                 struct fault *fault)
{
    struct source source = {.file = file, .name = name, .memory = memory, .fault = fault};
    *matrix = (struct tridiagonal){0};
    fault->outcome = OUTCOME_OK;
    const bool done =
        source_open(&source) && read_any(&source, matrix) && fault->outcome == OUTCOME_OK;
    source_close(&source);
    if (!done)
        tridiagonal_free(matrix);
    return done;
}

bool read_path(const char *path, double memory, struct tridiagonal *matrix, struct fault *fault)
{
    *matrix = (struct tridiagonal){0};
    if (strcmp(path, "-") == 0)
        return read_stream(stdin, "standard input", memory, matrix, fault);
    /* Its rows look like those of a table of d and e. */
    if (has_extension(path, "rank1"))
        return FAIL(fault, OUTCOME_INPUT,
                    "%s: a rank-one problem is not tridiagonal; the library's "
                    "tristar_factor_rank_one solves it",
                    path);
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(fault, OUTCOME_INPUT, "cannot open %s: %s", path, strerror(errno));
    const bool done = read_stream(file, path, memory, matrix, fault);
    fclose(file);
    return done;
}
