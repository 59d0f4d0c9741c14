#include "kernels/nodes.h"

#include <math.h>

struct ts_chebyshev ts_chebyshev;

void ts_chebyshev_fill(void)
{
    for (int k = 0; k < TS_ORDER; k++) {
        const long double angle = acosl(-1) * (2 * k + 1) / (2 * TS_ORDER);
        ts_chebyshev.node[k] = (double)cosl(angle);
        ts_chebyshev.weight[k] = (double)(k % 2 ? -sinl(angle) : sinl(angle));
        for (int m = 0; m < TS_ORDER; m++)
            ts_chebyshev.transform[m][k] = ts_chebyshev.transposed[k][m] =
                (double)(cosl(m * angle) * (m ? 2 : 1) / TS_ORDER);
    }
}
