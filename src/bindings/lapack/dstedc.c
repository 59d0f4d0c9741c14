/* LAPACK's dstedc, to preload or to link first. Tristar calls no LAPACK routine, so nothing comes
 * back here. */
#include "tristar.h"

#include <limits.h>
#include <string.h>

enum argument { COMPZ = 1, N = 2, LDZ = 6, LWORK = 8, LIWORK = 10 };

/* Up to this order LAPACK uses QR, and less workspace. */
enum { SMALL_ORDER = 25 };

void xerbla_(const char *routine, const int *argument, size_t length);

TRISTAR_API void dstedc_(const char *compz, const int *n, double *d, double *e, double *z,
                         const int *ldz, double *work, const int *lwork, int *iwork,
                         const int *liwork, int *info);

struct workspace {
    double doubles, integers;
};

/* Tristar touches none of it. It asks for LAPACK's sizes so that a caller may rely on either. */
static struct workspace workspace_for(char job, int order)
{
    const double n = order;
    if (job == 'n' || order <= 1)
        return (struct workspace){1, 1};
    if (order <= SMALL_ORDER)
        return (struct workspace){2 * (n - 1), 1};
    int levels = 0;
    while ((int64_t)1 << levels < order)
        levels++;
    const struct workspace size = job == 'i'
                                      ? (struct workspace){1 + 4 * n + n * n, 3 + 5 * n}
                                      : (struct workspace){1 + 3 * n + 2 * n * levels + 4 * n * n,
                                                           6 + 6 * n + 5 * n * levels};
    return (struct workspace){size.doubles <= INT_MAX ? size.doubles : 1,
                              size.integers <= INT_MAX ? size.integers : 1};
}

void dstedc_(const char *compz, const int *n, double *d, double *e, double *z, const int *ldz,
             double *work, const int *lwork, int *iwork, const int *liwork, int *info)
{
    const char job = (char)(*compz | ('a' - 'A'));
    const int query = *lwork == -1 || *liwork == -1;
    int bad = !strchr("niv", job)                     ? COMPZ
              : *n < 0                                ? N
              : *ldz < 1 || (job != 'n' && *ldz < *n) ? LDZ
                                                      : 0;
    if (!bad) {
        const struct workspace size = workspace_for(job, *n);
        work[0] = size.doubles;
        iwork[0] = (int)size.integers;
        bad = query ? 0 : *lwork < size.doubles ? LWORK : *liwork < size.integers ? LIWORK : 0;
    }
    *info = -bad;
    if (bad)
        xerbla_("DSTEDC", &bad, strlen("DSTEDC"));
    /* A positive INFO names the rows that failed, as first * (n + 1) + last: here, all of them. */
    else if (!query && tristar_dstedc(TRISTAR_COL_MAJOR, job, *n, d, e, z, *ldz) != 0)
        *info = *n < INT_MAX / 2 ? 2 * *n + 1 : INT_MAX;
}
