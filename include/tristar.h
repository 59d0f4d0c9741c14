/* Tristar: eigenvalues and eigenvectors of real symmetric tridiagonal matrices, and of their near
 * relatives: bands, rings, pencils, Hermitian matrices, updates and the bidiagonal SVD.
 *
 * T has order n, diagonal d[0..n-1] and off-diagonal e[0..n-2]; T = Q diag(w) Q^T with w ascending
 * and the eigenvectors in the columns of Q. Indices count from 0. Every call is safe from any
 * thread, and none needs a set-up call.
 *
 * The calls to use are tristar_matrix_..., which take every structure. Those that take n, d and e
 * are shorthands for them, or jobs that only a tridiagonal matrix has. */
#ifndef TRISTAR_H
#define TRISTAR_H

#include <stddef.h>
#include <stdint.h>

#define TRISTAR_VERSION_MAJOR 0
#define TRISTAR_VERSION_MINOR 2
#define TRISTAR_VERSION_PATCH 0

#if defined(__GNUC__)
#define TRISTAR_API __attribute__((visibility("default")))
#else
#define TRISTAR_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status ---- */

typedef enum tristar_status {
    TRISTAR_OK = 0,
    TRISTAR_ERROR_ARGUMENT = 1,    /* a bad argument, option or environment variable */
    TRISTAR_ERROR_NOT_FINITE = 2,  /* a NaN or an infinity in the input */
    TRISTAR_ERROR_MEMORY = 3,      /* an allocation failed, or the memory budget is too small */
    TRISTAR_ERROR_OVERFLOW = 4,    /* an eigenvalue is beyond the range of a double */
    TRISTAR_ERROR_CONVERGENCE = 5, /* an iteration did not converge */
    TRISTAR_ERROR_RUNTIME = 6,     /* StarPU or MPI could not do what was asked */
    TRISTAR_ERROR_CANCELLED = 7,   /* a callback asked to stop */
    TRISTAR_ERROR_IO = 8,          /* a file could not be written */
    TRISTAR_ERROR_NOT_DEFINITE = 9 /* a pencil's B is not positive definite */
} tristar_status;

/* The values of LAPACK_ROW_MAJOR and LAPACK_COL_MAJOR. */
typedef enum tristar_layout { TRISTAR_ROW_MAJOR = 101, TRISTAR_COL_MAJOR = 102 } tristar_layout;

/* The version of the library in use, as "major.minor.patch". */
TRISTAR_API const char *tristar_version(void);

TRISTAR_API const char *tristar_status_string(tristar_status status);

/* The cause of this thread's latest failed call, such as "d[3] is NaN". */
TRISTAR_API const char *tristar_last_error(void);

/* If that was TRISTAR_ERROR_NOT_DEFINITE, the first row at which B's leading block is not positive
 * definite; in a pencil with corners, the rows count as 0, n - 1, 1, n - 2, ... Otherwise -1. */
TRISTAR_API int64_t tristar_last_error_row(void);

/* ---- The LAPACK-style call ---- */

/* The arguments and meaning of LAPACKE_dstedc; up to n = 25, refined in extended precision. Returns
 * 0, or -i when argument i is bad (a NaN or an infinity included), or -1010 when memory runs out,
 * or else a positive tristar_status. After a failure d and e are as they were. */
TRISTAR_API int tristar_dstedc(int matrix_layout, char compz, int n, double *d, double *e,
                               double *z, int ldz);

/* ---- Options and contexts ---- */

typedef struct tristar_options tristar_options;

/* Options and the statistics of the latest call. A context serves one call at a time. Wherever one
 * is taken, NULL stands for the defaults and the environment. */
typedef struct tristar_context tristar_context;

/* Receives the share of the work done, from 0 to 1, and returns nonzero to cancel. It runs on any
 * thread, but never twice at once for one call. */
typedef int (*tristar_progress_fn)(void *user, double fraction);

/* Starts from the defaults and the environment variables. */
TRISTAR_API tristar_status tristar_options_create(tristar_options **options);
TRISTAR_API void tristar_options_destroy(tristar_options *options);

/* Options go by name and take text, as in ("method", "adc2") or ("panel_height", "64"). */
TRISTAR_API tristar_status tristar_options_set(tristar_options *options, const char *name,
                                               const char *value);
TRISTAR_API tristar_status tristar_options_get(const tristar_options *options, const char *name,
                                               char *value, size_t size);
