/* Sturm counts, one shift a lane. The pivots run from both ends of T to its middle, which makes
 * twice as many strands of divisions, half as long. A pivot of 0 makes the next infinite, and the
 * one after that finite again, so the signs come out right with no test. */
#include "kernels/variant.h"

enum { VECTORS = TS_SHIFTS / LANES };

typedef uint64_t bits __attribute__((vector_size(sizeof(vec))));

/* Counts the pivot, and returns the next. */
INLINE vec advance(vec pivot, double e, vec diagonal, bits *negative)
{
    *negative += (bits)pivot >> 63;
    return v_fma(v_all(-e), e / pivot, diagonal);
}

void KERNEL(sturm)(const struct ts_tridiagonal *t, const double *x, int64_t *counts)
{
    const double *d = t->d;
    const double *e = t->e;
    vec shift[VECTORS];
    vec above[VECTORS];
    vec below[VECTORS];
    bits negative[VECTORS] = {{0}};
    int64_t i = 0;
    int64_t j = t->n - 1;
    UNROLL
    for (int64_t v = 0; v < VECTORS; v++) {
        shift[v] = v_load(x + v * LANES);
        above[v] = d[i] - shift[v];
        below[v] = d[j] - shift[v];
    }
    for (; j - i > 2; i++, j--) {
        UNROLL
        for (int v = 0; v < VECTORS; v++) {
            above[v] = advance(above[v], e[i], d[i + 1] - shift[v], &negative[v]);
            below[v] = advance(below[v], e[j - 1], d[j - 1] - shift[v], &negative[v]);
        }
    }
    UNROLL
    for (int64_t v = 0; v < VECTORS; v++) {
        if (j - i == 2)
            above[v] = advance(above[v], e[i], d[i + 1] - shift[v], &negative[v]);
        if (j > i)
            above[v] = advance(below[v], e[j - 1], above[v], &negative[v]);
        negative[v] += (bits)above[v] >> 63;
    }
    memcpy(counts, negative, sizeof negative);
}
