#include "config.h"

#include "kernels/kernels.h"

#include <pthread.h>

extern const struct ts_kernels ts_kernels_avx512, ts_kernels_avx2, ts_kernels_portable;

const struct ts_kernels *ts_kernels_select(enum ts_isa isa)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, ts_chebyshev_fill);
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
