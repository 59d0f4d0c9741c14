# Each Check program in `suites` defines test_suite(), and libsupport.la runs it. The Python files
# drive the tools. Whatever lacks a package or TRISTAR_TEST_DATA reports itself skipped.
suites =
python_tests =
EXTRA_DIST += $(python_tests) tests/harness.py tests/leaks.supp

TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(PYTHON) -B
# Each test has a STARPU_HOME of its own, since StarPUs race for its calibration files.
AM_TESTS_ENVIRONMENT = mkdir -p '.starpu/$@'; \
	export STARPU_HOME='$(abs_builddir)/.starpu/$@' STARPU_SILENT=1 \
	PYTHONDONTWRITEBYTECODE=1 TRISTAR_TEST_CFLAGS='$(CFLAGS)' \
	LSAN_OPTIONS='suppressions=$(abs_srcdir)/tests/leaks.supp:print_suppressions=0'; \
	case $@ in *pipeline.log | *test_host.log | *_public.log) \
		export ASAN_OPTIONS="$$ASAN_OPTIONS:fast_unwind_on_malloc=0";; esac;

clean-local:
	rm -rf .starpu

# Most tests see the library as its users do; those of its parts link libcore.la.
LDADD = libsupport.la libio.la libtristar.la $(STARPU_LIBS)

include tests/solver.mk
include tests/runtime.mk
include tests/tools.mk
include tests/bindings.mk

if HAVE_CHECK
check_LTLIBRARIES += libsupport.la
libsupport_la_SOURCES = tests/main.c tests/suite.h tests/support.c tests/support.h
libsupport_la_SOURCES += tests/graded.c tests/graded.h
libsupport_la_LIBADD = libverify.la $(CHECK_LIBS)
check_PROGRAMS += $(suites)
TESTS += $(suites)
endif

if HAVE_PYTHON
TESTS += $(python_tests)
endif
