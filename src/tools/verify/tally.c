#include "verify/tally.h"

#include "base/util.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Rows that share one product. A pencil's are copied, so more would cost memory. */
enum { SLAB = 128, PENCIL_SLAB = 64 };
enum { OPEN_ROWS = 16 };

struct open_row {
    struct open_row *next;
    int64_t row, missing;
    double entries[];
};

static int64_t doubles_of_row(const struct tally *t)
{
    return t->parts * t->n;
}

static double *residuals_of(const struct tally *t)
{
    return t->sums + 1;
}

static double *squares_of(const struct tally *t)
{
    return t->sums + 1 + t->n;
}

static double *lengths_of(const struct tally *t)
{
    return t->sums + 1 + 2 * t->n;
}

static double *gram_of(const struct tally *t)
{
    return t->sums + 1 + 3 * t->n;
}

double tally_bytes(const tristar_matrix *a, int64_t columns)
{
    const int64_t open = ts_min(OPEN_ROWS * folded_width(a), a->n);
    const int64_t rows =
        columns + 7 + (mass_of(a) ? 3 * (open + 1) + PENCIL_SLAB + PENCIL_SLAB : open);
    return sizeof(double) * (double)symmetric_parts(a) *
           ((double)a->n * (double)rows + SLAB * (double)columns);
}

bool tally_start(struct tally *t, const tristar_matrix *a, int64_t columns)
{
    const int64_t n = a->n;
    *t = (struct tally){.n = n, .columns = columns, .parts = symmetric_parts(a), .a = *a};
    t->row_size = (mass_of(a) ? 3 : 1) * doubles_of_row(t);
    t->sum_count = 1 + 3 * n + columns * doubles_of_row(t);
    t->sums = calloc((size_t)t->sum_count, sizeof *t->sums);
    t->lengths = calloc((size_t)n + 1, sizeof *t->lengths);
    t->scratch = calloc((size_t)(t->row_size + SLAB * columns * t->parts) + 1, sizeof *t->scratch);
    t->slab =
        calloc((size_t)(mass_of(a) ? 2 * doubles_of_row(t) * PENCIL_SLAB : 0) + 1, sizeof *t->slab);
    t->picked = calloc((size_t)columns + 1, sizeof *t->picked);
    for (int64_t s = 0; t->picked && s < columns; s++)
        t->picked[s] = accuracy_sample(n, columns, s);
    return t->sums && t->lengths && t->scratch && t->slab && t->picked &&
           norms_measure(a, &t->norms);
}

bool tally_start_probes(struct tally *t, const tristar_matrix *a)
{
    const int64_t n = a->n;
    if (!tally_start(t, a, PROBES))
        return false;
    t->weights = calloc((size_t)n + 1, sizeof *t->weights);
    for (int64_t j = 0; t->weights && j < n; j++)
        t->weights[j] = probe_weight(j);
    return t->weights != NULL;
}

static struct open_row **find_open(struct tally *t, int64_t row)
{
    struct open_row **link = &t->open;
    while (*link && (*link)->row != row)
        link = &(*link)->next;
    return link;
}

double *tally_withdraw(struct tally *t, int64_t row)
{
    struct open_row **link = find_open(t, row);
    struct open_row *found = *link;
    for (int64_t j = 0; j < t->row_size; j++)
        t->scratch[j] = found ? found->entries[j] : 0;
    if (found)
        *link = found->next;
    free(found);
    return t->scratch;
}

/* A row's entries of the vectors picked, or of the probes. */
static void pick(const struct tally *t, const double *row, double *entries)
{
    const int64_t parts = t->parts;
    for (int64_t part = 0; part < parts; part++, row++, entries++) {
        for (int64_t s = 0; s < t->columns; s++)
            entries[parts * s] = t->weights ? 0 : row[parts * t->picked[s]];
        for (int64_t first = 0; t->weights && first < t->n; first += PROBES)
            for (int64_t s = 0, count = ts_min(PROBES, t->n - first); s < count; s++)
                entries[parts * s] += t->weights[first + s] * row[parts * (first + s)];
    }
}

