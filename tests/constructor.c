/* A module that solves while it is being loaded, and that poses as an OpenCL driver. */
#include "tristar.h"

#include <stdlib.h>

TRISTAR_API double eigenvalues[2], workers_in_constructor;

TRISTAR_API void *clGetExtensionFunctionAddress(const char *name);
void *clGetExtensionFunctionAddress(const char *name)
{
    (void)name;
    abort();
}

__attribute__((constructor)) static void solve(void)
{
    tristar_context *context = NULL;
    if (tristar_context_create(&context, NULL) == TRISTAR_OK &&
        tristar_eigenvalues(context, 2, (double[]){2, 2}, (double[]){1}, eigenvalues) == TRISTAR_OK)
        workers_in_constructor = tristar_context_statistic(context, "workers");
    tristar_context_destroy(context);
}
