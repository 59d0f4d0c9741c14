/* Tristar as a part of a StarPU program's own task graph. */
#ifndef TRISTAR_STARPU_H
#define TRISTAR_STARPU_H

#include <starpu.h>
#include <tristar.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tristar_request tristar_request;

/* Submits a solve to the program's StarPU and returns at once. Like a task, it reads d and e after
 * the tasks submitted before it, and writes w and q before those submitted after it.
 *
 * d, e and w are vector handles of doubles, with n, at least n - 1, and n entries; w may be d. q is
 * an n-by-n matrix handle, whose columns are contiguous, or NULL for eigenvalues alone. They
 * may be on any memory node, or parts of other data, but not partitioned themselves. If the
 * solve fails, w is filled with NaN. The context is in use until the request has been waited for.
 */
TRISTAR_API tristar_status tristar_starpu_solve(tristar_context *context, starpu_data_handle_t d,
                                                starpu_data_handle_t e, starpu_data_handle_t w,
                                                starpu_data_handle_t q, tristar_request **request);

/* Waits for the solve, frees the request and returns the solve's status. Call it once for each
 * request, outside any task or callback, and before starpu_shutdown. */
TRISTAR_API tristar_status tristar_request_wait(tristar_request *request);

/* For a library that runs on top of StarPU, as StarPU-MPI does. Keeps StarPU running, Tristar's own
 * if the program has none, while it calls `start` and then `body`. In `start`, Tristar's own StarPU
 * reads the settings that keep it quiet and within the caller's CPUs. */
TRISTAR_API tristar_status tristar_starpu_hold(tristar_context *context, void (*start)(void *user),
                                               void (*body)(void *user), void *user);

#ifdef __cplusplus
}
#endif

#endif
