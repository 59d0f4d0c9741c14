/* The calls that forecast memory. */
#include "plan/memory.h"
#include "context/options.h"
#include "runtime/affinity.h"
#include "runtime/floats.h"
#include "structures/structures.h"

/* `sides` is as in ts_solve_bytes, or STREAMED. */
enum { STREAMED = -1 };

static tristar_status forecast(const tristar_options *options, const struct ts_problem *problem,
                               int64_t count, int sides, double *bytes)
{
    TS_REQUIRE(bytes);
    TS_TRY(ts_check_count("n", problem->t.n));
    TS_TRY(ts_check_indices(problem->t.n, 0, count));
    struct ts_settings settings;
    TS_TRY(ts_settings_load(&settings, options ? &options->settings : NULL));
    cpu_set_t cpus;
    ts_allowed_cpus(&cpus);
    const int64_t cores = ts_max(settings.cores < 0 ? CPU_COUNT(&cpus) : settings.cores, 1);
    const struct ts_problem held = ts_real_form(problem);
    *bytes = sides == STREAMED ? ts_stream_bytes(&settings, &held)
                               : ts_solve_bytes(&settings, &held, count, sides, cores);
    return TRISTAR_OK;
}

tristar_status tristar_matrix_memory(const tristar_options *options, const tristar_matrix *a,
                                     int64_t count, int vectors, double *bytes)
{
    TS_HOLD_FLOATS;
    TS_OPEN_PROBLEM(problem, a);
    return forecast(options, &problem, count, vectors != 0, bytes);
}

tristar_status tristar_svd_memory(const tristar_options *options, int64_t n, int sides,
                                  double *bytes)
{
    return tristar_svd_select_memory(options, n, n, sides, bytes);
}

tristar_status tristar_svd_select_memory(const tristar_options *options, int64_t n, int64_t count,
                                         int sides, double *bytes)
{
    TS_HOLD_FLOATS;
    if (sides < 0 || sides > 2)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "sides is %d, not 0, 1 or 2", sides);
    return forecast(options, &(struct ts_problem){&ts_bidiagonal_structure, .t.n = n}, count, sides,
                    bytes);
}

tristar_status tristar_matrix_stream_memory(const tristar_options *options, const tristar_matrix *a,
                                            double *bytes)
{
    TS_HOLD_FLOATS;
    TS_OPEN_PROBLEM(problem, a);
    TS_TRY(ts_check_symmetric(&problem, "a stream"));
    return forecast(options, &problem, 0, STREAMED, bytes);
}

tristar_status tristar_stream_memory(const tristar_options *options, int64_t n, double *bytes)
{
    TS_HOLD_FLOATS;
    return forecast(options, &(struct ts_problem){&ts_tridiagonal_structure, .t.n = n}, 0, STREAMED,
                    bytes);
}
