ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir)/src -I$(srcdir) \
	$(STARPU_CFLAGS) $(HWLOC_CFLAGS) $(OPENBLAS_CFLAGS)
# Differences of poles and roots rely on the order of operations as written: no contraction, and
# never -ffast-math.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -ffp-contract=off -fno-math-errno \
	-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla $(WERROR)

include_HEADERS = include/tristar.h include/tristar_starpu.h
pkgconfig_DATA = tristar.pc
lib_LTLIBRARIES =
noinst_LTLIBRARIES =
bin_PROGRAMS =
check_PROGRAMS =
check_LTLIBRARIES =
TESTS =
CLEANFILES =
EXTRA_DIST = LICENSE README.md setup.sh

include src/local.mk
include src/verify/local.mk
include src/io/local.mk
include src/cli/local.mk
include src/lapack/local.mk
include src/mpi/local.mk
include src/fortran/local.mk
include src/python/local.mk
include tests/local.mk
include doc/local.mk
