#include "cli/request.h"

#include "io/number.h"

#include <getopt.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum action {
    MATRIX,
    OPTION, /* of the library, with the flag's name */
    SET,
    INDEX,
    RANGE,
    STATS,
    SWITCH, /* these three store into the request */
    TEXT,
    COUNT
};

struct flag {
    const char *name;
    unsigned commands;
    enum action action;
    size_t field;
};

#define FIELD(name) offsetof(struct request, name)
enum { TIMED = BENCH | TUNE, SOLVING = SOLVE | TIMED, ANY = SOLVING | INFO | GENERATE };

static const struct flag flags[] = {
    {"help", ANY, SWITCH, FIELD(help)},
    {"matrix", SOLVING | GENERATE, MATRIX, 0},
    {"seed", SOLVING | GENERATE, OPTION, 0},
    {"method", SOLVING, OPTION, 0},
    {"trace", SOLVE, OPTION, 0},
    {"memory", SOLVE, OPTION, 0},
    {"simulate", SOLVE, OPTION, 0},
    {"set", SOLVING | INFO, SET, 0},
    {"index", SOLVE | BENCH, INDEX, 0},
    {"range", SOLVE, RANGE, 0},
    {"values-only", SOLVE | BENCH, SWITCH, FIELD(values_only)},
    {"check", SOLVE, SWITCH, FIELD(check)},
    {"stats", SOLVE, STATS, 0},
    {"vectors", SOLVE, TEXT, FIELD(vectors)},
    {"values", SOLVE, TEXT, FIELD(values)},
    {"plot", SOLVING, TEXT, FIELD(plot)},
    {"output", GENERATE, TEXT, FIELD(output)},
    {"csv", TIMED, SWITCH, FIELD(csv)},
    {"repeat", TIMED, COUNT, FIELD(repeat)},
    {"solvers", BENCH, TEXT, FIELD(solvers)},
    {"paper", BENCH, COUNT, FIELD(example)},
    {"order", BENCH, COUNT, FIELD(order)},
};

enum { FLAGS = sizeof flags / sizeof *flags, FIRST_FLAG = 256, OPERAND = 1, PART_SIZE = 128 };

bool succeeds(tristar_status status, struct fault *fault)
{
    const enum outcome outcome = status == TRISTAR_ERROR_ARGUMENT     ? OUTCOME_USAGE
                                 : status == TRISTAR_ERROR_NOT_FINITE ? OUTCOME_INPUT
                                 : status == TRISTAR_ERROR_MEMORY     ? OUTCOME_MEMORY
                                 : status == TRISTAR_ERROR_IO         ? OUTCOME_OUTPUT
                                                                      : OUTCOME_SOLVER;
    return status == TRISTAR_OK || FAIL(fault, outcome, "%s", tristar_last_error());
}

int64_t option_number(const tristar_options *options, const char *name)
{
    char text[PART_SIZE] = "";
    tristar_options_get(options, name, text, sizeof text);
    return strtoll(text, NULL, 10);
}

bool option_is(const tristar_options *options, const char *name, const char *value)
{
    char text[PART_SIZE];
    return tristar_options_get(options, name, text, sizeof text) == TRISTAR_OK &&
           strcmp(text, value) == 0;
}

bool option_set_number(tristar_options *options, const char *name, int64_t value,
                       struct fault *fault)
{
    char text[PART_SIZE];
    snprintf(text, sizeof text, "%" PRId64, value);
    return succeeds(tristar_options_set(options, name, text), fault);
}

/* Copies what comes before `separator` and returns what follows it, or NULL. */
static const char *split_at(const char *text, char separator, char before[PART_SIZE])
{
    const char *at = strchr(text, separator);
    if (!at || at - text >= PART_SIZE)
        return NULL;
    snprintf(before, PART_SIZE, "%.*s", (int)(at - text), text);
    return at + 1;
}

static bool parse_index(struct selection *s, const char *text, struct fault *fault)
{
    char before[PART_SIZE];
    const char *after = split_at(text, ':', before);
    int64_t first = 0;
    int64_t last = 0;
    if (!after || strchr(text, ',') || !parse_count(before, &first) || !parse_count(after, &last) ||
        first < 1 || last < first)
        return FAIL(fault, OUTCOME_USAGE, "--index is \"%s\", not I:J with 1 <= I <= J", text);
    *s = (struct selection){.kind = SELECT_INDEX, .first = first - 1, .count = last - first + 1};
    return true;
}

static bool parse_range(struct selection *s, const char *text, struct fault *fault)
{
    char before[PART_SIZE];
    const char *after = split_at(text, ':', before);
    struct number low = {.value = -INFINITY};
    struct number high = {.value = INFINITY};
    if (!after || strchr(text, ',') || (*before && !parse_number(before, &low)) ||
        (*after && !parse_number(after, &high)) || !(low.value <= high.value))
        return FAIL(fault, OUTCOME_USAGE, "--range is \"%s\", not LO:HI with LO <= HI", text);
    *s = (struct selection){.kind = SELECT_RANGE, .low = low.value, .high = high.value};
    return true;
}

