# The tool, its files and its checks.
suites += tests/test_layouts
suites += tests/test_readers
suites += tests/test_verify
python_tests += tests/test_cli.py
python_tests += tests/test_files.py
python_tests += tests/test_jobs.py

EXTRA_DIST += tests/fuzz_readers.c
