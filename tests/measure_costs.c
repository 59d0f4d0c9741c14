/* Times the library on this machine, and fits the coefficients of plan/costs.h to that by the
 * library's own forecasts. `make costs` runs it. */
#include "base/random.h"
#include "call/phases.h"

#include <stdio.h>

enum { MOST_SAMPLES = 400, REPEATS = 3, LARGEST = 30000, DENSE = 2000, WIDEST = 64 };

enum job {
    FACTOR,
    EXPAND,
    APPLY,
    DIRECT,
    COUNT,
    SLICE,
    REDUCE,
    SCAN,
    SIGNS,
    ENDS,
    UNSYMMETRIC,
    PHASES,
    CALL
};

struct sample {
    enum job job;
    int64_t n, count;
    bool vectors, is_complex;
    enum ts_route route;
    int64_t width;
    double seconds;
};

static struct sample samples[MOST_SAMPLES];
static int sample_count;

/* Legendre's matrix, which deflates little; random numbers, for bands and links; and results. */
static double d[LARGEST], e[LARGEST], noise[2 * DENSE * (WIDEST + 1)], w[LARGEST],
    q[2 * DENSE * DENSE];

static double forecast(const struct sample *s)
{
    const struct ts_problem problem = ts_tridiagonal_problem(s->n, d, e);
    const struct ts_problem band = {
        .t.n = s->n, .band = {.n = s->n, .width = s->width}, .is_complex = s->is_complex};
    const double per_entry[] = {[SCAN] = ts_costs.scan,     [SIGNS] = ts_costs.signs,
                                [ENDS] = ts_costs.ends,     [UNSYMMETRIC] = ts_costs.unsymmetric,
                                [PHASES] = ts_costs.phases, [CALL] = ts_costs.call};
    switch (s->job) {
    case FACTOR:
        return ts_factor_seconds(&problem);
    case EXPAND:
        return ts_expand_seconds(s->n, s->n);
    case APPLY:
        return ts_apply_seconds(s->n, s->count);
    case DIRECT:
        return ts_direct_seconds(s->n, s->count, s->vectors);
    case COUNT:
        return ts_count_seconds(&band);
    case SLICE:
        return ts_slicing_seconds(&band, s->count);
    case REDUCE:
        return ts_reduction_seconds(&band, s->route, s->count, s->vectors);
    default:
        return per_entry[s->job] * (double)(s->n * s->n);
    }
}

static void require(tristar_status status)
{
    if (status != TRISTAR_OK) {
        fprintf(stderr, "measure_costs: %s\n", tristar_last_error());
        exit(EXIT_FAILURE);
    }
}

/* The route is forced by making the others dear. */
static double time_reduction(tristar_context *c, const struct sample *s)
{
    const struct ts_costs before = ts_costs;
    const tristar_matrix a = {s->is_complex ? TRISTAR_HERMITIAN_LOWER_BAND : TRISTAR_LOWER_BAND,
                              s->n, .kd = s->width, .ab = noise, .ldab = s->width + 1};
    *(s->route == TS_DENSE ? &ts_costs.rotate : &ts_costs.dense_entry) = 1e9;
    *(s->route == TS_DENSE ? &ts_costs.reflect : &ts_costs.dense_entry) = 1e9;
    require(s->vectors ? tristar_matrix_solve(c, &a, w, TRISTAR_COL_MAJOR, q, s->n)
                       : tristar_matrix_eigenvalues(c, &a, w));
    ts_costs = before;
    const double *t = c->statistics;
    return t[TS_STAT_seconds] - t[TS_STAT_factor_seconds] - t[TS_STAT_construct_seconds] -
           t[TS_STAT_expand_seconds];
}

