#include "io/matrix.h"

#include <inttypes.h>
#include <stdlib.h>

bool order_fits(int64_t n, double memory, struct fault *fault)
{
    const double needed = (double)n * BYTES_PER_ORDER;
    if (n > MAX_ORDER)
        return FAIL(fault, OUTCOME_MEMORY,
                    "order %" PRId64 " is past the limit of %d; even --values-only would need %s",
                    n, MAX_ORDER, size_text(needed).text);
    if (needed > memory)
        return FAIL(fault, OUTCOME_MEMORY,
                    "order %" PRId64 " needs %s even with --values-only, and %s is available", n,
                    size_text(needed).text, size_text(memory).text);
    return true;
}

bool tridiagonal_create(struct tridiagonal *matrix, int64_t n, struct fault *fault)
{
    *matrix = (struct tridiagonal){n, calloc((size_t)n + 1, sizeof(double)),
                                   calloc((size_t)n + 1, sizeof(double))};
    if (matrix->d && matrix->e)
        return true;
    tridiagonal_free(matrix);
    return OUT_OF_MEMORY(fault);
}

void tridiagonal_free(struct tridiagonal *matrix)
{
    free(matrix->d);
    free(matrix->e);
    *matrix = (struct tridiagonal){0};
}
