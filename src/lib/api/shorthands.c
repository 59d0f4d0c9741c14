/* The calls that are other names for those of matrix.c and factorization.c. */
#include "tristar.h"

#define TRIDIAGONAL(n, d, e) (&(const tristar_matrix){TRISTAR_TRIDIAGONAL, n, d, e, .kd = 0})

tristar_status tristar_eigenvalues(tristar_context *context, int64_t n, const double *d,
                                   const double *e, double *w)
{
    return tristar_matrix_eigenvalues(context, TRIDIAGONAL(n, d, e), w);
}

tristar_status tristar_solve(tristar_context *context, int64_t n, const double *d, const double *e,
                             double *w, tristar_layout layout, double *q, int64_t ldq)
{
    return tristar_matrix_solve(context, TRIDIAGONAL(n, d, e), w, layout, q, ldq);
}

tristar_status tristar_solve_rows(tristar_context *context, int64_t n, const double *d,
                                  const double *e, double *w, int64_t count, const int64_t *rows,
                                  tristar_layout layout, double *q, int64_t ldq)
{
    return tristar_matrix_solve_rows(context, TRIDIAGONAL(n, d, e), w, count, rows, layout, q, ldq);
}

tristar_status tristar_solve_part(tristar_context *context, const tristar_peers *peers, int64_t n,
                                  const double *d, const double *e, double *w,
                                  const tristar_part *part, tristar_layout layout, double *q,
                                  int64_t ldq)
{
    return tristar_matrix_solve_part(context, peers, TRIDIAGONAL(n, d, e), w, part, layout, q, ldq);
}

tristar_status tristar_update(tristar_context *context, int64_t n, const double *d, const double *e,
                              double *w, tristar_layout layout, int64_t m, double *z, int64_t ldz)
{
    return tristar_matrix_accumulate(context, TRIDIAGONAL(n, d, e), w, layout, m, z, ldz);
}

tristar_status tristar_stream(tristar_context *context, int64_t n, const double *d, const double *e,
                              double *w, int64_t count, const int64_t *rows,
                              tristar_panel_fn consume, void *user)
{
    return tristar_matrix_stream(context, TRIDIAGONAL(n, d, e), w, count, rows, consume, user);
}

tristar_status tristar_count(tristar_context *context, int64_t n, const double *d, const double *e,
                             double low, double high, int64_t *first, int64_t *count)
{
    return tristar_matrix_count(context, TRIDIAGONAL(n, d, e), low, high, first, count);
}

tristar_status tristar_select(tristar_context *context, int64_t n, const double *d, const double *e,
                              tristar_selection *selection, double *w, tristar_layout layout,
                              double *q, int64_t ldq)
{
    return tristar_matrix_select(context, TRIDIAGONAL(n, d, e), selection, w, layout, q, ldq);
}

tristar_status tristar_factor(tristar_context *context, int64_t n, const double *d, const double *e,
                              tristar_factorization **factorization)
{
    return tristar_matrix_factor(context, TRIDIAGONAL(n, d, e), factorization);
}

tristar_status tristar_hermitian_solve(tristar_context *context, int64_t n, const double *d,
                                       const double *e, double *w, tristar_layout layout, double *q,
                                       int64_t ldq)
{
    const tristar_matrix h = {TRISTAR_HERMITIAN_TRIDIAGONAL, n, .d = d, .e = e};
    return q ? tristar_matrix_solve(context, &h, w, layout, q, ldq)
             : tristar_matrix_eigenvalues(context, &h, w);
}

tristar_status tristar_matrix_update(tristar_context *context, const tristar_matrix *a, double *w,
                                     tristar_layout layout, int64_t m, double *z, int64_t ldz)
{
    return tristar_matrix_accumulate(context, a, w, layout, m, z, ldz);
}

tristar_status tristar_factorization_update(tristar_context *context,
                                            const tristar_factorization *factorization,
                                            tristar_layout layout, int64_t m, double *z,
                                            int64_t ldz)
{
    return tristar_factorization_accumulate(context, factorization, layout, m, z, ldz);
}

tristar_status tristar_factorization_updated(tristar_context *context,
                                             const tristar_factorization *factorization, double rho,
                                             const double *v, tristar_factorization **updated)
{
    return tristar_factorization_add_rank_one(context, factorization, rho, v, updated);
}
