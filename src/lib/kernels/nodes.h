/* Chebyshev nodes of the first kind on [-1, 1]. */
#ifndef TS_NODES_H
#define TS_NODES_H

enum { TS_ORDER = 24 }; /* nodes in a box of the multipole tree */

struct ts_chebyshev {
    _Alignas(64) double node[TS_ORDER];
    double weight[TS_ORDER];               /* barycentric */
    double transform[TS_ORDER][TS_ORDER];  /* [m][k]: coefficient of T_m in Lagrange_k */
    double transposed[TS_ORDER][TS_ORDER]; /* [k][m] */
};

extern struct ts_chebyshev ts_chebyshev;

/* ts_kernels_select calls it, once. */
void ts_chebyshev_fill(void);

#endif
