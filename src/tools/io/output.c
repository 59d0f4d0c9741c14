#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { MAX_OUTPUTS = 8, MAX_ATTEMPTS = 100 };

static const char *_Atomic unfinished[MAX_OUTPUTS];

static void remove_unfinished(int number)
{
    for (int i = 0; i < MAX_OUTPUTS; i++) {
        const char *path = unfinished[i];
        if (path)
            unlink(path);
    }
    raise(number);
}

void output_guard_signals(void)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU};
    const struct sigaction action = {.sa_handler = remove_unfinished, .sa_flags = SA_RESETHAND};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        struct sigaction before;
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(fatal[i], &action, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* the write then fails, and says why */
}

static void replace_unfinished(const char *before, const char *after)
{
    for (int i = 0; i < MAX_OUTPUTS; i++) {
        const char *expected = before;
        if (atomic_compare_exchange_strong(&unfinished[i], &expected, after))
            return;
    }
}

static bool cannot_write(const struct output *output, struct fault *fault)
{
    return FAIL(fault, OUTCOME_OUTPUT, "cannot write %s: %s", output->path, strerror(errno));
}

static bool adopt(struct output *output, int descriptor, struct fault *fault)
{
    if (descriptor < 0) {
        output->temporary[0] = '\0';
        return cannot_write(output, fault);
    }
    replace_unfinished(NULL, output->temporary);
    output->file = fdopen(descriptor, "wb");
    if (!output->file)
        close(descriptor);
    return output->file || OUT_OF_MEMORY(fault);
}

/* Beside the target, under a short name of its own: the target's may be as long as names can be. */
static int create_temporary(struct output *output)
{
    const char *slash = strrchr(output->target, '/');
    const int folder = slash ? (int)(slash + 1 - output->target) : 0;
    int descriptor = -1;
    errno = EEXIST;
    for (int attempt = 0; descriptor < 0 && errno == EEXIST && attempt < MAX_ATTEMPTS; attempt++) {
        if (snprintf(output->temporary, PATH_MAX, "%.*s.tristar-%ld-%d.part", folder,
                     output->target, (long)getpid(), attempt) >= PATH_MAX)
            errno = ENAMETOOLONG;
        else
            descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    return descriptor;
}

/* As /dev/stdout is, when the shell has pointed it at a file. */
static bool is_standard_stream(const struct stat *status)
{
    struct stat stream;
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fstat(descriptor, &stream) == 0 && stream.st_dev == status->st_dev &&
            stream.st_ino == status->st_ino)
            return true;
    return false;
}

bool is_standard_output(const char *path)
{
    return path && (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0 ||
                    strcmp(path, "/dev/fd/1") == 0);
}

bool output_open(struct output *output, const char *path, struct fault *fault)
{
    *output = (struct output){.path = path};
    if (is_standard_output(path)) {
        *output = (struct output){.path = "to standard output", .file = stdout};
        return true;
    }
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (!exists && (errno != ENOENT || !*path))
        return cannot_write(output, fault);
    if (exists && (!S_ISREG(status.st_mode) || is_standard_stream(&status))) {
        output->file = fopen(path, "abe");
        return output->file || cannot_write(output, fault);
    }
    if (exists && (access(path, W_OK) != 0 || !realpath(path, output->target)))
        return cannot_write(output, fault);
    if (!exists)
        snprintf(output->target, sizeof output->target, "%s", path);
    const int descriptor = create_temporary(output);
    if (descriptor >= 0 && exists)
        fchmod(descriptor, status.st_mode & 0777);
    return adopt(output, descriptor, fault);
}

bool output_join(struct output *output, const char *path, const char *temporary,
                 struct fault *fault)
{
    *output = (struct output){.path = path};
    snprintf(output->temporary, sizeof output->temporary, "%s", temporary);
    return adopt(output, open(temporary, O_WRONLY | O_CLOEXEC), fault);
}

bool output_reserve(const struct output *output, double bytes, struct fault *fault)
{
    struct statvfs disk;
    if (!output->temporary[0] || bytes < 1)
        return true;
    const int descriptor = fileno(output->file);
    if (fstatvfs(descriptor, &disk) == 0 && disk.f_blocks > 0) {
        const double room = (double)disk.f_bavail * (double)disk.f_frsize;
        if (bytes > room)
            return FAIL(fault, OUTCOME_OUTPUT, "%s needs %s of disk space, and %s is free",
                        output->path, size_text(bytes).text, size_text(room).text);
    }
    return fallocate(descriptor, FALLOC_FL_KEEP_SIZE, 0, (off_t)bytes) == 0 ||
           (errno != ENOSPC && errno != EDQUOT && errno != EFBIG) || cannot_write(output, fault);
}

bool output_write_at(const struct output *output, const void *data, int64_t size, int64_t offset,
                     struct fault *fault)
{
    for (int64_t done = 0; done < size;) {
        const ssize_t written = pwrite(fileno(output->file), (const char *)data + done,
                                       (size_t)(size - done), (off_t)(offset + done));
        if (written < 0 && errno != EINTR)
            return cannot_write(output, fault);
        done += written > 0 ? written : 0;
    }
    return true;
}

bool output_close(struct output *output, struct fault *fault)
{
    if (!output->file)
        return true;
    bool written = (fflush(output->file) == 0 && !ferror(output->file) &&
                    (!output->temporary[0] || fsync(fileno(output->file)) == 0)) ||
                   cannot_write(output, fault);
    if (output->file != stdout && fclose(output->file) != 0 && written)
        written = cannot_write(output, fault);
    output->file = NULL;
    return written;
}

static void forget_temporary(struct output *output)
{
    replace_unfinished(output->temporary, NULL);
    output->temporary[0] = '\0';
}

bool output_commit(struct output *output, struct fault *fault)
{
    if (!output_close(output, fault))
        return false;
    if (output->temporary[0] && output->target[0] && rename(output->temporary, output->target) != 0)
        return cannot_write(output, fault);
    forget_temporary(output);
    return true;
}

void output_discard(struct output *output)
{
    if (output->file && output->file != stdout)
        fclose(output->file);
    output->file = NULL;
    if (output->temporary[0])
        unlink(output->temporary);
    forget_temporary(output);
}