TRISTAR_API tristar_status tristar_options_set_progress(tristar_options *options,
                                                        tristar_progress_fn progress, void *user);

/* The name of option `index`, or NULL past the last one. */
TRISTAR_API const char *tristar_option_name(int index);

/* The environment variable that sets an option, or NULL if there is no such option. */
TRISTAR_API const char *tristar_option_variable(const char *name);

/* Copies the options, which may be NULL. */
TRISTAR_API tristar_status tristar_context_create(tristar_context **context,
                                                  const tristar_options *options);
TRISTAR_API void tristar_context_destroy(tristar_context *context);

/* The name of statistic `index`, or NULL past the last one. */
TRISTAR_API const char *tristar_statistic_name(int index);

/* A statistic of the context's latest call: NaN if it was not measured or does not exist. */
TRISTAR_API double tristar_context_statistic(const tristar_context *context, const char *name);

/* Writes lines of text on the topology, workers, placement, kernels and library versions that a
 * call would use, cut to `size` bytes. */
TRISTAR_API tristar_status tristar_context_describe(const tristar_context *context, char *text,
                                                    size_t size);

/* Gives back Tristar's threads, which otherwise go a moment after the last call, and the workspaces
 * that it keeps for the next one. It never stops a StarPU that the program started, and later calls
 * still work. */
TRISTAR_API void tristar_release(void);

/* For a binding whose users do not know of Tristar. */
typedef enum tristar_role {
    TRISTAR_ROLE_LIBRARY = 0,
    /* No more cores than the program allows its BLAS, unless the option "cores" is set. A bad value
     * in one of StarPU's variables is ignored. */
    TRISTAR_ROLE_BLAS = 151,
    /* The same, and it keeps clear of a StarPU that the program may use, of the loader's lock and
     * of limits on memory, by running on the calling thread. Its threads end with the call. */
    TRISTAR_ROLE_DROP_IN = 152
} tristar_role;

/* Sets the role of this thread's calls without a context, and of the options and contexts that it
 * creates from the defaults. Returns the previous one. An unknown role changes nothing. */
TRISTAR_API tristar_role tristar_set_role(tristar_role role);

/* ---- Solvers ----
 * w receives n eigenvalues, is written on success only, and may be d itself. */

/* Eigenvalues alone, in O(n log n) time and O(n) memory. */
TRISTAR_API tristar_status tristar_eigenvalues(tristar_context *context, int64_t n, const double *d,
                                               const double *e, double *w);

/* Eigenvalues and the n-by-n matrix Q. */
TRISTAR_API tristar_status tristar_solve(tristar_context *context, int64_t n, const double *d,
                                         const double *e, double *w, tristar_layout layout,
                                         double *q, int64_t ldq);

/* Eigenvalues and the count-by-n matrix of the rows of Q listed, strictly ascending, in `rows`. */
TRISTAR_API tristar_status tristar_solve_rows(tristar_context *context, int64_t n, const double *d,
                                              const double *e, double *w, int64_t count,
                                              const int64_t *rows, tristar_layout layout, double *q,
                                              int64_t ldq);

/* Processes that solve one problem together, as the ranks of libtristar_mpi do. */
typedef struct tristar_peers {
    int rank, size;
    /* Peer p holds the bytes of `data` from offsets[p] to offsets[p + 1], and all get all. It runs
     * on any thread, but never twice at once. It returns nonzero if a peer's call has ended. */
    int (*gather)(void *user, void *data, const int64_t *offsets);
    void *user;
} tristar_peers;

/* Strictly ascending rows and columns of Q, at least one of each. */
typedef struct tristar_part {
    int64_t row_count, column_count;
    const int64_t *rows, *columns;
} tristar_part;

/* Eigenvalues, and that part of Q. With `peers`, all of which make this call for parts of their
 * own, the factorization and its HSS forms are shared out among them. */
TRISTAR_API tristar_status tristar_solve_part(tristar_context *context, const tristar_peers *peers,
                                              int64_t n, const double *d, const double *e,
                                              double *w, const tristar_part *part,
                                              tristar_layout layout, double *q, int64_t ldq);

/* Eigenvalues, and Z <- Z Q for an m-by-n matrix Z. Only a cancelled call leaves Z half done. */
TRISTAR_API tristar_status tristar_update(tristar_context *context, int64_t n, const double *d,
                                          const double *e, double *w, tristar_layout layout,
                                          int64_t m, double *z, int64_t ldz);

