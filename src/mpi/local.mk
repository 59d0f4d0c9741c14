# The MPI library and its tool, apart from libtristar, which never needs MPI.
if HAVE_MPI
mpi_cppflags = $(AM_CPPFLAGS) $(MPI_CFLAGS)
include_HEADERS += include/tristar_mpi.h
pkgconfig_DATA += tristar-mpi.pc

lib_LTLIBRARIES += libtristar_mpi.la
libtristar_mpi_la_SOURCES = src/mpi/exchange.c src/mpi/exchange.h src/mpi/layout.c \
	src/mpi/layout.h src/mpi/solve.c src/mpi/status.c src/mpi/status.h
libtristar_mpi_la_CPPFLAGS = $(mpi_cppflags)
libtristar_mpi_la_LIBADD = libtristar.la $(MPI_LIBS)
libtristar_mpi_la_LDFLAGS = -version-info 0:0:0 -no-undefined -export-symbols-regex '^tristar_'

bin_PROGRAMS += tristar-mpi
tristar_mpi_SOURCES = src/mpi/bench.c src/mpi/main.c src/mpi/ranks.c src/mpi/ranks.h \
	src/mpi/scalapack.c src/mpi/scalapack.h
tristar_mpi_CPPFLAGS = $(mpi_cppflags)
tristar_mpi_LDADD = libcli.la libtristar_mpi.la libtristar.la $(SCALAPACK_LIBS) $(MPI_LIBS)
endif
