#include "context/options.h"

#include "base/error.h"
#include "kernels/kernels.h"
#include "runtime/floats.h"
#include "runtime/runtime.h"
#include "runtime/startup.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum type { INTEGER, BYTES, CHOICE, TEXT };

struct option {
    const char *name, *variable;
    enum type type;
    size_t offset;
    int64_t initial, least, most, multiple; /* for TEXT, `most` is the buffer's size */
    const char *choices[5];
};

#define FIELD(field) #field, .offset = offsetof(struct ts_settings, field)
#define NUMBER(field, variable_, initial_, least_, most_)                                          \
    FIELD(field), .variable = (variable_), .initial = (initial_), .least = (least_), .most = (most_)

static const struct option table[] = {
    {FIELD(method), .variable = "TRISTAR_METHOD", .type = CHOICE,
     .choices = {"auto", "adc1", "adc2", "dense"}},
    {FIELD(kernel), .variable = "TRISTAR_KERNEL", .type = CHOICE,
     .choices = {"auto", "avx512", "avx2", "portable"}},
    {FIELD(execution), .variable = "TRISTAR_EXECUTION", .type = CHOICE,
     .choices = {"auto", "direct", "starpu"}},
    {NUMBER(cores, "STARPU_NCPU", -1, -1, TS_MAX_CORES)},
    {FIELD(scheduler), .variable = "STARPU_SCHED", .type = TEXT, .most = TS_NAME_SIZE},
    {NUMBER(max_workers, "TRISTAR_MAX_WORKERS", 0, 0, TS_MAX_CORES)},
    {NUMBER(oversubscribe, "TRISTAR_OVERSUBSCRIBE", 0, 0, 1)},
    {NUMBER(sched_ctx, "TRISTAR_SCHED_CTX", -1, -1, INT32_MAX)},
    {NUMBER(panel_height, "TRISTAR_PANEL_HEIGHT", 0, 0, 512), .multiple = TS_ROW_GROUP},
    {NUMBER(leaf_size, "TRISTAR_LEAF_SIZE", 64, 4, 4096)},
    {NUMBER(hss_threshold, "TRISTAR_HSS_THRESHOLD", 340, 4, INT32_MAX)},
    {NUMBER(multipole_threshold, "TRISTAR_MULTIPOLE_THRESHOLD", 200, 0, INT32_MAX)},
    {NUMBER(task_grain, "TRISTAR_TASK_GRAIN", 50, 0, 1000000)},
    {NUMBER(seed, "TRISTAR_SEED", 1, 0, INT64_MAX)},
    {NUMBER(oversampling, "TRISTAR_OVERSAMPLING", 10, 0, 1000)},
    {NUMBER(rank_cap, "TRISTAR_RANK_CAP", 100, 1, 1000)},
    {NUMBER(memory, "TRISTAR_MEMORY", 0, 0, INT64_MAX), .type = BYTES},
    {FIELD(trace), .variable = "TRISTAR_TRACE", .type = TEXT, .most = TS_PATH_SIZE},
    {NUMBER(simulate, "TRISTAR_SIMULATE", 0, 0, 1000000)},
    {NUMBER(relative_ends, "TRISTAR_RELATIVE_ENDS", 0, 0, 1)},
    {FIELD(selection), .variable = "TRISTAR_SELECTION", .type = CHOICE,
     .choices = {"auto", "direct", "factor"}},
    {FIELD(reduction), .variable = "TRISTAR_REDUCTION", .type = CHOICE,
     .choices = {"auto", "never", "always"}},
    {NUMBER(relative_values, "TRISTAR_RELATIVE_VALUES", 0, 0, 1)},
};

enum { OPTIONS = sizeof table / sizeof *table };

static const char default_scheduler[] = "lws";

static _Thread_local tristar_role role;

tristar_role tristar_set_role(tristar_role wanted)
{
    const tristar_role before = role;
    if (wanted == TRISTAR_ROLE_LIBRARY || wanted == TRISTAR_ROLE_BLAS ||
        wanted == TRISTAR_ROLE_DROP_IN)
        role = wanted;
    return before;
}

static const struct option *find(const char *name)
{
    for (int i = 0; name && i < OPTIONS; i++)
        if (strcmp(table[i].name, name) == 0)
            return &table[i];
    ts_set_error("there is no option \"%s\"", name ? name : "(null)");
    return NULL;
}

static int64_t *number_in(struct ts_settings *settings, const struct option *option)
{
    return (int64_t *)((char *)settings + option->offset);
}

/* Digits, an optional fraction, and K, M, G or T for powers of 1024, as in "1.5G" or "512MiB". */
static bool parse_bytes(const char *text, int64_t *bytes)
{
    static const char units[] = "KMGTkmgt";
    double value = 0;
    const char *next = text;
    for (; *next >= '0' && *next <= '9'; next++)
        value = 10 * value + (*next - '0');
    if (next == text)
        return false;
    if (*next == '.')
        for (int64_t place = 10; *++next >= '0' && *next <= '9' && place < INT32_MAX; place *= 10)
            value += (double)(*next - '0') / (double)place;
    const char *unit = *next ? strchr(units, *next) : NULL;
    if (unit) {
        value *= (double)((int64_t)1 << (10 * ((unit - units) % 4 + 1)));
        next += next[1] == 'i' ? 2 : 1;
    }
    *bytes = value < 0x1p62 ? (int64_t)value : -1;
    return *next == '\0' || strcmp(next, "B") == 0;
}

