/* Products of vectors that lie one in each lane: with a pencil, and with one another. */
#include "kernels/variant.h"

enum { ROWS = 4, AHEAD = 32 /* rows, of the prefetches */ };

/* ROWS rows from i on. The largest terms, which are as a rule the inner ones, come last. */
INLINE void multiply(const struct ts_band *band, int64_t i, const vec *x, vec y[ROWS])
{
    const int64_t along = band->along;
    const double *column = band->diagonal + i * along;
    vec above[ROWS] = {{0}};
    vec below[ROWS] = {{0}};
    for (int64_t k = band->width; k > 0; k--) {
        __builtin_prefetch(column + AHEAD * along + ROWS * k);
        UNROLL
        for (int64_t c = 0; c < ROWS; c++) {
            above[c] = v_fma(v_all(column[(c - k) * along + k]), x[i + c - k], above[c]);
            below[c] = v_fma(v_all(column[c * along + k]), x[i + c + k], below[c]);
        }
    }
    UNROLL
    for (int64_t c = 0; c < ROWS; c++)
        y[c] = v_fma(v_all(column[c * along]), x[i + c], above[c] + below[c]);
}

void KERNEL(residual)(const struct ts_residual *job)
{
    const struct ts_pencil *p = job->pencil;
    const vec *x = (const vec *)job->x;
    const vec value = v_load(job->value);
    vec forms[TS_FORMS] = {{0}};
    for (int64_t i = job->rows.first; i < job->rows.end; i += ROWS) {
        vec ax[ROWS];
        vec bx[ROWS];
        multiply(&p->a, i, x, ax);
        multiply(&p->b, i, x, bx);
        UNROLL
        for (int64_t c = 0; c < ROWS; c++) {
            __builtin_prefetch(x + i + c + p->a.width + AHEAD);
            const vec r = v_fma(-value, bx[c], ax[c]);
            const vec s = v_fma(v_abs(value), v_all(p->b.diagonal[(i + c) * p->b.along]),
                                v_all(p->scale[i + c]));
            ((vec *)job->r)[i + c - job->rows.first] = r;
            ((vec *)job->bx)[i + c - job->rows.first] = bx[c];
            forms[TS_X_R] = v_fma(x[i + c], r, forms[TS_X_R]);
            forms[TS_X_B_X] = v_fma(x[i + c], bx[c], forms[TS_X_B_X]);
            forms[TS_X_S_X] = v_fma(s * x[i + c], x[i + c], forms[TS_X_S_X]);
            forms[TS_R_OVER_S_R] = v_fma(r / s, r, forms[TS_R_OVER_S_R]);
        }
    }
    UNROLL
    for (int64_t k = 0; k < TS_FORMS; k++)
        v_store(job->forms + k * LANES, v_load(job->forms + k * LANES) + forms[k]);
}

void KERNEL(tile)(const struct ts_tile *t)
{
    vec sum[LANES] = {{0}};
    const double *y = t->y;
    for (int64_t g = 0; g < t->groups; g++) {
        const double *x = t->x + g * t->x_group;
        for (int64_t k = 0; k < t->terms; k++, x += t->x_term, y += t->y_term) {
            UNROLL
            for (int64_t j = 0; j < LANES; j++)
                sum[j] = v_fma(v_all(x[j * t->x_out]), v_load(y), sum[j]);
        }
    }
    UNROLL
    for (int64_t j = 0; j < LANES; j++) {
        double *out = t->out + j * t->out_step;
        v_store(out, v_fma(v_all(t->sign), sum[j], v_load(out)));
    }
}
