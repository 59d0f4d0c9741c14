/* A banded pencil. Its chains mend B first, with a mass pole of 0, and then A as in any band. */
#include "structures/pencil_leaf.h"

static void scale(const struct ts_problem *p, struct ts_factoring *f)
{
    ts_scale_band(p, f);
    ts_load_mass(p, &f->matrix);
    ts_survey_cuts(&f->matrix, f->matrix.mass);
}

/* Finds the last row of each half's Cholesky factor, and returns false if one has none. */
static bool factor_halves(const struct ts_scaled_matrix *m, const struct ts_node *node,
                          const ts_scalar *last[2])
{
    ts_scalar *factor = (ts_scalar *)m->scratch;
    for (int side = 0; side < 2; side++) {
        const struct ts_band half = ts_mass_towards_cut(m, node, side);
        if (ts_cholesky(&half, (double *)factor) < half.n)
            return false;
        factor += half.n * (half.width + 1);
        last[side] = factor - (half.width + 1);
    }
    return true;
}

static int64_t tear(struct ts_scaled_matrix *m, struct ts_node *node, struct ts_arena *arena)
{
    if (!ts_open_tear(m, node, arena))
        return 0;
    const ts_scalar *last[2];
    for (int attempt = 0; !factor_halves(m, node, last) || !ts_tear_mass(m, node, last); attempt++)
        ts_repair_mass(m, node, attempt);
    return ts_tear_band(m, node);
}

static bool solve_leaf(const struct ts_factoring *f, struct ts_node *node, struct ts_leaf *l)
{
    const struct ts_band band = ts_band_view(f->matrix.n, ts_scaled_band(&f->matrix));
    if (!ts_solve_pencil_leaf(f, &band, node, l))
        return false;
    ts_carry_leaf(f, node, l);
    return true;
}

static void find_z(const struct ts_factoring *f, struct ts_node *node)
{
    ts_find_band_z(f, node);
}

const struct ts_structure ts_band_pencil_structure = {
    .scale = scale,
    .tear = tear,
    .solve_leaf = solve_leaf,
    .find_z = find_z,
    .deflate = ts_deflate_pencil,
    .chain = 1,
};
