/* dsbevd. */
#include "base/error.h"
#include "lapack/routines.h"
#include "plan/reducible.h"
#include "runtime/floats.h"

enum argument { JOBZ = 1, UPLO, N, KD, AB, LDAB, W, Z, LDZ };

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

/* Without its outer diagonals of zeros. */
static struct ts_band band_of(const tristar_matrix *a)
{
    struct ts_band band = {a->n, 0, a->ab + place(a, 0, 0), a->ldab,
                           place(a, 0, 1) - place(a, 0, 0)};
    for (int64_t j = 0; j < a->n; j++)
        for (int64_t k = band.width + 1; k <= a->kd && j + k < a->n; k++)
            band.width = ts_band_entry(&band, j, k) != 0 ? k : band.width;
    return band;
}

/* A tridiagonal matrix is not changed by LAPACK's reduction, and comes back in dstedc or dsterf. */
static bool leave_to_lapack(const struct ts_lapack_call *call, const tristar_matrix *a,
                            bool vectors)
{
    if (!ts_can_pass_on(call))
        return false;
    TS_HOLD_FLOATS;
    const struct ts_band band = band_of(a);
    const bool faster = a->n < ts_beats_sbevd(band.width, vectors);
    if (band.width <= 1)
        return faster || !vectors;
    return faster && ts_band_may_be_rotated(&band) && !ts_band_is_graded(&band);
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
