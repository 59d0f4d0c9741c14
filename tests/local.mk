# Each Check program defines test_suite(), and libsupport.la runs it. The Python files drive the
# tools. Whatever lacks a package or TRISTAR_TEST_DATA reports itself skipped.
python_tests = tests/test_cli.py tests/test_dropin.py tests/test_files.py tests/test_mpi.py \
	tests/test_python.py tests/test_trace.py
EXTRA_DIST += $(python_tests) tests/harness.py tests/fuzz_readers.c tests/leaks.supp

TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(PYTHON) -B
AM_TESTS_ENVIRONMENT = export STARPU_HOME='$(abs_builddir)' STARPU_SILENT=1 \
	PYTHONDONTWRITEBYTECODE=1 TRISTAR_TEST_CFLAGS='$(CFLAGS)' \
	LSAN_OPTIONS='suppressions=$(abs_srcdir)/tests/leaks.supp:print_suppressions=0'; \
	case $@ in *pipeline.log | *test_host.log) \
		export ASAN_OPTIONS="$$ASAN_OPTIONS:fast_unwind_on_malloc=0";; esac;

clean-local:
	rm -rf .starpu

if HAVE_MPI
check_PROGRAMS += tests/mpi_grids
tests_mpi_grids_CPPFLAGS = $(mpi_cppflags)
tests_mpi_grids_LDADD = libverify.la libtristar_mpi.la libtristar.la $(MPI_LIBS)
endif

if HAVE_CHECK
check_LTLIBRARIES += libsupport.la
libsupport_la_SOURCES = tests/main.c tests/suite.h tests/support.c tests/support.h
libsupport_la_LIBADD = libverify.la $(CHECK_LIBS)

# Most tests see the library as its users do; those of its parts link libcore.la.
LDADD = libsupport.la libio.la libtristar.la $(STARPU_LIBS)
tests_test_allocation_LDADD = libsupport.la libcore.la
tests_test_allocation_LDFLAGS = -Wl,--wrap=posix_memalign
tests_test_compression_LDADD = libsupport.la libcore.la
tests_test_gaps_LDADD = libsupport.la libcore.la
tests_test_kernels_LDADD = libsupport.la libcore.la
tests_test_placement_LDADD = libsupport.la libcore.la
tests_test_lapack_LDADD = libtristar_lapack.la libsupport.la libtristar.la

suites = tests/test_accuracy tests/test_allocation tests/test_api tests/test_collection \
	tests/test_compression tests/test_factorization tests/test_gaps tests/test_guest \
	tests/test_host tests/test_kernels tests/test_lapack tests/test_placement \
	tests/test_readers tests/test_verify
check_PROGRAMS += $(suites)
TESTS += $(suites)
endif

if HAVE_PYTHON
TESTS += $(python_tests)
endif
