# Each Check program defines test_suite(); libtestmain.la runs it.
if HAVE_CHECK
check_LTLIBRARIES += libtestmain.la
libtestmain_la_SOURCES = tests/main.c tests/suite.h
libtestmain_la_LIBADD = $(CHECK_LIBS) -lm
endif
