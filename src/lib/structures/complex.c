/* Which structures are complex. */
#include "tristar.h"

#include <stdbool.h>

static bool has_complex_data(const tristar_matrix *a)
{
    return a && (a->structure == TRISTAR_HERMITIAN_TRIDIAGONAL ||
                 a->structure == TRISTAR_HERMITIAN_PERIODIC ||
                 a->structure == TRISTAR_HERMITIAN_LOWER_BAND ||
                 a->structure == TRISTAR_HERMITIAN_UPPER_BAND ||
                 a->structure == TRISTAR_HERMITIAN_PERIODIC_BAND);
}

int tristar_matrix_is_complex(const tristar_matrix *a)
{
    return a && a->structure == TRISTAR_PENCIL ? has_complex_data(a->a) || has_complex_data(a->b)
                                               : has_complex_data(a);
}
