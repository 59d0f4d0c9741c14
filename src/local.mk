# The library. Tests link libcore.la to reach its hidden symbols.
noinst_LTLIBRARIES += libcore.la libportable.la
libcore_la_SOURCES = codelets/apply.c codelets/batches.c codelets/codelets.h codelets/deflate.c \
	codelets/gather.c codelets/hss_node.c codelets/leaf.c codelets/multipole.c codelets/plan.c \
	codelets/sample.c codelets/sort.c codelets/steps.c src/api/budget.c src/api/budget.h \
	src/api/call.c src/api/call.h src/api/context.c src/api/context.h src/api/describe.c \
	src/api/dstedc.c src/api/factorization.c src/api/hold.c src/api/input.c src/api/input.h \
	src/api/options.c src/api/options.h src/api/request.c src/api/scale.c src/api/scale.h \
	src/api/solve.c src/api/statistics.c src/base/arena.c src/base/arena.h src/base/error.c \
	src/base/error.h src/base/memory.c src/base/memory.h src/base/random.h src/base/settings.h \
	src/base/util.h src/dc/bundle.c src/dc/bundle.h src/dc/deflate.c src/dc/expansion.c \
	src/dc/expansion.h src/dc/factoring.c src/dc/factoring.h src/dc/factorization.c \
	src/dc/factorization.h src/dc/gaps.c src/dc/gaps.h src/dc/merge.c src/dc/merge.h \
	src/dc/route.c src/dc/route.h src/dc/store.c src/dc/store.h src/dc/transfer.c \
	src/dc/transfer.h src/fmm/field.c src/fmm/field.h src/fmm/panel.c src/fmm/panel.h \
	src/fmm/tree.c src/fmm/tree.h src/graph/apply.c src/graph/construct.c src/graph/expand.c \
	src/graph/factor.c src/graph/job.c src/graph/job.h src/hss/adc1.c src/hss/adc2.c \
	src/hss/basis.c src/hss/compress.h src/hss/form.c src/hss/form.h src/hss/generators.h \
	src/hss/lookahead.c src/hss/lookahead.h src/hss/outlet.c src/hss/outlet.h \
	src/hss/panel.c src/hss/panel.h \
	src/hss/product.c src/hss/product.h src/hss/proxy.c src/hss/proxy.h src/hss/rotate.c \
	src/hss/rotate.h src/hss/sample.c src/hss/sample.h src/kernels/dispatch.c \
	src/kernels/errands.h src/kernels/gaps.h src/kernels/kernels.h src/kernels/multiply.c \
	src/kernels/multiply.h src/runtime/flow.c src/runtime/flow.h src/runtime/machine.c \
	src/runtime/machine.h src/runtime/paje.c src/runtime/placement.c src/runtime/placement.h \
	src/runtime/replay.c src/runtime/runtime.c src/runtime/runtime.h src/runtime/startup.c \
	src/runtime/startup.h src/runtime/task.c src/runtime/task.h src/runtime/team.c \
	src/runtime/team.h src/runtime/trace.c src/runtime/trace.h
libcore_la_LIBADD = libportable.la $(STARPU_LIBS) $(HWLOC_LIBS) $(OPENBLAS_LIBS) -lm

# The same kernel sources, once for each instruction set.
kernel_sources = src/kernels/cauchy.c src/kernels/chebyshev.c src/kernels/columns.c \
	src/kernels/fill.c src/kernels/leaf.c src/kernels/longest_gap.c src/kernels/secular.c \
	src/kernels/srrsc.c src/kernels/table.c src/kernels/variant.h src/kernels/vector.h
libportable_la_SOURCES = $(kernel_sources) src/kernels/product_blas.c

if X86_KERNELS
noinst_LTLIBRARIES += libavx2.la libavx512.la
libavx2_la_SOURCES = $(kernel_sources) src/kernels/product.c
libavx2_la_CFLAGS = $(AM_CFLAGS) -DTS_AVX2 -mavx2 -mfma
libavx512_la_SOURCES = $(kernel_sources) src/kernels/product.c
libavx512_la_CFLAGS = $(AM_CFLAGS) -DTS_AVX512 -mavx512f -mavx512dq -mfma
libcore_la_LIBADD += libavx2.la libavx512.la
endif

lib_LTLIBRARIES += libtristar.la
libtristar_la_SOURCES =
libtristar_la_LIBADD = libcore.la
libtristar_la_LDFLAGS = -version-info 0:0:0 -no-undefined -export-symbols-regex '^tristar_'

cmakedir = $(libdir)/cmake/Tristar
cmake_DATA = TristarConfig.cmake
EXTRA_DIST += src/TristarConfig.cmake.in
CLEANFILES += TristarConfig.cmake

TristarConfig.cmake: src/TristarConfig.cmake.in Makefile
	$(AM_V_GEN)sed -e 's|@libdir[@]|$(libdir)|' -e 's|@includedir[@]|$(includedir)|' \
		$(srcdir)/src/TristarConfig.cmake.in > $@
