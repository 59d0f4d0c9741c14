# Test matrices and accuracy measures, shared by the tools and the tests.
noinst_LTLIBRARIES += libverify.la
libverify_la_SOURCES = src/verify/accuracy.c src/verify/accuracy.h \
	src/verify/families.c src/verify/families.h src/verify/lapack.h src/verify/sturm.c \
	src/verify/sturm.h src/verify/tally.c src/verify/tally.h
libverify_la_LIBADD = $(OPENBLAS_LIBS) -lm
