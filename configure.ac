AC_PREREQ([2.69])
AC_INIT([Tristar], [0.1.0], [], [tristar])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_SRCDIR([include/tristar.h])
AC_CONFIG_HEADERS([config.h])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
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
PKG_CHECK_MODULES([STARPU], [starpu-$STARPU_SERIES])
PKG_CHECK_MODULES([HWLOC], [hwloc >= 2.0])
PKG_CHECK_MODULES([OPENBLAS], [openblas])
PKG_CHECK_MODULES([CHECK], [check >= 0.13], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

# Warnings from the headers of dependencies are not ours to fix.
for flags in STARPU_CFLAGS HWLOC_CFLAGS OPENBLAS_CFLAGS; do
  eval "$flags=\$(echo \" \$$flags\" | sed 's/ -I/ -isystem /g')"
done

AS_CASE([$host_cpu], [x86_64], [x86_kernels=yes], [x86_kernels=no])
AM_CONDITIONAL([X86_KERNELS], [test "$x86_kernels" = yes])
AS_IF([test "$x86_kernels" = yes],
  [AC_DEFINE([TS_X86_KERNELS], [1], [Define to build the AVX2 and AVX-512 kernels.])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
WARNING_CFLAGS="-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla"
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_CONFIG_FILES([Makefile tristar.pc])
AC_OUTPUT

AC_MSG_NOTICE([
  Tristar $PACKAGE_VERSION
    prefix           $prefix
    StarPU           $($PKG_CONFIG --modversion starpu-$STARPU_SERIES)
    OpenBLAS         $($PKG_CONFIG --modversion openblas)
    AVX2, AVX-512    $x86_kernels
    tests (Check)    $have_check
])
