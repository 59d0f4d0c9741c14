/* The equations of a filled run are its columns A of T - x, and A^T A is a principal submatrix of
 * the pentadiagonal (T - x)^2. So one LDL^T factorization, less floor^2, tests every length in
 * turn: the first pivot that is not positive ends the run.
 *
 * Lanes run over a grid of x. The least eigenvalue of A^T A is a minimum of parabolas x^2 + ...
 * with their vertices in the rows' interval, so between points h apart it dips by at most
 * h^2 / 4, and outside it rises. */
#include "kernels/variant.h"

enum { GRID = 32, VECTORS = GRID / LANES };

/* Over the square of the floor. */
static const double least_pivot = 1e-10;

struct elimination {
    vec inverse, older_inverse; /* of the last two pivots */
    vec multiplier;             /* the last one below the diagonal */
};

INLINE vec next_pivot(struct elimination *e, const struct ts_row *row, vec x, double shift,
                      double least)
{
    const vec diagonal = row->d - x;
    const double far = row[-2].product;
    const vec near = row[-1].e * (diagonal + (row[-1].d - x)) - far * e->multiplier;
    e->multiplier = near * e->inverse;
    const vec pivot = v_fma(diagonal, diagonal, v_all(row[-1].square + row->square - shift)) -
                      v_fma(near, e->multiplier, far * far * e->older_inverse);
    e->older_inverse = e->inverse;
    e->inverse = v_inverse(v_max(pivot, v_all(least)));
    return pivot;
}

int64_t KERNEL(longest_fill)(const struct ts_row *first, int64_t most,
                             const struct ts_fill_limit *limit)
{
    const double spacing = (limit->high - limit->low) / (GRID - 1);
    const double shift = limit->floor * limit->floor + spacing * spacing / 4;
    const double least = least_pivot * limit->floor * limit->floor;
    struct elimination state[VECTORS] = {0};
    for (int64_t length = 0; length < most; length++) {
        const struct ts_row *row = first + length;
        if (row[-1].square < TS_LEAST_FILLED_SQUARE || row->square < TS_LEAST_FILLED_SQUARE)
            return length;
        mask failed = {0};
        for (int64_t v = 0; v < VECTORS; v++) {
            const vec x = limit->low + spacing * (v_lanes() + (double)(v * LANES));
            failed |= next_pivot(&state[v], row, x, shift, least) <= least;
        }
        if (v_bits(failed))
            return length;
    }
    return most;
}
