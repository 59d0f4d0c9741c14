/* Checking the caller's arguments. Messages use the names in tristar.h. */
#ifndef TS_INPUT_H
#define TS_INPUT_H

#include "expand/expansion.h"

tristar_status ts_check_count(const char *name, int64_t count);

/* What a message calls a number that is not finite. */
const char *ts_fault_of(double x);

/* The array may be NULL if it is empty. */
tristar_status ts_check_finite(const char *name, int64_t count, const double *array);

tristar_status ts_check_tridiagonal(int64_t n, const double *d, const double *e);

/* Selections by value and by index. */
tristar_status ts_check_range(double low, double high);
tristar_status ts_check_indices(int64_t n, int64_t first, int64_t count);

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
tristar_status ts_check_matrix_finite(const struct ts_shape *shape, const struct ts_matrix *matrix);

/* The m-by-n matrix z of an update, which becomes that expansion. */
tristar_status ts_check_update(const struct ts_shape *shape, double *z, int64_t ldz,
                               struct ts_expansion *expansion);

/* Its entries, as a loop over the lines of a struct ts_expansion. */
tristar_status ts_scan_update(void *expansion, struct ts_range lines);

#endif
