/* Gauss-Legendre quadrature after Golub and Welsch: the nodes are the eigenvalues of the Jacobi
 * matrix, and the weights are twice the squares of the first row of Q. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tristar.h>

enum { N = 20000 };

static double d[N], e[N], row[N];

int main(void)
{
    for (int k = 1; k < N; k++)
        e[k - 1] = k / sqrt(4.0 * k * k - 1);
    tristar_factorization *q = NULL;
    const int64_t first = 0;
    if (tristar_factor(NULL, N, d, e, &q) != TRISTAR_OK ||
        tristar_factorization_rows(NULL, q, 1, &first, TRISTAR_ROW_MAJOR, row, N) != TRISTAR_OK) {
        fprintf(stderr, "%s\n", tristar_last_error());
        tristar_factorization_destroy(q);
        return EXIT_FAILURE;
    }
    const double *nodes = tristar_factorization_eigenvalues(q);
    const double frequency = 1000;
    double integral = 0;
    for (int j = 0; j < N; j++)
        integral += 2 * row[j] * row[j] * cos(frequency * nodes[j]);
    tristar_factorization_destroy(q);
    const double error = fabs(integral - 2 * sin(frequency) / frequency);
    printf("the integral of cos(%g x) over [-1, 1] is %.15f, off by %.1e\n", frequency, integral,
           error);
    return error < 1e-13 ? EXIT_SUCCESS : EXIT_FAILURE;
}
