#include "cli/paths.h"

#include "io/number.h"
#include "io/output.h"

#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

/* A file, or if it does not exist yet, its folder and its name there. */
struct identity {
    bool known;
    struct stat status;
    char name[PATH_MAX];
};

static void follow_links(char path[PATH_MAX])
{
    char target[PATH_MAX];
    for (ssize_t links = 0, size;
         links < MAX_LINKS && (size = readlink(path, target, PATH_MAX - 1)) > 0; links++) {
        char *slash = strrchr(path, '/');
        target[size] = '\0';
        *(slash && *target != '/' ? slash + 1 : path) = '\0';
        append_text(path, PATH_MAX, "%s", target);
    }
}

static struct identity identify(const char *path, int standard)
{
    struct identity id = {0};
    char folder[PATH_MAX];
    id.known = (strcmp(path, "-") == 0 ? fstat(standard, &id.status) : stat(path, &id.status)) == 0;
    if (id.known)
        return id;
    snprintf(folder, sizeof folder, "%s", path);
    follow_links(folder);
    snprintf(id.name, sizeof id.name, "%s",
             strrchr(folder, '/') ? strrchr(folder, '/') + 1 : folder);
    id.known = stat(dirname(folder), &id.status) == 0;
    return id;
}

/* A terminal or /dev/null takes any number of writers. */
static bool same(const struct identity *a, const struct identity *b)
{
    return a->known && b->known && a->status.st_dev == b->status.st_dev &&
           a->status.st_ino == b->status.st_ino && strcmp(a->name, b->name) == 0 &&
           !S_ISCHR(a->status.st_mode);
}

static const char *shown(const char *path)
{
    return is_standard_output(path) ? "standard output" : path;
}

static bool spares(const char *input, const char *output, struct fault *fault)
{
    const struct identity in = identify(input, STDIN_FILENO);
    const struct identity out = identify(output, STDOUT_FILENO);
    return !same(&in, &out) || !S_ISREG(in.status.st_mode) ||
           FAIL(fault, OUTCOME_USAGE, "%s is both an input and an output", shown(output));
}

static bool apart(const char *first, const char *second, struct fault *fault)
{
    const struct identity a = identify(first, STDOUT_FILENO);
    const struct identity b = identify(second, STDOUT_FILENO);
    return !(same(&a, &b) || (is_standard_output(first) && is_standard_output(second))) ||
           FAIL(fault, OUTCOME_USAGE, "two outputs go to %s", shown(first));
}

const char *values_path(const struct arguments *args)
{
    char trace[PATH_MAX] = "";
    tristar_options_get(args->options, "trace", trace, sizeof trace);
    const bool taken = is_standard_output(args->vectors) || is_standard_output(args->other) ||
                       is_standard_output(args->plot) || is_standard_output(trace);
    return args->values ? args->values : taken ? NULL : "-";
}

bool paths_are_apart(const struct arguments *args, struct fault *fault)
{
    char trace[PATH_MAX] = "";
    tristar_options_get(args->options, "trace", trace, sizeof trace);
    const char *printed = args->command & (SOLVE | SVD) ? values_path(args)
                          : args->output                ? args->output
                                                        : "-";
    const bool writes_mass = args->command == GENERATE;
    const char *const outputs[] = {args->vectors, args->other,
                                   args->plot,    *trace ? trace : NULL,
                                   printed,       writes_mass ? args->mass_file : NULL};
    const char *second = args->layout.off_diagonal;
    const char *mass = writes_mass ? NULL : args->mass_file;
    for (size_t i = 0; i < sizeof outputs / sizeof *outputs; i++) {
        if (!outputs[i])
            continue;
        for (int k = 0; k < args->input_count; k++)
            if (!args->inputs[k].generated && !spares(args->inputs[k].text, outputs[i], fault))
                return false;
        if ((second && !spares(second, outputs[i], fault)) ||
            (mass && !spares(mass, outputs[i], fault)))
            return false;
        for (size_t k = 0; k < i; k++)
            if (outputs[k] && !apart(outputs[k], outputs[i], fault))
                return false;
    }
    return true;
}

void note_extension(const char *path, const char *format, const char *advice, struct fault *fault)
{
    static const char *const text[] = {"txt", "csv", "tsv", "dat", NULL};
    static const char *const others[] = {"npy",  "mtx", "svg",  "npz", "mat",  "h5",      "hdf5",
                                         "xlsx", "xls", "json", "gz",  "zip",  "parquet", "png",
                                         "pdf",  "jpg", "jpeg", "eps", "html", NULL};
    const char *dot = path ? strrchr(path, '.') : NULL;
    if (dot && !has_extension(path, format) &&
        (among(dot + 1, others) || (among(dot + 1, text) && !among(format, text))))
        fault_note(fault, "%s is written in the format of a .%s file, despite its name%s", path,
                   format, advice);
}
