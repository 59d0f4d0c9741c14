# The library. Tests link libcore.la to reach its hidden symbols.
noinst_LTLIBRARIES += libcore.la libcomplex.la libportable.la
libcore_la_LIBADD = libcomplex.la libportable.la $(STARPU_LIBS) $(HWLOC_LIBS) $(OPENBLAS_LIBS) -lm
libcore_la_SOURCES =

libcore_la_SOURCES += src/lib/api/batch.c
libcore_la_SOURCES += src/lib/api/diagonals.c
libcore_la_SOURCES += src/lib/api/dstedc.c
libcore_la_SOURCES += src/lib/api/factorization.c
libcore_la_SOURCES += src/lib/api/matrix.c
libcore_la_SOURCES += src/lib/api/memory.c
libcore_la_SOURCES += src/lib/api/shorthands.c
libcore_la_SOURCES += src/lib/api/svd.c

libcore_la_SOURCES += src/lib/structures/band.c src/lib/structures/band.h
libcore_la_SOURCES += src/lib/structures/band_pencil.c
libcore_la_SOURCES += src/lib/structures/bidiagonal.c
libcore_la_SOURCES += src/lib/structures/corners.c src/lib/structures/corners.h
libcore_la_SOURCES += src/lib/structures/coupling.c src/lib/structures/coupling.h
libcore_la_SOURCES += src/lib/structures/hermitian.c
libcore_la_SOURCES += src/lib/structures/householder.c src/lib/structures/householder.h
libcore_la_SOURCES += src/lib/structures/mass.c src/lib/structures/mass.h
libcore_la_SOURCES += src/lib/structures/open_band.c
libcore_la_SOURCES += src/lib/structures/pencil.c
libcore_la_SOURCES += src/lib/structures/pencil_leaf.c src/lib/structures/pencil_leaf.h
libcore_la_SOURCES += src/lib/structures/rank_one.c
libcore_la_SOURCES += src/lib/structures/ring.c
libcore_la_SOURCES += src/lib/structures/structures.h
libcore_la_SOURCES += src/lib/structures/table.c
libcore_la_SOURCES += src/lib/structures/tridiagonal.c src/lib/structures/tridiagonal.h
libcore_la_SOURCES += src/lib/structures/tridiagonal_pencil.c
libcore_la_SOURCES += src/lib/structures/unsymmetric.c

libcore_la_SOURCES += src/lib/call/batch.c
libcore_la_SOURCES += src/lib/call/bulges.c src/lib/call/bulges.h
libcore_la_SOURCES += src/lib/call/bdsqr.c src/lib/call/bdsqr.h
libcore_la_SOURCES += src/lib/call/call.c src/lib/call/call.h
libcore_la_SOURCES += src/lib/call/factorization.c
libcore_la_SOURCES += src/lib/call/jobs.h
libcore_la_SOURCES += src/lib/call/load.c src/lib/call/load.h
libcore_la_SOURCES += src/lib/call/phases.c src/lib/call/phases.h
libcore_la_SOURCES += src/lib/call/range.c
libcore_la_SOURCES += src/lib/call/reduce.c src/lib/call/reduce.h
libcore_la_SOURCES += src/lib/call/refine.c
libcore_la_SOURCES += src/lib/call/request.c
libcore_la_SOURCES += src/lib/call/solve.c
libcore_la_SOURCES += src/lib/call/stages.c src/lib/call/stages.h
libcore_la_SOURCES += src/lib/call/svd.c
libcore_la_SOURCES += src/lib/call/unfold.c src/lib/call/unfold.h

libcore_la_SOURCES += src/lib/context/context.c src/lib/context/context.h
libcore_la_SOURCES += src/lib/context/describe.c
libcore_la_SOURCES += src/lib/context/hold.c
libcore_la_SOURCES += src/lib/context/options.c src/lib/context/options.h
libcore_la_SOURCES += src/lib/context/statistics.c src/lib/context/statistics.h

