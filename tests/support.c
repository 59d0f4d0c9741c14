#include "tests/support.h"

#include "verify/singular.h"
#include "verify/sturm.h"

#include <float.h>
#include <stdio.h>

enum { CACHE_LINE = 64, FULLY_CHECKED = 1200, SAMPLED = 96 };

struct resource {
    struct resource *older;
    tristar_context *context;
    tristar_options *options;
    void *memory;
};

static struct resource *resources;

static struct resource *new_resource(void)
{
    struct resource *made = calloc(1, sizeof *made);
    EXPECT(made, "out of memory");
    made->older = resources;
    return resources = made;
}

void test_cleanup(void)
{
    while (resources) {
        struct resource *older = resources->older;
        tristar_context_destroy(resources->context);
        tristar_options_destroy(resources->options);
        free(resources->memory);
        free(resources);
        resources = older;
    }
}

void *test_alloc(int64_t count, size_t size)
{
    struct resource *r = new_resource();
    const size_t bytes = (size_t)count * size;
    EXPECT(posix_memalign(&r->memory, CACHE_LINE, bytes ? bytes : 1) == 0, "out of memory");
    return memset(r->memory, 0, bytes);
}

double *random_doubles(int64_t count, uint64_t seed)
{
    double *array = doubles(count);
    uint64_t state = seed << 32;
    for (int64_t i = 0; i < count; i++)
        array[i] = random_uniform(&state);
    return array;
}

tristar_options *options_with(const char *settings)
{
    struct resource *r = new_resource();
    ASSERT_OK(tristar_options_create(&r->options));
    char name[32];
    char value[256];
    for (int used = 0; sscanf(settings, " %31[^=]=%255s%n", name, value, &used) == 2;
         settings += used)
        ASSERT_OK(tristar_options_set(r->options, name, value));
    return r->options;
}

tristar_context *context_with(const char *settings)
{
    struct resource *r = new_resource();
    ASSERT_OK(tristar_context_create(&r->context, options_with(settings)));
    return r->context;
}

struct problem family(const char *name, int64_t n)
{
    const struct problem p = {n, doubles(n), doubles(n), doubles(n), NULL};
    ck_assert(family_generate(name, n, 1, p.d, p.e));
    return p;
}

struct problem hard_problem(uint64_t seed, int64_t n)
{
    const struct problem p = {n, doubles(n), doubles(n), doubles(n), NULL};
    uint64_t state = seed << 32;
    for (int64_t first = 0, end = 0; first < n; first = end) {
        end = first + 1 + (int64_t)(fabs(random_uniform(&state)) * (double)n);
        const int kind = (int)(3 + 3 * random_uniform(&state));
        const double tiny = pow(10, -17 * fabs(random_uniform(&state)));
        for (int64_t i = first; i < end && i < n; i++) {
            const double along = (double)(i - first) / (double)(end - first);
            const double noise = random_uniform(&state);
            const double d[] = {noise, 1, pow(tiny, along), (double)(i % 7), noise * tiny, 0};
            const double e[] = {tiny, tiny, pow(tiny, along) / 2, i % 7 ? 1 : tiny, -1, noise};
            p.d[i] = d[kind];
            p.e[i] = i + 1 < n ? e[kind] : 0;
        }
    }
    return p;
}

void solve_problem(struct problem *p, const char *settings)
{
    p->q = p->q ? p->q : doubles(p->n * p->n);
    memset(p->q, 0xff, (size_t)(p->n * p->n) * sizeof *p->q);
    ASSERT_OK(tristar_solve(context_with(settings), p->n, p->d, p->e, p->w, TRISTAR_COL_MAJOR, p->q,
                            p->n));
}

void assert_pairs_accurate(const struct eigenpairs *pairs, const char *label)
{
    struct accuracy measured;
    ck_assert(
        accuracy_measure(pairs, pairs->count <= FULLY_CHECKED ? pairs->count : SAMPLED, &measured));
    const struct accuracy bounds = accuracy_bounds(pairs->n, false);
    ck_assert_msg(accuracy_within(&measured, &bounds),
                  "%s, order %ld: residual %g, orthogonality %g, ascending %d", label,
                  (long)pairs->n, measured.residual, measured.orthogonality, measured.ascending);
}

