/* The command line, parsed. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "io/layout.h"
#include "io/matrix.h"
#include "tristar.h"

enum command { SOLVE = 1, BENCH = 2, TUNE = 4, INFO = 8, GENERATE = 16, GAUSS = 32, SVD = 64 };

/* A file, or KIND:N. */
struct input {
    const char *text;
    bool generated;
};

enum selection_kind { SELECT_ALL, SELECT_INDEX, SELECT_RANGE };

struct selection {
    enum selection_kind kind;
    int64_t first, count; /* from 0 */
    double low, high;
};

enum vectors_format { FORMAT_NPY, FORMAT_MARKET, FORMAT_CSV };

/* Their extensions, up to a NULL. */
extern const char *const vectors_formats[];

struct arguments {
    enum command command;
    struct input *inputs;
    int input_count;
    tristar_options *options;
    struct layout layout;
    struct selection selection;
    bool help, values_only, check, stats, json, csv;
    enum vectors_format format;
    bool format_given;
    /* The files of Q or U; and of the other side, which is the left eigenvectors or V. */
    const char *vectors, *other;
    const char *mass_file; /* of a pencil's B */
    const char *values, *plot, *output, *solvers;
    double mass;
    int64_t example, order, repeat; /* 0 if not given */
};

/* argv[0] is the command. Whatever follows, call arguments_free. */
bool arguments_parse(struct arguments *args, int argc, char **argv, struct fault *fault);
void arguments_free(struct arguments *args);

/* Of the vectors that go to this path, which may be NULL. */
enum vectors_format format_of(const struct arguments *args, const char *path);

/* The value of a numeric option. */
int64_t option_number(const tristar_options *options, const char *name);
bool option_is(const tristar_options *options, const char *name, const char *value);
bool option_set_number(tristar_options *options, const char *name, int64_t value,
                       struct fault *fault);

/* Turns a failed call of the library into a fault. */
bool succeeds(tristar_status status, struct fault *fault);

#endif
