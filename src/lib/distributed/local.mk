# The MPI library, apart from libtristar, which never needs MPI.
if HAVE_MPI
mpi_cppflags = $(AM_CPPFLAGS) $(MPI_CFLAGS)
include_HEADERS += include/tristar_mpi.h
pkgconfig_DATA += tristar-mpi.pc

lib_LTLIBRARIES += libtristar_mpi.la
libtristar_mpi_la_CPPFLAGS = $(mpi_cppflags)
libtristar_mpi_la_LIBADD = libtristar.la $(MPI_LIBS)
libtristar_mpi_la_LDFLAGS = $(LIBRARY_VERSION) -no-undefined -export-symbols-regex '^tristar_'
libtristar_mpi_la_SOURCES =
libtristar_mpi_la_SOURCES += src/lib/distributed/communicator.c src/lib/distributed/communicator.h
libtristar_mpi_la_SOURCES += src/lib/distributed/exchange.c src/lib/distributed/exchange.h
libtristar_mpi_la_SOURCES += src/lib/distributed/layout.c src/lib/distributed/layout.h
libtristar_mpi_la_SOURCES += src/lib/distributed/peers.c src/lib/distributed/peers.h
libtristar_mpi_la_SOURCES += src/lib/distributed/solve.c
libtristar_mpi_la_SOURCES += src/lib/distributed/status.c src/lib/distributed/status.h
endif
