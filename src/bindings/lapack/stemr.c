/* dstemr and zstemr. */
#include "base/error.h"
#include "lapack/routines.h"
#include "lapack/survey.h"
#include "lapack/vectors.h"

/* clang-format off */
enum argument {
    JOBZ = 1, RANGE, N, D, E, VL, VU, IL, IU, M, W, Z, LDZ, NZC, ISUPPZ, TRYRAC,
    WORK, LWORK, IWORK, LIWORK
};
/* clang-format on */

/* The INFO of a failure in LAPACK's search for eigenvalues. */
enum { FAILED = 11 };

struct request {
    bool vectors, query;
    char range;
    struct ts_tridiagonal t;
    tristar_selection selection;
    int64_t doubles, integers; /* LAPACK's workspace, of which Tristar touches none */
};

static int read_arguments(const struct ts_lapack_call *call, struct request *r)
{
    const int64_t n = ts_integer(call, N);
    r->vectors = ts_letter(call, JOBZ) == 'v';
    r->range = ts_letter(call, RANGE);
    r->query = ts_integer(call, LWORK) == -1 || ts_integer(call, LIWORK) == -1;
    r->t = (struct ts_tridiagonal){n, ts_reals(call, D), ts_reals(call, E)};
    r->selection = (tristar_selection){.by = TRISTAR_BY_INDEX, .count = n};
    if (!r->vectors && ts_letter(call, JOBZ) != 'n')
        return JOBZ;
    if (r->range != 'a' && r->range != 'v' && r->range != 'i')
        return RANGE;
    if (n < 0)
        return N;
    if (r->range == 'v') {
        r->selection.by = TRISTAR_BY_VALUE;
        r->selection.low = *ts_reals(call, VL);
        r->selection.high = *ts_reals(call, VU);
        if (n > 0 && r->selection.high <= r->selection.low)
            return VU;
    } else if (r->range == 'i') {
        const int64_t first = ts_integer(call, IL);
        const int64_t last = ts_integer(call, IU);
        if (first < 1 || first > n)
            return IL;
        if (last < first || last > n)
            return IU;
        r->selection.first = first - 1;
        r->selection.count = last - first + 1;
    }
    if (ts_integer(call, LDZ) < (r->vectors && n > 1 ? n : 1))
        return LDZ;
    r->doubles = (r->vectors ? 18 : 12) * n;
    r->integers = (r->vectors ? 10 : 8) * n;
    /* LAPACK reports these two as the arrays whose sizes they are. */
    return r->query                                 ? 0
           : ts_integer(call, LWORK) < r->doubles   ? WORK
           : ts_integer(call, LIWORK) < r->integers ? IWORK
                                                    : 0;
}

static tristar_status count_in_range(struct request *r)
{
    tristar_selection *s = &r->selection;
    TS_TRY(ts_library_load());
    return ts_tristar.count(NULL, r->t.n, r->t.d, r->t.e, s->low, s->high, &s->first, &s->count);
}

static void set_supports(const struct ts_lapack_call *call, const struct ts_z *z, int64_t n,
                         int64_t columns)
{
    for (int64_t j = 0; j < columns; j++) {
        const double *column = z->data + j * z->ld;
        int64_t first = 0;
        int64_t last = n - 1;
        while (first < last && column[first * z->parts] == 0)
            first++;
        while (first < last && column[last * z->parts] == 0)
            last--;
        ts_set_integer(call, ISUPPZ, 2 * j, first + 1);
        ts_set_integer(call, ISUPPZ, 2 * j + 1, last + 1);
    }
}

static tristar_status solve(const struct ts_lapack_call *call, struct request *r)
{
    const struct ts_tridiagonal *t = &r->t;
    const struct ts_z z = {r->vectors ? ts_reals(call, Z) : NULL, ts_entry_parts(call),
                           ts_entry_parts(call) * ts_integer(call, LDZ)};
    double *w = ts_reals(call, W);
    tristar_context *context = NULL;
    TS_TRY(ts_z_context(&context));
    const tristar_status status = r->range == 'a'
                                      ? ts_z_solve(context, t, w, &z)
                                      : ts_tristar.select(context, t->n, t->d, t->e, &r->selection,
                                                          w, TRISTAR_COL_MAJOR, z.data, z.ld);
    ts_tristar.context_destroy(context);
    TS_TRY(status);
    ts_set_integer(call, M, 0, r->selection.count);
    if (r->range != 'a')
        ts_z_spread(&z, t->n, r->selection.count);
    if (z.data)
        set_supports(call, &z, t->n, r->selection.count);
    /* Up to order 2 LAPACK leaves it too. */
    if (t->n > 2 && ts_integer(call, TRYRAC) && !ts_is_relatively_accurate(t))
        ts_set_integer(call, TRYRAC, 0, false);
    return TRISTAR_OK;
}

enum ts_outcome ts_stemr(const struct ts_lapack_call *call)
{
    struct request r;
    const int bad = read_arguments(call, &r);
    if (bad)
        return ts_return(call, bad);
    const int64_t n = r.t.n;
    const int64_t room = ts_integer(call, NZC);
    const bool solves = !r.query && room != -1;
    /* Only this kind of query may read the matrix. Whoever would solve it must count, too. */
    const bool counts = r.vectors && r.range == 'v' && n > 0;
    if ((solves || counts) &&
        ts_leave_to_lapack(call, &r.t, TS_MRRR,
                           r.range == 'a' ? TS_BEATS_STEMR : TS_BEATS_STEMR_SOME))
        return TS_PASS_ON;
    ts_reals(call, WORK)[0] = (double)r.doubles;
    ts_set_integer(call, IWORK, 0, r.integers);
    const tristar_status counted = counts ? count_in_range(&r) : TRISTAR_OK;
    if (counted != TRISTAR_OK && !solves && ts_can_pass_on(call))
        return TS_PASS_ON;
    if (counted != TRISTAR_OK)
        return ts_finish(call, n, counted, FAILED, true);
    const int64_t columns = r.vectors ? r.selection.count : 0;
    if (room == -1) {
        ts_reals(call, Z)[0] = (double)columns;
        ts_z_spread(&(struct ts_z){ts_reals(call, Z), ts_entry_parts(call), 0}, 1, 1);
    } else if (room < columns) {
        return ts_return(call, NZC);
    }
    if (solves)
        ts_set_integer(call, M, 0, 0);
    return solves && n > 0 ? ts_finish(call, n, solve(call, &r), FAILED, true) : ts_return(call, 0);
}