/* Finished rows of Q, valid during the callback. Later releases may add members at the end. */
typedef struct tristar_panel {
    int64_t first;             /* position of its first row among the rows asked for */
    int64_t count;             /* number of rows */
    int64_t n;                 /* length of a row */
    const double *rows;        /* row-major, count by n, with no padding; complex if Q is */
    const double *eigenvalues; /* all n, ascending */
} tristar_panel;

/* Returns nonzero to cancel. Panels come in any order and on any thread, one at a time. */
typedef int (*tristar_panel_fn)(void *user, const tristar_panel *panel);

/* Eigenvalues, and the `count` rows of Q listed, strictly ascending, in `rows`, handed to `consume`
 * panel by panel. With `rows` NULL they are rows 0 to count - 1. The option "memory" bounds what
 * the call allocates. */
TRISTAR_API tristar_status tristar_stream(tristar_context *context, int64_t n, const double *d,
                                          const double *e, double *w, int64_t count,
                                          const int64_t *rows, tristar_panel_fn consume,
                                          void *user);

/* The least value of the option "memory" with which tristar_stream takes order n. The options may
 * be NULL. */
TRISTAR_API tristar_status tristar_stream_memory(const tristar_options *options, int64_t n,
                                                 double *bytes);

/* The Gauss rule of the Jacobi matrix T, for a measure of that total mass: n ascending nodes and
 * their weights, in O(n) memory. Tiny weights have relative accuracy. Both are written on success
 * only, and may take the place of d and e. */
TRISTAR_API tristar_status tristar_gauss(tristar_context *context, int64_t n, const double *d,
                                         const double *e, double mass, double *nodes,
                                         double *weights);

/* Does what the option "relative_ends" does in a solve, to the n-by-count matrix q of T's
 * eigenvectors for the eigenvalues w. It is for those of a factorization made with that option. */
TRISTAR_API tristar_status tristar_refine_ends(tristar_context *context, int64_t n, const double *d,
                                               const double *e, int64_t count, const double *w,
                                               tristar_layout layout, double *q, int64_t ldq);

/* ---- Some of the eigenpairs ---- */

typedef enum tristar_select_by { TRISTAR_BY_INDEX = 121, TRISTAR_BY_VALUE = 122 } tristar_select_by;

/* By index: eigenvalues first to first + count - 1. By value: those in (low, high]. Then `count`
 * says how many there is room for, and the call sets `first` and `count` to what it found. */
typedef struct tristar_selection {
    tristar_select_by by;
    int64_t first, count;
    double low, high;
} tristar_selection;

/* The selected eigenvalues in w, and unless q is NULL their vectors in the n-by-count matrix q.
 * Each vector's largest entry is positive; doc/accuracy.md has the rule for complex ones. */
TRISTAR_API tristar_status tristar_select(tristar_context *context, int64_t n, const double *d,
                                          const double *e, tristar_selection *selection, double *w,
                                          tristar_layout layout, double *q, int64_t ldq);

/* Counts the eigenvalues in (low, high], and those before them, in O(n) time and no memory. */
TRISTAR_API tristar_status tristar_count(tristar_context *context, int64_t n, const double *d,
                                         const double *e, double low, double high, int64_t *first,
                                         int64_t *count);

/* ---- Many problems of one order ---- */

/* For each problem, tristar_select, or without a selection tristar_solve; small ones run side by
 * side. Each array holds the problems one after another, with no padding, and q may be NULL. A
 * selection by value must find exactly `count` eigenvalues in each. */
TRISTAR_API tristar_status tristar_solve_batch(tristar_context *context, int64_t problems,
                                               int64_t n, const double *d, const double *e,
                                               const tristar_selection *selection, double *w,
                                               tristar_layout layout, double *q);

/* ---- Q in factored form ---- */

/* Eigenvalues and Q in O(n log n) memory. It never changes, so threads may share it. */
typedef struct tristar_factorization tristar_factorization;

typedef enum tristar_transpose {
    TRISTAR_NO_TRANSPOSE = 111,
    TRISTAR_TRANSPOSE = 112
} tristar_transpose;

TRISTAR_API tristar_status tristar_factor(tristar_context *context, int64_t n, const double *d,
                                          const double *e, tristar_factorization **factorization);

/* Factors diag(d) + rho z z^T, for any rho and any d and z of length n. */
TRISTAR_API tristar_status tristar_factor_rank_one(tristar_context *context, int64_t n,
                                                   const double *d, const double *z, double rho,
                                                   tristar_factorization **factorization);

