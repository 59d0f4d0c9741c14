/* A tight-binding ladder: two legs with hopping t, joined by rungs with hopping r. Numbered rung by
 * rung, its Hamiltonian is a band with two diagonals on each side. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tristar.h>

enum { RUNGS = 600, N = 2 * RUNGS };

static int ascending(const void *first, const void *second)
{
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

int main(void)
{
    const double t = 1;
    const double r = 0.7;
    static double ab[N][3]; /* ab[j][k] is H(j + k, j) */
    for (int j = 0; j < N; j++) {
        ab[j][1] = j % 2 == 0 ? -r : 0;
        ab[j][2] = -t;
    }
    const tristar_matrix h = {
        .structure = TRISTAR_LOWER_BAND, .n = N, .kd = 2, .ab = &ab[0][0], .ldab = 3};

    static double levels[N];
    static double states[N][N];
    if (tristar_matrix_solve(NULL, &h, levels, TRISTAR_COL_MAJOR, &states[0][0], N) != TRISTAR_OK) {
        fprintf(stderr, "%s\n", tristar_last_error());
        return EXIT_FAILURE;
    }

    /* A standing wave along the legs is even or odd across the rungs. */
    const double step = acos(-1) / (RUNGS + 1);
    static double exact[N];
    for (int j = 0; j < N; j++) {
        const int wave = j / 2 + 1;
        exact[j] = -2 * t * cos(wave * step) + (j % 2 ? r : -r);
    }
    qsort(exact, N, sizeof *exact, ascending);
    double error = 0;
    double overlap = 0;
    for (int j = 0; j < N; j++) {
        const int rung = j / 2 + 1;
        error = hypot(error, levels[j] - exact[j]);
        overlap += states[0][j] * sin(rung * step) / sqrt(RUNGS + 1);
    }
    printf("ground level %.15f, error of all levels %.1e\n", levels[0], error);
    printf("overlap with the exact ground state %.15f\n", fabs(overlap));
    return error < 2e-13 && fabs(fabs(overlap) - 1) < 1e-13 ? EXIT_SUCCESS : EXIT_FAILURE;
}
