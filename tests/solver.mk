# The mathematics and the C interface.
suites += tests/test_accuracy
suites += tests/test_allocation
suites += tests/test_api
suites += tests/test_bands
suites += tests/test_bounds
suites += tests/test_collection
suites += tests/test_complex
suites += tests/test_compression
suites += tests/test_corners
suites += tests/test_factorization
suites += tests/test_filling
suites += tests/test_graded
suites += tests/test_hermitian
suites += tests/test_kernels
suites += tests/test_pencils
suites += tests/test_round
suites += tests/test_select
suites += tests/test_slicing
suites += tests/test_svd
suites += tests/test_tiny_entries
suites += tests/test_unsymmetric
python_tests += tests/test_passing_on.py
python_tests += tests/test_released.py

EXTRA_DIST += tests/released.txt
tests_test_allocation_LDADD = libsupport.la libcore.la
tests_test_compression_LDADD = libsupport.la libcore.la
tests_test_filling_LDADD = libsupport.la libcore.la
tests_test_kernels_LDADD = libsupport.la libcore.la
tests_test_slicing_LDADD = libsupport.la libcore.la
tests_test_allocation_LDFLAGS = -Wl,--wrap=posix_memalign

# No test: it prints the coefficients of src/lib/plan/costs.h as they are on this machine.
check_PROGRAMS += tests/measure_costs
tests_measure_costs_LDADD = libcore.la
.PHONY: costs
costs: tests/measure_costs$(EXEEXT)
	tests/measure_costs$(EXEEXT)
