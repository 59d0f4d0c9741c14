#include "cli/limits.h"

#include "cli/memory.h"

#include <cblas.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* A thread takes its buffer, a stack and an arena: a quarter of the limit may go to those. */
enum {
    BUFFER_BYTES = 130 << 20,
    BYTES_PER_THREAD = 800 << 20,
    ARENA_BYTES = 64 << 20,
    MAX_VARIABLES = 4096
};

static rlim_t memory_limit(void)
{
    struct rlimit space = {RLIM_INFINITY, RLIM_INFINITY};
    struct rlimit data = space;
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    return space.rlim_cur < data.rlim_cur ? space.rlim_cur : data.rlim_cur;
}

/* OpenBLAS starts its threads as it is loaded. This runs before that, and before the C library has
 * an environment to change, so it starts the program again with another. */
static void limit_threads(int argc, char **argv, char **environment)
{
    static const char key[] = "OPENBLAS_NUM_THREADS=";
    static char *changed[MAX_VARIABLES + 2];
    static char setting[sizeof key + 24];
    const rlim_t limit = memory_limit();
    const rlim_t most = limit < BYTES_PER_THREAD ? 1 : limit / BYTES_PER_THREAD;
    int count = 0;
    if (argc < 1 || limit == RLIM_INFINITY || most >= (rlim_t)sysconf(_SC_NPROCESSORS_CONF))
        return;
    for (; *environment && count < MAX_VARIABLES; environment++) {
        if (strncmp(*environment, key, strlen(key)) != 0)
            changed[count++] = *environment;
        else if (strtoull(*environment + strlen(key), NULL, 10) - 1 < most)
            return;
    }
    char program[4096];
    const ssize_t length = readlink("/proc/self/exe", program, sizeof program - 1);
    if (length <= 0 || *environment)
        return;
    program[length] = '\0';
    snprintf(setting, sizeof setting, "%s%llu", key, (unsigned long long)most);
    changed[count] = setting;
    execve(program, argv, changed);
}

__attribute__((used, section(".preinit_array"))) static void (*const before_libraries)(
    int, char **, char **) = limit_threads;

bool limits_reserve_blas(struct fault *fault)
{
    if (memory_limit() == RLIM_INFINITY)
        return true;
    void *room =
        mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return FAIL(fault, OUTCOME_MEMORY, "not enough memory: OpenBLAS needs %s for its products",
                    size_text(BUFFER_BYTES).text);
    munmap(room, BUFFER_BYTES);
    double square = 0;
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, 1, 1, 1, &(double){1}, 1, 0, &square, 1);
    return true;
}

bool limits_fit_cores(tristar_options *options, double planned, struct fault *fault)
{
    pthread_attr_t attributes;
    size_t stack = 0;
    if (memory_limit() == RLIM_INFINITY || pthread_attr_init(&attributes) != 0)
        return true;
    pthread_attr_getstacksize(&attributes, &stack);
    pthread_attr_destroy(&attributes);
    const double most =
        fmax(0, floor((memory_available() - planned) / ((double)stack + ARENA_BYTES)));
    const int64_t asked = option_number(options, "cores");
    return most >= (double)(asked < 0 ? sysconf(_SC_NPROCESSORS_CONF) : asked) ||
           option_set_number(options, "cores", (int64_t)most, fault);
}
