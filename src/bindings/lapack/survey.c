#include "lapack/survey.h"

#include "runtime/floats.h"

#include <float.h>
#include <math.h>

/* The ratios of the largest to the least row of a block within which Tristar has relative accuracy:
 * with scaled diagonal dominance, and if it is definite. */
static const double dominant_span = 1e190;
static const double general_span = 1e100;

/* Any other block may lose digits up to the ratio of its largest row that is not dominant to its
 * least. Beyond this one, LAPACK gets it where it has a chance. */
static const double loose_span = 1e4;

/* From this ratio of the largest row to the least, LAPACK's small eigenvalues may lose many digits.
 */
static const double steep_span = 1e6;

/* On a graded block LAPACK converges or deflates early, while Tristar works for relative accuracy.
 * Its order counts as divided by a third of its decades, but by no more than this. */
static const double most_discount[] = {
    [TS_QR_VALUES] = INFINITY, [TS_QR] = 3, [TS_MRRR] = 1, [TS_DIVIDE_AND_CONQUER] = 3};

/* QR squares the entries, and loses the digits of smaller rows to underflow. */
static const double least_for_qr = 1e-120;

/* Scaled to a unit diagonal, a dominant matrix has less than 1 beside it in each row. LAPACK's test
 * asks for less than this. */
static const double dominance = 0.999;

struct block {
    int64_t end;
    double least, largest; /* of its rows */
    double loose;          /* the largest that is not dominant */
    double beside;         /* the most in a scaled row */
    bool finite, dominant, definite, hollow, rises, falls;
};

/* The block ends at an off-diagonal that is negligible beside its neighbours, or at most `floor`.
 */
static struct block block_from(const struct ts_tridiagonal *t, int64_t first, double floor)
{
    struct block b = {
        first,         INFINITY, 0, 0, 0, .finite = true, .dominant = true, .definite = true,
        .hollow = true};
    double level = 0; /* the size of the row at the latest rise or fall */
    double above = 0; /* the off-diagonal, and the same scaled */
    double scaled_above = 0;
    double pivot = 1; /* of the scaled block */
    double root = sqrt(fabs(t->d[first]));
    do {
        const int64_t i = b.end++;
        const double d = fabs(t->d[i]);
        const double next_root = b.end < t->n ? sqrt(fabs(t->d[b.end])) : 1;
        const double e = b.end < t->n ? fabs(t->e[i]) : 0;
        const double below = e <= floor || e <= DBL_EPSILON / 2 * root * next_root ? 0 : e;
        const double scaled_below = below == 0 ? 0 : below / (root * next_root);
        const double beside = above > 0 && below > 0 ? ts_smaller(above, below) : above + below;
        const double size = scaled_above + scaled_below < 2 ? d : ts_larger(d, beside);
        b.finite &= isfinite(d) && isfinite(e);
        b.dominant &= d >= DBL_MIN / DBL_EPSILON && scaled_above + scaled_below < dominance;
        b.beside = ts_larger(b.beside, scaled_above + scaled_below);
        pivot = 1 - scaled_above * (scaled_above / pivot);
        b.definite &= pivot > 0 && d > 0 && (t->d[i] > 0) == (t->d[first] > 0);
        b.loose = scaled_above + scaled_below < dominance ? b.loose : ts_larger(b.loose, size);
        b.hollow &= d < beside / 16;
        b.rises |= i > first && size > 2 * level;
        b.falls |= size < level / 2;
        level = size > 2 * level || size < level / 2 ? size : level;
        b.least = ts_smaller(b.least, size);
        b.largest = ts_larger(b.largest, ts_larger(d, below));
        above = below;
        scaled_above = scaled_below;
        root = next_root;
    } while (above != 0);
    return b;
}

struct survey {
    bool finite, dominant, accurate;
    double norm;
    double order; /* of the block that a row lies in, on average */
    int64_t steep,
        erratic; /* the order of the largest steep block, and of one that does not suit QR */
};

static bool uses_qr(enum ts_lapack_method method)
{
    return method == TS_QR || method == TS_QR_VALUES;
}

/* QR keeps a steady grading. */
static bool suits_qr(const struct block *b)
{
    return !(b->rises && b->falls) && b->least >= least_for_qr;
}

/* Whether Tristar is to be trusted with its small eigenvalues, or else LAPACK no more so. */
static bool is_accurate(const struct block *b, enum ts_lapack_method method)
{
    const bool suits_lapack = b->hollow || (uses_qr(method) && suits_qr(b));
    return b->largest <= (b->beside < 1 ? dominant_span : general_span) * b->least &&
           (b->definite || b->beside < 1 || !suits_lapack || b->loose <= loose_span * b->least);
}

static struct survey survey_of(const struct ts_tridiagonal *t, double floor,
                               enum ts_lapack_method method)
{
    TS_HOLD_FLOATS;
    struct survey s = {.finite = true, .dominant = true, .accurate = true};
    for (int64_t first = 0; first < t->n;) {
        const struct block b = block_from(t, first, floor);
        const double order = (double)(b.end - first);
        s.finite &= b.finite;
        s.dominant &= b.dominant;
        s.accurate &= is_accurate(&b, method);
        s.norm = ts_larger(s.norm, b.largest);
        const double decades = b.largest > 1e3 * b.least ? log10(b.largest / b.least) : 3;
        s.order += order * order / ts_smaller(decades / 3, most_discount[method]);
        const int64_t steep = b.largest > steep_span * b.least ? b.end - first : 0;
        s.steep = ts_max(s.steep, steep);
        s.erratic = ts_max(s.erratic, suits_qr(&b) ? 0 : steep);
        first = b.end;
    }
    s.order /= (double)t->n;
    return s;
}

bool ts_leave_to_lapack(const struct ts_lapack_call *call, const struct ts_tridiagonal *t,
                        enum ts_lapack_method method, int64_t least_order)
{
    if (!ts_can_pass_on(call))
        return false;
    if (t->n < least_order)
        return true;
    const struct survey s = survey_of(t, 0, method);
    if (!s.finite || (s.accurate && (uses_qr(method) ? s.erratic : s.steep) >= least_order))
        return false;
    if (s.order < (double)least_order || (!s.accurate && method != TS_DIVIDE_AND_CONQUER))
        return true;
    /* These two drop whatever is harmless in norm. */
    return (method == TS_DIVIDE_AND_CONQUER || (method == TS_MRRR && !s.dominant)) &&
           survey_of(t, 4 * DBL_EPSILON * s.norm, TS_QR).order < (double)least_order;
}

bool ts_is_relatively_accurate(const struct ts_tridiagonal *t)
{
    const struct survey s = survey_of(t, 0, TS_MRRR);
    return s.dominant && s.accurate;
}