libcore_la_SOURCES += src/lib/plan/choice.c src/lib/plan/choice.h
libcore_la_SOURCES += src/lib/plan/costs.h
libcore_la_SOURCES += src/lib/plan/limits.h
libcore_la_SOURCES += src/lib/plan/memory.c src/lib/plan/memory.h
libcore_la_SOURCES += src/lib/plan/reducible.h
libcore_la_SOURCES += src/lib/plan/time.c src/lib/plan/time.h
libcore_la_SOURCES += src/lib/plan/workspaces.c src/lib/plan/workspaces.h

libcore_la_SOURCES += src/lib/graph/apply.c src/lib/graph/apply.h
libcore_la_SOURCES += src/lib/graph/construct.c src/lib/graph/construct.h
libcore_la_SOURCES += src/lib/graph/direct.c src/lib/graph/direct.h
libcore_la_SOURCES += src/lib/graph/expand.c src/lib/graph/expand.h
libcore_la_SOURCES += src/lib/graph/factor.c src/lib/graph/factor.h
libcore_la_SOURCES += src/lib/graph/graph.c src/lib/graph/graph.h
libcore_la_SOURCES += src/lib/graph/loop.c src/lib/graph/loop.h
libcore_la_SOURCES += src/lib/graph/slicing.c src/lib/graph/slicing.h
libcore_la_SOURCES += src/lib/graph/solve.c src/lib/graph/solve.h

libcore_la_SOURCES += codelets/apply.c codelets/apply.h
libcore_la_SOURCES += codelets/batches.c
libcore_la_SOURCES += codelets/construct.h
libcore_la_SOURCES += codelets/deflate.c
libcore_la_SOURCES += codelets/expand.h
libcore_la_SOURCES += codelets/factor.h
libcore_la_SOURCES += codelets/deliver.c
libcore_la_SOURCES += codelets/gather.c
libcore_la_SOURCES += codelets/hss_node.c
libcore_la_SOURCES += codelets/hss_plan.c
libcore_la_SOURCES += codelets/leaf.c
libcore_la_SOURCES += codelets/loop.c codelets/loop.h
libcore_la_SOURCES += codelets/multipole.c
libcore_la_SOURCES += codelets/plan.c codelets/plan.h
libcore_la_SOURCES += codelets/sample.c
libcore_la_SOURCES += codelets/sort.c
libcore_la_SOURCES += codelets/steps.c

libcore_la_SOURCES += src/lib/factor/build.c src/lib/factor/build.h
libcore_la_SOURCES += src/lib/factor/deflate.c src/lib/factor/deflate.h
libcore_la_SOURCES += src/lib/factor/factoring.c src/lib/factor/factoring.h
libcore_la_SOURCES += src/lib/factor/leaf.c src/lib/factor/leaf.h
libcore_la_SOURCES += src/lib/factor/merge.c src/lib/factor/merge.h
libcore_la_SOURCES += src/lib/factor/scale.c src/lib/factor/scale.h
libcore_la_SOURCES += src/lib/factor/structure.h
libcore_la_SOURCES += src/lib/factor/subtree.c src/lib/factor/subtree.h

libcore_la_SOURCES += src/lib/hss/adc1.c src/lib/hss/adc1.h
libcore_la_SOURCES += src/lib/hss/adc2.c src/lib/hss/adc2.h
libcore_la_SOURCES += src/lib/hss/basis.c src/lib/hss/basis.h
libcore_la_SOURCES += src/lib/hss/construct.c src/lib/hss/construct.h
libcore_la_SOURCES += src/lib/hss/form.h
libcore_la_SOURCES += src/lib/hss/proxy.c src/lib/hss/proxy.h
libcore_la_SOURCES += src/lib/hss/sample.c src/lib/hss/sample.h

