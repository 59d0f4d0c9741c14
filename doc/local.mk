# The manual, and the examples, which run as tests.
dist_man_MANS = doc/tristar.1
EXTRA_DIST += doc/accuracy.md doc/algorithm.md doc/api.md doc/architecture.md doc/bindings.md doc/distributed.md \
	doc/files.md doc/hosts.md doc/paper.md doc/performance.md doc/times.svg doc/trace.png \
	doc/tuning.md
EXTRA_DIST += doc/examples/CMakeLists.txt doc/examples/hydrogen.py doc/examples/oscillator.py \
	doc/examples/hofstadter.py doc/examples/string.f90

examples = doc/examples/evolve doc/examples/gauss doc/examples/ladder doc/examples/pipeline \
	doc/examples/spin
doc_examples_evolve_LDADD = libtristar.la -lm
doc_examples_gauss_LDADD = libtristar.la -lm
doc_examples_ladder_LDADD = libtristar.la -lm
doc_examples_pipeline_LDADD = libtristar.la $(STARPU_LIBS) -lm
doc_examples_spin_SOURCES = doc/examples/spin.cpp
doc_examples_spin_CXXFLAGS = -std=c++11 -Wall -Wextra -Wpedantic $(WERROR)
doc_examples_spin_LDADD = libtristar.la

if HAVE_FORTRAN
examples += doc/examples/string
doc_examples_string_SOURCES = doc/examples/string.f90
doc_examples_string_FCFLAGS = -I.
doc_examples_string_LDADD = libtristar.la
doc/examples/string-string.$(OBJEXT): tristar.mod
endif

check_PROGRAMS += $(examples)
TESTS += $(examples)
