/* dsbevd. */
#include "base/error.h"
#include "lapack/routines.h"
#include "lapack/survey.h"
#include "runtime/floats.h"

#include <math.h>

enum argument { JOBZ = 1, UPLO, N, KD, AB, LDAB, W, Z, LDZ };

/* The orders from which Tristar is the faster: at all, which takes a band that is wide, or narrow
 * and with vectors; for other bands with vectors; and for their values alone. The peer is LAPACK's
 * reduction, followed by the drop-in's dstedc or dsterf. */
enum { LEAST_ORDER = 160, LEAST_FOR_VECTORS = 500, LEAST_FOR_VALUES = 1000 };
enum { NARROW = 2, WIDE = 100 };

static int bad_argument(const struct ts_lapack_call *call, const tristar_matrix *a, bool vectors)
{
    const char triangle = ts_letter(call, UPLO);
    const int64_t ldz = ts_integer(call, LDZ);
    return !vectors && ts_letter(call, JOBZ) != 'n' ? JOBZ
           : triangle != 'u' && triangle != 'l'     ? UPLO
           : a->n < 0                               ? N
           : a->kd < 0                              ? KD
           : a->ldab <= a->kd                       ? LDAB
           : ldz < 1 || (vectors && ldz < a->n)     ? LDZ
                                                    : 0;
}

static struct ts_workspace workspace_for(bool vectors, int64_t order)
{
    const double n = (double)order;
    return order <= 1 ? (struct ts_workspace){1, 1}
           : vectors  ? (struct ts_workspace){1 + 5 * n + 2 * n * n, 3 + 5 * n}
                      : (struct ts_workspace){2 * n, 1};
}

/* The place in AB of A(j + k, j). */
static int64_t place(const tristar_matrix *a, int64_t j, int64_t k)
{
    return a->structure == TRISTAR_LOWER_BAND ? k + j * a->ldab : a->kd - k + (j + k) * a->ldab;
}

struct shape {
    int64_t width; /* without outer diagonals of zeros */
    bool steep;
};

static struct shape shape_of(const tristar_matrix *a)
{
    TS_HOLD_FLOATS;
    int64_t width = 0;
    double least = INFINITY;
    double largest = 0;
    for (int64_t i = 0; i < a->n; i++) {
        double size = 0;
        for (int64_t j = ts_max(i - a->kd, 0); j < ts_min(i + 1 + a->kd, a->n); j++) {
            const double entry = fabs(a->ab[j < i ? place(a, j, i - j) : place(a, i, j - i)]);
            size = ts_larger(size, entry);
            width = entry != 0 ? ts_max(width, j - i) : width;
        }
        least = size > 0 ? ts_smaller(least, size) : least;
        largest = ts_larger(largest, size);
    }
    return (struct shape){width, largest > TS_STEEP_SPAN * least};
}

static bool leave_to_lapack(const struct ts_lapack_call *call, const tristar_matrix *a,
                            bool vectors)
{
    if (!ts_can_pass_on(call))
        return false;
    if (a->n < LEAST_ORDER)
        return true;
    const struct shape s = shape_of(a);
    /* LAPACK's rotations may keep a grading, and the small eigenvalues with it. Chains are accurate
     * in norm only. A tridiagonal matrix goes as in dstedc and dsterf. */
    if (s.steep && (s.width > 1 || !vectors))
        return true;
    return s.width < WIDE &&
           (vectors ? s.width > NARROW && a->n < LEAST_FOR_VECTORS : a->n < LEAST_FOR_VALUES);
}

static tristar_status solve(const struct ts_lapack_call *call, const tristar_matrix *a,
                            bool vectors)
{
    double *w = ts_reals(call, W);
    TS_TRY(ts_library_load());
    TS_TRY(vectors ? ts_tristar.matrix_solve(NULL, a, w, TRISTAR_COL_MAJOR, ts_reals(call, Z),
                                             ts_integer(call, LDZ))
                   : ts_tristar.matrix_eigenvalues(NULL, a, w));
    /* LAPACK leaves a similar tridiagonal matrix in AB. Here that is diag(w). */
    double *ab = ts_reals(call, AB);
    for (int64_t j = 0; a->kd > 1 && j < a->n; j++) {
        ab[place(a, j, 0)] = w[j];
        if (j + 1 < a->n)
            ab[place(a, j, 1)] = 0;
    }
    return TRISTAR_OK;
}

enum ts_outcome ts_sbevd(const struct ts_lapack_call *call)
{
    const bool vectors = ts_letter(call, JOBZ) == 'v';
    const tristar_matrix a = {.structure = ts_letter(call, UPLO) == 'l' ? TRISTAR_LOWER_BAND
                                                                        : TRISTAR_UPPER_BAND,
                              .n = ts_integer(call, N),
                              .kd = ts_integer(call, KD),
                              .ab = ts_reals(call, AB),
                              .ldab = ts_integer(call, LDAB)};
    const int bad = bad_argument(call, &a, vectors);
    if (bad)
        return ts_return(call, bad);
    const struct ts_workspace sizes = workspace_for(vectors, a.n);
    if (ts_ends_at_workspace(call, sizes))
        return TS_DONE;
    if (a.n == 0)
        return ts_return(call, 0);
    const bool passable = ts_workspace_fits(call, sizes);
    if (passable && leave_to_lapack(call, &a, vectors))
        return TS_PASS_ON;
    /* A positive INFO counts the off-diagonals that are left. */
    return ts_finish(call, a.n, solve(call, &a, vectors), ts_max(a.n - 1, 1), passable);
}
