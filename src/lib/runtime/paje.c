/* The trace in the Paje format, for ViTE: sockets hold workers, and times are in milliseconds. */
#include "base/error.h"
#include "base/settings.h"
#include "runtime/trace.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static const char header[] = "%EventDef PajeDefineContainerType 0\n"
                             "% Alias string\n% Type string\n% Name string\n%EndEventDef\n"
                             "%EventDef PajeDefineStateType 1\n"
                             "% Alias string\n% Type string\n% Name string\n%EndEventDef\n"
                             "%EventDef PajeDefineEntityValue 2\n"
                             "% Alias string\n% Type string\n% Name string\n% Color color\n"
                             "%EndEventDef\n"
                             "%EventDef PajeCreateContainer 3\n"
                             "% Time date\n% Alias string\n% Type string\n% Container string\n"
                             "% Name string\n%EndEventDef\n"
                             "%EventDef PajeDestroyContainer 4\n"
                             "% Time date\n% Type string\n% Name string\n%EndEventDef\n"
                             "%EventDef PajeSetState 5\n"
                             "% Time date\n% Type string\n% Container string\n% Value string\n"
                             "%EndEventDef\n"
                             "0 Socket 0 Socket\n"
                             "0 Worker Socket Worker\n"
                             "1 Task Worker Task\n"
                             "2 idle Task idle \"0.95 0.95 0.95\"\n";

/* Printed from integers, whatever the program's locale. */
static void put_event(FILE *file, int code, double seconds)
{
    const int64_t nanoseconds = (int64_t)(seconds * 1e9);
    fprintf(file, "%d %" PRId64 ".%06" PRId64 " ", code, nanoseconds / 1000000,
            nanoseconds % 1000000);
}

static void put_state(FILE *file, double seconds, int core, const char *state)
{
    put_event(file, 5, seconds);
    fprintf(file, "Task w%d %s\n", core, state);
}

static void put_containers(FILE *file, const struct ts_placement *p)
{
    for (int w = 0; w < p->core_count; w++) {
        const int socket = p->cores[w].socket;
        int first = 0;
        while (p->cores[first].socket != socket)
            first++;
        if (first == w)
            fprintf(file, "3 0 s%d Socket 0 \"socket %d\"\n", socket, socket);
        const int worker = p->cores[w].worker;
        fprintf(file, "3 0 w%d Worker s%d \"worker %d", w, socket, worker);
        if (p->workers[worker].core_count > 1)
            fprintf(file, " member %d", w - p->workers[worker].first_core);
        fputs("\"\n", file);
        put_state(file, 0, w, "idle");
    }
}

/* Ends, in order of time, the tasks that finish by `time`. */
static void put_ends(FILE *file, const struct ts_trace *trace, const struct ts_event **current,
                     int cores, double time)
{
    for (;;) {
        const struct ts_event *first = NULL;
        for (int w = 0; w < cores; w++)
            if (current[w] && current[w]->end <= time && (!first || current[w]->end < first->end))
                first = current[w];
        if (!first)
            return;
        put_state(file, first->end - trace->start, first->core, "idle");
        current[first->core] = NULL;
    }
}

static void put_trace(FILE *file, const struct ts_trace *trace, const struct ts_placement *p,
                      const int64_t *order)
{
    const struct ts_event *current[TS_MAX_CORES] = {0};
    fputs(header, file);
    for (int kind = 0; kind < TS_KINDS; kind++)
        fprintf(file, "2 %s Task %s \"%s\"\n", ts_kinds[kind].name, ts_kinds[kind].name,
                ts_kinds[kind].colour);
    put_containers(file, p);
    for (int64_t i = 0; i < trace->events.count; i++) {
        const struct ts_event *event = (const struct ts_event *)trace->events.data + order[i];
        put_ends(file, trace, current, p->core_count, event->start);
        put_state(file, event->start - trace->start, event->core, ts_kinds[event->kind].name);
        current[event->core] = event;
    }
    put_ends(file, trace, current, p->core_count, trace->end);
    for (int w = 0; w < p->core_count; w++) {
        put_event(file, 4, trace->end - trace->start);
        fprintf(file, "Worker w%d\n", w);
    }
}

tristar_status ts_trace_write_paje(const struct ts_trace *trace,
                                   const struct ts_placement *placement, const char *path)
{
    int64_t *order = ts_trace_by_start(trace);
    if (!order)
        return TRISTAR_ERROR_MEMORY;
    /* A file appears whole or not at all; a device, pipe or link is written through. */
    struct stat status;
    const bool in_place = lstat(path, &status) == 0 && !S_ISREG(status.st_mode);
    char temporary[TS_PATH_SIZE + 32];
    snprintf(temporary, sizeof temporary, "%s.%ld.part", path, syscall(SYS_gettid));
    FILE *file = fopen(in_place ? path : temporary, "we");
    bool written = file != NULL;
    if (file) {
        put_trace(file, trace, placement, order);
        written = !ferror(file);
        written = fclose(file) == 0 && written && (in_place || rename(temporary, path) == 0);
    }
    const int cause = errno;
    free(order);
    if (written)
        return TRISTAR_OK;
    if (!in_place)
        unlink(temporary);
    return TS_FAIL(TRISTAR_ERROR_IO, "cannot write the trace %s: %s", path, strerror(cause));
}
