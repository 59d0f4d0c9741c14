# The tools' files: readers, writers and plots.
noinst_LTLIBRARIES += libio.la
libio_la_SOURCES = src/io/band.c src/io/band.h src/io/fault.c src/io/fault.h \
	src/io/header.c src/io/header.h src/io/market.c \
	src/io/matrix.c src/io/matrix.h src/io/npy.c src/io/number.c src/io/number.h \
	src/io/output.c src/io/output.h src/io/plot.c src/io/plot.h src/io/read.c src/io/read.h \
	src/io/row.c src/io/row.h src/io/source.c src/io/source.h src/io/table.c src/io/write.c \
	src/io/write.h
libio_la_LIBADD = -lm
