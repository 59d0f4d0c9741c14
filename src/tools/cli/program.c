#include "cli/program.h"

#include "cli/limits.h"
#include "cli/paths.h"
#include "io/output.h"

#include <errno.h>
#include <string.h>

const char solve_help[] =
    "solve prints the eigenvalues, ascending, one a line. FILE is a table, an STCollection .dat\n"
    "file, Matrix Market, .npy or .npz, also in gzip, tar or zip. - is standard input or output.\n"
    "The matrix may be a band, have corner entries, and be complex Hermitian.\n"
    "A real tridiagonal one need not be symmetric, if its opposite entries have one sign.\n"
    "  --matrix KIND:N    clement, legendre, laguerre, hermite, toeplitz, wilkinson, glued,\n"
    "                     random, well, slepian, stencil or bidiagonal; band2 and so on for a\n"
    "                     band of that width, ring or ring2 and so on with corners, pencil1 and\n"
    "                     so on for a pair, or complex-band2, complex-ring and so on; of order N\n"
    "  --mass B           solve A x = w B x, where FILE holds A and B is positive definite\n"
    "  --method NAME      auto, adc1, adc2 or dense\n"
    "  --values-only      compute no eigenvectors\n"
    "  --index I:J        only eigenpairs I to J, counted from 1\n"
    "  --range LO:HI      only eigenpairs with LO < value <= HI\n"
    "  --vectors OUT      write the eigenvectors as columns, to .npy or .mtx\n"
    "  --left OUT         write the left eigenvectors likewise\n"
    "  --vectors-format F npy, mtx or csv, whatever the name\n"
    "  --values OUT       write the eigenvalues to .npy or text, not to standard output\n"
    "  --plot OUT.svg     draw the spectrum, its density, and the first vectors of a selection\n"
    "  --check            measure residual and orthogonality\n"
    "  --stats[=json]     report time per phase, deflation, ranks and flops\n"
    "  --simulate CORES   add a replay of the run on that many cores to --stats\n"
    "  --trace OUT.paje   write a trace for ViTE\n"
    "  --memory SIZE      stream Q within this budget, such as 1G\n"
    "  --seed S           for random matrices and for adc2\n"
    "  --set NAME=VALUE   any option that \"tristar info\" lists\n"
    "\n"
    "If FILE can be read in several ways, state its layout:\n"
    "  --columns D,E,...  d, e and any further diagonals are these columns, or arrays of a .npz:\n"
    "                     names, or numbers from 1\n"
    "  --rows D,E,...     they are these rows\n"
    "  --square           it is the whole matrix\n"
    "  --triplets         each row has an entry's row, column and value\n"
    "  --band SIDE        it is LAPACK's lower or upper band storage\n"
    "  --off-diagonal E   it holds d alone, and the file E holds e\n"
    "  --e-joins WHICH    each e joins its row to the next, or to the previous\n"
    "  --periodic         the diagonals of a table go on into the corners, as in a ring\n"
    "  --skip N           skip its first N lines\n"
    "  --take N           stop after N rows of numbers\n"
    "  --decimal MARK     point or comma; the other may then part thousands\n"
    "  --member NAME      read this member of an archive\n"
    "\n"
    "Exit status: 0 success, 1 a check failed, 2 bad usage, 3 bad input, 4 not enough memory,\n"
    "5 cannot write, 6 the solver failed. STARPU_NCPU sets the number of cores.\n";

bool flush_standard_output(struct fault *fault)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           FAIL(fault, OUTCOME_OUTPUT, "cannot write to standard output: %s", strerror(errno));
}

void show_note(const struct arguments *args, struct fault *fault)
{
    if (args->json || !*fault->note)
        return;
    fprintf(stderr, "note: %s\n", fault->note);
    *fault->note = '\0';
}

/* What can be refused before any input is read. */
static bool prepare(const struct arguments *args, const struct group *group, struct fault *fault)
{
    const bool multiplies = (args->check && !args->values_only) || args->command & (BENCH | TUNE);
    if (group->rank == 0) {
        if (!paths_are_apart(args, fault))
            return false;
        note_extension(args->plot, "svg", "", fault);
        show_note(args, fault);
    }
    return !multiplies || limits_reserve_blas(fault);
}

static bool show_help(const struct program *program)
{
    if (program->group->rank == 0)
        printf("%s\n%s", program->help, solve_help);
    return true;
}

static bool run(const struct program *program, int argc, char **argv, struct fault *fault)
{
    if (argc < 2)
        return FAIL(fault, OUTCOME_USAGE, "a command is missing");
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0)
        return show_help(program);
    if (strcmp(argv[1], "--version") == 0) {
        if (program->group->rank == 0)
            printf("%s %s\n", program->name, tristar_version());
        return true;
    }
    struct arguments args;
    const bool done =
        program->group->agree(arguments_parse(&args, argc - 1, argv + 1, fault) &&
                                  (args.help || prepare(&args, program->group, fault)),
                              fault) &&
        (args.help ? show_help(program) : program->dispatch(&args, program->group, fault));
    arguments_free(&args);
    return done;
}

int program_run(const struct program *program, int argc, char **argv)
{
    struct fault fault = {0};
    output_guard_signals();
    if (program->group->agree(run(program, argc, argv, &fault) && flush_standard_output(&fault),
                              &fault))
        return OUTCOME_OK;
    if (program->group->rank == 0) {
        fprintf(stderr, "%s: %s\n", program->name, fault.message);
        if (fault.outcome == OUTCOME_USAGE)
            fprintf(stderr, "Try \"%s --help\".\n", program->name);
    }
    return (int)fault.outcome;
}
