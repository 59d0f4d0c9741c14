/* Run under mpirun by test_mpi.py: the MPI library on every grid, against the one-process answer.
 * With an argument, the program starts StarPU-MPI itself. */
#include "tristar_mpi.h"
#include "verify/families.h"

#include <math.h>
#include <starpu_mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LARGEST = 611,
    WIDEST = 5,
    PADDING = 3,
    ROW_BLOCK = 4,
    COLUMN_BLOCK,
    ROW_SOURCE,
    COLUMN_SOURCE,
    LD
};

static double d[LARGEST], e[LARGEST], w[LARGEST], expected_w[LARGEST];
static double q[(LARGEST + PADDING) * LARGEST], expected_q[LARGEST * LARGEST];
static double band[(WIDEST + 1) * LARGEST];
static int rank, size;

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "rank %d, line %d: %s (%s)\n", rank, __LINE__, #condition,             \
                    tristar_mpi_last_error());                                                     \
            MPI_Abort(MPI_COMM_WORLD, 1);                                                          \
        }                                                                                          \
    } while (0)

/* The local position of a row or column, or -1 if it is another process's. */
static int local_of(int global, int block, int source, int processes, int own)
{
    if ((global / block + source) % processes != own)
        return -1;
    return global / block / processes * block + global % block;
}

static void check_grid(tristar_context *context, MPI_Comm comm, int grid_rows, unsigned flags,
                       const tristar_matrix *a, int block)
{
    const int n = (int)a->n;
    const int grid_columns = size / grid_rows;
    const int by_columns = (flags & TRISTAR_MPI_COLUMN_ORDER) != 0;
    int desc[9];
    int rows = 0;
    int columns = 0;
    REQUIRE(tristar_mpi_layout(comm, grid_rows, flags, n, block, 0, desc, &rows, &columns) ==
            TRISTAR_OK);
    if (by_columns) { /* and a descriptor of the program's own */
        desc[COLUMN_BLOCK] = block + 2;
        desc[ROW_SOURCE] = grid_rows - 1;
        desc[COLUMN_SOURCE] = grid_columns - 1;
        desc[LD] = n + PADDING;
    }
    const int parts = 1 + tristar_matrix_is_complex(a);
    memset(q, 0xff, sizeof q);
    REQUIRE((a->structure == TRISTAR_TRIDIAGONAL
                 ? tristar_mpi_solve(context, comm, grid_rows, flags, d, e, w, q, desc)
                 : tristar_mpi_matrix_solve(context, comm, grid_rows, flags, a, w, q, desc)) ==
            TRISTAR_OK);
    int owned = 0;
    for (int j = 0; j < n; j++) {
        REQUIRE(w[j] == expected_w[j]);
        const int column = local_of(j, desc[COLUMN_BLOCK], desc[COLUMN_SOURCE], grid_columns,
                                    by_columns ? rank / grid_rows : rank % grid_columns);
        for (int i = 0; column >= 0 && i < n; i++) {
            const int row = local_of(i, desc[ROW_BLOCK], desc[ROW_SOURCE], grid_rows,
                                     by_columns ? rank % grid_rows : rank / grid_columns);
            for (int part = 0; row >= 0 && part < parts; part++)
                REQUIRE(fabs(q[parts * (row + column * desc[LD]) + part] -
                             expected_q[parts * (i + j * n) + part]) < 1e-14);
            owned += row >= 0;
        }
    }
    REQUIRE(by_columns || owned == rows * columns);
    owned *= parts;
    for (size_t k = 0; k < sizeof q / sizeof *q; k++)
        owned -= !isnan(q[k]);
    REQUIRE(owned == 0);
}

/* Chains of merges, with low forms so that there are many to share. */
static void check_structure(int grid_rows, unsigned flags, tristar_structure structure, int width,
                            int n)
{
    const tristar_matrix a = {.structure = structure, n, d, e, width, band, width + 1};
    uint64_t state = (uint64_t)n;
    int64_t all[LARGEST];
    for (int i = 0; i < n * (1 + tristar_matrix_is_complex(&a)); i++) {
        all[i] = i;
        d[i] = family_entry(i, i, 0);
        e[i] = family_entry(i + 1, i, 1);
        /* Zeros make couplings of lower rank, and split the upper band in two. */
        for (int k = 0; k <= width; k++)
            band[k + i * (width + 1)] =
                structure == TRISTAR_LOWER_BAND ? family_entry(i + k, i, k)
                : (i % 3 == 0 && k == 0) || (i >= n / 3 && i - width + k < n / 3)
                    ? 0
                    : random_uniform(&state);
    }
    tristar_options *options = NULL;
    tristar_context *context = NULL;
    REQUIRE(tristar_options_create(&options) == TRISTAR_OK &&
            tristar_options_set(options, "hss_threshold", "100") == TRISTAR_OK &&
            tristar_context_create(&context, options) == TRISTAR_OK);
    REQUIRE(tristar_matrix_solve_rows(context, &a, expected_w, n, all, TRISTAR_COL_MAJOR,
                                      expected_q, n) == TRISTAR_OK);
    check_grid(context, MPI_COMM_WORLD, grid_rows, flags, &a, 16);
    tristar_context_destroy(context);
    tristar_options_destroy(options);
}

static int cancel_from(void *limit, double fraction)
{
    return fraction >= *(const double *)limit;
}

