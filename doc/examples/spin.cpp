// The operator J_x of a spin j is tridiagonal, with the eigenvalues -j, -j + 1, ..., j.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <tristar.h>
#include <vector>

int main()
{
    const int j = 300;
    const std::size_t n = 2 * j + 1;
    std::vector<double> d(n), e(n - 1), w(n), q(n * n);
    for (std::size_t i = 1; i < n; i++)
        e[i - 1] = std::sqrt(static_cast<double>(i * (n - i))) / 2;
    if (tristar_solve(nullptr, n, d.data(), e.data(), w.data(), TRISTAR_ROW_MAJOR, q.data(), n) !=
        TRISTAR_OK) {
        std::cerr << tristar_last_error() << '\n';
        return EXIT_FAILURE;
    }
    double error = 0;
    for (std::size_t i = 0; i < n; i++)
        error = std::max(error, std::abs(w[i] - (static_cast<double>(i) - j)));
    std::cout << "largest error of an eigenvalue: " << error << '\n';
    return error < 2e-14 * j ? EXIT_SUCCESS : EXIT_FAILURE;
}