/* Factors A + rho v v^T, where `factorization` is A's, in O(n log n). The two share their memory,
 * and either may be destroyed first. `updated` must not be the only handle of the old one. That of
 * a pencil keeps its B. */
TRISTAR_API tristar_status tristar_factorization_add_rank_one(
    tristar_context *context, const tristar_factorization *factorization, double rho,
    const double *v, tristar_factorization **updated);

TRISTAR_API void tristar_factorization_destroy(tristar_factorization *factorization);

TRISTAR_API int64_t tristar_factorization_order(const tristar_factorization *factorization);

/* 1 for that of a complex matrix, and else 0. Then every x, y, q, z and v of its calls is complex,
 * and Q^T and v^T stand for Q^H and v^H. */
TRISTAR_API int tristar_factorization_is_complex(const tristar_factorization *factorization);

/* The n eigenvalues, ascending; they live as long as the factorization. */
TRISTAR_API const double *
tristar_factorization_eigenvalues(const tristar_factorization *factorization);

/* Finds the eigenvalues in (low, high], as LAPACK's ranges do. There may be none. */
TRISTAR_API tristar_status tristar_factorization_range(const tristar_factorization *factorization,
                                                       double low, double high, int64_t *first,
                                                       int64_t *count);

/* Y = Q X or Y = Q^T X, for n-by-m matrices. y may be x itself, with the same leading dimension. */
TRISTAR_API tristar_status tristar_factorization_apply(tristar_context *context,
                                                       const tristar_factorization *factorization,
                                                       tristar_transpose transpose,
                                                       tristar_layout layout, int64_t m,
                                                       const double *x, int64_t ldx, double *y,
                                                       int64_t ldy);

/* The n-by-count matrix of eigenvectors first to first + count - 1. */
TRISTAR_API tristar_status tristar_factorization_vectors(tristar_context *context,
                                                         const tristar_factorization *factorization,
                                                         int64_t first, int64_t count,
                                                         tristar_layout layout, double *q,
                                                         int64_t ldq);

/* The count-by-n matrix of the rows of Q listed, in any order, in `rows`. */
TRISTAR_API tristar_status tristar_factorization_rows(tristar_context *context,
                                                      const tristar_factorization *factorization,
                                                      int64_t count, const int64_t *rows,
                                                      tristar_layout layout, double *q,
                                                      int64_t ldq);

/* Z <- Z Q for an m-by-n matrix Z, through HSS forms built for the call: the faster way to push
 * hundreds of rows or more through Q. */
TRISTAR_API tristar_status tristar_factorization_accumulate(
    tristar_context *context, const tristar_factorization *factorization, tristar_layout layout,
    int64_t m, double *z, int64_t ldz);

/* The bound from sums of exponentials on the rank, to `tolerance`, of a Cauchy block whose poles
 * and roots lie `distance` apart within an interval of length `width`; -1 for a bad argument. */
TRISTAR_API int64_t tristar_rank_estimate(double width, double distance, double tolerance);

/* ---- Matrices of any structure: the calls to use ---- */

typedef enum tristar_structure {
    TRISTAR_TRIDIAGONAL = 131, /* d and e */
    /* d and e, of n entries each: e[n - 1] joins the last row to the first. Below n = 3, links that
     * fall on one entry add up there. */
    TRISTAR_PERIODIC = 132,
    TRISTAR_LOWER_BAND = 133, /* A(i, j) is ab[i - j + j * ldab], for j <= i <= j + kd */
    TRISTAR_UPPER_BAND = 134, /* A(i, j) is ab[kd + i - j + j * ldab], for j - kd <= i <= j */
    TRISTAR_HERMITIAN_TRIDIAGONAL = 135, /* the real d, and the complex subdiagonal e */
    /* A x = lambda B x, with `a` and `b` tridiagonal, rings or bands, of order n, and B positive
     * definite. Q stands for the matrix X of eigenvectors, with X^T B X = I. So X^T is not its
     * inverse: X^T B is. */
    TRISTAR_PENCIL = 136,
    /* d, e below it and `upper` above it, where e[i] and upper[i] have one sign or are both 0. Q
     * holds the right eigenvectors, each of unit length; swap e and upper for the left ones. It has
     * no rows or parts of Q, streams, Z Q or factorization. */
    TRISTAR_UNSYMMETRIC_TRIDIAGONAL = 137,
    /* As TRISTAR_PERIODIC, with the real d and the complex e: A(i + 1, i) is e[i], and A(0, n - 1)
     * is e[n - 1]. */
    TRISTAR_HERMITIAN_PERIODIC = 138,
    /* As the real bands, with a complex ab. The imaginary parts of the diagonal are not read. */
    TRISTAR_HERMITIAN_LOWER_BAND = 139,
    TRISTAR_HERMITIAN_UPPER_BAND = 140,
    /* A band with corners: A((j + k) mod n, j) is ab[k + j * ldab], for every j and 0 <= k <= kd.
     * Unless n > 2 kd, some of these and their mirror images fall on one entry, and add up there.
     */
    TRISTAR_PERIODIC_BAND = 143,
    TRISTAR_HERMITIAN_PERIODIC_BAND = 144 /* the same, with a complex ab */
} tristar_structure;

