#include "cli/info.h"

#include "cli/memory.h"

#include <limits.h>
#include <stdio.h>

bool command_info(const struct arguments *args, struct fault *fault)
{
    static char text[1 << 17];
    tristar_context *context = NULL;
    const bool described = succeeds(tristar_context_create(&context, args->options), fault) &&
                           succeeds(tristar_context_describe(context, text, sizeof text), fault);
    tristar_context_destroy(context);
    if (!described)
        return false;
    printf("%smemory:     %s available\n\n%-20s %-28s value\n", text,
           size_text(memory_available()).text, "option", "environment variable");
    for (int i = 0; tristar_option_name(i); i++) {
        const char *name = tristar_option_name(i);
        char value[PATH_MAX];
        if (!succeeds(tristar_options_get(args->options, name, value, sizeof value), fault))
            return false;
        printf("%-20s %-28s %s\n", name, tristar_option_variable(name), *value ? value : "-");
    }
    return true;
}
