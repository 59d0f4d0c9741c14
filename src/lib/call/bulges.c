#include "call/bulges.h"

#include "base/lapack.h"
#include "base/util.h"

/* I - tau v v^T, of order m. The blocks that it meets have their columns `ld` apart. */
struct reflection {
    blasint m;
    double tau, *v, *work;
    int64_t ld;
};

static void annihilate(struct reflection *h, double *column)
{
    dlarfg_(&(ts_lapack_int){h->m}, column, column + 1, &(ts_lapack_int){1}, &h->tau);
    h->v[0] = 1;
    for (blasint i = 1; i < h->m; i++) {
        h->v[i] = column[i];
        column[i] = 0;
    }
}

static void from_the_left(const struct reflection *h, int64_t columns, double *block)
{
    for (int64_t j = 0; j < columns; j++, block += h->ld)
        cblas_daxpy(h->m, -h->tau * cblas_ddot(h->m, h->v, 1, block, 1), h->v, 1, block, 1);
}

/* On a lower triangle: A - v w^T - w v^T, with w = tau (A v - tau/2 (v^T A v) v). */
static void from_both_sides(const struct reflection *h, double *block)
{
    const double *v = h->v;
    double *w = memset(h->work, 0, (size_t)h->m * sizeof *w);
    for (blasint j = 0; j < h->m; j++) {
        const double *column = block + j * (h->ld + 1);
        w[j] += h->tau * cblas_ddot(h->m - j, column, 1, v + j, 1);
        cblas_daxpy(h->m - j - 1, h->tau * v[j], column + 1, 1, w + j + 1, 1);
    }
    cblas_daxpy(h->m, -h->tau / 2 * cblas_ddot(h->m, w, 1, v, 1), v, 1, w, 1);
    for (blasint j = 0; j < h->m; j++) {
        double *column = block + j * (h->ld + 1);
        cblas_daxpy(h->m - j, -w[j], v + j, 1, column, 1);
        cblas_daxpy(h->m - j, -v[j], w + j, 1, column, 1);
    }
}

static void from_the_right(const struct reflection *h, blasint rows, double *block)
{
    double *w = memset(h->work, 0, (size_t)rows * sizeof *w);
    for (blasint j = 0; j < h->m; j++)
        cblas_daxpy(rows, h->v[j], block + j * h->ld, 1, w, 1);
    for (blasint j = 0; j < h->m; j++)
        cblas_daxpy(rows, -h->tau * h->v[j], w, 1, block + j * h->ld, 1);
}

/* Each step clears only the first column of its bulge. The sweeps that follow meet the rest. */
void ts_chase_bulges(int64_t n, int64_t width, double *a, double *work)
{
    const int64_t ld = 2 * width - 1; /* entry (i, j) is a[i + j * ld] */
    struct reflection h = {.v = work, .work = work + width, .ld = ld};
    for (int64_t sweep = 0; sweep + 2 < n; sweep++)
        for (int64_t j = sweep, i = j + 1; i + 1 < n; j = i, i += h.m) {
            h.m = (blasint)ts_min(width, n - i);
            annihilate(&h, a + i + j * ld);
            if (h.tau == 0)
                continue;
            from_the_left(&h, i - j - 1, a + i + (j + 1) * ld);
            from_both_sides(&h, a + i + i * ld);
            from_the_right(&h, (blasint)ts_min(width, n - i - h.m), a + i + h.m + i * ld);
        }
}
