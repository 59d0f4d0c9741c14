#include "solve/hermitian.h"

#include "cli/memory.h"

bool hermitian_turn_vectors(const struct run *run)
{
    const int64_t n = run->matrix.n;
    double *q = run->vectors.q;
    double *phases = allocate_doubles(3 * n, run->fault);
    const bool done =
        phases && succeeds(tristar_hermitian_phases(n, run->matrix.links, phases + 2 * n, phases),
                           run->fault);
    for (int64_t k = n * run->count - 1; done && k >= 0; k--) {
        const double *phase = phases + 2 * (run->vectors.row_major ? k / run->count : k % n);
        const double entry = q[k];
        q[2 * k] = entry * phase[0];
        q[2 * k + 1] = entry * phase[1];
    }
    free(phases);
    return done;
}
