# Host programs, placement, traces and MPI.
suites += tests/test_guest
suites += tests/test_host
suites += tests/test_placement
python_tests += tests/test_mpi.py
python_tests += tests/test_trace.py

tests_test_placement_LDADD = libsupport.la libcore.la

if HAVE_MPI
check_PROGRAMS += tests/mpi_grids
tests_mpi_grids_CPPFLAGS = $(mpi_cppflags)
tests_mpi_grids_LDADD = libverify.la libtristar_mpi.la libtristar.la $(MPI_LIBS)
endif
