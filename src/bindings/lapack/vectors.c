#include "lapack/vectors.h"

#include "base/error.h"

#include <stdlib.h>

/* An update is accurate in norm only. A row of Z with few entries picks rows of Q, whose tiny
 * entries matter, as in Golub and Welsch's method. Such a row is formed from Q itself. */
enum { FEW = 4 };

struct row {
    int64_t count; /* of nonzero entries, up to FEW + 1 */
    int64_t column[FEW];
    double value[FEW];
};

void ts_z_spread(const struct ts_z *z, int64_t n, int64_t columns)
{
    for (int64_t j = 0; z->data && z->parts == 2 && j < columns; j++) {
        double *column = z->data + j * z->ld;
        for (int64_t i = n - 1; i >= 0; i--) {
            column[2 * i] = column[i];
            column[2 * i + 1] = 0;
        }
    }
}

tristar_status ts_z_solve(tristar_context *context, const struct ts_tridiagonal *t, double *w,
                          const struct ts_z *z)
{
    if (!z->data)
        return ts_tristar.eigenvalues(context, t->n, t->d, t->e, w);
    TS_TRY(ts_tristar.solve(context, t->n, t->d, t->e, w, TRISTAR_COL_MAJOR, z->data, z->ld));
    ts_z_spread(z, t->n, t->n);
    return TRISTAR_OK;
}

/* Returns the number of rows with more than a few entries. `open` is scratch. */
static int64_t scan(const struct ts_z *z, int64_t n, struct row *rows, int64_t *open)
{
    int64_t left = z->parts * n;
    for (int64_t i = 0; i < left; i++)
        open[i] = i;
    for (int64_t j = 0; j < n; j++) {
        const int64_t count = left;
        left = 0;
        for (int64_t k = 0; k < count; k++) {
            struct row *row = &rows[open[k]];
            const double entry = z->data[open[k] + j * z->ld];
            if (entry != 0 && row->count++ == FEW)
                continue;
            if (entry != 0) {
                row->column[row->count - 1] = j;
                row->value[row->count - 1] = entry;
            }
            open[left++] = open[k];
        }
    }
    return z->parts * n - left;
}

/* Sets the listed rows of a column of Z from the same column of Q. */
static void pick(const struct row *rows, const int64_t *listed, int64_t count, const double *q,
                 double *column)
{
    for (int64_t k = 0; k < count; k++) {
        const struct row *row = &rows[listed[k]];
        double sum = 0;
        for (int64_t i = 0; i < row->count; i++)
            sum += row->value[i] * q[row->column[i]];
        column[listed[k]] = sum;
    }
}

static tristar_status update(tristar_context *context, const struct ts_tridiagonal *t, double *w,
                             const struct ts_z *z, struct row *rows, int64_t *sparse)
{
    const int64_t n = t->n;
    const int64_t m = z->parts * n;
    const int64_t count = m - scan(z, n, rows, sparse);
    bool picks = false;
    for (int64_t k = 0; k < count; k++)
        picks |= rows[sparse[k]].count > 0;
    if (!picks)
        return ts_tristar.update(context, n, t->d, t->e, w, TRISTAR_COL_MAJOR, m, z->data, z->ld);
    /* Both calls find the same factorization, and so the same signs. */
    double *q = ts_library_alloc(n + 1, (size_t)n * sizeof *q);
    if (!q)
        return TRISTAR_ERROR_MEMORY;
    double *values = q + n * n;
    tristar_status status =
        ts_tristar.solve(context, n, t->d, t->e, values, TRISTAR_COL_MAJOR, q, n);
    if (status == TRISTAR_OK && count < m)
        status =
            ts_tristar.update(context, n, t->d, t->e, values, TRISTAR_COL_MAJOR, m, z->data, z->ld);
    for (int64_t j = 0; status == TRISTAR_OK && j < n; j++) {
        pick(rows, sparse, count, q + j * n, z->data + j * z->ld);
        w[j] = values[j];
    }
    free(q);
    return status;
}

tristar_status ts_z_update(tristar_context *context, const struct ts_tridiagonal *t, double *w,
                           const struct ts_z *z)
{
    struct row *rows = ts_library_alloc(z->parts * t->n, sizeof *rows);
    int64_t *sparse = ts_library_alloc(z->parts * t->n, sizeof *sparse);
    const tristar_status status =
        rows && sparse ? update(context, t, w, z, rows, sparse) : TRISTAR_ERROR_MEMORY;
    free(rows);
    free(sparse);
    return status;
}
