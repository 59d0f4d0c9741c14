/* The .npz files of scipy.sparse.save_npz: CSR, CSC, BSR, COO and DIA. */
#ifndef IO_SPARSE_H
#define IO_SPARSE_H

#include "io/archive.h"
#include "io/matrix.h"

bool is_sparse(const struct members *members);
bool read_sparse(const struct members *members, struct matrix *matrix);

#endif