static tristar_status parse_number(const struct option *option, const char *label, const char *text,
                                   int64_t *number)
{
    if (option->type == BYTES)
        return parse_bytes(text, number) && *number >= 0
                   ? TRISTAR_OK
                   : TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s is \"%s\", not a size such as 512M or 4G",
                             label, text);
    char *end = NULL;
    errno = 0;
    *number = strtoll(text, &end, 10);
    if (end == text || *end || errno || *number < option->least || *number > option->most)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%s is \"%s\", not a whole number from %" PRId64 " to %" PRId64, label, text,
                       option->least, option->most);
    if (option->multiple && *number % option->multiple)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s is \"%s\", not a multiple of %" PRId64, label,
                       text, option->multiple);
    return TRISTAR_OK;
}

static tristar_status parse_choice(const struct option *option, const char *label, const char *text,
                                   int64_t *number)
{
    char list[TS_NAME_SIZE] = "";
    for (*number = 0; option->choices[*number]; ++*number) {
        if (strcmp(option->choices[*number], text) == 0)
            break;
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", *number ? ", " : "",
                 option->choices[*number]);
    }
    if (!option->choices[*number])
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s is \"%s\", not one of %s", label, text, list);
    if (option->offset == offsetof(struct ts_settings, kernel) &&
        !ts_kernels_select((enum ts_isa)(*number)))
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s is \"%s\", which this CPU lacks", label, text);
    return TRISTAR_OK;
}

/* `label` is the name by which the user gave the value. */
static tristar_status set(struct ts_settings *settings, const struct option *option,
                          const char *label, const char *text)
{
    if (option->type != TEXT) {
        int64_t number = 0;
        TS_TRY(option->type == CHOICE ? parse_choice(option, label, text, &number)
                                      : parse_number(option, label, text, &number));
        *number_in(settings, option) = number;
        return TRISTAR_OK;
    }
    char *field = (char *)settings + option->offset;
    if (strlen(text) >= (size_t)option->most)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s is longer than %" PRId64 " bytes", label,
                       option->most - 1);
    /* A program that runs StarPU itself may have a scheduler that Tristar does not know. */
    if (field == settings->scheduler && !ts_starpu_has_scheduler(text) && !ts_runtime_is_hosted())
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%s is \"%s\", not a StarPU scheduler such as lws, ws, eager, prio or dmda",
                       label, text);
    memcpy(field, text, strlen(text) + 1);
    return TRISTAR_OK;
}

/* In another role than the library's, a variable of StarPU's may be meant for someone else. */
static tristar_status set_from_variable(struct ts_settings *settings, const struct option *option,
                                        const char *text)
{
    const tristar_status status = set(settings, option, option->variable, text);
    return role == TRISTAR_ROLE_LIBRARY || strstr(option->variable, "TRISTAR_") ? status
                                                                                : TRISTAR_OK;
}

tristar_status ts_settings_load(struct ts_settings *settings, const struct ts_settings *given)
{
    *settings = given ? *given : (struct ts_settings){0};
    if (given)
        return TRISTAR_OK;
    settings->role = role;
    memcpy(settings->scheduler, default_scheduler, sizeof default_scheduler);
    for (int i = 0; i < OPTIONS; i++)
        if (table[i].type != TEXT)
            *number_in(settings, &table[i]) = table[i].initial;
    /* One pass: a getenv for each option would show in the time of a small solve. */
    for (char **entry = environ; entry && *entry; entry++) {
        if (((*entry)[0] != 'T' || (*entry)[1] != 'R') &&
            ((*entry)[0] != 'S' || (*entry)[1] != 'T'))
            continue;
        for (int i = 0; i < OPTIONS; i++) {
            const size_t length = strlen(table[i].variable);
            if (strncmp(*entry, table[i].variable, length) == 0 && (*entry)[length] == '=' &&
                (*entry)[length + 1])
                TS_TRY(set_from_variable(settings, &table[i], *entry + length + 1));
        }
    }
    return TRISTAR_OK;
}

tristar_status tristar_options_create(tristar_options **options)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(options);
    *options = NULL;
    tristar_options loaded;
    TS_TRY(ts_settings_load(&loaded.settings, NULL));
    *options = ts_alloc(1, sizeof loaded);
    if (!*options)
        return TRISTAR_ERROR_MEMORY;
    **options = loaded;
    return TRISTAR_OK;
}

void tristar_options_destroy(tristar_options *options)
{
    free(options);
}

tristar_status tristar_options_set(tristar_options *options, const char *name, const char *value)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(options);
    TS_REQUIRE(value);
    const struct option *option = find(name);
    return option ? set(&options->settings, option, name, value) : TRISTAR_ERROR_ARGUMENT;
}

tristar_status tristar_options_get(const tristar_options *options, const char *name, char *value,
                                   size_t size)
{
    TS_REQUIRE(options);
    TS_REQUIRE(value);
    const struct option *option = find(name);
    if (!option)
        return TRISTAR_ERROR_ARGUMENT;
    const void *field = (const char *)&options->settings + option->offset;
    const int64_t *number = field;
    const int length = option->type == TEXT ? snprintf(value, size, "%s", (const char *)field)
                       : option->type == CHOICE
                           ? snprintf(value, size, "%s", option->choices[*number])
                           : snprintf(value, size, "%" PRId64, *number);
    return (size_t)length < size ? TRISTAR_OK
                                 : TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the value of %s needs %d bytes",
                                           name, length + 1);
}

tristar_status tristar_options_set_progress(tristar_options *options, tristar_progress_fn progress,
                                            void *user)
{
    TS_REQUIRE(options);
    options->settings.progress = progress;
    options->settings.progress_user = user;
    return TRISTAR_OK;
}

const char *tristar_option_name(int index)
{
    return index >= 0 && index < OPTIONS ? table[index].name : NULL;
}

const char *tristar_option_variable(const char *name)
{
    const struct option *option = find(name);
    return option ? option->variable : NULL;
}
