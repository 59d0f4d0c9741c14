#include "bench/bench.h"
#include "bench/tune.h"
#include "cli/generate.h"
#include "cli/info.h"
#include "solve/gauss.h"
#include "solve/solve.h"

static const char help[] =
    "Eigenvalues and eigenvectors of symmetric or Hermitian tridiagonal, banded and periodic\n"
    "matrices and their pencils, and of unsymmetric tridiagonal ones; and the bidiagonal SVD.\n"
    "\n"
    "Usage: tristar solve (FILE | --matrix KIND:N) [flags]\n"
    "       tristar svd (FILE | --matrix KIND:N) [--lower] [--left U.npy] [--right V.npy] [flags]\n"
    "       tristar gauss (FILE | --matrix KIND:N) [--mass M] [--output OUT.csv|.npy]\n"
    "       tristar bench [FILE | --matrix KIND:N]... [--values-only] [--index I:J]\n"
    "                     [--svd] [--solvers LIST] [--repeat R] [--csv] [--plot OUT.svg]\n"
    "       tristar bench --paper 1|2|3 [--order N] [--csv]\n"
    "       tristar tune [FILE | --matrix KIND:N] [--repeat R] [--csv] [--plot OUT.svg]\n"
    "       tristar info\n"
    "       tristar generate KIND:N [--seed S] [--output OUT.dat|.npy|.mtx|.csv] [--mass OUT]\n"
    "       tristar --help | --version\n"
    "\n"
    "Examples:\n"
    "  tristar solve --matrix legendre:10000 --check --stats\n"
    "  tristar solve T.csv --vectors Q.npy --values w.npy\n"
    "  tristar solve --matrix toeplitz:200000 --index 1:100 --vectors low.npy\n"
    "  tristar solve --matrix toeplitz:50000 --vectors Q.npy --memory 1G\n"
    "  tristar solve --matrix band4:5000 --check\n"
    "  tristar solve K.mtx --mass M.mtx --index 1:10 --vectors modes.npy\n"
    "  tristar svd B.mtx --left U.npy --right V.npy --check\n"
    "  tristar generate hermite:500 | tristar solve - --values-only --plot spectrum.svg\n"
    "  tristar bench --matrix legendre:5000 --solvers tristar,adc2,dstedc\n"
    "\n"
    "svd prints the singular values, descending. e lies above d, or below it with --lower or if\n"
    "FILE says so. It takes the flags of solve but --vectors, --plot, --mass and --memory;\n"
    "--index 1:10 gives the ten largest. An n-th e adds a row, or a column.\n"
    "gauss prints the nodes and weights of the Gauss rule of a Jacobi matrix, as CSV.\n"
    "bench times and checks solvers side by side: tristar, adc1, adc2 and dense, and LAPACK's\n"
    "dstedc, dstemr, dsterf (with --values-only), dstein (with --index) and dstebz (with both);\n"
    "dsbevd and dsyevd for bands and rings; dsbgvd and dsygvd for pencils; zhbevd, zheevd,\n"
    "zhbgvd and zhegvd for complex ones; with --svd, dbdsdc, or dlasq1 with --values-only, or\n"
    "dstein and dstebz as above.\n"
    "tune finds the fastest settings for this machine. info shows it as Tristar sees it.\n";

static bool agree(bool succeeded, struct fault *fault)
{
    (void)fault;
    return succeeded;
}

static void broadcast(void *data, int64_t bytes)
{
    (void)data;
    (void)bytes;
}

static void sum(double *data, int64_t count)
{
    (void)data;
    (void)count;
}

static bool dispatch(const struct arguments *args, const struct group *group, struct fault *fault)
{
    switch (args->command) {
    case SOLVE:
    case SVD:
        return command_solve(args, group, fault);
    case GAUSS:
        return command_gauss(args, fault);
    case BENCH:
        return command_bench(args, fault);
    case TUNE:
        return command_tune(args, fault);
    case INFO:
        return command_info(args, fault);
    default:
        return command_generate(args, fault);
    }
}

int main(int argc, char **argv)
{
    static const struct group alone = {0, 1, 1, agree, broadcast, sum, tristar_matrix_stream};
    return program_run(&(struct program){"tristar", help, dispatch, &alone}, argc, argv);
}
