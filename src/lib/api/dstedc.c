#include "call/jobs.h"
#include "plan/limits.h"
#include "runtime/floats.h"

enum { LAPACK_WORK_MEMORY_ERROR = -1010 };

enum argument { LAYOUT = 1, COMPZ, N, D, E, Z, LDZ };

static int bad_argument(int matrix_layout, char compz, int n, const double *d, const double *e,
                        int ldz)
{
    if (matrix_layout != TRISTAR_ROW_MAJOR && matrix_layout != TRISTAR_COL_MAJOR)
        return TS_FAIL(LAYOUT, "matrix_layout is %d, neither 101 nor 102", matrix_layout);
    if (compz != 'n' && compz != 'i' && compz != 'v')
        return TS_FAIL(COMPZ, "compz is not N, I or V");
    if (ts_check_count("n", n))
        return N;
    if (ldz < 1 || (compz != 'n' && ldz < n))
        return TS_FAIL(LDZ, "ldz is %d, less than %d", ldz, compz != 'n' && n > 1 ? n : 1);
    if (ts_check_finite("d", n, d))
        return D;
    return ts_check_finite("e", n - 1, e) ? E : 0;
}

static tristar_status solve_tiny(char mode, int64_t n, double *d, const double *e,
                                 tristar_layout layout, const struct ts_matrix *z)
{
    if (mode == 'v')
        TS_TRY(ts_check_matrix_finite(&(struct ts_shape){"z", layout, n, n}, z));
    return ts_run_tiny(&(struct ts_tridiagonal){n, d, e}, d, z, mode == 'v');
}

int tristar_dstedc(int matrix_layout, char compz, int n, double *d, double *e, double *z, int ldz)
{
    TS_HOLD_FLOATS;
    const char mode = (char)(compz | ('a' - 'A'));
    const int bad = bad_argument(matrix_layout, mode, n, d, e, ldz);
    if (bad)
        return -bad;
    if (mode != 'n' && n > 0 && !z)
        return TS_FAIL(-Z, "z is NULL");
    const tristar_layout layout = (tristar_layout)matrix_layout;
    const tristar_status status =
        n > 0 && n <= TS_QR_ORDER
            ? solve_tiny(mode, n, d, e, layout,
                         &(struct ts_matrix){mode == 'n' ? NULL : z, ldz,
                                             layout == TRISTAR_ROW_MAJOR, false})
        : mode == 'n' ? tristar_eigenvalues(NULL, n, d, e, d)
        : mode == 'i' ? tristar_solve(NULL, n, d, e, d, layout, z, ldz)
                      : tristar_update(NULL, n, d, e, d, layout, n, z, ldz);
    return status == TRISTAR_ERROR_NOT_FINITE ? -Z
           : status == TRISTAR_ERROR_MEMORY   ? LAPACK_WORK_MEMORY_ERROR
                                              : (int)status;
}
