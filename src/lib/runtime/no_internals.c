/* For a build on StarPU's public interface alone: nothing can be isolated. */
#include "runtime/internals.h"

#include <stddef.h>

bool ts_isolation_works(void)
{
    return false;
}

bool ts_isolation_begin(const char *folder, bool bind)
{
    (void)folder;
    (void)bind;
    return false;
}

void ts_isolation_end(void)
{
}

int (*const ts_submit_internally)(struct starpu_task *task) = NULL;
