#include "base/check.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

/* Keeps every byte count far from overflow. */
static const int64_t largest_count = (int64_t)1 << 40;

tristar_status ts_check_count(const char *name, int64_t count)
{
    if (count < 0 || count > largest_count)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s is %" PRId64 ", not from 0 to 2^40", name,
                       count);
    return TRISTAR_OK;
}

/* Whole runs are passed over without a branch for each entry. */
static int64_t first_beyond(double limit, int64_t count, const double *array)
{
    enum { RUN = 32 };
    const int64_t most = ts_rank_of(limit);
    int64_t i = 0;
    for (; i + RUN <= count; i += RUN) {
        int64_t signs = 0;
        for (int k = 0; k < RUN; k++) {
            int64_t bits = 0;
            memcpy(&bits, array + i + k, sizeof bits);
            signs |= most - (bits & INT64_MAX);
        }
        if (signs < 0)
            break;
    }
    while (i < count && fabs(array[i]) <= limit)
        i++;
    return i;
}

const char *ts_fault_of(double x)
{
    return isnan(x) ? "NaN" : "infinite";
}

tristar_status ts_check_vector(const char *name, int64_t count, const double *array,
                               bool is_complex)
{
    const int64_t parts = ts_parts(is_complex);
    if (count > 0 && !array)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s is NULL", name);
    const int64_t i = first_beyond(DBL_MAX, parts * count, array);
    if (i < parts * count)
        return TS_FAIL(TRISTAR_ERROR_NOT_FINITE, "%s[%" PRId64 "] is %s", name, i / parts,
                       ts_fault_of(array[i]));
    return TRISTAR_OK;
}

tristar_status ts_check_finite(const char *name, int64_t count, const double *array)
{
    return ts_check_vector(name, count, array, false);
}

tristar_status ts_check_tridiagonal(int64_t n, const double *d, const double *e)
{
    TS_TRY(ts_check_count("n", n));
    TS_TRY(ts_check_finite("d", n, d));
    return ts_check_finite("e", n - 1, e);
}

tristar_status ts_check_range(double low, double high)
{
    if (!(low <= high))
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the range from %g to %g does not ascend", low,
                       high);
    return TRISTAR_OK;
}

tristar_status ts_check_indices_of(const char *things, int64_t n, int64_t first, int64_t count)
{
    if (first < 0 || count < 0 || first > n || count > n - first)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "there are no %" PRId64 " %s from index %" PRId64 ": the order is %" PRId64,
                       count, things, first, n);
    return TRISTAR_OK;
}

tristar_status ts_check_indices(int64_t n, int64_t first, int64_t count)
{
    return ts_check_indices_of("eigenvectors", n, first, count);
}

tristar_status ts_check_selection(const tristar_selection *selection)
{
    if (selection->by == TRISTAR_BY_VALUE)
        return ts_check_range(selection->low, selection->high);
    if (selection->by != TRISTAR_BY_INDEX)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "selection->by is %d, neither by index (121) nor by value (122)",
                       (int)selection->by);
    return TRISTAR_OK;
}

tristar_status ts_check_list(const char *name, int64_t n, int64_t count, const int64_t *list,
                             bool ascending)
{
    TS_TRY(ts_check_count("count", count));
    if (count > 0 && !list)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s is NULL", name);
    for (int64_t i = 0; i < count; i++) {
        if (list[i] < 0 || list[i] >= n)
            return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                           "%s[%" PRId64 "] is %" PRId64 ", but the order is %" PRId64, name, i,
                           list[i], n);
        if (ascending && i > 0 && list[i] <= list[i - 1])
            return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                           "%s[%" PRId64 "] does not exceed the one before it", name, i);
    }
    return TRISTAR_OK;
}

tristar_status ts_check_matrix(const struct ts_shape *shape, const double *data, int64_t ld,
                               struct ts_matrix *matrix)
{
    if (shape->layout != TRISTAR_ROW_MAJOR && shape->layout != TRISTAR_COL_MAJOR)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "the layout is %d, neither row-major (101) nor column-major (102)",
                       (int)shape->layout);
    /* An input matrix is only ever read. */
    *matrix = (struct ts_matrix){(double *)data, ld, shape->layout == TRISTAR_ROW_MAJOR, false};
    const int64_t least = matrix->row_major ? shape->columns : shape->rows;
    if (ld < least)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "ld%s is %" PRId64 ", less than %" PRId64,
                       shape->name, ld, least);
    if (!data && shape->rows > 0 && shape->columns > 0)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s is NULL", shape->name);
    return TRISTAR_OK;
}

tristar_status ts_check_numbers(bool is_complex, const struct ts_shape *shape, const double *data,
                                int64_t ld, struct ts_matrix *matrix)
{
    TS_TRY(ts_check_matrix(shape, data, ld, matrix));
    matrix->ld = (int64_t)((uint64_t)ld << is_complex); /* that of a single line may be anything */
    matrix->is_complex = is_complex;
    return TRISTAR_OK;
}

tristar_status ts_check_lines(const struct ts_shape *shape, const struct ts_matrix *matrix,
                              struct ts_range lines, bool *huge)
{
    const bool by_rows = matrix->row_major;
    const int64_t parts = ts_parts(matrix->is_complex);
    const int64_t length = parts * (by_rows ? shape->columns : shape->rows);
    for (int64_t line = lines.first; length > 0 && line < lines.end; line++) {
        const double *entries = matrix->data + line * matrix->ld;
        int64_t i = first_beyond(DBL_MAX / TS_HEADROOM, length, entries);
        *huge = *huge || i < length;
        i += first_beyond(DBL_MAX, length - i, entries + i);
        if (i < length)
            return TS_FAIL(TRISTAR_ERROR_NOT_FINITE,
                           "row %" PRId64 ", column %" PRId64 " of %s is %s",
                           by_rows ? line : i / parts, by_rows ? i / parts : line, shape->name,
                           ts_fault_of(entries[i]));
    }
    return TRISTAR_OK;
}

tristar_status ts_check_matrix_finite(const struct ts_shape *shape, const struct ts_matrix *matrix)
{
    return ts_check_lines(shape, matrix,
                          (struct ts_range){0, matrix->row_major ? shape->rows : shape->columns},
                          &(bool){false});
}