/* Adds the real parts of conj(x_j unit) y_j unit. */
static void add_squares(const struct tally *t, const double *x, const double *y, double unit,
                        double *restrict sums)
{
    for (int64_t part = 0; part < t->parts; part++)
        for (int64_t j = 0; j < t->n; j++)
            sums[j] += (x[t->parts * j + part] * unit) * (y[t->parts * j + part] * unit);
}

/* For some rows of Q, and the same of B Q. */
static void add_products(struct tally *t, int64_t count, const double *rows, const double *weighted)
{
    static const double one[] = {1, 0};
    const blasint n = (blasint)t->n;
    const blasint columns = (blasint)t->columns;
    const int64_t length = doubles_of_row(t);
    double *squares = memset(t->scratch, 0, (size_t)n * sizeof(double));
    double *picked = t->scratch + n;
    for (int64_t i = 0; i < count; i++) {
        add_squares(t, rows + i * length, weighted + i * length, 1, squares);
        pick(t, rows + i * length, picked + i * columns * t->parts);
    }
    for (int64_t j = 0; j < n; j++)
        lengths_of(t)[j] = (double)(t->lengths[j] += squares[j]);
    if (t->parts > 1)
        cblas_zgemm(CblasRowMajor, CblasConjTrans, CblasNoTrans, columns, n, (blasint)count, one,
                    picked, columns, weighted, n, one, gram_of(t), n);
    else
        cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, columns, n, (blasint)count, 1, picked,
                    columns, weighted, n, 1, gram_of(t), n);
}

static void empty_slab(struct tally *t)
{
    if (t->slab_count > 0)
        add_products(t, t->slab_count, t->slab + PENCIL_SLAB * doubles_of_row(t), t->slab);
    t->slab_count = 0;
}

static void close_row(struct tally *t)
{
    const int64_t length = doubles_of_row(t);
    add_squares(t, t->scratch, t->scratch, 1, residuals_of(t));
    if (!mass_of(&t->a))
        return;
    const double *q = t->scratch + 2 * length;
    add_squares(t, q, q, t->norms.unit, squares_of(t));
    memcpy(t->slab + t->slab_count * length, t->scratch + length, (size_t)length * sizeof *q);
    memcpy(t->slab + (PENCIL_SLAB + t->slab_count) * length, q, (size_t)length * sizeof *q);
    if (++t->slab_count == PENCIL_SLAB)
        empty_slab(t);
}

void tally_close_row(struct tally *t)
{
    close_row(t);
    empty_slab(t);
}

/* What row i + k of Q gives to the open row i, which is in scratch space. */
static void add_neighbour(const struct tally *t, const double *w, int64_t i, int64_t k,
                          const double *q)
{
    const int64_t parts = t->parts;
    const int64_t length = doubles_of_row(t);
    const struct norms norms = t->norms;
    for (int64_t to = 0; to < parts; to++)
        for (int64_t from = 0; from < parts; from++) {
            const double mass = mass_entry(&t->a, i, k, to - from);
            const double a = symmetric_entry(&t->a, i, k, to - from) * norms.scale * norms.unit;
            const double b = mass * norms.b_scale * norms.unit;
            double *restrict sum = t->scratch + to;
            for (int64_t j = 0; j < t->n; j++)
                sum[parts * j] += (a - norms_shift(&norms, w[j]) * b) * q[parts * j + from];
            for (int64_t j = 0; mass_of(&t->a) && j < length; j += parts)
                sum[length + j] += mass * q[j + from];
        }
    if (mass_of(&t->a) && k == 0)
        memcpy(t->scratch + 2 * length, q, (size_t)length * sizeof *q);
}

/* Row i of the residual takes in the rows of Q that row i of A reaches: here, those in [first,
 * end). */
