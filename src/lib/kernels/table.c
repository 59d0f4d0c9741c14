#include "kernels/variant.h"

const struct ts_kernels KERNEL(kernels) = {
    .name = ISA_NAME,
    .uses_blas = LANES == 2,
    .product = KERNEL(product),
    .rotate = KERNEL(rotate),
    .stream = KERNEL(stream),
    .fence = KERNEL(fence),
    .transpose = KERNEL(transpose),
    .longest_fill = KERNEL(longest_fill),
    .fill = KERNEL(fill),
    .cauchy = KERNEL(cauchy),
    .sums = KERNEL(sums),
    .lowner = KERNEL(lowner),
    .secular = KERNEL(secular),
    .lagrange = KERNEL(lagrange),
    .anterpolate = KERNEL(anterpolate),
    .interpolate = KERNEL(interpolate),
    .integrate = KERNEL(integrate),
    .srrsc = KERNEL(srrsc),
    .project = KERNEL(project),
    .leaf = KERNEL(leaf),
};
