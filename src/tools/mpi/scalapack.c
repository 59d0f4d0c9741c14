#include "config.h"

#include "mpi/scalapack.h"

#include "cli/memory.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { CONTEXT = 1, ORDER = 2, BLOCK = 4, LD = 8 };

#ifdef HAVE_SCALAPACK

void Cblacs_get(int context, int what, int *value);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridexit(int context);
void pdstedc_(const char *compz, const int *n, double *d, double *e, double *q, const int *iq,
              const int *jq, const int *descriptor, double *work, const int *lwork, int *iwork,
              const int *liwork, int *info, size_t);
void pdsyevd_(const char *jobz, const char *uplo, const int *n, double *a, const int *ia,
              const int *ja, const int *descriptor_a, double *w, double *q, const int *iq,
              const int *jq, const int *descriptor_q, double *work, const int *lwork, int *iwork,
              const int *liwork, int *info, size_t, size_t);

bool scalapack_create(struct scalapack *baseline, int grid_rows, int grid_columns,
                      const int *descriptor, int64_t local_columns, bool dense, struct fault *fault)
{
    *baseline = (struct scalapack){0};
    memcpy(baseline->descriptor, descriptor, sizeof baseline->descriptor);
    Cblacs_get(-1, 0, &baseline->descriptor[CONTEXT]);
    Cblacs_gridinit(&baseline->descriptor[CONTEXT], "R", grid_rows, grid_columns);
    /* pdstedc's own formula leaves too little for its sort when a rank has few columns. */
    const int64_t n = descriptor[ORDER];
    const int64_t size = 6 * n + 2 * (descriptor[LD] + n / 8) * (local_columns + 256) +
                         (dense ? 4 * (n + descriptor[BLOCK]) * descriptor[BLOCK] : 0);
    const int64_t entries = dense ? descriptor[LD] * local_columns : 0;
    if (size > INT_MAX)
        return FAIL(fault, OUTCOME_MEMORY, "ScaLAPACK's workspace is past its 32-bit limit");
    baseline->work_size = (int)size;
    baseline->integer_count = (int)(2 + 9 * n + 8 * (int64_t)grid_columns + 1024);
    baseline->work = allocate_touched(size + entries + baseline->integer_count, fault);
    baseline->dense = baseline->work && dense ? baseline->work + size : NULL;
    baseline->integers = baseline->work ? (int *)(baseline->work + size + entries) : NULL;
    return baseline->work != NULL;
}

bool scalapack_solve(const struct scalapack *baseline, double *d, double *e, double *q,
                     struct fault *fault)
{
    const int one = 1;
    int info = 0;
    if (baseline->dense)
        pdsyevd_("V", "L", &baseline->descriptor[ORDER], baseline->dense, &one, &one,
                 baseline->descriptor, d, q, &one, &one, baseline->descriptor, baseline->work,
                 &baseline->work_size, baseline->integers, &baseline->integer_count, &info, 1, 1);
    else
        pdstedc_("I", &baseline->descriptor[ORDER], d, e, q, &one, &one, baseline->descriptor,
                 baseline->work, &baseline->work_size, baseline->integers, &baseline->integer_count,
                 &info, 1);
    return info == 0 || FAIL(fault, OUTCOME_SOLVER, "ScaLAPACK failed with info %d", info);
}

void scalapack_free(struct scalapack *baseline)
{
    Cblacs_gridexit(baseline->descriptor[CONTEXT]);
    free(baseline->work);
}

#endif
