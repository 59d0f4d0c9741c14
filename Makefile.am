ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir)/src/lib -I$(srcdir)/src/tools \
	-I$(srcdir)/src/bindings -I$(srcdir) $(STARPU_CFLAGS) $(HWLOC_CFLAGS) $(OPENBLAS_CFLAGS)
# Differences of poles and roots rely on the order of operations as written: no contraction, and
# never -ffast-math.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -ffp-contract=off -fno-math-errno \
	-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla $(WERROR)

# current:revision:age of all libraries. Releases only add, so current - age, the soname, stays 0.
LIBRARY_VERSION = -version-info 1:0:1

include_HEADERS = include/tristar.h include/tristar_starpu.h
pkgconfig_DATA = tristar.pc
lib_LTLIBRARIES =
noinst_LTLIBRARIES =
bin_PROGRAMS =
check_PROGRAMS =
check_LTLIBRARIES =
TESTS =
CLEANFILES =
EXTRA_DIST = CONTRIBUTING.md LICENSE README.md setup.sh

include src/lib/local.mk
include src/lib/runtime/local.mk
include src/lib/distributed/local.mk
include src/bindings/lapack/local.mk
include src/bindings/cmake/local.mk
include src/bindings/fortran/local.mk
include src/bindings/python/local.mk
include src/tools/local.mk
include tests/local.mk
include doc/local.mk

# Libtool records where a library will be installed, so another prefix must link it again.
$(lib_LTLIBRARIES): Makefile
