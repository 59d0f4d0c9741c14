/* The coefficients of all forecasts of time. `make costs` measures them again. */
#ifndef TS_PLAN_COSTS_H
#define TS_PLAN_COSTS_H

/* clang-format off */
#define TS_COSTS(X) \
    /* The engine, in seconds on one core. A merged column is one of n log2(1 + n / 8). */ \
    X(factor, 2e-7)             /* a merged column */ \
    X(expand_rate, 7e10)        /* flops a second, in panels */ \
    X(apply_thin, 3e-8)         /* a merged column, for each of a few vectors and one more */ \
    X(apply, 1e-7)              /* a merged column, for many */ \
    X(apply_vector, 7e-9)       /* and for each of them */ \
    X(scan, 5e-10)              /* an entry of Z, checked */ \
    X(signs, 1e-9)              /* an entry of Q, in each of the steps after */ \
    X(ends, 6e-9)               \
    X(phases, 1e-9)             \
    X(unsymmetric, 3e-8)        \
    X(call, 1e-6)               /* a call that has next to no work */ \
    /* The direct method for k pairs, on one core. */ \
    X(bisect_row, 4e-8)         /* n */ \
    X(bisect_entry, 7.5e-9)     /* n k */ \
    X(bisect_value, 7e-7)       /* k */ \
    X(iterate, 2.1e-8)          /* n k */ \
    X(gram, 4e-11)              /* n k^2 */ \
    X(cholesky, 3e-10)          /* k^3 */ \
    /* Spectrum slicing for k pairs, on one core, in the order n and width b of the real pencil. */ \
    X(probe_row, 1.6e-8)        /* n, in a factorization at eight shifts */ \
    X(probe_entry, 1.6e-9)      /* n b */ \
    X(probe_update, 7e-11)      /* n b^2 */ \
    X(slice_probes, 4)          /* such factorizations, to find the selection */ \
    X(slice_value, 1.5)         /* and for each pair */ \
    X(slice_row, 2e-8)          /* n k */ \
    X(slice_gram, 1e-10)        /* n k^2 */ \
    X(slice_ritz, 4e-9)         /* k^3 */ \
    /* LAPACK's reductions of a band of width b, and the way back for k vectors, on two cores. */ \
    X(rotate, 3e-9)             /* n^2, in dsbtrd */ \
    X(rotate_width, 1.2e-9)     /* n^2 b */ \
    X(rotate_back, 1e-8)        /* n^2 */ \
    X(rotate_cached, 2e-10)     /* n^3, while its product is in cache */ \
    X(rotate_uncached, 4e-10)   /* n^3 */ \
    X(reflect, 2e-8)            /* n^2, in chasing bulges */ \
    X(reflect_width, 5e-10)     /* n^2 b */ \
    X(dense_column, 5e-6)       /* n, in dsytrd: each column wakes OpenBLAS's threads */ \
    X(dense_entry, 3.5e-8)      /* n^2 */ \
    X(dense_cube, 6e-11)        /* n^3 */ \
    X(dense_back, 4e-11)        /* n^2 k */ \
    X(complex_rotate, 3)        /* how many times as long zhbtrd's arithmetic takes */ \
    X(complex_reflect, 2)       /* and that of chasing complex bulges */ \
    X(complex_dense, 3)         /* and zhetrd's */ \
    /* Margins, which are chosen and not measured. Each says what more of it does. */ \
    X(second_core, 0.4)         /* the share of a factor phase that it saves: favours chains */ \
    X(start, 0.02)              /* of StarPU: leaves longer calls on one core */ \
    X(least_shared, 5e-4)       /* a call: the same, once StarPU runs */ \
    X(unshared_panels, 9e-4)    /* too few to share: the same, for a small Q */ \
    X(batch_task, 5e-4)         /* fewer tasks in a batch, less evenly shared */ \
    X(batch_problem, 2e-2)      /* larger problems side by side, in more memory */ \
    X(crowded_blas, 1e-2)       /* OpenBLAS's threads beside busy workers: more batches in turn */ \
    X(step_rate, 8e10)          /* flops a second: more steps of a panel share a task */ \
    X(store, 3e-10)             /* an entry: fewer stores share one */
/* clang-format on */

#define TS_COST_MEMBER(name, value) double name;
struct ts_costs {
    TS_COSTS(TS_COST_MEMBER)
};

/* Only the program that measures them changes them. */
extern struct ts_costs ts_costs;

#endif
