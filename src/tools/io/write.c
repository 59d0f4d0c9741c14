#include "io/write.h"

#include "verify/symmetric.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

struct npy_header npy_header(struct array a)
{
    static const char start[] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_HEADER_BYTES - 10, 0};
    struct npy_header header;
    char second[24] = "";
    if (a.columns >= 0)
        snprintf(second, sizeof second, " %" PRId64, a.columns);
    char *text = mempcpy(header.bytes, start, sizeof start);
    const size_t room = NPY_HEADER_BYTES - sizeof start;
    const int length = snprintf(
        text, room, "{'descr': '%c%s', 'fortran_order': False, 'shape': (%" PRId64 ",%s), }",
        __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', a.is_complex ? "c16" : "f8", a.rows,
        second);
    memset(text + length, ' ', room - (size_t)length);
    header.bytes[NPY_HEADER_BYTES - 1] = '\n';
    return header;
}

void write_npy(FILE *file, struct array a)
{
    const int64_t count = (a.columns < 0 ? a.rows : a.rows * a.columns) * (1 + a.is_complex);
    fwrite(npy_header(a).bytes, 1, NPY_HEADER_BYTES, file);
    if (count > 0)
        fwrite(a.entries, sizeof *a.entries, (size_t)count, file);
}

void write_values(FILE *file, int64_t count, const double *values)
{
    for (int64_t i = 0; i < count && !ferror(file); i++)
        fprintf(file, "%.16e\n", values[i]);
}

static void put_complex(FILE *file, const double number[2], char end)
{
    fprintf(file, "%.16e%+.16ej%c", number[0], number[1], end);
}

void write_csv(FILE *file, struct array a)
{
    for (int64_t i = 0; i < a.rows * a.columns && !ferror(file); i++) {
        const char end = (i + 1) % a.columns ? ',' : '\n';
        if (a.is_complex)
            put_complex(file, a.entries + 2 * i, end);
        else
            fprintf(file, "%.16e%c", a.entries[i], end);
    }
}

void write_market_array(FILE *file, struct array a)
{
    fprintf(file, "%%%%MatrixMarket matrix array %s general\n%" PRId64 " %" PRId64 "\n",
            a.is_complex ? "complex" : "real", a.rows, a.columns);
    if (!a.is_complex)
        write_values(file, a.rows * a.columns, a.entries);
    for (int64_t i = 0; a.is_complex && i < a.rows * a.columns && !ferror(file); i++)
        fprintf(file, "%.16e %.16e\n", a.entries[2 * i], a.entries[2 * i + 1]);
}

static void write_columns(FILE *file, const struct matrix *m)
{
    fwrite(npy_header((struct array){.rows = m->n, .columns = 2}).bytes, 1, NPY_HEADER_BYTES, file);
    for (int64_t i = 0; i < m->n; i++) {
        /* A NaN for the unused e tells two rows from a square matrix. */
        const double row[] = {m->d[i], m->n == 2 && i == 1 ? NAN : m->e[i]};
        fwrite(row, sizeof row, 1, file);
    }
}

static void write_square(FILE *file, const struct matrix *m, bool npy)
{
    const tristar_matrix a = matrix_for_vectors(m, false);
    if (npy)
        fwrite(npy_header((struct array){m->n, m->n, NULL, m->is_complex}).bytes, 1,
               NPY_HEADER_BYTES, file);
    for (int64_t i = 0; i < m->n && !ferror(file); i++)
        for (int64_t j = 0; j < m->n; j++) {
            const double entry[] = {symmetric_at(&a, i, j), symmetric_part_at(&a, i, j, 1)};
            const char end = j + 1 < m->n ? ',' : '\n';
            if (npy)
                fwrite(entry, sizeof *entry, (size_t)matrix_parts(m), file);
            else if (m->is_complex)
                put_complex(file, entry, end);
            else
                fprintf(file, "%.17g%c", *entry, end);
        }
}

static void write_coordinates(FILE *file, const struct matrix *m)
{
    const tristar_matrix a = matrix_for_vectors(m, false);
    const bool upper = m->structure == BIDIAGONAL && !m->lower;
    const int64_t outside = matrix_has_corners(m) || !m->n ? 0 : m->width * (m->width + 1) / 2;
    fprintf(file, "%%%%MatrixMarket matrix coordinate %s\n%" PRId64 " %" PRId64 " %" PRId64 "\n",
            m->is_complex                ? "complex hermitian"
            : m->structure == BIDIAGONAL ? "real general"
                                         : "real symmetric",
            m->n, m->n, m->n * (m->width + 1) - outside);
    for (int64_t i = 0; i < m->n; i++)
        for (int64_t k = 0, j; k <= m->width && (j = symmetric_column(&a, i, k)) >= 0; k++) {
            const bool swapped = upper || j < i;
            fprintf(file, "%" PRId64 " %" PRId64 " %.16e", (swapped ? i : j) + 1,
                    (swapped ? j : i) + 1, symmetric_entry(&a, i, k, 0));
            if (m->is_complex)
                fprintf(file, " %.16e", symmetric_entry(&a, i, k, swapped ? 1 : -1));
            fputc('\n', file);
        }
}

/* The others are written as their d and e. */
enum { WRITTEN_WHOLE = BANDED | PERIODIC | HERMITIAN };

const char *matrix_format(const char *path, const struct matrix *m)
{
    static const char *const own[] = {"npy", "mtx", "csv"};
    for (size_t i = 0; i < sizeof own / sizeof *own; i++)
        if (has_extension(path, own[i]))
            return own[i];
    return m->structure & WRITTEN_WHOLE ? "mtx" : "dat";
}

void write_matrix(FILE *file, const char *path, const struct matrix *m)
{
    if (strcmp(matrix_format(path, m), "mtx") == 0) {
        write_coordinates(file, m);
    } else if (m->structure & WRITTEN_WHOLE) {
        write_square(file, m, has_extension(path, "npy"));
    } else if (has_extension(path, "npy")) {
        write_columns(file, m);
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