static double time_slicing(tristar_context *c, const struct sample *s)
{
    const tristar_matrix a = {TRISTAR_LOWER_BAND, s->n, .kd = s->width, .ab = noise,
                              .ldab = s->width + 1};
    tristar_selection some = {TRISTAR_BY_INDEX, s->n / 4, .count = s->count};
    const double start = ts_seconds();
    require(s->job == COUNT ? tristar_matrix_count(c, &a, 0.1, 0.2, &some.first, &some.count)
                            : tristar_matrix_select(c, &a, &some, w, TRISTAR_COL_MAJOR, q, s->n));
    return ts_seconds() - start;
}

static tristar_status turn(tristar_context *c, int64_t n)
{
    TS_BEGIN_CALL(call, c);
    struct ts_phases phases = {0};
    require(ts_add_phases(&call, &phases,
                          &(struct ts_problem){.t.n = n, .widened = true, .links = noise},
                          &(struct ts_target){n, .column_count = n, .matrix = {q, 2 * n, false}}));
    require(ts_call_run(&call));
    ts_phases_free(&phases);
    return TRISTAR_OK;
}

/* Legendre's matrix after a similarity that doubles from row to row. */
static tristar_status scale_back(int64_t n)
{
    static double links[2][DENSE];
    for (int64_t i = 0; i < n; i++) {
        links[0][i] = 2 * e[i];
        links[1][i] = e[i] / 2;
    }
    struct ts_unsymmetric u = {w, .q = {q, n, false}};
    require(ts_unsymmetric_create(&u, &(tristar_matrix){.n = n, d, links[0], .upper = links[1]}));
    require(ts_unsymmetric_vectors(&u, (struct ts_range){0, n}));
    free(u.rows);
    return TRISTAR_OK;
}

static double time_once(tristar_context *c, const struct sample *s)
{
    const int64_t n = s->n;
    struct ts_vectors v = {
        {n, d, e}, n, w, {q, n, false, false}, .signs = s->job == SIGNS, .ends = s->job == ENDS};
    tristar_factorization *f = NULL;
    if (s->job == REDUCE)
        return time_reduction(c, s);
    if (s->job == COUNT || s->job == SLICE)
        return time_slicing(c, s);
    if (s->job == APPLY)
        require(tristar_factor(c, n, d, e, &f));
    if (s->job == EXPAND || (s->job >= SCAN && s->job <= PHASES))
        require(tristar_solve(c, n, d, e, w, TRISTAR_COL_MAJOR, q, n));
    if (s->job == EXPAND)
        return c->statistics[TS_STAT_expand_work];
    const double start = ts_seconds();
    require(s->job == APPLY
                ? tristar_factorization_vectors(c, f, n / 2, s->count, TRISTAR_COL_MAJOR, q, n)
            : s->job == DIRECT
                ? tristar_select(c, n, d, e,
                                 &(tristar_selection){TRISTAR_BY_INDEX, .count = s->count}, w,
                                 TRISTAR_COL_MAJOR, s->vectors ? q : NULL, n)
            : s->job == SCAN
                ? ts_check_matrix_finite(&(struct ts_shape){"q", TRISTAR_COL_MAJOR, n, n}, &v.q)
            : s->job == UNSYMMETRIC ? scale_back(n)
            : s->job == PHASES      ? turn(c, n)
            : v.signs || v.ends     ? ts_refine_vectors(&v, (struct ts_range){0, n})
                                    : tristar_eigenvalues(c, n, d, e, w));
    const double seconds = ts_seconds() - start;
    tristar_factorization_destroy(f);
    return seconds;
}

static void measure(tristar_context *context, struct sample s)
{
    s.seconds = INFINITY;
    for (int k = 0; k < REPEATS; k++)
        s.seconds = fmin(s.seconds, time_once(context, &s));
    samples[sample_count++] = s;
}

/* Beyond order 1000, values alone go by reflections. */
static void measure_reductions(tristar_context *c, int64_t n, bool is_complex)
{
    const enum ts_route banded = n < DENSE ? TS_ROTATIONS : TS_REFLECTIONS;
    for (int vectors = 0; vectors < 2; vectors++) {
        measure(c, (struct sample){REDUCE, n, n, vectors, is_complex, TS_DENSE, .width = WIDEST});
        for (int64_t b = 4; b <= WIDEST && (n < DENSE || !vectors); b *= 4)
            measure(c, (struct sample){REDUCE, n, n, vectors, is_complex, banded, .width = b});
    }
}

