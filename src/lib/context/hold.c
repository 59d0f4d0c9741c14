#include "context/context.h"
#include "context/options.h"
#include "runtime/floats.h"
#include "runtime/startup.h"
#include "tristar_starpu.h"

static tristar_status acquire(const tristar_context *context, struct ts_runtime **runtime)
{
    TS_HOLD_FLOATS;
    struct ts_settings settings;
    TS_TRY(ts_settings_load(&settings, context ? &context->settings : NULL));
    settings.execution = TS_EXECUTION_STARPU;
    settings.cores = settings.cores == 0 ? 1 : settings.cores;
    return ts_runtime_acquire(&settings, 0, runtime);
}

tristar_status tristar_starpu_hold(tristar_context *context, void (*start)(void *user),
                                   void (*body)(void *user), void *user)
{
    TS_REQUIRE(start);
    TS_REQUIRE(body);
    struct ts_runtime *runtime = NULL;
    TS_TRY(acquire(context, &runtime));
    if (!runtime)
        return TS_FAIL(TRISTAR_ERROR_RUNTIME, "StarPU cannot be started or waited for here");
    if (runtime->borrowed)
        start(user);
    else
        ts_starpu_with_settings(start, user);
    body(user);
    ts_runtime_release(runtime);
    return TRISTAR_OK;
}
