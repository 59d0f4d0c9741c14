# For CMake's find_package.
cmakedir = $(libdir)/cmake/Tristar
cmake_DATA = TristarConfig.cmake TristarConfigVersion.cmake
cmake_sources = src/bindings/cmake/TristarConfig.cmake.in
cmake_sources += src/bindings/cmake/TristarConfigVersion.cmake.in
EXTRA_DIST += $(cmake_sources)
CLEANFILES += $(cmake_DATA)

$(cmake_DATA): $(cmake_sources) Makefile
	$(AM_V_GEN)sed -e 's|@libdir[@]|$(libdir)|' -e 's|@includedir[@]|$(includedir)|' \
		-e 's|@version[@]|$(VERSION)|' $(srcdir)/src/bindings/cmake/$@.in > $@
