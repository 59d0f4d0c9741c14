# The part of the library that knows StarPU and the machine.
libcore_la_SOURCES += src/lib/runtime/affinity.c src/lib/runtime/affinity.h
libcore_la_SOURCES += src/lib/runtime/floats.h
libcore_la_SOURCES += src/lib/runtime/flow.c src/lib/runtime/flow.h
libcore_la_SOURCES += src/lib/runtime/handles.c src/lib/runtime/handles.h
libcore_la_SOURCES += src/lib/runtime/imports.c src/lib/runtime/imports.h
libcore_la_SOURCES += src/lib/runtime/isolation.c src/lib/runtime/isolation.h
libcore_la_SOURCES += src/lib/runtime/machine.c src/lib/runtime/machine.h
libcore_la_SOURCES += src/lib/runtime/paje.c
libcore_la_SOURCES += src/lib/runtime/placement.c src/lib/runtime/placement.h
libcore_la_SOURCES += src/lib/runtime/replay.c
libcore_la_SOURCES += src/lib/runtime/runtime.c src/lib/runtime/runtime.h
libcore_la_SOURCES += src/lib/runtime/startup.c src/lib/runtime/startup.h
libcore_la_SOURCES += src/lib/runtime/task.c src/lib/runtime/task.h
libcore_la_SOURCES += src/lib/runtime/team.c src/lib/runtime/team.h
libcore_la_SOURCES += src/lib/runtime/throttle.c src/lib/runtime/throttle.h
libcore_la_SOURCES += src/lib/runtime/trace.c src/lib/runtime/trace.h
