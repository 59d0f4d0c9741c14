/* A particle hops along a chain of a million sites: psi(t) = exp(-i T t) psi(0), which is
 * Q exp(-i w t) Q^T psi(0). Q itself would take 8 TB. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tristar.h>

/* The real and imaginary parts are the two columns of a row-major matrix. */
struct amplitude {
    double re, im;
};

static tristar_status evolve(const tristar_factorization *q, double t, struct amplitude *psi)
{
    const double *w = tristar_factorization_eigenvalues(q);
    double *x = &psi->re;
    const tristar_status status =
        tristar_factorization_apply(NULL, q, TRISTAR_TRANSPOSE, TRISTAR_ROW_MAJOR, 2, x, 2, x, 2);
    if (status != TRISTAR_OK)
        return status;
    for (int64_t j = 0; j < tristar_factorization_order(q); j++) {
        const double c = cos(w[j] * t);
        const double s = sin(w[j] * t);
        psi[j] = (struct amplitude){c * psi[j].re + s * psi[j].im, c * psi[j].im - s * psi[j].re};
    }
    return tristar_factorization_apply(NULL, q, TRISTAR_NO_TRANSPOSE, TRISTAR_ROW_MAJOR, 2, x, 2, x,
                                       2);
}

/* Far from the ends, the amplitude k sites from the start is (-i)^k J_k(2t). */
static double distance_from_bessel(int64_t n, double t, const struct amplitude *psi)
{
    static const struct amplitude phases[] = {{1, 0}, {0, -1}, {-1, 0}, {0, 1}};
    double square = 0;
    for (int64_t i = 0; i < n; i++) {
        const int k = (int)llabs(i - n / 2);
        const double size = k < 4 * t ? jn(k, 2 * t) : 0;
        square += pow(psi[i].re - size * phases[k % 4].re, 2) +
                  pow(psi[i].im - size * phases[k % 4].im, 2);
    }
    return sqrt(square);
}

int main(void)
{
    const int64_t n = 1000000;
    const double t = 100;
    double *d = calloc(2 * (size_t)n, sizeof *d);
    struct amplitude *psi = calloc((size_t)n, sizeof *psi);
    tristar_factorization *q = NULL;
    double error = INFINITY;
    if (d && psi) {
        double *e = d + n;
        for (int64_t i = 0; i < n; i++)
            e[i] = 1;
        psi[n / 2].re = 1;
        if (tristar_factor(NULL, n, d, e, &q) == TRISTAR_OK && evolve(q, t, psi) == TRISTAR_OK)
            error = distance_from_bessel(n, t, psi);
        else
            fprintf(stderr, "%s\n", tristar_last_error());
    }
    printf("distance from the exact state at t = %g: %.1e\n", t, error);
    tristar_factorization_destroy(q);
    free(d);
    free(psi);
    return error < 1e-11 ? EXIT_SUCCESS : EXIT_FAILURE;
}