void assert_accurate(const struct problem *p, const char *label)
{
    const struct eigenpairs pairs = {p->n, p->n, p->d, p->e, p->w, p->q, p->n, false};
    if (p->q)
        assert_pairs_accurate(&pairs, label);
    const double error = sturm_error(
        &pairs, 0, p->q && p->n > SAMPLED ? SAMPLED : sturm_affordable_values(p->n, p->n));
    ck_assert_msg(error <= 2e-14, "%s, order %ld: eigenvalue error %g", label, (long)p->n, error);
}

void assert_svd_accurate(const struct problem *p, const char *settings, int way)
{
    const int64_t n = p->n;
    const bool lower = way % 2;
    const bool row_major = way / 2 % 2;
    double *u = memset(doubles(2 * n * n), 0xff, (size_t)(2 * n * n) * sizeof *u);
    ASSERT_OK(tristar_svd(context_with(settings), lower ? TRISTAR_LOWER : TRISTAR_UPPER, n, p->d,
                          p->e, p->w, row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, u, n,
                          u + n * n, n));
    const struct triplets t = {n,
                               p->d,
                               p->e,
                               p->w,
                               lower,
                               {n, n, u, n, row_major, false},
                               {n, n, u + n * n, n, !row_major, false},
                               0};
    struct accuracy measured;
    ck_assert(singular_measure(&t, n <= FULLY_CHECKED ? n : SAMPLED, &measured));
    const struct accuracy bounds = accuracy_bounds(n, false);
    ck_assert_msg(accuracy_within(&measured, &bounds),
                  "SVD of order %ld with \"%s\": residual %g, orthogonality %g", (long)n, settings,
                  measured.residual, measured.orthogonality);
}

double largest_difference(int64_t count, const double *a, const double *b)
{
    double largest = 0;
    for (int64_t i = 0; i < count; i++)
        largest = worse(largest, fabs(a[i] - b[i]));
    return largest;
}

void assert_rank_one_accurate(int64_t n, const double *d, const double *z, double rho,
                              const tristar_factorization *f)
{
    const double *w = tristar_factorization_eigenvalues(f);
    double *q = doubles(n * n);
    ASSERT_OK(tristar_factorization_vectors(NULL, f, 0, n, TRISTAR_COL_MAJOR, q, n));
    long double norm = DBL_MIN;
    for (int64_t i = 0; i < n; i++)
        norm = fmaxl(norm, fmax(fabs(d[i]), fabs(w[i])));
    for (int64_t j = 0; j < n; j++) {
        long double along = 0;
        long double square = 0;
        for (int64_t i = 0; i < n; i++)
            along += (long double)z[i] * q[i + j * n];
        for (int64_t i = 0; i < n; i++) {
            const long double r = ((long double)d[i] - w[j]) * q[i + j * n] + rho * along * z[i];
            square += r * r;
        }
        EXPECT(sqrtl(square) <= 2e-14 * norm, "residual %Lg of vector %ld", sqrtl(square) / norm,
               (long)j);
    }
    struct accuracy measured;
    const struct eigenpairs pairs = {n, n, d, doubles(n), w, q, n, false};
    ck_assert(accuracy_measure(&pairs, n, &measured));
    ck_assert(measured.ascending);
    ck_assert_double_le(measured.orthogonality, 5e-14);
}

const char *variant(int index)
{
#define LOW " hss_threshold=16 leaf_size=8 multipole_threshold=0"
    static const char *const settings[VARIANTS] = {
        "method=auto",
        "method=adc1" LOW,
        "method=adc2",
        "method=adc2" LOW,
        "method=dense multipole_threshold=100000",
        "kernel=avx2 hss_threshold=100 leaf_size=24 panel_height=40",
        "kernel=portable hss_threshold=100 leaf_size=32",
        "execution=starpu task_grain=0 hss_threshold=128 leaf_size=40 cores=2 max_workers=1",
        "panel_height=16 hss_threshold=40 leaf_size=16"};
    if (strstr(settings[index], "avx2") &&
        tristar_options_set(options_with(""), "kernel", "avx2") != TRISTAR_OK)
        return NULL;
    return settings[index];
}
