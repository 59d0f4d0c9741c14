#ifndef TS_OPTIONS_H
#define TS_OPTIONS_H

#include "base/settings.h"

struct tristar_options {
    struct ts_settings settings;
};

/* Copies `given`, or if that is NULL takes the defaults, overridden by the environment. */
tristar_status ts_settings_load(struct ts_settings *settings, const struct ts_settings *given);

#endif
