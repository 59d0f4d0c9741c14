#include "runtime/handles.h"

#include <pthread.h>

enum { MOST_SPARE = 4096 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static starpu_data_handle_t spare[MOST_SPARE];
static int spare_count;

static starpu_data_handle_t take_spare(void)
{
    pthread_mutex_lock(&lock);
    starpu_data_handle_t handle = spare_count > 0 ? spare[--spare_count] : NULL;
    pthread_mutex_unlock(&lock);
    return handle;
}

static bool add_spare(starpu_data_handle_t handle)
{
    pthread_mutex_lock(&lock);
    const bool fits = spare_count < MOST_SPARE;
    if (fits)
        spare[spare_count++] = handle;
    pthread_mutex_unlock(&lock);
    return fits;
}

starpu_data_handle_t ts_handle_acquire(bool own_starpu)
{
    starpu_data_handle_t handle = own_starpu ? take_spare() : NULL;
    if (!handle) {
        starpu_void_data_register(&handle);
        starpu_data_set_sequential_consistency_flag(handle, 1);
    }
    return handle;
}

void ts_handle_release(starpu_data_handle_t handle, bool own_starpu)
{
    if (!own_starpu || !add_spare(handle))
        starpu_data_unregister(handle);
}

void ts_handles_unregister(void)
{
    for (starpu_data_handle_t handle; (handle = take_spare());)
        starpu_data_unregister(handle);
}
