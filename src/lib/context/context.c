#include "config.h"

#include "context/context.h"
#include "context/options.h"
#include "runtime/floats.h"

#include <math.h>
#include <stdlib.h>

const char *tristar_version(void)
{
    return PACKAGE_VERSION;
}

tristar_status tristar_context_create(tristar_context **context, const tristar_options *options)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(context);
    *context = NULL;
    struct ts_settings settings;
    TS_TRY(ts_settings_load(&settings, options ? &options->settings : NULL));
    *context = ts_alloc(1, sizeof **context);
    if (!*context)
        return TRISTAR_ERROR_MEMORY;
    (*context)->settings = settings;
    ts_statistics_clear((*context)->statistics);
    return TRISTAR_OK;
}

double tristar_context_statistic(const tristar_context *context, const char *name)
{
    const int index = ts_statistic_index(name);
    return context && index >= 0 ? context->statistics[index] : NAN;
}

void tristar_context_destroy(tristar_context *context)
{
    free(context);
}
