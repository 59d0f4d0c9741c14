# The drop-in, Python and Fortran.
suites += tests/test_batch
suites += tests/test_lapack
suites += tests/test_sparse_rows
python_tests += tests/test_dropin.py
python_tests += tests/test_eigh.py
python_tests += tests/test_python.py
python_tests += tests/test_unmodified.py
EXTRA_DIST += tests/unmodified/plugin.c tests/unmodified/springs.py tests/unmodified/spy.c
EXTRA_DIST += tests/unmodified/forks.c tests/unmodified/tasks.c tests/unmodified/trampoline.c

tests_test_lapack_LDADD = libtristar_lapack.la libsupport.la libtristar.la
tests_test_sparse_rows_LDADD = $(tests_test_lapack_LDADD)

if HAVE_FORTRAN
check_PROGRAMS += tests/test_fortran
TESTS += tests/test_fortran
tests_test_fortran_SOURCES = tests/test_fortran.f90
tests_test_fortran_FCFLAGS = -I.
tests_test_fortran_LDADD = libtristar.la
tests/test_fortran-test_fortran.$(OBJEXT): tristar.mod
endif
