#include "lapack/band.h"

#include "base/error.h"

enum argument { JOBZ = 1, UPLO, N, WIDTH };

tristar_matrix ts_read_band(const struct ts_lapack_call *call, int width, int array)
{
    return (tristar_matrix){.structure = ts_letter(call, UPLO) == 'l' ? TRISTAR_LOWER_BAND
                                                                      : TRISTAR_UPPER_BAND,
                            .n = ts_integer(call, N),
                            .kd = ts_integer(call, width),
                            .ab = ts_reals(call, array),
                            .ldab = ts_integer(call, array + 1)};
}

int ts_bad_band_argument(const struct ts_lapack_call *call)
{
    const char job = ts_letter(call, JOBZ);
    const char triangle = ts_letter(call, UPLO);
    return job != 'v' && job != 'n'             ? JOBZ
           : triangle != 'u' && triangle != 'l' ? UPLO
           : ts_integer(call, N) < 0            ? N
           : ts_integer(call, WIDTH) < 0        ? WIDTH
                                                : 0;
}

struct ts_band ts_trimmed_band(const tristar_matrix *a)
{
    const int64_t first = ts_band_place(a, 0, 0);
    struct ts_band band = {a->n, 0, a->ab + first, a->ldab, ts_band_place(a, 0, 1) - first, 0};
    for (int64_t j = 0; j < a->n; j++)
        for (int64_t k = band.width + 1; k <= a->kd && j + k < a->n; k++)
            band.width = ts_band_entry(&band, j, k) != 0 ? k : band.width;
    return band;
}

struct ts_workspace ts_band_workspace(int64_t order, bool vectors)
{
    const double n = (double)order;
    return order <= 1 ? (struct ts_workspace){1, 1}
           : vectors  ? (struct ts_workspace){1 + 5 * n + 2 * n * n, 3 + 5 * n}
                      : (struct ts_workspace){2 * n, 1};
}

tristar_status ts_solve_band(const struct ts_lapack_call *call, const tristar_matrix *a, int w,
                             bool vectors)
{
    TS_TRY(ts_library_load_for(a, vectors));
    return vectors ? ts_tristar.matrix_solve(NULL, a, ts_reals(call, w), TRISTAR_COL_MAJOR,
                                             ts_reals(call, w + 1), ts_integer(call, w + 2))
                   : ts_tristar.matrix_eigenvalues(NULL, a, ts_reals(call, w));
}
