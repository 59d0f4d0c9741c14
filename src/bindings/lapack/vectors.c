#include "lapack/vectors.h"

#include "base/error.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Z Q is accurate in norm only. A row of Z with few entries picks rows of Q, whose tiny
 * entries matter, as in Golub and Welsch's method. Such a row is formed from Q itself. */
enum { FEW = 4 };

/* The columns of Q that are held at once. */
enum { BATCH = 16 };

/* Accuracy in norm is enough for an entry of Q down to this fraction of the mean size, 1/sqrt(n).
 */
static const double ordinary = 1.0 / 16;

struct row {
    int64_t index;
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

/* Z's rows with a few entries or none. */
struct sparse {
    int64_t count;
    struct row *rows;
};

/* Has room for all rows. */
static void scan(const struct ts_z *z, int64_t n, struct sparse *s)
{
    s->count = z->parts * n;
    for (int64_t i = 0; i < s->count; i++)
        s->rows[i].index = i;
    for (int64_t j = 0; j < n; j++) {
        int64_t left = 0;
        for (struct row *row = s->rows; row < s->rows + s->count; row++) {
            const double entry = z->data[row->index + j * z->ld];
            if (entry != 0 && row->count == FEW)
                continue;
            if (entry != 0) {
                row->column[row->count] = j;
                row->value[row->count++] = entry;
            }
            if (row != s->rows + left)
                s->rows[left] = *row;
            left++;
        }
        s->count = left;
    }
}

/* Sets the sparse rows of a column of Z from the same column of Q. */
static void pick(const struct sparse *s, const double *q, double *column)
{
    for (const struct row *row = s->rows; row < s->rows + s->count; row++) {
        double sum = 0;
        for (int64_t i = 0; i < row->count; i++)
            sum += row->value[i] * q[row->column[i]];
        column[row->index] = sum;
    }
}

/* All rows are sparse, so Q can take their place. `spare` has n entries. */
static tristar_status solve_in_place(tristar_context *context, const struct ts_tridiagonal *t,
                                     double *w, const struct ts_z *z, const struct sparse *s,
                                     double *spare)
{
    const size_t bytes = (size_t)t->n * sizeof *spare;
    const tristar_status status =
        ts_tristar.solve(context, t->n, t->d, t->e, w, TRISTAR_COL_MAJOR, z->data, z->ld);
    for (int64_t j = 0; j < t->n; j++) {
        double *column = z->data + j * z->ld;
        if (status == TRISTAR_OK)
            memcpy(spare, column, bytes);
        else /* with I for Q, Z is as it was */
            ((double *)memset(spare, 0, bytes))[j] = 1;
        pick(s, spare, column);
    }
    return status;
}

static bool has_tiny_entry(const struct sparse *s, int64_t n, const double *column)
{
    const double tiny = ordinary / sqrt((double)n);
    for (const struct row *row = s->rows; row < s->rows + s->count; row++)
        for (int64_t i = 0; i < row->count; i++)
            if (fabs(column[row->index]) < tiny * fabs(row->value[i]))
                return true;
    return false;
}

/* After Z Q: forms those columns of Q from which a sparse row has taken a tiny entry, in
 * batches in `q`, and picks again. */
static tristar_status pick_tiny_entries(tristar_context *context, const struct ts_tridiagonal *t,
                                        const tristar_factorization *f, const struct ts_z *z,
                                        const struct sparse *s, double *q)
{
    const int64_t n = t->n;
    for (int64_t j = 0; j < n;) {
        int64_t columns[BATCH];
        double values[BATCH];
        int64_t count = 0;
        for (; j < n && count < BATCH; j++)
            if (has_tiny_entry(s, n, z->data + j * z->ld)) {
                ((double *)memset(q + count * n, 0, (size_t)n * sizeof *q))[j] = 1;
                values[count] = ts_tristar.factorization_eigenvalues(f)[j];
                columns[count++] = j;
            }
        TS_TRY(ts_tristar.factorization_apply(context, f, TRISTAR_NO_TRANSPOSE, TRISTAR_COL_MAJOR,
                                              count, q, n, q, n));
        TS_TRY(
            ts_tristar.refine_ends(context, n, t->d, t->e, count, values, TRISTAR_COL_MAJOR, q, n));
        for (int64_t k = 0; k < count; k++)
            pick(s, q + k * n, z->data + columns[k] * z->ld);
    }
    return TRISTAR_OK;
}

static tristar_status update_and_pick(tristar_context *context, const struct ts_tridiagonal *t,
                                      double *w, const struct ts_z *z, const struct sparse *s,
                                      double *q)
{
    tristar_factorization *f = NULL;
    TS_TRY(ts_tristar.factor(context, t->n, t->d, t->e, &f));
    const tristar_status status = ts_tristar.factorization_update(context, f, TRISTAR_COL_MAJOR,
                                                                  z->parts * t->n, z->data, z->ld);
    if (status == TRISTAR_OK) {
        /* If memory runs out now, Z is still what LAPACK promises, and cannot go back to it. */
        (void)pick_tiny_entries(context, t, f, z, s, q);
        memcpy(w, ts_tristar.factorization_eigenvalues(f), (size_t)t->n * sizeof *w);
    }
    ts_tristar.factorization_destroy(f);
    return status;
}

static tristar_status accumulate(tristar_context *context, const struct ts_tridiagonal *t,
                                 double *w, const struct ts_z *z, const struct sparse *s)
{
    const int64_t m = z->parts * t->n;
    bool picks = false;
    for (int64_t k = 0; k < s->count; k++)
        picks |= s->rows[k].count > 0;
    if (!picks)
        return ts_tristar.update(context, t->n, t->d, t->e, w, TRISTAR_COL_MAJOR, m, z->data,
                                 z->ld);
    double *q = ts_library_alloc(BATCH * t->n, sizeof *q);
    if (!q)
        return TRISTAR_ERROR_MEMORY;
    const tristar_status status =
        (s->count == m ? solve_in_place : update_and_pick)(context, t, w, z, s, q);
    free(q);
    return status;
}

tristar_status ts_z_accumulate(tristar_context *context, const struct ts_tridiagonal *t, double *w,
                               const struct ts_z *z)
{
    struct sparse s = {.rows = ts_library_alloc(z->parts * t->n, sizeof *s.rows)};
    if (!s.rows)
        return TRISTAR_ERROR_MEMORY;
    scan(z, t->n, &s);
    const tristar_status status = accumulate(context, t, w, z, &s);
    free(s.rows);
    return status;
}
