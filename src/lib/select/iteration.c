#include "select/iteration.h"

#include "base/error.h"
#include "base/random.h"
#include "plan/workspaces.h"

#include <float.h>

static int64_t lanes_of(const struct ts_iteration *s)
{
    return s->slicing->shifted->kernels->lanes;
}

static double form_of(const struct ts_iteration *s, int64_t j, enum ts_form form)
{
    return ts_subspace_form(&s->subspace, j, form);
}

/* By partial fractions, a difference of solves at evenly spaced shifts with one right-hand side is
 * a multiple of those solves one after another. So idle lanes can save a few vectors their second
 * round. This plans the first one, and leaves the differences in `mix`. */
static void plan_first_round(struct ts_iteration *s)
{
    static const double differences[][4] = {[1] = {1}, [2] = {1, -1}, [4] = {1, -3, 3, -1}};
    const int64_t lanes = lanes_of(s);
    const int64_t ld = s->subspace.panels * lanes;
    memset(s->subspace.mix, 0,
           (size_t)(s->slicing->shifted->parts * ld * ld) * sizeof *s->subspace.mix);
    for (int64_t lane = 0; lane < ld; lane++) {
        const int64_t j = ts_min(lane / s->copies, s->count - 1);
        const double place = (double)(lane % s->copies) - (double)(s->copies - 1) / 2;
        const double spacing = s->brackets[j].room / (s->copies == 2 ? 16 : 1);
        s->iterates[lane] = (struct ts_iterate){s->brackets[j].shift + place * spacing, 1,
                                                lane >= s->count * s->copies};
        s->subspace.values[lane] = s->brackets[ts_min(lane, s->count - 1)].shift;
        s->subspace.mix[(j - j % lanes) * ld + lane * lanes + j % lanes] =
            s->iterates[lane].converged ? 0 : differences[s->copies][lane % s->copies];
    }
}

