/* A caller's symmetric matrix, checked, and in the simplest structure that holds it. */
#ifndef TS_API_PROBLEM_H
#define TS_API_PROBLEM_H

#include "base/matrix.h"
#include "base/memory.h"
#include "tree/scaled.h"
#include "tristar.h"

struct ts_problem {
    enum ts_structure structure;
    struct ts_tridiagonal t; /* of a band, only n */
    struct ts_band band;     /* without its outer diagonals of zeros */
    struct ts_block storage;
};

tristar_status ts_problem_open(struct ts_problem *problem, const tristar_matrix *a);
void ts_problem_close(struct ts_problem *problem);

/* Declares a problem that is closed at the end of the block, or returns if it cannot be opened. */
#define TS_OPEN_PROBLEM(name, a)                                                                   \
    __attribute__((cleanup(ts_problem_close))) struct ts_problem name = {0};                       \
    TS_TRY(ts_problem_open(&(name), a))

#define TS_TRIDIAGONAL_MATRIX(n, d, e)                                                             \
    (&(const tristar_matrix){TRISTAR_TRIDIAGONAL, n, d, e, 0, NULL, 0})

/* About how many times the work of a tridiagonal matrix its merges are. */
static inline double ts_problem_chain(const struct ts_problem *problem)
{
    return problem->structure == TS_BAND   ? (double)problem->band.width
           : problem->structure == TS_RING ? 1.5
                                           : 1;
}

#endif
