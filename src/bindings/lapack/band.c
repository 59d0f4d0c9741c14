#include "lapack/band.h"

#include "base/error.h"
#include "base/storage.h"
#include "plan/limits.h"
#include "plan/reducible.h"

#include <string.h>

enum argument { JOBZ = 1, RANGE };

/* The names of the drivers that select end in x. */
static bool has_range(const struct ts_lapack_call *call)
{
    return strchr(call->symbol->routine, 'x') != NULL;
}

static int uplo_of(const struct ts_lapack_call *call)
{
    return (has_range(call) ? RANGE : JOBZ) + 1;
}

tristar_matrix ts_read_band(const struct ts_lapack_call *call, int width, int array)
{
    static const tristar_structure structures[2][2] = {
        {TRISTAR_UPPER_BAND, TRISTAR_LOWER_BAND},
        {TRISTAR_HERMITIAN_UPPER_BAND, TRISTAR_HERMITIAN_LOWER_BAND}};
    const int uplo = uplo_of(call);
    return (tristar_matrix){.structure =
                                structures[ts_entry_parts(call) - 1][ts_letter(call, uplo) == 'l'],
                            .n = ts_integer(call, uplo + 1),
                            .kd = ts_integer(call, width),
                            .ab = ts_reals(call, array),
                            .ldab = ts_integer(call, array + 1)};
}

int ts_bad_band_argument(const struct ts_lapack_call *call)
{
    const int uplo = uplo_of(call);
    const char job = ts_letter(call, JOBZ);
    const char triangle = ts_letter(call, uplo);
    return job != 'v' && job != 'n'                                    ? JOBZ
           : has_range(call) && !strchr("avi", ts_letter(call, RANGE)) ? RANGE
           : triangle != 'u' && triangle != 'l'                        ? uplo
           : ts_integer(call, uplo + 1) < 0                            ? uplo + 1
           : ts_integer(call, uplo + 2) < 0                            ? uplo + 2
                                                                       : 0;
}

int64_t ts_band_place(const tristar_matrix *a, int64_t j, int64_t k)
{
    const struct ts_band band = ts_band_in(a);
    return band.diagonal - a->ab + j * band.along + k * band.down;
}

struct ts_band ts_trimmed_band(const tristar_matrix *a)
{
    struct ts_band band = ts_band_in(a);
    band.width = 0;
    for (int64_t j = 0; j < a->n; j++)
        for (int64_t k = band.width + 1; k <= a->kd && j + k < a->n; k++)
            band.width = ts_band_magnitude(&band, j, k) != 0 ? k : band.width;
    return band;
}

bool ts_lapack_suits(const struct ts_band *band, bool vectors)
{
    return band->n < ts_beats_sbevd(band->width, vectors) &&
           (band->width <= 1 || (ts_band_may_be_rotated(band) && !ts_band_is_graded(band)));
}

struct ts_workspace ts_band_workspace(const struct ts_lapack_call *call, bool vectors)
{
    const double n = (double)ts_integer(call, uplo_of(call) + 1);
    const double parts = ts_entry_parts(call);
    return n <= 1 ? (struct ts_workspace){1, 1, parts - 1}
           : vectors
               ? (struct ts_workspace){1 + 5 * n + 2 * n * n, 3 + 5 * n, (parts - 1) * 2 * n * n}
               : (struct ts_workspace){2 * n / parts, 1, (parts - 1) * n};
}

tristar_status ts_solve_band(const struct ts_lapack_call *call, const tristar_matrix *a, double *w,
                             int z)
{
    TS_TRY(ts_library_load_for(a, z != 0));
    return z ? ts_tristar.matrix_solve(NULL, a, w, TRISTAR_COL_MAJOR, ts_reals(call, z),
                                       ts_integer(call, z + 1))
             : ts_tristar.matrix_eigenvalues(NULL, a, w);
}

void ts_leave_diagonal(const tristar_matrix *a, double *ab, const double *w)
{
    const size_t size = (size_t)ts_parts(ts_has_complex_data(a)) * sizeof *ab;
    for (int64_t j = 0; j < a->n; j++) {
        memcpy(ab + ts_band_place(a, j, 0), (const double[]){w[j], 0}, size);
        if (a->kd > 0 && j + 1 < a->n)
            memset(ab + ts_band_place(a, j, 1), 0, size);
    }
}