/* The library reads only the members that the structure has a use for. Later releases may add
 * structures, and members at the end that those alone use.
 *
 * The structure also tells whether the eigenvectors are complex. A complex number is two doubles,
 * as in C, C++ and Fortran, and leading dimensions count complex numbers. */
typedef struct tristar_matrix {
    tristar_structure structure;
    int64_t n;
    const double *d, *e;
    int64_t kd; /* diagonals on each side of the main one */
    const double *ab;
    int64_t ldab;
    const struct tristar_matrix *a, *b;
    const double *upper;
} tristar_matrix;

/* 1 if the structure is Hermitian, or is a pencil with such a matrix, whatever the entries are.
 * Then every q, z and panel of the calls below is complex, and so is the factorization. Else 0. */
TRISTAR_API int tristar_matrix_is_complex(const tristar_matrix *a);

/* Each of these is described above, where its shorthand for a tridiagonal matrix has no "matrix_"
 * in its name. On a band, a ring or a pencil, a count takes a factorization of A - x B at each end
 * x of its range. */
TRISTAR_API tristar_status tristar_matrix_eigenvalues(tristar_context *context,
                                                      const tristar_matrix *a, double *w);
TRISTAR_API tristar_status tristar_matrix_solve(tristar_context *context, const tristar_matrix *a,
                                                double *w, tristar_layout layout, double *q,
                                                int64_t ldq);
TRISTAR_API tristar_status tristar_matrix_solve_rows(tristar_context *context,
                                                     const tristar_matrix *a, double *w,
                                                     int64_t count, const int64_t *rows,
                                                     tristar_layout layout, double *q, int64_t ldq);
TRISTAR_API tristar_status tristar_matrix_solve_part(tristar_context *context,
                                                     const tristar_peers *peers,
                                                     const tristar_matrix *a, double *w,
                                                     const tristar_part *part,
                                                     tristar_layout layout, double *q, int64_t ldq);
/* Eigenvalues, and Z <- Z Q. Its shorthand is tristar_update. */
TRISTAR_API tristar_status tristar_matrix_accumulate(tristar_context *context,
                                                     const tristar_matrix *a, double *w,
                                                     tristar_layout layout, int64_t m, double *z,
                                                     int64_t ldz);
TRISTAR_API tristar_status tristar_matrix_stream(tristar_context *context, const tristar_matrix *a,
                                                 double *w, int64_t count, const int64_t *rows,
                                                 tristar_panel_fn consume, void *user);
/* The same with `peers`, as in tristar_solve_part. They share the work only if the option "memory"
 * leaves each of them room for the others' messages. */
TRISTAR_API tristar_status tristar_matrix_stream_part(tristar_context *context,
                                                      const tristar_peers *peers,
                                                      const tristar_matrix *a, double *w,
                                                      int64_t count, const int64_t *rows,
                                                      tristar_panel_fn consume, void *user);
TRISTAR_API tristar_status tristar_matrix_stream_memory(const tristar_options *options,
                                                        const tristar_matrix *a, double *bytes);
TRISTAR_API tristar_status tristar_matrix_select(tristar_context *context, const tristar_matrix *a,
                                                 tristar_selection *selection, double *w,
                                                 tristar_layout layout, double *q, int64_t ldq);
TRISTAR_API tristar_status tristar_matrix_count(tristar_context *context, const tristar_matrix *a,
                                                double low, double high, int64_t *first,
                                                int64_t *count);
TRISTAR_API tristar_status tristar_matrix_factor(tristar_context *context, const tristar_matrix *a,
                                                 tristar_factorization **factorization);

/* As tristar_solve_batch, for the matrices that a[0] to a[problems - 1] point to. They have one
 * order, and are all real or all complex; their structures may differ otherwise. */