libcore_la_SOURCES += src/lib/expand/columns.c src/lib/expand/columns.h
libcore_la_SOURCES += src/lib/expand/expansion.c src/lib/expand/expansion.h
libcore_la_SOURCES += src/lib/expand/filling.c src/lib/expand/filling.h
libcore_la_SOURCES += src/lib/expand/flat.c src/lib/expand/flat.h
libcore_la_SOURCES += src/lib/expand/gather.c src/lib/expand/gather.h
libcore_la_SOURCES += src/lib/expand/lookahead.c src/lib/expand/lookahead.h
libcore_la_SOURCES += src/lib/expand/output.c src/lib/expand/output.h
libcore_la_SOURCES += src/lib/expand/panel.c src/lib/expand/panel.h
libcore_la_SOURCES += src/lib/expand/rotate.c src/lib/expand/rotate.h
libcore_la_SOURCES += src/lib/expand/runs.c src/lib/expand/runs.h
libcore_la_SOURCES += src/lib/expand/steps.c src/lib/expand/steps.h
libcore_la_SOURCES += src/lib/expand/store.c src/lib/expand/store.h
libcore_la_SOURCES += src/lib/expand/sweep.c src/lib/expand/sweep.h

libcore_la_SOURCES += src/lib/apply/multivector.c src/lib/apply/multivector.h

libcore_la_SOURCES += src/lib/peers/division.c src/lib/peers/division.h
libcore_la_SOURCES += src/lib/peers/message.c src/lib/peers/message.h

libcore_la_SOURCES += src/lib/select/bisection.c src/lib/select/bisection.h
libcore_la_SOURCES += src/lib/select/direct.c src/lib/select/direct.h
libcore_la_SOURCES += src/lib/select/estimate.c src/lib/select/estimate.h
libcore_la_SOURCES += src/lib/select/inverse.c src/lib/select/inverse.h
libcore_la_SOURCES += src/lib/select/iteration.c src/lib/select/iteration.h
libcore_la_SOURCES += src/lib/select/orthogonal.c src/lib/select/orthogonal.h
libcore_la_SOURCES += src/lib/select/proof.c src/lib/select/proof.h
libcore_la_SOURCES += src/lib/select/ritz.c src/lib/select/ritz.h
libcore_la_SOURCES += src/lib/select/shifted.c src/lib/select/shifted.h
libcore_la_SOURCES += src/lib/select/slicing.c src/lib/select/slicing.h
libcore_la_SOURCES += src/lib/select/subspace.c src/lib/select/subspace.h
libcore_la_SOURCES += src/lib/select/triplets.c src/lib/select/triplets.h

libcore_la_SOURCES += src/lib/refine/polish.c src/lib/refine/polish.h
libcore_la_SOURCES += src/lib/refine/twisted.c src/lib/refine/twisted.h
libcore_la_SOURCES += src/lib/refine/unsymmetric.c src/lib/refine/unsymmetric.h
libcore_la_SOURCES += src/lib/refine/vectors.c src/lib/refine/vectors.h
libcore_la_SOURCES += src/lib/refine/weights.c src/lib/refine/weights.h
libcore_la_SOURCES += src/lib/refine/wide.h

libcore_la_SOURCES += src/lib/tree/factorization.c src/lib/tree/factorization.h
libcore_la_SOURCES += src/lib/tree/generators.h
libcore_la_SOURCES += src/lib/tree/scaled.h

libcore_la_SOURCES += src/lib/fmm/field.c src/lib/fmm/field.h
libcore_la_SOURCES += src/lib/fmm/product.c src/lib/fmm/product.h
libcore_la_SOURCES += src/lib/fmm/thin.c src/lib/fmm/thin.h
libcore_la_SOURCES += src/lib/fmm/tree.c src/lib/fmm/tree.h

libcore_la_SOURCES += src/lib/kernels/dispatch.c
libcore_la_SOURCES += src/lib/kernels/recurrence.h
libcore_la_SOURCES += src/lib/kernels/kernels.h
libcore_la_SOURCES += src/lib/kernels/lanes.h
libcore_la_SOURCES += src/lib/kernels/multiply.c src/lib/kernels/multiply.h
libcore_la_SOURCES += src/lib/kernels/nodes.c src/lib/kernels/nodes.h
libcore_la_SOURCES += src/lib/kernels/prefetch.h

