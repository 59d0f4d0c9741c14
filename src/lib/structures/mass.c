#include "structures/mass.h"

/* The weights of a merge that mends B do not shrink with its poles, so the squares in its norms
 * stay in range only from this scale on. */
static const double least_scale = 0x1p-240;

/* y^H x, in several strands, which a wide band needs for its speed. */
static ts_scalar dot(int64_t count, const ts_scalar *x, const ts_scalar *y)
{
    ts_scalar sum[4] = {0};
    int64_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (int k = 0; k < 4; k++)
            sum[k] += x[i + k] * ts_conj(y[i + k]);
    for (; i < count; i++)
        sum[0] += x[i] * ts_conj(y[i]);
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

int64_t ts_cholesky(const struct ts_band *b, double *factor)
{
    const int64_t stride = b->width + 1;
    for (int64_t i = 0; i < b->n; i++) {
        ts_scalar *row = (ts_scalar *)factor + i * stride;
        const int64_t reach = ts_min(b->width, i);
        for (int64_t k = reach; k >= 0; k--) {
            const ts_scalar *other = row - k * stride;
            const ts_scalar rest =
                ts_band_scalar(b, i - k, k) - dot(reach - k, row + k + 1, other + 1);
            if (k == 0 && !(ts_real(rest) > 0))
                return i;
            row[k] = k > 0 ? rest / ts_real(other[0]) : sqrt(ts_real(rest));
        }
    }
    return b->n;
}

struct ts_band ts_mass_towards_cut(const struct ts_scaled_matrix *m, const struct ts_node *node,
                                   bool lower)
{
    const int64_t start = lower ? node->end - 1 : node->first;
    struct ts_band half =
        ts_band_view(lower ? node->end - node->middle : node->middle - node->first, m->mass);
    half.diagonal += start * half.along;
    if (lower) {
        half.down -= half.along;
        half.along = -half.along;
        half.imaginary = -half.imaginary;
    }
    return half;
}

void ts_load_mass(const struct ts_problem *p, struct ts_scaled_matrix *m)
{
    m->mass.entries = m->entries + ts_scaled_size(m) - TS_PARTS * m->n * (m->mass.width + 1);
    ts_copy_band(&p->mass, m->mass);
    /* A mass pole that moves off the poles of A = 0 must leave no trace. */
    const bool zero = ts_largest_magnitude(m->mass.entries - m->entries, m->entries) == 0;
    for (int64_t i = 0; i < m->n; i++) {
        m->scale[i] = ts_larger(m->scale[i], least_scale);
        if (zero)
            m->exponent[i] = INT16_MIN;
    }
}

void ts_repair_mass(struct ts_scaled_matrix *m, const struct ts_node *node, int attempt)
{
    for (int64_t i = node->first; i < node->end; i++)
        *ts_scaled_at(m->mass, i, i) += ts_mass_repair(attempt);
}
