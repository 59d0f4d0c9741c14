#include "structures/householder.h"

#include <math.h>

enum { N = TS_LEAF_ORDER };

/* Entries whose squares add up to less than this are dropped. */
static const double negligible = 0x1p-130;

/* p = tau M^T v, over the rows given. */
static void combine_rows(double m[][N], struct ts_range rows, const double *restrict v, double tau,
                         double *restrict p)
{
    for (int j = 0; j < N; j++)
        p[j] = 0;
    for (int64_t i = rows.first; i < rows.end; i++)
        for (int j = 0; j < N; j++)
            p[j] += v[i] * m[i][j];
    for (int j = 0; j < N; j++)
        p[j] *= tau;
}

/* With H = I - tau v v^T: a <- H a H on the rows given, and q <- H q. */
static void reflect(double a[][N], double q[][N], struct ts_range rows, const double *restrict v,
                    double tau)
{
    double p[N];
    combine_rows(a, rows, v, tau, p);
    double half = 0;
    for (int64_t i = rows.first; i < rows.end; i++)
        half += tau / 2 * p[i] * v[i];
    for (int j = 0; j < N; j++)
        p[j] -= half * v[j];
    for (int64_t i = rows.first; i < rows.end; i++)
        for (int j = 0; j < N; j++)
            a[i][j] -= v[i] * p[j] + p[i] * v[j];
    combine_rows(q, rows, v, tau, p);
    for (int64_t i = rows.first; i < rows.end; i++)
        for (int j = 0; j < N; j++)
            q[i][j] -= v[i] * p[j];
}

void ts_tridiagonalise(int64_t n, double a[][TS_LEAF_ORDER], double *d, double *e,
                       double q[][TS_LEAF_ORDER])
{
    for (int64_t k = 0; k < n; k++) {
        d[k] = a[k][k];
        e[k] = k + 1 < n ? a[k][k + 1] : 0;
        double v[N] = {0};
        double square = 0;
        for (int64_t j = k + 2; j < n; j++) {
            v[j] = a[k][j];
            square += v[j] * v[j];
        }
        if (square < negligible)
            continue;
        const double length = copysign(sqrt(square + e[k] * e[k]), e[k]);
        v[k + 1] = e[k] + length;
        e[k] = -length;
        reflect(a, q, (struct ts_range){k + 1, n}, v, 2 / (square + v[k + 1] * v[k + 1]));
    }
}
