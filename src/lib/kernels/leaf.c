/* The implicit QR iteration with Wilkinson's shift, for a leaf of the DC tree.
 *
 * Unlike LAPACK's dsteqr, it rotates a whole column in a few vector registers, and its bits do not
 * depend on the program's OpenBLAS. */
#include "kernels/leaf.h"

#include <float.h>

/* The absolute term, small beside the matrix's norm, lets graded and zero diagonals converge. */
INLINE bool negligible(const double *d, const double *e, int64_t k)
{
    return fabs(e[k]) <= DBL_EPSILON / 4 * (fabs(d[k]) + fabs(d[k + 1]) + 0x1p-8);
}

/* The tangent of the smaller rotation that diagonalises rows k and k + 1. */
INLINE double jacobi_tangent(const double *d, const double *e, int64_t k)
{
    const double half = (d[k] - d[k + 1]) / 2;
    return e[k] / (half + copysign(sqrt(half * half + e[k] * e[k]), half));
}

static void solve_pair(double *d, double *e, double *q, int64_t k)
{
    const double t = d[k] == d[k + 1] ? 1 : jacobi_tangent(d, e, k);
    const double c = 1 / sqrt(1 + t * t);
    d[k] += t * e[k];
    d[k + 1] -= t * e[k];
    e[k] = 0;
    ts_accumulate(q, k, k + 1, c, t * c);
}

static void chase_bulge(double *d, double *e, double *q, int64_t first, int64_t last)
{
    double x = d[first] - (d[last] - jacobi_tangent(d, e, last - 1) * e[last - 1]);
    double bulge = e[first];
    for (int64_t k = first; k < last; k++) {
        const double square = x * x + bulge * bulge;
        const double r = sqrt(square);
        if (square < 1e-280)
            return; /* the bulge has died out, and squares are about to underflow */
        const double s = bulge / r;
        const double c = x / r;
        if (k > first)
            e[k - 1] = r;
        /* This need not wait for the square root. */
        const double w = ((d[k + 1] - d[k]) * bulge + 2 * e[k] * x) / square;
        d[k] += bulge * w;
        d[k + 1] -= bulge * w;
        x = e[k] = x * w - e[k];
        if (k + 1 < last) {
            bulge = s * e[k + 1];
            e[k + 1] *= c;
        }
        ts_accumulate(q, k, k + 1, c, s);
    }
}

bool KERNEL(leaf)(int64_t n, double *d, double *e, double *q)
{
    int64_t sweeps = 0;
    for (int64_t last = n - 1; last > 0;) {
        int64_t first = last;
        while (first > 0 && !negligible(d, e, first - 1))
            first--;
        if (first > 0)
            e[first - 1] = 0;
        if (first == last)
            last--;
        else if (first == last - 1)
            solve_pair(d, e, q, first);
        else if (++sweeps <= TS_SWEEPS_PER_VALUE * n)
            chase_bulge(d, e, q, first, last);
        else
            return false;
    }
    return true;
}
