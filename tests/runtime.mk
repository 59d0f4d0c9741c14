# Host programs, placement, traces and MPI.
suites += tests/test_cores
suites += tests/test_guest
suites += tests/test_host
suites += tests/test_peers
suites += tests/test_placement
suites += tests/test_process
python_tests += tests/test_glibc.py
python_tests += tests/test_mpi.py
python_tests += tests/test_pinned.py
python_tests += tests/test_trace.py

# The same on StarPU's public interface alone. The linker takes no_internals.c first, and so leaves
# the internals in the archive.
suites += tests/test_guest_public
suites += tests/test_host_public
suites += tests/test_process_public
python_tests += tests/test_public.py
EXTRA_DIST += tests/isolation.h
public_cppflags = $(AM_CPPFLAGS) -DPUBLIC_ALONE
tests_test_guest_public_SOURCES = tests/test_guest.c src/lib/runtime/no_internals.c
tests_test_guest_public_CPPFLAGS = $(public_cppflags)
tests_test_guest_public_LDADD = libsupport.la libcore.la
tests_test_host_public_SOURCES = tests/test_host.c src/lib/runtime/no_internals.c
tests_test_host_public_CPPFLAGS = $(public_cppflags)
tests_test_host_public_LDADD = libsupport.la libcore.la
tests_test_process_public_SOURCES = tests/test_process.c src/lib/runtime/no_internals.c
tests_test_process_public_CPPFLAGS = $(public_cppflags)
tests_test_process_public_LDADD = libsupport.la libcore.la
tests_test_process_public_LDFLAGS = $(tests_test_process_LDFLAGS)
EXTRA_tests_test_process_public_DEPENDENCIES = $(EXTRA_tests_test_process_DEPENDENCIES)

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
