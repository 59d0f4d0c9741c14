/* Reading a matrix. The content tells the format, and a doubt is an error. What had to
 * be assumed or dropped goes into the fault's note. */
#ifndef IO_READ_H
#define IO_READ_H

#include "io/matrix.h"
#include "io/source.h"

/* `memory` bounds what reading may take. On failure the matrix is left empty. The layout has
 * no second file. */
bool read_stream(FILE *file, const char *name, const struct layout *layout, double memory,
                 struct matrix *matrix, struct fault *fault);

/* "-" is standard input. */
bool read_file(const char *path, const struct layout *layout, double memory, struct matrix *matrix,
               struct fault *fault);

#endif
