/* NumPy's .npy files, versions 1 to 3. */
#ifndef IO_NPY_H
#define IO_NPY_H

#include "io/matrix.h"
#include "io/table.h"

enum { NPY_DIMENSIONS = 3 };

struct npy {
    struct source *source;
    char kind; /* 'f', 'c', 'i' or 'u'; or 'S' or 'U' for a string, which has no entries to read */
    int width; /* in bytes, of a real number or of each part of a complex one */
    bool big_endian, by_columns;
    int dimensions;
    int64_t shape[NPY_DIMENSIONS]; /* 1 past the last dimension */
};

bool is_npy(const struct source *source);

/* Reads the header. One of the three below then reads the entries. */
bool npy_open(struct npy *array, struct source *source);

/* The spacing of its type at 1, or 0 for integers. */
double npy_epsilon(const struct npy *array);

/* All, in C order, to be given back with free(); a complex one is two doubles. NULL sets the fault.
 */
double *npy_entries(const struct npy *array);

/* For one or two dimensions. */
bool npy_table(const struct npy *array, struct table *table);

/* Keeps no more than the band in memory. */
bool npy_square(const struct npy *array, struct matrix *matrix);

#endif
