/* Checking the caller's arguments. Messages use the names in tristar.h. */
#ifndef TS_BASE_CHECK_H
#define TS_BASE_CHECK_H

#include "base/error.h"
#include "base/matrix.h"

tristar_status ts_check_count(const char *name, int64_t count);

/* What a message calls a number that is not finite. */
const char *ts_fault_of(double x);

/* The array may be NULL if it is empty. */
tristar_status ts_check_finite(const char *name, int64_t count, const double *array);
/* The same for one that may be complex, where `count` counts its numbers. */
tristar_status ts_check_vector(const char *name, int64_t count, const double *array,
                               bool is_complex);

tristar_status ts_check_tridiagonal(int64_t n, const double *d, const double *e);

/* Selections by value and by index. */
tristar_status ts_check_range(double low, double high);
tristar_status ts_check_indices_of(const char *things, int64_t n, int64_t first, int64_t count);
tristar_status ts_check_indices(int64_t n, int64_t first, int64_t count);

/* Its kind, and its range if it is by value. */
tristar_status ts_check_selection(const tristar_selection *selection);

/* Row or column numbers of a matrix of order n. */
tristar_status ts_check_list(const char *name, int64_t n, int64_t count, const int64_t *list,
                             bool ascending);

struct ts_shape {
    const char *name;
    tristar_layout layout;
    int64_t rows, columns;
};

tristar_status ts_check_matrix(const struct ts_shape *shape, const double *data, int64_t ld,
                               struct ts_matrix *matrix);
/* The same for one that may be complex, where `ld` counts its numbers. */
tristar_status ts_check_numbers(bool is_complex, const struct ts_shape *shape, const double *data,
                                int64_t ld, struct ts_matrix *matrix);
tristar_status ts_check_matrix_finite(const struct ts_shape *shape, const struct ts_matrix *matrix);

/* The same for some lines: the rows of a row-major matrix, and else its columns. Sets `huge` if an
 * entry lacks the headroom. */
tristar_status ts_check_lines(const struct ts_shape *shape, const struct ts_matrix *matrix,
                              struct ts_range lines, bool *huge);

#endif
