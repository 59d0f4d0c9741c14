/* The picture of a solve: the eigenvalues, their density, and the first few vectors. */
#ifndef IO_SPECTRUM_H
#define IO_SPECTRUM_H

#include <stdint.h>
#include <stdio.h>

struct spectrum {
    const char *title;
    int64_t n, first, count; /* the values ascend from number first + 1 */
    const double *values;
    const double *vectors; /* may be NULL; entry i of vector j is at i row_step + j column_step */
    int64_t row_step, column_step;
};

void plot_spectrum(FILE *file, const struct spectrum *spectrum);

#endif
