AC_PREREQ([2.69])
AC_INIT([Tristar], [0.2.0], [], [tristar])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_SRCDIR([include/tristar.h])
AC_CONFIG_HEADERS([config.h])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_CXX
AC_PROG_FC
AM_CONDITIONAL([HAVE_FORTRAN], [test -n "$FC"])
AM_PROG_AR
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_ARG_WITH([starpu],
  [AS_HELP_STRING([--with-starpu=VERSION], [use StarPU 1.4 or 1.3 (default: the newer one found)])],
  [starpu_versions=$withval], [starpu_versions=yes])
AS_IF([test "$starpu_versions" = yes], [starpu_versions="1.4 1.3"])
STARPU_SERIES=
for series in $starpu_versions; do
  PKG_CHECK_EXISTS([starpu-$series], [STARPU_SERIES=$series; break])
done
AS_IF([test -z "$STARPU_SERIES"],
  [AC_MSG_ERROR([pkg-config finds no StarPU (tried: $starpu_versions); on Debian, install libstarpu-dev])])
AC_SUBST([STARPU_SERIES])
PKG_CHECK_MODULES([STARPU], [starpu-$STARPU_SERIES >= 1.3.4])
PKG_CHECK_MODULES([HWLOC], [hwloc >= 2.1])
PKG_CHECK_MODULES([OPENBLAS], [openblas])
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include <features.h>
#if !__GLIBC_PREREQ(2, 28)
#error
#endif]])], [], [AC_MSG_ERROR([Tristar needs Linux with glibc 2.28 or later])])
AC_SEARCH_LIBS([dlopen], [dl])
# Complex products of finite numbers need no test for NaN, which keeps their loops from vectorising.
user_cflags=$CFLAGS
CFLAGS="$CFLAGS -Werror -fcx-limited-range"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int x;]])], [COMPLEX_CFLAGS=-fcx-limited-range])
CFLAGS=$user_cflags
AC_SUBST([COMPLEX_CFLAGS])
AC_OPENMP
AM_CONDITIONAL([HAVE_OPENMP], [test -n "$OPENMP_CFLAGS"])
PKG_CHECK_MODULES([CHECK], [check >= 0.13], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])
m4_ifdef([TRISTAR_CHECK_TOOLS], [TRISTAR_CHECK_TOOLS])

AC_ARG_ENABLE([starpu-internals],
  [AS_HELP_STRING([--disable-starpu-internals],
    [use StarPU's public interface alone: no rewriting of its imports, and no private symbols])],
  [], [enable_starpu_internals=yes])
AS_IF([test "$enable_starpu_internals" != no],
  [AC_DEFINE([TS_STARPU_INTERNALS], [1], [Define if the library uses StarPU's internals.])])
AM_CONDITIONAL([STARPU_INTERNALS], [test "$enable_starpu_internals" != no])

AC_ARG_WITH([mpi],
  [AS_HELP_STRING([--without-mpi], [skip libtristar_mpi and tristar-mpi (default: build if found)])])
have_mpi=no
have_scalapack=no
AS_IF([test "$with_mpi" != no],
  [PKG_CHECK_MODULES([MPI], [starpumpi-$STARPU_SERIES mpi-c], [have_mpi=yes], [:])])
AS_IF([test "$with_mpi$have_mpi" = yesno],
  [AC_MSG_ERROR([pkg-config finds no starpumpi-$STARPU_SERIES or mpi-c; or set MPI_CFLAGS and MPI_LIBS])])
AS_IF([test "$have_mpi" = yes],
  [PKG_CHECK_MODULES([SCALAPACK], [scalapack-openmpi], [have_scalapack=yes], [:])])
AS_IF([test "$have_scalapack" = yes],
  [AC_DEFINE([HAVE_SCALAPACK], [1], [Define if tristar-mpi bench can time pdstedc.])])
AM_CONDITIONAL([HAVE_MPI], [test "$have_mpi" = yes])

# The package needs no Python to build: prefer one that can also test it.
AS_IF([test -z "$PYTHON"], [
  for candidate in python3 /usr/bin/python3; do
    AS_IF([$candidate -c 'import scipy' 2>/dev/null], [PYTHON=$candidate; break])
  done])
AM_PATH_PYTHON([3.9], [], [:])
AM_CONDITIONAL([HAVE_PYTHON], [test "$PYTHON" != :])
# Debian's Python looks in dist-packages under /usr and /usr/local, and nowhere else.
AC_ARG_WITH([pythondir],
  [AS_HELP_STRING([--with-pythondir=DIR], [where the Python package goes])],
  [pythondir=$withval],
  [pythondir="\${prefix}/lib/python$PYTHON_VERSION/site-packages"
   AS_IF([$PYTHON -c 'import sys; sys.exit("dist-packages" not in str(sys.path))'],
     [AS_CASE([$prefix],
       [/usr], [pythondir='${prefix}/lib/python3/dist-packages'],
       [NONE|/usr/local], [pythondir="\${prefix}/lib/python$PYTHON_VERSION/dist-packages"])])])

# Warnings from the headers of dependencies are not ours to fix.
for flags in STARPU_CFLAGS HWLOC_CFLAGS OPENBLAS_CFLAGS MPI_CFLAGS; do
  eval "$flags=\$(echo \" \$$flags\" | sed 's/ -I/ -isystem /g')"
done

AS_CASE([$host_cpu], [x86_64], [x86_kernels=yes], [x86_kernels=no])
AM_CONDITIONAL([X86_KERNELS], [test "$x86_kernels" = yes])
AS_IF([test "$x86_kernels" = yes],
  [AC_DEFINE([TS_X86_KERNELS], [1], [Define to build the AVX2 and AVX-512 kernels.])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_CONFIG_FILES([Makefile tristar.pc:src/lib/tristar.pc.in
  tristar-mpi.pc:src/lib/distributed/tristar-mpi.pc.in])
AC_OUTPUT

AC_MSG_NOTICE([
  Tristar $PACKAGE_VERSION
    prefix           $prefix
    StarPU           $($PKG_CONFIG --modversion starpu-$STARPU_SERIES)
    its internals    $enable_starpu_internals
    OpenBLAS         $($PKG_CONFIG --modversion openblas)
    AVX2, AVX-512    $x86_kernels
    StarPU-MPI       $have_mpi (ScaLAPACK, for its benchmark: $have_scalapack)
    Fortran module   ${FC:-source only}
    Python package   $pythondir
    tests (Check)    $have_check
])
