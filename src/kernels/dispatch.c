#include "config.h"

#include "kernels/kernels.h"

#include <math.h>
#include <pthread.h>

extern const struct ts_kernels ts_kernels_avx512, ts_kernels_avx2, ts_kernels_portable;

struct ts_chebyshev ts_chebyshev;

static void fill_chebyshev(void)
{
    for (int k = 0; k < TS_ORDER; k++) {
        const long double angle = acosl(-1) * (2 * k + 1) / (2 * TS_ORDER);
        ts_chebyshev.node[k] = (double)cosl(angle);
        ts_chebyshev.weight[k] = (double)(k % 2 ? -sinl(angle) : sinl(angle));
        for (int m = 0; m < TS_ORDER; m++)
            ts_chebyshev.transform[m][k] = (double)(cosl(m * angle) * (m ? 2 : 1) / TS_ORDER);
    }
}

const struct ts_kernels *ts_kernels_select(enum ts_isa isa)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_chebyshev);
    const bool any = isa == TS_ISA_AUTO;
#ifdef TS_X86_KERNELS
    if ((any || isa == TS_ISA_AVX512) && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq"))
        return &ts_kernels_avx512;
    if ((any || isa == TS_ISA_AVX2) && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
        return &ts_kernels_avx2;
#endif
    return any || isa == TS_ISA_PORTABLE ? &ts_kernels_portable : NULL;
}
