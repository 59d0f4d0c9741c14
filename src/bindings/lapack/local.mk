# The drop-in dstedc_.
lib_LTLIBRARIES += libtristar_lapack.la
libtristar_lapack_la_SOURCES = src/bindings/lapack/dstedc.c
libtristar_lapack_la_LIBADD = libtristar.la $(OPENBLAS_LIBS)
libtristar_lapack_la_LDFLAGS = $(LIBRARY_VERSION) -no-undefined -export-symbols-regex '^dstedc_$$'
