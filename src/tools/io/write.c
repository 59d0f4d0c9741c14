#include "io/write.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

struct npy_header npy_header(int64_t rows, int64_t columns)
{
    static const char start[] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_HEADER_BYTES - 10, 0};
    struct npy_header header;
    char second[24] = "";
    if (columns >= 0)
        snprintf(second, sizeof second, " %" PRId64, columns);
    char *text = mempcpy(header.bytes, start, sizeof start);
    const size_t room = NPY_HEADER_BYTES - sizeof start;
    const int length = snprintf(
        text, room, "{'descr': '%cf8', 'fortran_order': False, 'shape': (%" PRId64 ",%s), }",
        __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', rows, second);
    memset(text + length, ' ', room - (size_t)length);
    header.bytes[NPY_HEADER_BYTES - 1] = '\n';
    return header;
}

void write_npy(FILE *file, int64_t rows, int64_t columns, const double *entries)
{
    const int64_t count = columns < 0 ? rows : rows * columns;
    fwrite(npy_header(rows, columns).bytes, 1, NPY_HEADER_BYTES, file);
    if (count > 0)
        fwrite(entries, sizeof *entries, (size_t)count, file);
}

void write_values(FILE *file, int64_t count, const double *values)
{
    for (int64_t i = 0; i < count && !ferror(file); i++)
        fprintf(file, "%.16e\n", values[i]);
}

void write_csv(FILE *file, int64_t rows, int64_t columns, const double *entries)
{
    for (int64_t i = 0; i < rows * columns && !ferror(file); i++)
        fprintf(file, "%.16e%c", entries[i], (i + 1) % columns ? ',' : '\n');
}

void write_market_array(FILE *file, int64_t rows, int64_t columns, const double *entries)
{
    fprintf(file, "%%%%MatrixMarket matrix array real general\n%" PRId64 " %" PRId64 "\n", rows,
            columns);
    write_values(file, rows * columns, entries);
}

static void write_columns(FILE *file, const struct tridiagonal *m)
{
    fwrite(npy_header(m->n, 2).bytes, 1, NPY_HEADER_BYTES, file);
    for (int64_t i = 0; i < m->n; i++) {
        /* A NaN for the unused e tells two rows from a square matrix. */
        const double row[] = {m->d[i], m->n == 2 && i == 1 ? NAN : m->e[i]};
        fwrite(row, sizeof row, 1, file);
    }
}

static void write_coordinates(FILE *file, const struct tridiagonal *m)
{
    fprintf(file,
            "%%%%MatrixMarket matrix coordinate real symmetric\n%" PRId64 " %" PRId64 " %" PRId64
            "\n",
            m->n, m->n, m->n > 0 ? 2 * m->n - 1 : 0);
    for (int64_t i = 1; i <= m->n; i++) {
        fprintf(file, "%" PRId64 " %" PRId64 " %.16e\n", i, i, m->d[i - 1]);
        if (i < m->n)
            fprintf(file, "%" PRId64 " %" PRId64 " %.16e\n", i + 1, i, m->e[i - 1]);
    }
}

void write_tridiagonal(FILE *file, const char *path, const struct tridiagonal *m)
{
    if (has_extension(path, "npy")) {
        write_columns(file, m);
    } else if (has_extension(path, "mtx")) {
        write_coordinates(file, m);
    } else if (has_extension(path, "csv") && m->n > 0) {
        fputs("d,e\n", file);
        for (int64_t i = 0; i < m->n; i++)
            fprintf(file, "%.16e,%.16e\n", m->d[i], m->e[i]);
    } else {
        fprintf(file, "%" PRId64 "\n", m->n);
        for (int64_t i = 0; i < m->n; i++)
            fprintf(file, "%" PRId64 " % .16e % .16e\n", i + 1, m->d[i], m->e[i]);
    }
}
