/* Gauss-Legendre quadrature, from the Jacobi matrix of the Legendre polynomials. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tristar.h>

enum { N = 20000 };

static double d[N], e[N], nodes[N], weights[N];

int main(void)
{
    for (int k = 1; k < N; k++)
        e[k - 1] = k / sqrt(4.0 * k * k - 1);
    if (tristar_gauss(NULL, N, d, e, 2, nodes, weights) != TRISTAR_OK) {
        fprintf(stderr, "%s\n", tristar_last_error());
        return EXIT_FAILURE;
    }
    const double frequency = 1000;
    double integral = 0;
    for (int j = 0; j < N; j++)
        integral += weights[j] * cos(frequency * nodes[j]);
    const double error = fabs(integral - 2 * sin(frequency) / frequency);
    printf("the integral of cos(%g x) over [-1, 1] is %.15f, off by %.1e\n", frequency, integral,
           error);
    return error < 1e-13 ? EXIT_SUCCESS : EXIT_FAILURE;
}
