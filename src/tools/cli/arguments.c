#include "cli/arguments.h"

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
    COLUMNS,
    ROWS,
    SQUARE,
    TRIPLETS,
    BAND,
    JOINS,
    DECIMAL,
    SKIP,
    FORMAT,
    TRACE,
    MASS,
    SWITCH, /* these three store into the arguments */
    TEXT,
    COUNT
};

struct flag {
    const char *name;
    unsigned commands;
    enum action action;
    size_t field;
};

#define FIELD(name) offsetof(struct arguments, name)
enum {
    TIMED = BENCH | TUNE,
    RUNS = SOLVE | SVD,
    SOLVING = RUNS | GAUSS | TIMED,
    ANY = SOLVING | INFO | GENERATE
};

static const struct flag flags[] = {
    {"help", ANY, SWITCH, FIELD(help)},
    {"matrix", SOLVING | GENERATE, MATRIX, 0},
    {"seed", SOLVING | GENERATE, OPTION, 0},
    {"method", RUNS | TIMED, OPTION, 0},
    {"trace", RUNS, TRACE, 0},
    {"memory", SOLVE, OPTION, 0},
    {"simulate", RUNS, OPTION, 0},
    {"set", SOLVING | INFO, SET, 0},
    {"index", RUNS | BENCH, INDEX, 0},
    {"range", RUNS, RANGE, 0},
    {"values-only", RUNS | BENCH, SWITCH, FIELD(values_only)},
    {"check", RUNS, SWITCH, FIELD(check)},
    {"stats", RUNS, STATS, 0},
    {"vectors", SOLVE, TEXT, FIELD(vectors)},
    {"left", SVD, TEXT, FIELD(vectors)},
    {"right", SVD, TEXT, FIELD(other)},
    {"left", SOLVE, TEXT, FIELD(other)},
    {"vectors-format", RUNS, FORMAT, 0},
    {"values", RUNS, TEXT, FIELD(values)},
    {"plot", SOLVE | TIMED, TEXT, FIELD(plot)},
    {"mass", GAUSS, MASS, 0},
    {"mass", SOLVE | TIMED | GENERATE, TEXT, FIELD(mass_file)},
    {"output", GENERATE | GAUSS, TEXT, FIELD(output)},
    {"csv", TIMED, SWITCH, FIELD(csv)},
    {"repeat", TIMED, COUNT, FIELD(repeat)},
    {"solvers", BENCH, TEXT, FIELD(solvers)},
    {"svd", TIMED, SWITCH, FIELD(layout.bidiagonal)},
    {"lower", SVD | TIMED | GENERATE, SWITCH, FIELD(layout.lower)},
    {"paper", BENCH, COUNT, FIELD(example)},
    {"order", BENCH, COUNT, FIELD(order)},
    {"columns", SOLVING, COLUMNS, 0},
    {"rows", SOLVING, ROWS, 0},
    {"square", SOLVING, SQUARE, 0},
    {"triplets", SOLVING, TRIPLETS, 0},
    {"band", SOLVING, BAND, 0},
    {"e-joins", SOLVING, JOINS, 0},
    {"periodic", SOLVE | TIMED, SWITCH, FIELD(layout.periodic)},
    {"skip", SOLVING, SKIP, 0},
    {"take", SOLVING, COUNT, FIELD(layout.take)},
    {"decimal", SOLVING, DECIMAL, 0},
    {"member", SOLVING, TEXT, FIELD(layout.member)},
    {"off-diagonal", SOLVING, TEXT, FIELD(layout.off_diagonal)},
};

enum { FLAGS = sizeof flags / sizeof *flags, FIRST_FLAG = 256, OPERAND = 1, PART_SIZE = PICK_SIZE };

const char *const vectors_formats[] = {"npy", "mtx", "csv", NULL};