TRISTAR_API tristar_status tristar_matrix_solve_batch(tristar_context *context, int64_t problems,
                                                      const tristar_matrix *const *a,
                                                      const tristar_selection *selection, double *w,
                                                      tristar_layout layout, double *q);

/* About the most memory that a call for `count` eigenvalues takes beside the caller's arrays, with
 * their vectors unless `vectors` is 0. It is for a matrix that deflates little. The options may be
 * NULL. */
TRISTAR_API tristar_status tristar_matrix_memory(const tristar_options *options,
                                                 const tristar_matrix *a, int64_t count,
                                                 int vectors, double *bytes);

/* ---- Hermitian tridiagonal matrices ----
 * H has the real diagonal d and the complex subdiagonal e. */

/* Eigenvalues, and unless q is NULL the complex n-by-n matrix Q. */
TRISTAR_API tristar_status tristar_hermitian_solve(tristar_context *context, int64_t n,
                                                   const double *d, const double *e, double *w,
                                                   tristar_layout layout, double *q, int64_t ldq);

/* H = P T P^H, where T has the n - 1 real off-diagonals
 * `moduli`, and the diagonal P has the n complex `phases`, which may be NULL. Row i of H's Q is
 * phase i times row i of T's. */
TRISTAR_API tristar_status tristar_hermitian_phases(int64_t n, const double *e, double *moduli,
                                                    double *phases);

/* ---- The bidiagonal SVD ---- */

/* B has the n entries of d on its diagonal, and e above or below it. */
typedef enum tristar_triangle {
    TRISTAR_UPPER = 141, /* n by n */
    TRISTAR_LOWER = 142,
    /* With n entries in e, as Golub-Kahan bidiagonalization leaves it. */
    TRISTAR_UPPER_WIDE = 145, /* n by n + 1 */
    TRISTAR_LOWER_TALL = 146  /* n + 1 by n */
} tristar_triangle;

/* B = U diag(s) V^T. The n singular values descend, are written on success only, and may take the
 * place of d. u has B's rows and n columns, and vt has n rows and B's columns. Either may be NULL;
 * with neither it takes O(n log n) time and O(n) memory. Up to n = 25 every value has relative
 * accuracy. */
TRISTAR_API tristar_status tristar_svd(tristar_context *context, tristar_triangle triangle,
                                       int64_t n, const double *d, const double *e, double *s,
                                       tristar_layout layout, double *u, int64_t ldu, double *vt,
                                       int64_t ldvt);

/* The same for the selected values, of which index 0 is the largest. u has `count` columns, and vt
 * `count` rows. */
TRISTAR_API tristar_status tristar_svd_select(tristar_context *context, tristar_triangle triangle,
                                              int64_t n, const double *d, const double *e,
                                              tristar_selection *selection, double *s,
                                              tristar_layout layout, double *u, int64_t ldu,
                                              double *vt, int64_t ldvt);

/* Counts the singular values in (low, high], and in `first` those above them, in O(n) time. */
TRISTAR_API tristar_status tristar_svd_count(tristar_context *context, tristar_triangle triangle,
                                             int64_t n, const double *d, const double *e,
                                             double low, double high, int64_t *first,
                                             int64_t *count);

/* As tristar_matrix_memory. `sides` is how many of u and vt are wanted. */
TRISTAR_API tristar_status tristar_svd_memory(const tristar_options *options, int64_t n, int sides,
                                              double *bytes);
TRISTAR_API tristar_status tristar_svd_select_memory(const tristar_options *options, int64_t n,
                                                     int64_t count, int sides, double *bytes);

/* ---- Older names ---- */

/* tristar_matrix_accumulate */
TRISTAR_API tristar_status tristar_matrix_update(tristar_context *context, const tristar_matrix *a,
                                                 double *w, tristar_layout layout, int64_t m,
                                                 double *z, int64_t ldz);

/* tristar_factorization_accumulate */
TRISTAR_API tristar_status tristar_factorization_update(tristar_context *context,
                                                        const tristar_factorization *factorization,
                                                        tristar_layout layout, int64_t m, double *z,
                                                        int64_t ldz);

/* tristar_factorization_add_rank_one */
TRISTAR_API tristar_status tristar_factorization_updated(tristar_context *context,
                                                         const tristar_factorization *factorization,
                                                         double rho, const double *v,
                                                         tristar_factorization **updated);

#ifdef __cplusplus
}
#endif

#endif