tristar_status ts_iteration_create(struct ts_iteration *s, const struct ts_slicing *slicing)
{
    s->slicing = slicing;
    s->count = slicing->wanted.end - slicing->wanted.first;
    const int64_t most = ts_round_up(s->count * ts_first_copies(s->count), TS_MOST_LANES);
    const int64_t scratch = ts_ritz_bytes(s->count, slicing->shifted->parts);
    const size_t each =
        sizeof *s->grown + sizeof *s->brackets + sizeof *s->iterates + sizeof *s->vectors;
    if (!ts_block_acquire(&s->storage, scratch + most * (int64_t)each, 1, 0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = s->storage.start;
    s->scratch = ts_carve(&cursor, scratch, 1);
    s->grown = ts_carve(&cursor, most, sizeof *s->grown);
    s->brackets = ts_carve(&cursor, most, sizeof *s->brackets);
    s->iterates = ts_carve(&cursor, most, sizeof *s->iterates);
    s->vectors = ts_carve(&cursor, most, sizeof *s->vectors);
    ts_slicing_brackets(slicing, s->brackets);
    s->copies = ts_first_copies(s->count);
    for (int64_t j = 0; j < s->count; j++)
        s->copies = s->brackets[j].room > 0 ? s->copies : 1;
    s->subspace.shifted = slicing->shifted;
    TS_TRY(ts_subspace_create(&s->subspace, s->copies * s->count));
    plan_first_round(s);
    return TRISTAR_OK;
}

void ts_iteration_free(struct ts_iteration *s)
{
    ts_block_release(&s->subspace.storage);
    ts_block_release(&s->storage);
    *s = (struct ts_iteration){0};
}

/* x = 0 with a random r makes the first correction a step of plain inverse iteration. */
static void start_panel(const struct ts_iteration *s, int64_t panel, const struct ts_correction *c)
{
    const int64_t lanes = lanes_of(s);
    const int64_t before = s->slicing->shifted->pencil.a.width * lanes;
    const int64_t used = ts_min(lanes, s->count * s->copies - panel * lanes);
    uint64_t streams[TS_MOST_LANES];
    for (int64_t lane = 0; lane < used; lane++)
        streams[lane] = ts_random_bits(
            (uint64_t)(s->slicing->wanted.first + (panel * lanes + lane) / s->copies));
    memset(c->x - before, 0, (size_t)s->subspace.panel_size * sizeof(double));
    memset(c->r - before, 0, (size_t)s->subspace.panel_size * sizeof(double));
    for (int64_t i = 0; i < s->slicing->shifted->order; i++)
        for (int64_t lane = 0; lane < used; lane++)
            c->r[i * lanes + lane] = ts_random_uniform(streams[lane] + (uint64_t)i);
}

/* x - (A - shift B)^-1 (A - value B) x is the step of inverse iteration too. But the errors of the
 * factorization only slow it down, and are not left in the residual. */
tristar_status ts_iteration_solve(void *iteration, struct ts_range panels)
{
    const struct ts_iteration *s = iteration;
    const int64_t lanes = lanes_of(s);
    for (int64_t p = panels.first; p < panels.end; p++) {
        const struct ts_iterate *iterates = s->iterates + p * lanes;
        double shift[TS_MOST_LANES];
        const struct ts_correction c = {shift, s->subspace.x + p * s->subspace.panel_size,
                                        s->subspace.r + p * s->subspace.panel_size,
                                        s->grown + p * lanes};
        bool converged = true;
        for (int64_t lane = 0; lane < lanes; lane++) {
            shift[lane] = iterates[lane].shift;
            converged = converged && iterates[lane].converged;
        }
        if (converged)
            continue;
        if (s->round == 0)
            start_panel(s, p, &c);
        for (int64_t lane = 0; s->round > 0 && lane < ts_min(lanes, s->count - p * lanes); lane++)
            for (int64_t i = 0; iterates[lane].converged && i < s->slicing->shifted->order; i++)
                c.r[i * lanes + lane] = 0;
        TS_TRY(ts_shifted_correct(s->slicing->shifted, &c));
    }
    return TRISTAR_OK;
}

/* The growth is now that of the terms, which may have cancelled. */
void ts_iteration_drop_copies(struct ts_iteration *s)
{
    for (int64_t j = 0; j < s->subspace.panels * lanes_of(s); j++) {
        double grown = 0;
        for (int64_t copy = 0; j < s->count && copy < s->copies; copy++)
            grown += s->grown[j * s->copies + copy];
        s->grown[j] = grown * (double)(s->copies * s->copies);
        s->iterates[j] = (struct ts_iterate){s->subspace.values[j], 1, j >= s->count};
    }
    ts_subspace_keep(&s->subspace, s->count);
}

/* What the factorization's errors may have moved a value by. */
static double noise_of(const struct ts_iteration *s, int64_t j)
{
    return DBL_EPSILON * s->iterates[j].growth * s->vectors[j].weight;
}

bool ts_iteration_diagonalise(struct ts_iteration *s)
{
    static const double slow = 0x1p12; /* distances of the shift: more rotates more pairs */
    const int64_t ld = s->subspace.panels * lanes_of(s);
    ts_subspace_add_up(&s->subspace, true);
    for (int64_t j = 0; j < s->count; j++) {
        struct ts_ritz_vector *v = &s->vectors[j];
        const double square = form_of(s, j, TS_X_B_X);
        const double quotient = s->subspace.values[j] + form_of(s, j, TS_X_R) / square;
        v->weight = form_of(s, j, TS_X_S_X) / square;
        if (!s->iterates[j].converged)
            s->iterates[j].growth = s->grown[j] / form_of(s, j, TS_X_S_X);
        v->reach = slow * (fabs(quotient - s->iterates[j].shift) + noise_of(s, j));
        if (s->round > 1) /* the others' small errors may add up in this one */
            v->reach += 8 * v->weight;
        if (!isfinite(v->reach))
            return false;
    }
    const struct ts_ritz ritz = {s->count,           ld,         lanes_of(s),
                                 s->subspace.values, s->vectors, s->subspace.sums + TS_FORMS * ld,
                                 s->subspace.mix,    s->scratch};
    s->departure =
        (s->slicing->shifted->parts > 1 ? ts_rayleigh_ritz_complex : ts_rayleigh_ritz)(&ritz);
    return isfinite(s->departure);
}

/* A shift keeps a distance from its value that is beyond the errors of both. */
static double next_shift(const struct ts_iteration *s, int64_t j)
{
    static const double approach = 32;
    static const double margin = 8;
    const struct ts_bracket *bracket = &s->brackets[j];
    const double centre = ts_between(s->subspace.values[j], bracket->low, bracket->high);
    return centre +
           ts_outwards(s->slicing) *
               ts_larger(fabs(s->iterates[j].shift - centre) / approach, margin * noise_of(s, j));
}

/* A quotient that is far below its own rounding error is what is left of an exact 0. */
static double final_value(const struct ts_iteration *s, int64_t j)
{
    const double quotient = s->subspace.values[j] + form_of(s, j, TS_X_R) / form_of(s, j, TS_X_B_X);
    return fabs(quotient) > 0x1p-10 * DBL_EPSILON * s->vectors[j].weight ? quotient : 0;
}

/* A residual is measured as |S^-1/2 r| / |S^1/2 x|, which small rows cannot hide from. Over the
 * norm it is at most twice that. From a greater departure, one orthogonalisation would leave more
 * than rounding error. */
bool ts_iteration_judge(struct ts_iteration *s)
{
    static const double largest_departure = 0.5;
    static const double tolerance = 36 * DBL_EPSILON;
    bool done = s->departure <= largest_departure;
    ts_subspace_add_up(&s->subspace, false);
    for (int64_t j = 0; j < s->count; j++) {
        s->vectors[j].weight = form_of(s, j, TS_X_S_X) / form_of(s, j, TS_X_B_X);
        s->iterates[j].converged =
            form_of(s, j, TS_R_OVER_S_R) <= tolerance * tolerance * form_of(s, j, TS_X_S_X);
        done = done && s->iterates[j].converged;
        if (!s->iterates[j].converged)
            s->iterates[j].shift = next_shift(s, j);
    }
    for (int64_t j = 0; done && j < s->count; j++)
        s->subspace.values[j] =
            ts_larger(final_value(s, j), j > 0 ? s->subspace.values[j - 1] : -INFINITY);
    s->round++;
    return done;
}