static void measure_all(tristar_context *c)
{
    for (int64_t n = 300; n <= LARGEST; n *= 10) {
        measure(c, (struct sample){FACTOR, .n = n});
        for (int64_t k = 1; k <= 64; k *= 4)
            measure(c, (struct sample){APPLY, n, .count = k});
        for (int64_t k = 1; k <= ts_min(n, 3000000 / n); k *= 4)
            for (int vectors = 0; vectors < 2; vectors++)
                measure(c, (struct sample){DIRECT, n, k, .vectors = vectors});
    }
    for (int64_t n = DENSE / 4; n <= 2 * (int64_t)DENSE; n *= 8)
        for (int64_t b = 2; b <= WIDEST; b *= 3) {
            measure(c, (struct sample){COUNT, n, .width = b});
            for (int64_t k = 1; k <= 256; k *= 6)
                measure(c, (struct sample){SLICE, n, k, .width = b});
        }
    for (int64_t n = DENSE; n > WIDEST; n /= 2) {
        measure(c, (struct sample){EXPAND, .n = n});
        for (enum job job = SCAN; job <= PHASES; job++)
            measure(c, (struct sample){job, .n = n});
        measure_reductions(c, n, false);
        measure_reductions(c, n, true);
    }
    measure(c, (struct sample){CALL, .n = 1});
}

/* The mean square of the logarithms of the ratios. */
static double misfit(void)
{
    double sum = 0;
    for (int i = 0; i < sample_count; i++)
        sum += pow(log(forecast(&samples[i]) / samples[i].seconds), 2);
    return sum / sample_count;
}

#define ROW(name, value) {#name, &ts_costs.name, value},
static const struct {
    const char *name;
    double *fitted, present;
} rows[] = {TS_COSTS(ROW)};

enum { ROWS = sizeof rows / sizeof *rows };

/* One coefficient after another, in ever smaller steps. One that has next to no effect stays. */
static void fit(void)
{
    double least = misfit();
    for (int round = 0; round < 4000; round++)
        for (int i = 0; i < 2 * ROWS; i++) {
            double *cost = rows[i / 2].fitted;
            const double before = *cost;
            *cost *= pow(1 + pow(0.999, round) / 4, i % 2 ? 1 : -1);
            const double now = misfit();
            if (now < least - 1e-6)
                least = now;
            else
                *cost = before;
        }
}

int main(void)
{
    for (int64_t i = 0; i < LARGEST; i++)
        e[i] = (double)(i + 1) / sqrt((double)(4 * (i + 1) * (i + 1) - 1));
    for (size_t i = 0; i < sizeof noise / sizeof *noise; i++)
        noise[i] = ts_random_uniform(i);
    tristar_context *context = NULL;
    require(tristar_context_create(&context, NULL));
    context->settings.execution = TS_EXECUTION_SERIAL;
    context->settings.method = TS_METHOD_ADC1;
    context->settings.selection = TS_SELECTION_DIRECT;
    context->settings.reduction = TS_REDUCTION_ALWAYS;
    measure_all(context);
    tristar_context_destroy(context);
    const double before = misfit();
    fit();
    printf("%-16s %9s %9s\n", "cost", "present", "measured");
    for (int i = 0; i < ROWS; i++)
        if (*rows[i].fitted != rows[i].present)
            printf("%-16s %9.2g %9.2g\n", rows[i].name, rows[i].present, *rows[i].fitted);
    printf(
        "Over %d timings, forecasts are typically off by a factor of %.2f, and would be by %.2f.\n",
        sample_count, exp(sqrt(before)), exp(sqrt(misfit())));
    return 0;
}
