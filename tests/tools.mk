# The tool, its files and its checks.
suites += tests/test_layouts
suites += tests/test_readers
suites += tests/test_verify
suites += tests/test_verify_structures
python_tests += tests/test_cli.py
python_tests += tests/test_files.py
python_tests += tests/test_jobs.py
python_tests += tests/test_pairs.py
python_tests += tests/test_structures.py

check_LTLIBRARIES += tests/skewed_stream.la
tests_skewed_stream_la_LIBADD = -ldl
tests_skewed_stream_la_LDFLAGS = -module -avoid-version -rpath '$(abs_builddir)'

EXTRA_DIST += tests/fuzz_readers.c tests/measure_stack.py
