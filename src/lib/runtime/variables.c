#include "runtime/variables.h"

#include <ctype.h>
#include <starpu_config.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char prefix[] = "STARPU_";

enum form { TEXT, FILE_NAME, NUMBER, CPU_LIST };

/* Those that are safe if they are well formed. Those that do not pass have no effect, or only say
 * where StarPU's files are. */
static const struct variable {
    const char *name; /* after the prefix */
    enum form form;
    bool passes;
} variables[] = {
    {"SILENT", NUMBER, true},
    {"WORKERS_CPUID", CPU_LIST, true},
    {"WORKERS_COREID", CPU_LIST, true},
    {"BACKOFF_MIN", NUMBER, true},
    {"BACKOFF_MAX", NUMBER, true},
    {"PROFILING", NUMBER, true},
    {"WORKER_STATS", NUMBER, true},
    {"DISPLAY_BINDINGS", NUMBER, true},
    {"COMM_STATS", NUMBER, true},
    {"MPI_STATS", NUMBER, true},
    {"FXT_TRACE", NUMBER, true},
    {"FXT_PREFIX", TEXT, true},
    {"FXT_SUFFIX", TEXT, true},
    {"FXT_EVENTS", TEXT, true},
    {"TRACE_BUFFER_SIZE", NUMBER, true},
    {"GENERATE_TRACE", NUMBER, true},
    {"GENERATE_TRACE_OPTIONS", TEXT, true},
    {"NCPU", NUMBER, false},
    {"NCUDA", NUMBER, false},
    {"NOPENCL", NUMBER, false},
    {"SCHED", TEXT, false},
    {"WORKERS_NOBIND", NUMBER, false},
    {"HOME", TEXT, false},
    {"HOSTNAME", FILE_NAME, false},
    {"PERF_MODEL_DIR", TEXT, false},
    {"DIR", TEXT, false},
    {"ROOT", TEXT, false},
};

static bool is_starpus(const char *name)
{
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

/* Such as "0 2,4-7" or "4-". StarPU aborts on a list that fills its table of workers. */
static bool is_cpu_list(const char *text)
{
    long room = STARPU_NMAXWORKERS;
    do {
        char *rest = NULL;
        if (!isdigit((unsigned char)*text))
            return false;
        const long first = strtol(text, &rest, 10);
        long last = first;
        if (*rest == '-')
            last = isdigit((unsigned char)*++rest) ? strtol(rest, &rest, 10)
                                                   : sysconf(_SC_NPROCESSORS_CONF) - 1;
        if (last < first || last > 9999)
            return false;
        room -= last - first + 1;
        text = rest + strspn(rest, " ,");
    } while (*text);
    return room > 0;
}

static bool has_form(const char *value, enum form form)
{
    if (!value || form == TEXT || form == FILE_NAME)
        return value && (form == TEXT || !strchr(value, '/'));
    const size_t digits = strspn(value, "0123456789");
    return form == CPU_LIST ? is_cpu_list(value) : digits > 0 && digits < 5 && !value[digits];
}

/* The name ends at its '=', if it has one. */
static const struct variable *well_formed(const char *name, const char *value)
{
    name += strlen(prefix);
    const size_t length = strcspn(name, "=");
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++)
        if (strncmp(name, variables[i].name, length) == 0 && !variables[i].name[length])
            return has_form(value, variables[i].form) ? &variables[i] : NULL;
    return NULL;
}

bool ts_variable_passes(const char *name, const char *value)
{
    if (!is_starpus(name))
        return true;
    const struct variable *variable = well_formed(name, value);
    return variable && variable->passes;
}

const char *ts_unsafe_variable(void)
{
    for (char **entry = environ; entry && *entry; entry++) {
        const char *equals = strchr(*entry, '=');
        if (equals && is_starpus(*entry) && !well_formed(*entry, equals + 1))
            return *entry;
    }
    return NULL;
}

bool ts_program_binds_workers(void)
{
    return has_form(secure_getenv("STARPU_WORKERS_CPUID"), CPU_LIST) ||
           has_form(secure_getenv("STARPU_WORKERS_COREID"), CPU_LIST);
}
