# Files: readers, writers and plots.
noinst_LTLIBRARIES += libio.la
libio_la_CPPFLAGS = $(AM_CPPFLAGS) $(ARCHIVE_CFLAGS)
libio_la_LIBADD = $(ARCHIVE_LIBS) -lm
libio_la_SOURCES =
libio_la_SOURCES += src/tools/io/archive.c src/tools/io/archive.h
libio_la_SOURCES += src/tools/io/band.c src/tools/io/band.h
libio_la_SOURCES += src/tools/io/buffer.c src/tools/io/buffer.h
libio_la_SOURCES += src/tools/io/choice.c src/tools/io/choice.h
libio_la_SOURCES += src/tools/io/diagonals.c src/tools/io/diagonals.h
libio_la_SOURCES += src/tools/io/fault.c src/tools/io/fault.h
libio_la_SOURCES += src/tools/io/grid.c src/tools/io/grid.h
libio_la_SOURCES += src/tools/io/header.c src/tools/io/header.h
libio_la_SOURCES += src/tools/io/layout.h
libio_la_SOURCES += src/tools/io/layouts.c src/tools/io/layouts.h
libio_la_SOURCES += src/tools/io/market.c src/tools/io/market.h
libio_la_SOURCES += src/tools/io/matrix.c src/tools/io/matrix.h
libio_la_SOURCES += src/tools/io/members.c src/tools/io/members.h
libio_la_SOURCES += src/tools/io/named.c
libio_la_SOURCES += src/tools/io/npy.c src/tools/io/npy.h
libio_la_SOURCES += src/tools/io/number.c src/tools/io/number.h
libio_la_SOURCES += src/tools/io/offers.h
libio_la_SOURCES += src/tools/io/output.c src/tools/io/output.h
libio_la_SOURCES += src/tools/io/pairs.c
libio_la_SOURCES += src/tools/io/plot.c src/tools/io/plot.h
libio_la_SOURCES += src/tools/io/read.c src/tools/io/read.h
libio_la_SOURCES += src/tools/io/reading.c src/tools/io/reading.h
libio_la_SOURCES += src/tools/io/row.c src/tools/io/row.h
libio_la_SOURCES += src/tools/io/shape.c src/tools/io/shape.h
libio_la_SOURCES += src/tools/io/source.c src/tools/io/source.h
libio_la_SOURCES += src/tools/io/sparse.c src/tools/io/sparse.h
libio_la_SOURCES += src/tools/io/spectrum.c src/tools/io/spectrum.h
libio_la_SOURCES += src/tools/io/square.c
libio_la_SOURCES += src/tools/io/storage.c
libio_la_SOURCES += src/tools/io/table.c src/tools/io/table.h
libio_la_SOURCES += src/tools/io/text.c src/tools/io/text.h
libio_la_SOURCES += src/tools/io/three.c
libio_la_SOURCES += src/tools/io/triplets.c
libio_la_SOURCES += src/tools/io/write.c src/tools/io/write.h

# Test matrices and accuracy measures, shared by the tools and the tests.
noinst_LTLIBRARIES += libverify.la
libverify_la_LIBADD = $(OPENBLAS_LIBS) -lm
libverify_la_SOURCES =
libverify_la_SOURCES += src/tools/verify/accuracy.c src/tools/verify/accuracy.h
libverify_la_SOURCES += src/tools/verify/bounds.c src/tools/verify/bounds.h
libverify_la_SOURCES += src/tools/verify/families.c src/tools/verify/families.h
libverify_la_SOURCES += src/tools/verify/inertia.c src/tools/verify/inertia.h
libverify_la_SOURCES += src/tools/verify/lapack.h
libverify_la_SOURCES += src/tools/verify/minors.c src/tools/verify/minors.h
libverify_la_SOURCES += src/tools/verify/orthogonality.c src/tools/verify/orthogonality.h
libverify_la_SOURCES += src/tools/verify/probe.c src/tools/verify/probe.h
libverify_la_SOURCES += src/tools/verify/screen.c src/tools/verify/screen.h
libverify_la_SOURCES += src/tools/verify/singular.c src/tools/verify/singular.h
libverify_la_SOURCES += src/tools/verify/sturm.c src/tools/verify/sturm.h
libverify_la_SOURCES += src/tools/verify/symmetric.c src/tools/verify/symmetric.h
libverify_la_SOURCES += src/tools/verify/tally.c src/tools/verify/tally.h

