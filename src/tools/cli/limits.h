/* OpenBLAS and StarPU under a limit on memory. The first maps a large buffer for each thread, and
 * if that fails tries again for ever; the second aborts if it cannot start a thread. A program that
 * links this starts with no more threads of OpenBLAS than the limit can feed. */
#ifndef CLI_LIMITS_H
#define CLI_LIMITS_H

#include "cli/arguments.h"

/* Has OpenBLAS map the caller's buffer now, which it then keeps; fails if there is no room. */
bool limits_reserve_blas(struct fault *fault);

/* Lowers the option "cores" to the threads that have room beside `planned` bytes more. */
bool limits_fit_cores(tristar_options *options, double planned, struct fault *fault);

#endif
