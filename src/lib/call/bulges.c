#include "call/bulges.h"

#include "base/lapack.h"
#include "base/util.h"

#ifdef TS_COMPLEX
#define LARFG zlarfg_

static void axpy(blasint m, ts_scalar factor, const ts_scalar *x, ts_scalar *y)
{
    cblas_zaxpy(m, &factor, x, 1, y, 1);
}

static ts_scalar dot(blasint m, const ts_scalar *x, const ts_scalar *y)
{
    ts_scalar sum = 0;
    cblas_zdotc_sub(m, x, 1, y, 1, &sum);
    return sum;
}
#else
#define LARFG dlarfg_

static void axpy(blasint m, double factor, const double *x, double *y)
{
    cblas_daxpy(m, factor, x, 1, y, 1);
}

static double dot(blasint m, const double *x, const double *y)
{
    return cblas_ddot(m, x, 1, y, 1);
}
#endif

/* H = I - tau v v^H, of order m. The blocks that it meets have their columns `ld` apart. */
struct reflection {
    blasint m;
    ts_scalar tau, *v, *work;
    int64_t ld;
};

static void annihilate(struct reflection *h, ts_scalar *column)
{
    LARFG(&(ts_lapack_int){h->m}, (double *)column, (double *)(column + 1), &(ts_lapack_int){1},
          (double *)&h->tau);
    h->v[0] = 1;
    for (blasint i = 1; i < h->m; i++) {
        h->v[i] = column[i];
        column[i] = 0;
    }
}

static void from_the_left(const struct reflection *h, int64_t columns, ts_scalar *block)
{
    for (int64_t j = 0; j < columns; j++, block += h->ld)
        axpy(h->m, -ts_conj(h->tau) * dot(h->m, h->v, block), h->v, block);
}

/* On a lower triangle: A - v w^H - w v^H, with y = tau A v and w = y - tau/2 (y^H v) v. */
static void from_both_sides(const struct reflection *h, ts_scalar *block)
{
    const ts_scalar *v = h->v;
    ts_scalar *w = memset(h->work, 0, (size_t)h->m * sizeof *w);
    for (blasint j = 0; j < h->m; j++) {
        const ts_scalar *column = block + j * (h->ld + 1);
        w[j] += h->tau * dot(h->m - j, column, v + j);
        axpy(h->m - j - 1, h->tau * v[j], column + 1, w + j + 1);
    }
    axpy(h->m, -h->tau / 2 * dot(h->m, w, v), v, w);
    for (blasint j = 0; j < h->m; j++) {
        ts_scalar *column = block + j * (h->ld + 1);
        axpy(h->m - j, -ts_conj(w[j]), v + j, column);
        axpy(h->m - j, -ts_conj(v[j]), w + j, column);
        column[0] = ts_real(column[0]);
    }
}

static void from_the_right(const struct reflection *h, blasint rows, ts_scalar *block)
{
    ts_scalar *w = memset(h->work, 0, (size_t)rows * sizeof *w);
    for (blasint j = 0; j < h->m; j++)
        axpy(rows, h->v[j], block + j * h->ld, w);
    for (blasint j = 0; j < h->m; j++)
        axpy(rows, -h->tau * ts_conj(h->v[j]), w, block + j * h->ld);
}

/* Each step clears only the first column of its bulge. The sweeps that follow meet the rest. */
void ts_chase_bulges(int64_t n, int64_t width, double *a, double *work)
{
    const int64_t ld = 2 * width - 1;
    ts_scalar *entries = (ts_scalar *)a; /* (i, j) is at i + j * ld */
    struct reflection h = {.v = (ts_scalar *)work, .work = (ts_scalar *)work + width, .ld = ld};
    for (int64_t sweep = 0; sweep + 2 < n; sweep++)
        for (int64_t j = sweep, i = j + 1; i + 1 < n; j = i, i += h.m) {
            h.m = (blasint)ts_min(width, n - i);
            annihilate(&h, entries + i + j * ld);
            if (h.tau == 0)
                continue;
            from_the_left(&h, i - j - 1, entries + i + (j + 1) * ld);
            from_both_sides(&h, entries + i + i * ld);
            from_the_right(&h, (blasint)ts_min(width, n - i - h.m), entries + i + h.m + i * ld);
        }
}