libcore_la_SOURCES += src/lib/base/arena.c src/lib/base/arena.h
libcore_la_SOURCES += src/lib/base/check.c src/lib/base/check.h
libcore_la_SOURCES += src/lib/base/error.c src/lib/base/error.h
libcore_la_SOURCES += src/lib/base/fold.h
libcore_la_SOURCES += src/lib/base/lapack.h
libcore_la_SOURCES += src/lib/base/matrix.h
libcore_la_SOURCES += src/lib/base/memory.c src/lib/base/memory.h
libcore_la_SOURCES += src/lib/base/random.h
libcore_la_SOURCES += src/lib/base/scalar.h
libcore_la_SOURCES += src/lib/base/settings.h
libcore_la_SOURCES += src/lib/base/storage.h
libcore_la_SOURCES += src/lib/base/sturm.h
libcore_la_SOURCES += src/lib/base/util.h

# These are compiled once more, for complex numbers: see base/scalar.h.
libcomplex_la_CFLAGS = $(AM_CFLAGS) -DTS_COMPLEX $(COMPLEX_CFLAGS)
libcomplex_la_SOURCES =
libcomplex_la_SOURCES += src/lib/call/bulges.c
libcomplex_la_SOURCES += src/lib/select/ritz.c
libcomplex_la_SOURCES += src/lib/structures/band.c
libcomplex_la_SOURCES += src/lib/structures/band_pencil.c
libcomplex_la_SOURCES += src/lib/structures/coupling.c
libcomplex_la_SOURCES += src/lib/structures/householder.c
libcomplex_la_SOURCES += src/lib/structures/mass.c
libcomplex_la_SOURCES += src/lib/structures/pencil_leaf.c

# The same kernel sources, once for each instruction set.
kernel_sources =
kernel_sources += src/lib/kernels/cauchy.c
kernel_sources += src/lib/kernels/chebyshev.c
kernel_sources += src/lib/kernels/columns.c
kernel_sources += src/lib/kernels/fill.c
kernel_sources += src/lib/kernels/gram.c
kernel_sources += src/lib/kernels/ldl.c
kernel_sources += src/lib/kernels/leaf.c src/lib/kernels/leaf.h
kernel_sources += src/lib/kernels/longest_fill.c
kernel_sources += src/lib/kernels/lowner.c
kernel_sources += src/lib/kernels/secular.c
kernel_sources += src/lib/kernels/singular_leaf.c
kernel_sources += src/lib/kernels/srrsc.c
kernel_sources += src/lib/kernels/sturm.c
kernel_sources += src/lib/kernels/subspace.c
kernel_sources += src/lib/kernels/table.c
kernel_sources += src/lib/kernels/translate.c
kernel_sources += src/lib/kernels/variant.h
kernel_sources += src/lib/kernels/vector.h
kernel_sources += src/lib/kernels/weights.c

libportable_la_SOURCES = $(kernel_sources) src/lib/kernels/product_blas.c

if X86_KERNELS
noinst_LTLIBRARIES += libavx2.la libavx512.la
libavx2_la_SOURCES = $(kernel_sources) src/lib/kernels/product.c
libavx2_la_CFLAGS = $(AM_CFLAGS) -DTS_AVX2 -mavx2 -mfma
libavx512_la_SOURCES = $(kernel_sources) src/lib/kernels/product.c
libavx512_la_CFLAGS = $(AM_CFLAGS) -DTS_AVX512 -mavx512f -mavx512dq -mfma
libcore_la_LIBADD += libavx2.la libavx512.la
endif

lib_LTLIBRARIES += libtristar.la
libtristar_la_SOURCES =
libtristar_la_LIBADD = libcore.la
libtristar_la_LDFLAGS = $(LIBRARY_VERSION) -no-undefined -export-symbols-regex '^tristar_'
