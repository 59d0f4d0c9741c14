# The drop-in and Python.
suites += tests/test_batch
suites += tests/test_lapack
python_tests += tests/test_dropin.py
python_tests += tests/test_python.py

tests_test_lapack_LDADD = libtristar_lapack.la libsupport.la libtristar.la
