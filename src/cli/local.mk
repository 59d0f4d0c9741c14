# The command-line tool. tristar-mpi shares libcli.la.
noinst_LTLIBRARIES += libcli.la
libcli_la_SOURCES = src/cli/commands.h src/cli/group.h src/cli/load.c src/cli/load.h \
	src/cli/memory.c src/cli/memory.h src/cli/peers.c src/cli/program.c src/cli/report.c \
	src/cli/request.c src/cli/request.h src/cli/run.h src/cli/sheet.c src/cli/sheet.h \
	src/cli/solve.c src/cli/streamed.c src/cli/trial.c src/cli/trial.h
libcli_la_LIBADD = libio.la libverify.la

bin_PROGRAMS += tristar
tristar_SOURCES = src/cli/bench.c src/cli/generate.c src/cli/info.c src/cli/main.c \
	src/cli/paper.c src/cli/peak.c src/cli/peak.h src/cli/tune.c
tristar_LDADD = libcli.la libtristar.la
