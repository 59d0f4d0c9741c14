#include "bench/peak.h"

#include "base/util.h"
#include "cli/arguments.h"

#include <math.h>

#ifdef __x86_64__

#include <immintrin.h>

enum { STRANDS = 12, STEPS = 1 << 21, ATTEMPTS = 8 };

static volatile double sink;

/* Enough independent strands to fill two pipelines. Returns the flops done. */
#define SPIN(name, isa, type, fma)                                                                 \
    __attribute__((target(isa))) static double name(void)                                          \
    {                                                                                              \
        const type factor = sink + 0.5 - (type){0};                                                \
        type x[STRANDS];                                                                           \
        for (int c = 0; c < STRANDS; c++)                                                          \
            x[c] = factor + (double)c;                                                             \
        for (int step = 0; step < STEPS; step++) {                                                 \
            _Pragma("GCC unroll 12") for (int c = 0; c < STRANDS; c++) x[c] =                      \
                fma(x[c], factor, factor);                                                         \
        }                                                                                          \
        for (int c = 0; c < STRANDS; c++)                                                          \
            sink = x[c][0] - 1;                                                                    \
        return 2.0 * STEPS * STRANDS * sizeof(type) / sizeof(double);                              \
    }

SPIN(spin_avx512, "avx512f", __m512d, _mm512_fmadd_pd)
SPIN(spin_avx2, "avx2,fma", __m256d, _mm256_fmadd_pd)

double measure_peak(const tristar_options *options)
{
    if (option_is(options, "kernel", "portable") || !__builtin_cpu_supports("avx2") ||
        !__builtin_cpu_supports("fma"))
        return NAN;
    const bool wide = !option_is(options, "kernel", "avx2") && __builtin_cpu_supports("avx512dq");
    double peak = 0;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        const double start = ts_seconds();
        const double flops = wide ? spin_avx512() : spin_avx2();
        peak = fmax(peak, flops / (ts_seconds() - start));
    }
    return peak;
}

#else

double measure_peak(const tristar_options *options)
{
    (void)options;
    return NAN;
}

#endif
