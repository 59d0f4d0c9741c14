#include "cli/program.h"
#include "io/output.h"

#include <errno.h>
#include <string.h>

const char solve_help[] =
    "solve prints the eigenvalues, ascending, one a line. FILE is an STCollection .dat file,\n"
    "Matrix Market, .npy, or a table of \"d e\" or \"i d e\"; - is standard input.\n"
    "  --matrix KIND:N    clement, legendre, laguerre, hermite, toeplitz, wilkinson, glued\n"
    "                     or random, of order N\n"
    "  --method NAME      auto, adc1, adc2 or dense\n"
    "  --values-only      compute no eigenvectors\n"
    "  --index I:J        only eigenpairs I to J, counted from 1\n"
    "  --range LO:HI      only eigenpairs with LO < value <= HI\n"
    "  --vectors OUT      write the eigenvectors as columns, to .npy or .mtx\n"
    "  --values OUT       write the eigenvalues to .npy or text, not to standard output\n"
    "  --plot OUT.svg     draw the spectrum and its density\n"
    "  --check            measure residual and orthogonality\n"
    "  --stats[=json]     report time per phase, deflation, ranks and flops\n"
    "  --simulate CORES   add a replay of the run on that many cores to --stats\n"
    "  --trace OUT.paje   write a trace for ViTE\n"
    "  --memory SIZE      stream Q within this budget, such as 1G\n"
    "  --seed S           for random matrices and for adc2\n"
    "  --set NAME=VALUE   any option that \"tristar info\" lists\n"
    "\n"
    "Exit status: 0 success, 1 a check failed, 2 bad usage, 3 bad input, 4 not enough memory,\n"
    "5 cannot write, 6 the solver failed. STARPU_NCPU sets the number of cores.\n";

bool flush_standard_output(struct fault *fault)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           FAIL(fault, OUTCOME_OUTPUT, "cannot write to standard output: %s", strerror(errno));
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
        program->group->agree(arguments_parse(&args, argc - 1, argv + 1, fault), fault) &&
        (args.help ? show_help(program) : program->dispatch(&args, program->group, fault));
    arguments_free(&args);
    return done;
}

int program_run(const struct program *program, int argc, char **argv)
{
    struct fault fault = {OUTCOME_OK, ""};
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
