/* Reading a tridiagonal matrix. The content tells the format, and a doubt is an error. */
#ifndef IO_READ_H
#define IO_READ_H

#include "io/matrix.h"
#include "io/source.h"

/* `memory` bounds the order, as in order_fits. On failure the matrix is left empty. */
bool read_stream(FILE *file, const char *name, double memory, struct tridiagonal *matrix,
                 struct fault *fault);

/* "-" is standard input. */
bool read_path(const char *path, double memory, struct tridiagonal *matrix, struct fault *fault);

bool has_extension(const char *path, const char *extension);

#endif
