# The drop-ins for LAPACK. They differ in the integers that the plain names take.
noinst_LTLIBRARIES += libdropin.la
libdropin_la_SOURCES =
libdropin_la_SOURCES += src/bindings/lapack/band.c src/bindings/lapack/band.h
libdropin_la_SOURCES += src/bindings/lapack/bdsdc.c
libdropin_la_SOURCES += src/bindings/lapack/call.c src/bindings/lapack/call.h
libdropin_la_SOURCES += src/bindings/lapack/library.c src/bindings/lapack/library.h
libdropin_la_SOURCES += src/bindings/lapack/next.c src/bindings/lapack/next.h
libdropin_la_SOURCES += src/bindings/lapack/routines.h
libdropin_la_SOURCES += src/bindings/lapack/sbevd.c
libdropin_la_SOURCES += src/bindings/lapack/sbevx.c
libdropin_la_SOURCES += src/bindings/lapack/sbgvd.c
libdropin_la_SOURCES += src/bindings/lapack/stedc.c
libdropin_la_SOURCES += src/bindings/lapack/stemr.c
libdropin_la_SOURCES += src/bindings/lapack/steqr.c
libdropin_la_SOURCES += src/bindings/lapack/survey.c src/bindings/lapack/survey.h
libdropin_la_SOURCES += src/bindings/lapack/vectors.c src/bindings/lapack/vectors.h
libdropin_la_LIBADD = libprocess.la -lm

lib_LTLIBRARIES += libtristar_lapack.la libtristar_lapack64.la
libtristar_lapack_la_SOURCES = src/bindings/lapack/exports.c
libtristar_lapack_la_LIBADD = libdropin.la
libtristar_lapack_la_LDFLAGS = $(LIBRARY_VERSION) -no-undefined -Wl,-z,nodelete
libtristar_lapack64_la_SOURCES = $(libtristar_lapack_la_SOURCES)
libtristar_lapack64_la_CPPFLAGS = $(AM_CPPFLAGS) -DTS_WIDE=true
libtristar_lapack64_la_LIBADD = $(libtristar_lapack_la_LIBADD)
libtristar_lapack64_la_LDFLAGS = $(libtristar_lapack_la_LDFLAGS)

dropin_pc = tristar-lapack.pc tristar-lapack64.pc
pkgconfig_DATA += $(dropin_pc)
EXTRA_DIST += src/bindings/lapack/tristar-lapack.pc.in
CLEANFILES += $(dropin_pc)

$(dropin_pc): src/bindings/lapack/tristar-lapack.pc.in Makefile
	$(AM_V_GEN)sed -e 's|@libdir[@]|$(libdir)|' -e 's|@version[@]|$(VERSION)|' \
		-e "s|@width[@]|$$(echo $@ | tr -cd 0-9)|" \
		$(srcdir)/src/bindings/lapack/tristar-lapack.pc.in > $@
