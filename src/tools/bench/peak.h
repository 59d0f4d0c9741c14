#ifndef BENCH_PEAK_H
#define BENCH_PEAK_H

#include "tristar.h"

/* The flops per second of one core on nothing but fused multiply-adds, with the instruction set of
 * the option "kernel". NaN for the portable kernels. */
double measure_peak(const tristar_options *options);

#endif
