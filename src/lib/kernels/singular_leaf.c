/* Golub and Kahan's QR iteration, for a leaf of an upper bidiagonal matrix.
 *
 * It is not LAPACK's dbdsqr, for the reasons in leaf.c. */
#include "kernels/leaf.h"

#include <float.h>

struct bidiagonal {
    double *d, *e, *u, *v;
};

struct rotation {
    double c, s, length;
};

/* The one that takes (x, y) to (length, 0). Both may be so small that they count for nothing. */
INLINE struct rotation rotation_of(double x, double y)
{
    const double square = x * x + y * y;
    if (square < 1e-280)
        return (struct rotation){1, 0, x};
    const double length = sqrt(square);
    return (struct rotation){x / length, y / length, length};
}

/* The absolute term is small beside the matrix's norm. */
INLINE bool negligible(double x, double beside)
{
    return fabs(x) <= DBL_EPSILON / 4 * (beside + 0x1p-8);
}

/* d[k] is 0, and rotations of rows carry e[k] out to the right. */
static void clear_row(const struct bidiagonal *b, int64_t k, int64_t last)
{
    double bulge = b->e[k];
    b->d[k] = b->e[k] = 0;
    for (int64_t j = k + 1; j <= last; j++) {
        const struct rotation r = rotation_of(b->d[j], bulge);
        b->d[j] = r.length;
        bulge = -r.s * b->e[j];
        b->e[j] *= r.c;
        if (b->u)
            ts_accumulate(b->u, j, k, r.c, r.s);
    }
}

/* d[last] is 0, and rotations of columns carry e[last - 1] out at the top. */
static void clear_column(const struct bidiagonal *b, int64_t first, int64_t last)
{
    double bulge = b->e[last - 1];
    b->d[last] = b->e[last - 1] = 0;
    for (int64_t j = last - 1; j >= first; j--) {
        const struct rotation r = rotation_of(b->d[j], bulge);
        b->d[j] = r.length;
        if (j > first) {
            bulge = -r.s * b->e[j - 1];
            b->e[j - 1] *= r.c;
        }
        ts_accumulate(b->v, j, last, r.c, r.s);
    }
}

/* The square of d[first], less Wilkinson's shift for B B^T. The shift itself would round away a
 * small off-diagonal. */
INLINE double shifted_square(const struct bidiagonal *b, int64_t first, int64_t last)
{
    const double f = b->d[last - 1];
    const double g = b->e[last - 1];
    const double h = b->d[last];
    const double half = ((f - h) * (f + h) + g * g) / 2;
    const double square = (g * h) * (g * h);
    return (b->d[first] - h) * (b->d[first] + h) +
           square / (half + copysign(sqrt(half * half + square), half));
}

static void chase_bulge(const struct bidiagonal *b, int64_t first, int64_t last)
{
    double *d = b->d;
    double *e = b->e;
    double x = shifted_square(b, first, last);
    double bulge = d[first] * e[first];
    for (int64_t k = first; k < last; k++) {
        const struct rotation right = rotation_of(x, bulge);
        if (k > first)
            e[k - 1] = right.length;
        const double above = right.c * e[k] - right.s * d[k];
        const double below = right.c * d[k + 1];
        const struct rotation left =
            rotation_of(right.c * d[k] + right.s * e[k], right.s * d[k + 1]);
        d[k] = left.length;
        x = e[k] = left.c * above + left.s * below;
        d[k + 1] = left.c * below - left.s * above;
        bulge = left.s * e[k + 1];
        e[k + 1] *= left.c;
        ts_accumulate(b->v, k, k + 1, right.c, right.s);
        if (b->u)
            ts_accumulate(b->u, k, k + 1, left.c, left.s);
    }
}

bool KERNEL(singular_leaf)(int64_t n, double *d, double *e, double *u, double *v)
{
    const struct bidiagonal b = {d, e, u, v};
    int64_t sweeps = 0;
    for (int64_t last = n - 1; last > 0;) {
        int64_t first = last;
        while (first > 0 && !negligible(e[first - 1], fabs(d[first - 1]) + fabs(d[first])))
            first--;
        if (first > 0)
            e[first - 1] = 0;
        int64_t zero = last;
        while (zero >= first && !negligible(d[zero], 0))
            zero--;
        if (first == last)
            last--;
        else if (zero == last)
            clear_column(&b, first, last);
        else if (zero >= first)
            clear_row(&b, zero, last);
        else if (++sweeps <= TS_SWEEPS_PER_VALUE * n)
            chase_bulge(&b, first, last);
        else
            return false;
    }
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = 0; d[j] < 0 && i < n; i++)
            v[j * TS_LEAF_ORDER + i] = 0 - v[j * TS_LEAF_ORDER + i];
        d[j] = fabs(d[j]);
    }
    return true;
}