static bool apply(struct request *r, const struct flag *flag, const char *value,
                  struct fault *fault)
{
    void *field = (char *)r + flag->field;
    char name[PART_SIZE];
    switch (flag->action) {
    case MATRIX:
        r->inputs[r->input_count++] = (struct input){value, true};
        return true;
    case OPTION:
        return succeeds(tristar_options_set(r->options, flag->name, value), fault);
    case SET:
        value = split_at(value, '=', name);
        return value ? succeeds(tristar_options_set(r->options, name, value), fault)
                     : FAIL(fault, OUTCOME_USAGE, "--set takes NAME=VALUE");
    case INDEX:
    case RANGE:
        if (r->selection.kind != SELECT_ALL)
            return FAIL(fault, OUTCOME_USAGE, "give one --index or one --range");
        return (flag->action == INDEX ? parse_index : parse_range)(&r->selection, value, fault);
    case STATS:
        r->stats = true;
        r->json = value && strcmp(value, "json") == 0;
        return !value || r->json || strcmp(value, "text") == 0 ||
               FAIL(fault, OUTCOME_USAGE, "--stats is \"%s\", not text or json", value);
    case SWITCH:
        *(bool *)field = true;
        return true;
    case TEXT:
        *(const char **)field = value;
        return true;
    default:
        return (!strchr(value, ',') && parse_count(value, field) && *(int64_t *)field > 0) ||
               FAIL(fault, OUTCOME_USAGE, "--%s is \"%s\", not a positive whole number", flag->name,
                    value);
    }
}

static bool parse_flags(struct request *r, int argc, char **argv, struct fault *fault)
{
    struct option known[FLAGS + 1] = {{0}};
    for (int i = 0, count = 0; i < FLAGS; i++)
        if (flags[i].commands & r->command)
            known[count++] = (struct option){flags[i].name,
                                             flags[i].action == SWITCH  ? no_argument
                                             : flags[i].action == STATS ? optional_argument
                                                                        : required_argument,
                                             NULL, FIRST_FLAG + i};
    const char *letters = r->command == GENERATE ? "-:ho:" : "-:h";
    optind = 0;
    for (int code, at = 1; (code = getopt_long(argc, argv, letters, known, NULL)) != -1;
         at = optind) {
        /* Abbreviations are refused: a later flag could change what they mean. */
        const bool whole = code < FIRST_FLAG ||
                           strcspn(argv[at] + 2, "=") == strlen(flags[code - FIRST_FLAG].name);
        if (code == '?' || !whole)
            return FAIL(fault, OUTCOME_USAGE, "%s does not take %s", argv[0], argv[at]);
        if (code == ':')
            return FAIL(fault, OUTCOME_USAGE, "%s needs a value", argv[at]);
        if (code == OPERAND)
            r->inputs[r->input_count++] = (struct input){optarg, r->command == GENERATE};
        else if (code == 'h')
            r->help = true;
        else if (code == 'o')
            r->output = optarg;
        else if (!apply(r, &flags[code - FIRST_FLAG], optarg, fault))
            return false;
    }
    for (; optind < argc; optind++)
        r->inputs[r->input_count++] = (struct input){argv[optind], r->command == GENERATE};
    return true;
}

static bool check_combination(const struct request *r, const char *command, struct fault *fault)
{
    if (r->command & (SOLVE | GENERATE) && r->input_count == 0)
        return FAIL(fault, OUTCOME_USAGE, "%s needs %s", command,
                    r->command == SOLVE ? "a FILE or --matrix KIND:N" : "KIND:N");
    if (r->command != BENCH && r->input_count > (r->command != INFO))
        return FAIL(fault, OUTCOME_USAGE, "%s takes %s matrix, so \"%s\" is one too many", command,
                    r->command == INFO ? "no" : "one", r->inputs[r->input_count - 1].text);
    if (r->values_only && r->vectors)
        return FAIL(fault, OUTCOME_USAGE, "--values-only computes nothing for --vectors");
    if (r->command == BENCH && r->values_only && r->selection.kind != SELECT_ALL)
        return FAIL(fault, OUTCOME_USAGE, "bench takes --values-only or --index, not both");
    if (r->example && (r->example > 3 || r->input_count || r->values_only || r->selection.kind))
        return FAIL(fault, OUTCOME_USAGE, "--paper takes 1, 2 or 3, and brings its own matrices");
    if (r->order && !r->example)
        return FAIL(fault, OUTCOME_USAGE, "--order goes with --paper");
    return true;
}

bool request_parse(struct request *r, int argc, char **argv, struct fault *fault)
{
    static const char *const commands[] = {"solve", "bench", "tune", "info", "generate"};
    *r = (struct request){.inputs = calloc((size_t)argc, sizeof *r->inputs)};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        if (strcmp(argv[0], commands[i]) == 0)
            r->command = (enum command)(1U << i);
    if (!r->command)
        return FAIL(fault, OUTCOME_USAGE,
                    "there is no command \"%s\"; there are solve, bench, tune, info and generate",
                    argv[0]);
    return (r->inputs || OUT_OF_MEMORY(fault)) &&
           succeeds(tristar_options_create(&r->options), fault) &&
           parse_flags(r, argc, argv, fault) && (r->help || check_combination(r, argv[0], fault));
}

void request_free(struct request *request)
{
    free(request->inputs);
    tristar_options_destroy(request->options);
}
