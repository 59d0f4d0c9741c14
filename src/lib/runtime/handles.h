/* StarPU's void handles. Registering and unregistering the thousands that a large call needs takes
 * milliseconds on one thread, so those of Tristar's own StarPU wait for the next call. */
#ifndef TS_HANDLES_H
#define TS_HANDLES_H

#include <starpu.h>
#include <stdbool.h>

starpu_data_handle_t ts_handle_acquire(bool own_starpu);
void ts_handle_release(starpu_data_handle_t handle, bool own_starpu);

/* Before Tristar's own StarPU shuts down. */
void ts_handles_unregister(void);

#endif
