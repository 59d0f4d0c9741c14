# The part of the library that knows StarPU and the machine.
libcore_la_SOURCES += src/lib/runtime/floats.h
libcore_la_SOURCES += src/lib/runtime/flow.c src/lib/runtime/flow.h
libcore_la_SOURCES += src/lib/runtime/handles.c src/lib/runtime/handles.h
libcore_la_SOURCES += src/lib/runtime/internals.h
libcore_la_SOURCES += src/lib/runtime/machine.c src/lib/runtime/machine.h
libcore_la_SOURCES += src/lib/runtime/neighbours.c src/lib/runtime/neighbours.h
libcore_la_SOURCES += src/lib/runtime/paje.c
libcore_la_SOURCES += src/lib/runtime/placement.c src/lib/runtime/placement.h
libcore_la_SOURCES += src/lib/runtime/replay.c
libcore_la_SOURCES += src/lib/runtime/runtime.c src/lib/runtime/runtime.h
libcore_la_SOURCES += src/lib/runtime/startup.c src/lib/runtime/startup.h
libcore_la_SOURCES += src/lib/runtime/task.c src/lib/runtime/task.h
libcore_la_SOURCES += src/lib/runtime/team.c src/lib/runtime/team.h
libcore_la_SOURCES += src/lib/runtime/throttle.c src/lib/runtime/throttle.h
libcore_la_SOURCES += src/lib/runtime/trace.c src/lib/runtime/trace.h
libcore_la_SOURCES += src/lib/runtime/variables.c src/lib/runtime/variables.h

if STARPU_INTERNALS
libcore_la_SOURCES += src/lib/runtime/internals/imports.c src/lib/runtime/internals/imports.h
libcore_la_SOURCES += src/lib/runtime/internals/isolation.c
libcore_la_SOURCES += src/lib/runtime/internals/submit.c
else
libcore_la_SOURCES += src/lib/runtime/no_internals.c
endif

# What the drop-in needs too, before it has loaded the library.
noinst_LTLIBRARIES += libprocess.la
libprocess_la_SOURCES =
libprocess_la_SOURCES += src/lib/runtime/affinity.c src/lib/runtime/affinity.h
libprocess_la_SOURCES += src/lib/runtime/allowance.c src/lib/runtime/allowance.h
libprocess_la_SOURCES += src/lib/runtime/errand.c src/lib/runtime/errand.h
libprocess_la_SOURCES += src/lib/runtime/objects.c src/lib/runtime/objects.h
libcore_la_LIBADD += libprocess.la

# An errand may outlast its caller, and other copies use the first one's claim. Each copy calls its
# own functions.
libtristar_la_LDFLAGS += -Wl,-z,nodelete -Wl,-Bsymbolic-functions