/* The last rank gives up before, between and after the ranks share their work. */
static void check_cancelling(int grid_rows, unsigned flags, const int *desc)
{
    static const double limits[] = {0, 0.3, 0.99};
    for (int k = 0; k < 3; k++) {
        tristar_options *options = NULL;
        tristar_context *context = NULL;
        REQUIRE(tristar_options_create(&options) == TRISTAR_OK);
        tristar_options_set_progress(options, rank == size - 1 ? cancel_from : NULL,
                                     (void *)&limits[k]);
        REQUIRE(tristar_context_create(&context, options) == TRISTAR_OK);
        REQUIRE(tristar_mpi_solve(context, MPI_COMM_WORLD, grid_rows, flags, d, e, w, q, desc) ==
                TRISTAR_ERROR_CANCELLED);
        REQUIRE(strstr(tristar_mpi_last_error(), "progress callback"));
        tristar_context_destroy(context);
        tristar_options_destroy(options);
    }
}

/* The last rank alone has the fault. */
static void check_errors(int grid_rows, unsigned flags)
{
    const int last = rank == size - 1;
    int desc[9];
    int count = 0;
    char expected[64];
    family_generate("legendre", LARGEST, 1, d, e);
    tristar_mpi_layout(MPI_COMM_WORLD, grid_rows, flags, LARGEST, 8, 0, desc, &count, &count);
    REQUIRE(tristar_mpi_solve(NULL, MPI_COMM_WORLD, grid_rows, flags, d, e, w, last ? NULL : q,
                              desc) == TRISTAR_ERROR_ARGUMENT);
    const tristar_matrix ring = {
        .structure = TRISTAR_PERIODIC, .n = LARGEST - last, .d = d, .e = e};
    REQUIRE(tristar_mpi_matrix_solve(NULL, MPI_COMM_WORLD, grid_rows, flags, &ring, w, q, desc) ==
                TRISTAR_ERROR_ARGUMENT &&
            strstr(tristar_mpi_last_error(), "the descriptor's is"));
    REQUIRE(tristar_mpi_matrix_solve(NULL, MPI_COMM_WORLD, grid_rows, flags, last ? NULL : &ring, w,
                                     q, desc) == TRISTAR_ERROR_ARGUMENT &&
            strstr(tristar_mpi_last_error(), "a is NULL"));
    const tristar_matrix h = {last ? TRISTAR_HERMITIAN_TRIDIAGONAL : TRISTAR_TRIDIAGONAL, LARGEST,
                              .d = d, .e = band};
    REQUIRE(size == 1 || (tristar_mpi_matrix_solve(NULL, MPI_COMM_WORLD, grid_rows, flags, &h, w, q,
                                                   desc) == TRISTAR_ERROR_ARGUMENT &&
                          strstr(tristar_mpi_last_error(), "only some have a complex matrix")));
    check_cancelling(grid_rows, flags, desc);
    d[7] = last ? NAN : 0;
    REQUIRE(tristar_mpi_solve(NULL, MPI_COMM_WORLD, grid_rows, flags, d, e, w, q, desc) ==
            TRISTAR_ERROR_NOT_FINITE);
    snprintf(expected, sizeof expected, "rank %d: d[7] is NaN", size - 1);
    REQUIRE(strcmp(tristar_mpi_last_error(), expected) == 0);
    d[7] = last;
    REQUIRE(tristar_mpi_solve(NULL, MPI_COMM_WORLD, grid_rows, flags, d, e, w, q, desc) ==
            (size > 1 ? TRISTAR_ERROR_RUNTIME : TRISTAR_OK));
}

int main(int argc, char **argv)
{
    static const int cases[][2] = {{0, 4}, {1, 4}, {5, 64}, {97, 1}, {LARGEST, 32}};
    const unsigned hosted = argc > 1 ? TRISTAR_MPI_STARPU_RUNNING : 0;
    int threading = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    REQUIRE(!hosted || starpu_mpi_init_conf(&argc, &argv, 0, MPI_COMM_WORLD, NULL) == 0);
    int grids = 0;
    for (int grid_rows = 1; grid_rows <= size; grid_rows++) {
        if (size % grid_rows != 0)
            continue;
        for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
            const int n = cases[c][0];
            family_generate("laguerre", n, 1, d, e);
            REQUIRE(tristar_solve(NULL, n, d, e, expected_w, TRISTAR_COL_MAJOR, expected_q, n) ==
                    TRISTAR_OK);
            const tristar_matrix a = {.structure = TRISTAR_TRIDIAGONAL, .n = n};
            MPI_Comm passing; /* later solves must not miss it */
            MPI_Comm_dup(MPI_COMM_WORLD, &passing);
            check_grid(NULL, passing, grid_rows, hosted, &a, cases[c][1]);
            MPI_Comm_free(&passing);
            check_grid(NULL, MPI_COMM_WORLD, grid_rows, hosted | TRISTAR_MPI_COLUMN_ORDER, &a,
                       cases[c][1]);
        }
        check_structure(grid_rows, hosted, TRISTAR_LOWER_BAND, 2, 401);
        check_structure(grid_rows, hosted | TRISTAR_MPI_COLUMN_ORDER, TRISTAR_UPPER_BAND, WIDEST,
                        301);
        check_structure(grid_rows, hosted, TRISTAR_LOWER_BAND, WIDEST, 15); /* on one rank */
        check_structure(grid_rows, hosted, TRISTAR_PERIODIC, 1, 401);
        check_structure(grid_rows, hosted, TRISTAR_PERIODIC_BAND, 2, 151);
        check_structure(grid_rows, hosted, TRISTAR_HERMITIAN_UPPER_BAND, 2, 150);
        check_structure(grid_rows, hosted, TRISTAR_HERMITIAN_TRIDIAGONAL, 1, 150);
        check_errors(grid_rows, hosted);
        grids++;
    }
    if (rank == 0)
        printf("%d grids\n", grids);
    if (hosted)
        starpu_mpi_shutdown();
    MPI_Finalize();
    return EXIT_SUCCESS;
}
