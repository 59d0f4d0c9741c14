# Host programs, placement, traces and MPI.
suites += tests/test_guest
suites += tests/test_host
suites += tests/test_peers
suites += tests/test_placement
suites += tests/test_process
python_tests += tests/test_glibc.py
python_tests += tests/test_mpi.py
python_tests += tests/test_pinned.py
python_tests += tests/test_trace.py

tests_test_placement_LDADD = libsupport.la libcore.la

tests_test_process_LDFLAGS = -export-dynamic
EXTRA_tests_test_process_DEPENDENCIES = tests/constructor.la
EXTRA_DIST += tests/odd_floats.h

check_LTLIBRARIES += tests/constructor.la
tests_constructor_la_LIBADD = libtristar.la
tests_constructor_la_LDFLAGS = -module -avoid-version -rpath '$(abs_builddir)'

if HAVE_OPENMP
check_PROGRAMS += tests/pinned
tests_pinned_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
tests_pinned_LDADD = libtristar.la
endif

if HAVE_MPI
check_PROGRAMS += tests/mpi_grids
tests_mpi_grids_CPPFLAGS = $(mpi_cppflags)
tests_mpi_grids_LDADD = libverify.la libtristar_mpi.la libtristar.la $(MPI_LIBS)
endif
