#include "verify/tally.h"

#include "base/util.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BAND = 128, OPEN_ROWS = 16 };

struct open_row {
    struct open_row *next;
    int64_t row, missing;
    double entries[];
};

static double *residuals_of(const struct tally *t)
{
    return t->sums + 1;
}

static double *lengths_of(const struct tally *t)
{
    return t->sums + 1 + t->n;
}

static double *gram_of(const struct tally *t)
{
    return t->sums + 1 + 2 * t->n;
}

double tally_bytes(int64_t n, int64_t columns)
{
    return sizeof(double) *
           ((double)n * (double)(columns + 5 + OPEN_ROWS) + BAND * (double)columns);
}

bool tally_start(struct tally *t, int64_t n, const double *d, const double *e, int64_t columns)
{
    *t = (struct tally){.n = n, .columns = columns, .d = d, .e = e};
    t->norm = tridiagonal_norm(n, d, e, &t->scale);
    t->sum_count = 1 + (2 + columns) * n;
    t->sums = calloc((size_t)t->sum_count, sizeof *t->sums);
    t->lengths = calloc((size_t)n + 1, sizeof *t->lengths);
    t->scratch = calloc((size_t)(n + BAND * columns) + 1, sizeof *t->scratch);
    return t->sums && t->lengths && t->scratch;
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
    for (int64_t j = 0; j < t->n; j++)
        t->scratch[j] = found ? found->entries[j] : 0;
    if (found)
        *link = found->next;
    free(found);
    return t->scratch;
}

void tally_close_row(struct tally *t)
{
    double *squares = residuals_of(t);
    for (int64_t j = 0; j < t->n; j++)
        squares[j] += t->scratch[j] * t->scratch[j];
}

/* Row i of the residual takes in rows i - 1 to i + 1 of Q: here, those in [first, end). */
static bool add_residual(struct tally *t, const double *w, int64_t i, int64_t first, int64_t end,
                         const double *rows)
{
    const int64_t n = t->n;
    const double scale = t->scale;
    const struct open_row *before = *find_open(t, i);
    int64_t missing = before ? before->missing : 1 + (i > 0) + (i + 1 < n);
    double *sum = tally_withdraw(t, i);
    for (int64_t k = ts_max(i - 1, first); k < ts_min(i + 2, end); k++, missing--) {
        const double *q = rows + (k - first) * n;
        const double entry = scale * (k == i ? t->d[i] : t->e[ts_min(i, k)]);
        const double shift = k == i ? scale : 0;
        for (int64_t j = 0; j < n; j++)
            sum[j] += (entry - w[j] * shift) * q[j];
    }
    if (missing == 0) {
        tally_close_row(t);
        return true;
    }
    struct open_row *open = malloc(sizeof *open + (size_t)n * sizeof(double));
    if (!open)
        return false;
    *open = (struct open_row){t->open, i, missing};
    memcpy(open->entries, sum, (size_t)n * sizeof(double));
    t->open = open;
    return true;
}

static void add_products(struct tally *t, int64_t count, const double *rows)
{
    const int64_t n = t->n;
    double *squares = memset(t->scratch, 0, (size_t)n * sizeof(double));
    double *picked = t->scratch + n;
    for (int64_t i = 0; i < count; i++) {
        for (int64_t j = 0; j < n; j++)
            squares[j] += rows[i * n + j] * rows[i * n + j];
        for (int64_t s = 0; s < t->columns; s++)
            picked[i * t->columns + s] = rows[i * n + accuracy_sample(n, t->columns, s)];
    }
    for (int64_t j = 0; j < n; j++)
        lengths_of(t)[j] = (double)(t->lengths[j] += squares[j]);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, (blasint)t->columns, (blasint)n,
                (blasint)count, 1, picked, (blasint)t->columns, rows, (blasint)n, 1, gram_of(t),
                (blasint)n);
}

bool tally_add(struct tally *t, const double *w, int64_t first, int64_t count, const double *rows)
{
    t->sums[0] += (double)count;
    for (int64_t i = ts_max(first - 1, 0); i < ts_min(first + count + 1, t->n); i++)
        if (!add_residual(t, w, i, first, first + count, rows))
            return false;
    for (int64_t i = 0; i < count; i += BAND)
        add_products(t, ts_min(BAND, count - i), rows + i * t->n);
    return true;
}

struct accuracy tally_result(const struct tally *t, const double *w)
{
    struct accuracy a = {.checked = t->columns, .ascending = true};
    for (int64_t j = 0; j < t->n; j++) {
        a.ascending = a.ascending && (j == 0 || w[j - 1] <= w[j]);
        a.residual = worse(a.residual, residuals_of(t)[j]);
        a.orthogonality = worse(a.orthogonality, fabs(lengths_of(t)[j] - 1));
    }
    for (int64_t s = 0; s < t->columns; s++) {
        const int64_t own = accuracy_sample(t->n, t->columns, s);
        for (int64_t j = 0; j < t->n; j++)
            a.orthogonality = worse(a.orthogonality, j == own ? 0 : fabs(gram_of(t)[s * t->n + j]));
    }
    const bool complete = t->sums[0] == (double)t->n && !t->open;
    a.residual = complete ? sqrt(a.residual) / (t->norm > 0 ? t->norm : 1) : NAN;
    return a;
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
}