static bool add_residual(struct tally *t, const double *w, int64_t i, int64_t first, int64_t end,
                         const double *rows)
{
    const struct open_row *before = *find_open(t, i);
    const int64_t width = symmetric_width(&t->a);
    int64_t missing = before ? before->missing : 2 * width + 1;
    const bool fresh = !before;
    const double *sum = tally_withdraw(t, i);
    for (int64_t k = -width; k <= width; k++) {
        const int64_t column = symmetric_column(&t->a, i, k);
        missing -= fresh && column < 0;
        if (column < first || column >= end)
            continue;
        missing--;
        add_neighbour(t, w, i, k, rows + (column - first) * doubles_of_row(t));
    }
    if (missing == 0) {
        close_row(t);
        return true;
    }
    struct open_row *open = malloc(sizeof *open + (size_t)t->row_size * sizeof(double));
    if (!open)
        return false;
    *open = (struct open_row){t->open, i, missing};
    memcpy(open->entries, sum, (size_t)t->row_size * sizeof(double));
    t->open = open;
    return true;
}

bool tally_add(struct tally *t, const double *w, int64_t first, int64_t count, const double *rows)
{
    t->sums[0] += (double)count;
    const int64_t width = symmetric_width(&t->a);
    /* Around the corners, no row may come twice. */
    const int64_t span =
        ts_min(count + 2 * width, symmetric_has(&t->a, WITH_CORNERS) ? t->n : INT64_MAX);
    for (int64_t k = -width; k < span - width; k++) {
        const int64_t i = symmetric_column(&t->a, first, k);
        if (i >= 0 && !add_residual(t, w, i, first, first + count, rows))
            return false;
    }
    for (int64_t i = 0; !mass_of(&t->a) && i < count; i += SLAB) {
        const double *slab = rows + i * doubles_of_row(t);
        add_products(t, ts_min(SLAB, count - i), slab, slab);
    }
    empty_slab(t);
    return true;
}

static struct probe_products probes_of(const struct tally *t)
{
    return (struct probe_products){t->n, gram_of(t), lengths_of(t), t->parts > 1};
}

/* The largest product of vector j with another that was picked. */
static double largest_product(const struct tally *t, int64_t j)
{
    double largest = 0;
    for (int64_t s = 0; s < t->columns; s++) {
        const double *x = gram_of(t) + t->parts * (s * t->n + j);
        if (t->picked[s] != j)
            largest = worse(largest, t->parts > 1 ? hypot(x[0], x[1]) : fabs(*x));
    }
    return largest;
}

struct accuracy tally_result(const struct tally *t, const double *w)
{
    struct accuracy a = {.checked = t->columns, .ascending = true};
    const struct probe_products probes = probes_of(t);
    for (int64_t j = 0; j < t->n; j++) {
        a.ascending = a.ascending && (j == 0 || w[j - 1] <= w[j]);
        a.residual = worse(a.residual,
                           norms_residual(&t->norms, w[j], residuals_of(t)[j], squares_of(t)[j]));
        a.orthogonality = worse(a.orthogonality, fabs(lengths_of(t)[j] - 1));
        a.orthogonality =
            worse(a.orthogonality, t->weights ? probe_estimate(&probes, j) : largest_product(t, j));
    }
    const bool complete = t->sums[0] == (double)t->n && !t->open;
    a.residual = complete ? a.residual : NAN;
    return a;
}

bool tally_suspects(const struct tally *t, int64_t *columns)
{
    const struct probe_products probes = probes_of(t);
    return probe_suspects(&probes, PROBES, columns);
}

void tally_free(struct tally *t)
{
    while (t->open) {
        struct open_row *next = t->open->next;
        free(t->open);
        t->open = next;
    }
    free(t->sums);
    free(t->lengths);
    free(t->scratch);
    free(t->slab);
    free(t->picked);
    free(t->weights);
}