# The commands, which both tools draw on.
noinst_LTLIBRARIES += libcli.la
libcli_la_LIBADD = libio.la libverify.la
libcli_la_SOURCES =
libcli_la_SOURCES += src/tools/cli/arguments.c src/tools/cli/arguments.h
libcli_la_SOURCES += src/tools/cli/builtin.c src/tools/cli/builtin.h
libcli_la_SOURCES += src/tools/cli/generate.c src/tools/cli/generate.h
libcli_la_SOURCES += src/tools/cli/group.h
libcli_la_SOURCES += src/tools/cli/info.c src/tools/cli/info.h
libcli_la_SOURCES += src/tools/cli/limits.c src/tools/cli/limits.h
libcli_la_SOURCES += src/tools/cli/load.c src/tools/cli/load.h
libcli_la_SOURCES += src/tools/cli/memory.c src/tools/cli/memory.h
libcli_la_SOURCES += src/tools/cli/paths.c src/tools/cli/paths.h
libcli_la_SOURCES += src/tools/cli/program.c src/tools/cli/program.h

libcli_la_SOURCES += src/tools/solve/check.c src/tools/solve/check.h
libcli_la_SOURCES += src/tools/solve/deliver.c src/tools/solve/deliver.h
libcli_la_SOURCES += src/tools/solve/forecast.c src/tools/solve/forecast.h
libcli_la_SOURCES += src/tools/solve/gauss.c src/tools/solve/gauss.h
libcli_la_SOURCES += src/tools/solve/progress.c src/tools/solve/progress.h
libcli_la_SOURCES += src/tools/solve/range.c
libcli_la_SOURCES += src/tools/solve/report.c
libcli_la_SOURCES += src/tools/solve/run.h
libcli_la_SOURCES += src/tools/solve/solve.c src/tools/solve/solve.h
libcli_la_SOURCES += src/tools/solve/streamed.c
libcli_la_SOURCES += src/tools/solve/svd.c src/tools/solve/svd.h

libcli_la_SOURCES += src/tools/bench/bench.c src/tools/bench/bench.h
libcli_la_SOURCES += src/tools/bench/paper.c src/tools/bench/paper.h
libcli_la_SOURCES += src/tools/bench/peak.c src/tools/bench/peak.h
libcli_la_SOURCES += src/tools/bench/baselines.c
libcli_la_SOURCES += src/tools/bench/sheet.c src/tools/bench/sheet.h
libcli_la_SOURCES += src/tools/bench/trial.c src/tools/bench/trial.h
libcli_la_SOURCES += src/tools/bench/tune.c src/tools/bench/tune.h

bin_PROGRAMS += tristar
tristar_LDADD = libcli.la libtristar.la
tristar_SOURCES = src/tools/main.c

if HAVE_MPI
bin_PROGRAMS += tristar-mpi
tristar_mpi_CPPFLAGS = $(mpi_cppflags)
tristar_mpi_LDADD = libcli.la libtristar_mpi.la libtristar.la $(SCALAPACK_LIBS) $(MPI_LIBS)
tristar_mpi_SOURCES = src/lib/distributed/peers.c
tristar_mpi_SOURCES += src/tools/mpi/bench.c src/tools/mpi/bench.h
tristar_mpi_SOURCES += src/tools/mpi/main.c
tristar_mpi_SOURCES += src/tools/mpi/ranks.c src/tools/mpi/ranks.h
tristar_mpi_SOURCES += src/tools/mpi/scalapack.c src/tools/mpi/scalapack.h
endif