bool succeeds(tristar_status status, struct fault *fault)
{
    if (status == TRISTAR_ERROR_NOT_DEFINITE)
        return FAIL(fault, OUTCOME_INPUT,
                    "B, the matrix of --mass, is not positive definite: its pivot in row %" PRId64
                    " is not positive",
                    tristar_last_error_row() + 1);
    const enum outcome outcome = status == TRISTAR_ERROR_ARGUMENT     ? OUTCOME_USAGE
                                 : status == TRISTAR_ERROR_NOT_FINITE ? OUTCOME_INPUT
                                 : status == TRISTAR_ERROR_MEMORY     ? OUTCOME_MEMORY
                                 : status == TRISTAR_ERROR_IO         ? OUTCOME_OUTPUT
                                                                      : OUTCOME_SOLVER;
    return status == TRISTAR_OK || FAIL(fault, outcome, "%s", tristar_last_error());
}

enum vectors_format format_of(const struct arguments *args, const char *path)
{
    return args->format_given                   ? args->format
           : path && has_extension(path, "mtx") ? FORMAT_MARKET
                                                : FORMAT_NPY;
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

static bool parse_mass(struct arguments *args, const char *text, struct fault *fault)
{
    struct number mass;
    if (strchr(text, ',') || !parse_number(text, &mass) || !(mass.value > 0) || isinf(mass.value))
        return FAIL(fault, OUTCOME_USAGE, "--mass is \"%s\", not a positive number", text);
    args->mass = mass.value;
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

/* The position of the text among the words, or -1 with the fault set. */
static int parse_choice(const struct flag *flag, const char *text, const char *const *words,
                        struct fault *fault)
{
    char known[PART_SIZE] = "";
    for (int i = 0; words[i]; i++) {
        if (strcmp(text, words[i]) == 0)
            return i;
        append_text(known, sizeof known, "%s%s",
                    i == 0         ? ""
                    : words[i + 1] ? ", "
                                   : " or ",
                    words[i]);
    }
    fault_set(fault, OUTCOME_USAGE, "--%s is \"%s\", not %s", flag->name, text, known);
    return -1;
}

static bool parse_picks(struct layout *layout, const struct flag *flag, const char *text,
                        struct fault *fault)
{
    int count = 0;
    bool sound = true;
    for (const char *rest = text; sound && rest; count++) {
        const size_t length = strcspn(rest, ",");
        sound = count < MOST_PICKS && length < PICK_SIZE && strspn(rest, "0") < length;
        if (sound)
            memcpy(layout->picks[count], rest, length);
        for (int i = 0; sound && i < count; i++)
            sound = strcmp(layout->picks[i], layout->picks[count]) != 0;
        rest = rest[length] ? rest + length + 1 : NULL;
    }
    return (sound && count > 1) ||
           FAIL(fault, OUTCOME_USAGE,
                "--%s is \"%s\", not D,E with 2 to %d names, or numbers from 1", flag->name, text,
                MOST_PICKS);
}

static bool parse_arrangement(struct layout *layout, const struct flag *flag, const char *text,
                              struct fault *fault)
{
    if (layout->arrangement)
        return FAIL(fault, OUTCOME_USAGE,
                    "give one --columns, --rows, --square, --triplets or --band");
    if (flag->action == BAND) {
        const int side =
            parse_choice(flag, text, (const char *const[]){"lower", "upper", NULL}, fault);
        layout->arrangement = side ? UPPER_BAND : LOWER_BAND;
        return side >= 0;
    }
    layout->arrangement = flag->action == COLUMNS  ? IN_COLUMNS
                          : flag->action == ROWS   ? IN_ROWS
                          : flag->action == SQUARE ? AS_SQUARE
                                                   : AS_TRIPLETS;
    return !text || parse_picks(layout, flag, text, fault);
}

static bool apply(struct arguments *args, const struct flag *flag, const char *value,
                  struct fault *fault)
{
    void *field = (char *)args + flag->field;
    char name[PART_SIZE];
    int choice = 0;
    switch (flag->action) {
    case MATRIX:
        args->inputs[args->input_count++] = (struct input){value, true};
        return true;
    case OPTION:
        return succeeds(tristar_options_set(args->options, flag->name, value), fault);
    case SET:
        value = split_at(value, '=', name);
        return value ? succeeds(tristar_options_set(args->options, name, value), fault)
                     : FAIL(fault, OUTCOME_USAGE, "--set takes NAME=VALUE");
    case INDEX:
    case RANGE:
        if (args->selection.kind != SELECT_ALL)
            return FAIL(fault, OUTCOME_USAGE, "give one --index or one --range");
        return (flag->action == INDEX ? parse_index : parse_range)(&args->selection, value, fault);
    case STATS:
        args->stats = true;
        args->json = value && strcmp(value, "json") == 0;
        return !value || args->json || strcmp(value, "text") == 0 ||
               FAIL(fault, OUTCOME_USAGE, "--stats is \"%s\", not text or json", value);
    case COLUMNS:
    case ROWS:
    case SQUARE:
    case TRIPLETS:
    case BAND:
        return parse_arrangement(&args->layout, flag, value, fault);
    case JOINS:
        choice = parse_choice(flag, value, (const char *const[]){"next", "previous", NULL}, fault);
        args->layout.joins = choice ? JOINS_PREVIOUS : JOINS_NEXT;
        return choice >= 0;
    case DECIMAL:
        choice = parse_choice(flag, value, (const char *const[]){"point", "comma", NULL}, fault);
        args->layout.decimal_mark = choice ? ',' : '.';
        return choice >= 0;
    case SKIP:
        args->layout.skips = true;
        return (!strchr(value, ',') && parse_count(value, &args->layout.skip)) ||
               FAIL(fault, OUTCOME_USAGE, "--skip is \"%s\", not a number of lines", value);
    case FORMAT:
        choice = parse_choice(flag, value, vectors_formats, fault);
        args->format = choice < 0 ? FORMAT_NPY : (enum vectors_format)choice;
        args->format_given = true;
        return choice >= 0;
    case TRACE:
        return succeeds(tristar_options_set(args->options, flag->name,
                                            strcmp(value, "-") == 0 ? "/dev/stdout" : value),
                        fault);
    case MASS:
        return parse_mass(args, value, fault);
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

static bool parse_flags(struct arguments *args, int argc, char **argv, struct fault *fault)
{
    struct option known[FLAGS + 1] = {{0}};
    for (int i = 0, count = 0; i < FLAGS; i++)
        if (flags[i].commands & args->command)
            known[count++] =
                (struct option){flags[i].name,
                                flags[i].action == SWITCH || flags[i].action == SQUARE ||
                                        flags[i].action == TRIPLETS
                                    ? no_argument
                                : flags[i].action == STATS ? optional_argument
                                                           : required_argument,
                                NULL, FIRST_FLAG + i};
    const char *letters = args->command & (GENERATE | GAUSS) ? "-:ho:" : "-:h";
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
        const bool takes_name =
            code == 'o' || (code >= FIRST_FLAG && (flags[code - FIRST_FLAG].action == TEXT ||
                                                   flags[code - FIRST_FLAG].action == TRACE));
        if (takes_name && optarg == argv[at + 1] && optarg[0] == '-' && optarg[1])
            return FAIL(
                fault, OUTCOME_USAGE,
                "%s needs a name, but %s looks like a flag; write a file of that name as ./%s",
                argv[at], optarg, optarg);
        if (code == OPERAND)
            args->inputs[args->input_count++] = (struct input){optarg, args->command == GENERATE};
        else if (code == 'h')
            args->help = true;
        else if (code == 'o')
            args->output = optarg;
        else if (!apply(args, &flags[code - FIRST_FLAG], optarg, fault))
            return false;
    }
    for (; optind < argc; optind++)
        args->inputs[args->input_count++] = (struct input){argv[optind], args->command == GENERATE};
    return true;
}

static bool check_layout(const struct arguments *args, struct fault *fault)
{
    const struct layout *l = &args->layout;
    int files = args->mass_file != NULL;
    bool piped = l->off_diagonal && strcmp(l->off_diagonal, "-") == 0;
    for (int i = 0; i < args->input_count; i++)
        piped = piped || strcmp(args->inputs[i].text, "-") == 0;
    if (args->mass_file && strcmp(args->mass_file, "-") == 0 && (piped || args->input_count > 1))
        return FAIL(fault, OUTCOME_USAGE, "standard input can be read once, for A or for B");
    for (int i = 0; i < args->input_count; i++)
        files += !args->inputs[i].generated;
    if (files == 0 && (l->arrangement || l->joins || l->skips || l->take || l->decimal_mark ||
                       l->member || l->off_diagonal || l->periodic))
        return FAIL(fault, OUTCOME_USAGE, "the flags for a layout need a FILE");
    if (l->periodic && l->bidiagonal)
        return FAIL(fault, OUTCOME_USAGE, "a bidiagonal matrix is not --periodic");
    if (l->off_diagonal && (l->arrangement || args->input_count > 1))
        return FAIL(fault, OUTCOME_USAGE, "--off-diagonal goes with one FILE that holds d alone");
    if (l->off_diagonal && strcmp(l->off_diagonal, "-") == 0 &&
        strcmp(args->inputs[0].text, "-") == 0)
        return FAIL(fault, OUTCOME_USAGE, "standard input can hold d or e, not both");
    return true;
}

static bool check_combination(const struct arguments *args, const char *command,
                              struct fault *fault)
{
    if (args->command & (RUNS | GAUSS | GENERATE) && args->input_count == 0)
        return FAIL(fault, OUTCOME_USAGE, "%s needs %s", command,
                    args->command != GENERATE ? "a FILE or --matrix KIND:N" : "KIND:N");
    if (args->command != BENCH && args->input_count > (args->command != INFO))
        return FAIL(
            fault, OUTCOME_USAGE, "%s takes %s matrix, so \"%s\" is one too many%s%s", command,
            args->command == INFO ? "no" : "one", args->inputs[args->input_count - 1].text,
            args->command & RUNS ? "; a file of e goes after --off-diagonal" : "",
            args->command & (SOLVE | TUNE) ? "; the B of A x = w B x goes after --mass" : "");
    const char *vectors = args->command == SVD ? "--left or --right"
                          : args->other        ? "--left"
                                               : "--vectors";
    if (args->values_only && (args->vectors || args->other))
        return FAIL(fault, OUTCOME_USAGE, "--values-only computes nothing for %s", vectors);
    if (args->format_given && !args->vectors && !args->other)
        return FAIL(fault, OUTCOME_USAGE, "--vectors-format goes with %s", vectors);
    if (args->example && (args->example > 3 || args->input_count || args->values_only ||
                          args->selection.kind || args->layout.bidiagonal || args->mass_file))
        return FAIL(fault, OUTCOME_USAGE, "--paper takes 1, 2 or 3, and brings its own matrices");
    if (args->mass_file && (args->input_count == 0 || args->layout.bidiagonal))
        return FAIL(fault, OUTCOME_USAGE, "--mass goes with the A of an eigenproblem");
    if (args->order && !args->example)
        return FAIL(fault, OUTCOME_USAGE, "--order goes with --paper");
    return check_layout(args, fault);
}

bool arguments_parse(struct arguments *args, int argc, char **argv, struct fault *fault)
{
    static const char *const commands[] = {"solve",    "bench", "tune", "info",
                                           "generate", "gauss", "svd"};
    *args = (struct arguments){.inputs = calloc((size_t)argc, sizeof *args->inputs), .mass = 1};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        if (strcmp(argv[0], commands[i]) == 0)
            args->command = (enum command)(1U << i);
    args->layout.bidiagonal = args->command == SVD;
    args->layout.tridiagonal = args->command == GAUSS;
    if (!args->command)
        return FAIL(fault, OUTCOME_USAGE,
                    "there is no command \"%s\"; there are solve, svd, gauss, bench, tune, info "
                    "and generate",
                    argv[0]);
    return (args->inputs || OUT_OF_MEMORY(fault)) &&
           succeeds(tristar_options_create(&args->options), fault) &&
           parse_flags(args, argc, argv, fault) &&
           (args->help || check_combination(args, argv[0], fault));
}

void arguments_free(struct arguments *args)
{
    free(args->inputs);
    tristar_options_destroy(args->options);
}
