/* The passes of a merge. Each leaf of the multipole tree takes its far field from the
 * expansion, and its near field term by term. */
#include "factor/merge.h"

#include "base/error.h"
#include "factor/deflate.h"

#include <math.h>
#include <string.h>

struct batch {
    const struct ts_merge *merge;
    const struct ts_kernels *kernels;
    const struct ts_record *record;
    struct ts_generators generators;
    double *weight; /* rho z^2, and z^2 after the Löwner pass */
    bool mends_mass;
    double *bound_weight;      /* the same at the bounds; after that pass, only at the extra one */
    struct ts_spectrum staged; /* at the poles */
    struct ts_spectrum merged; /* at the roots */
    int64_t evaluations;
    bool converged;
};

/* The sorted spectrum of some rows becomes that of minus their matrix. */
static void negate(const struct ts_spectrum *s, int64_t first, int64_t end)
{
    for (int64_t i = first, j = end - 1; i <= j; i++, j--) {
        const double entries[] = {s->value[i], s->first[i], s->last[i]};
        const int64_t column = s->column[i];
        ts_spectrum_copy(s, i, s, j);
        s->value[i] = 0 - s->value[i];
        s->value[j] = 0 - entries[0];
        s->first[j] = entries[1];
        s->last[j] = entries[2];
        s->column[j] = column;
    }
}

static void align_child(const struct ts_merge *merge, int64_t index)
{
    const struct ts_node *child = &merge->factoring->factorization->nodes[ts_max(index, 0)];
    if (index >= 0 && child->negated != merge->node->negated)
        negate(&merge->factoring->sorted, child->first, child->end);
}

static void carry_rotations(const struct ts_factoring *f, const struct ts_node *node)
{
    const int64_t height = ts_round_up(node->carried, TS_ROW_GROUP);
    for (int64_t k = 0; k < node->record.turn_count; k++) {
        const struct ts_column_turn *turn = &node->record.turns[k];
        f->kernels->turn(height, turn->c, turn->s, ts_carried_column(f, turn->column));
    }
    for (int64_t r = 0; r < node->record.rotation_count; r++) {
        const struct ts_rotation *rotation = &node->record.rotations[r];
        double *const pair[] = {ts_carried_column(f, rotation->deflated),
                                ts_carried_column(f, rotation->kept)};
        f->kernels->rotate(height, rotation->c, rotation->s, (const double *const *)pair, pair);
    }
}

/* Copies the columns of some poles aside, since those of their roots take their place. */
static void carry_poles(const struct ts_factoring *f, const struct ts_node *node,
                        struct ts_range poles)
{
    const struct ts_carried *c = &f->carried;
    const size_t bytes = (size_t)ts_round_up(node->carried, TS_ROW_GROUP) * sizeof(double);
    for (int64_t k = poles.first; k < poles.end; k++) {
        const int64_t i = node->first + k;
        c->out[i] = ts_carried_column(f, node->record.column[k]);
        c->in[i] = memcpy(c->copy + i * c->stride, c->out[i], bytes);
    }
}

tristar_status ts_merge_deflate(struct ts_merge *merge)
{
    const struct ts_factoring *f = merge->factoring;
    const struct ts_record *record = &merge->node->record;
    align_child(merge, merge->node->left);
    align_child(merge, merge->node->right);
    if (merge->node->kind == TS_NODE_MERGE && f->structure->find_z)
        f->structure->find_z(f, merge->node);
    TS_TRY(ts_deflate(f, merge->node, merge->arena));
    if (record->count == 0)
        return TRISTAR_OK;
    TS_TRY(ts_field_create(&merge->field, f->kernels, record->bound, record->count,
                           f->multipole_threshold));
    const int64_t height = ts_round_up(merge->node->carried, TS_ROW_GROUP);
    if (height == 0)
        return TRISTAR_OK;
    carry_rotations(f, merge->node);
    merge->carried = (struct ts_fmm_product){.kernels = f->kernels,
                                             .tree = &merge->field.tree,
                                             .sources = ts_record_generators(record).poles,
                                             .columns = f->carried.in + merge->node->first,
                                             .height = height,
                                             .stride = height};
    return ts_fmm_product_create(&merge->carried);
}

void ts_merge_free(struct ts_merge *merge)
{
    ts_fmm_product_free(&merge->carried);
    ts_field_free(&merge->field);
}

static struct ts_spectrum spectrum_from(const struct ts_spectrum *all, int64_t first)
{
    return (struct ts_spectrum){all->value + first, all->first + first, all->last + first,
                                all->column + first};
}

static struct batch open_batch(const struct ts_merge *merge)
{
    const struct ts_factoring *f = merge->factoring;
    const struct ts_node *node = merge->node;
    const bool mends_mass = node->mass_terms > 0;
    return (struct batch){.merge = merge,
                          .kernels = f->kernels,
                          .record = &node->record,
                          .generators = ts_record_generators(&node->record),
                          .weight = f->weight + node->first,
                          .mends_mass = mends_mass,
                          .bound_weight = mends_mass ? f->bound_weight + 2 * node->first
                                                     : f->weight + node->first,
                          .staged = spectrum_from(&f->staged, node->first),
                          .merged = spectrum_from(&f->sorted, node->first),
                          .converged = true};
}

static struct ts_charges norm_charges(const struct batch *b)
{
    return (struct ts_charges){{b->staged.first, b->staged.last, b->weight}};
}

static struct ts_sources sources_of(const struct batch *b, enum ts_pass pass)
{
    if (pass == TS_PASS_NORM)
        return (struct ts_sources){pass, TS_CHANNELS, norm_charges(b), &b->generators.poles};
    return pass == TS_PASS_LOWNER ? (struct ts_sources){pass, 1, {{NULL}}, &b->generators.roots}
                                  : (struct ts_sources){pass, 1, {{b->bound_weight}}, NULL};
}

void ts_merge_charge(const struct ts_merge *merge, enum ts_pass pass, struct ts_range batch)
{
    if (pass == TS_PASS_CARRY) {
        ts_fmm_product_charge(&merge->carried, batch);
        return;
    }
    const struct batch b = open_batch(merge);
    const struct ts_sources sources = sources_of(&b, pass);
    ts_field_charge(&merge->field, &sources, batch);
}

static void find_some_roots(struct batch *b, const struct ts_box *leaf, const double *far,
                            struct ts_range roots)
{
    struct ts_narrowed narrowed;
    ts_field_narrow(&b->merge->field, b->bound_weight, leaf, far, roots, &narrowed);
    const struct ts_secular problem = {.count = b->record->count,
                                       .pole = b->record->bound,
                                       .weight = b->bound_weight,
                                       .near = narrowed.near,
                                       .near_count = narrowed.near_count,
                                       .far = narrowed.far,
                                       .interval = narrowed.interval,
                                       .roots = roots,
                                       .homogeneous = b->mends_mass};
    const int64_t evaluations = b->kernels->secular(&problem, b->record->base, b->record->offset);
    b->evaluations += evaluations;
    b->converged = b->converged && evaluations >= 0;
}

static void find_roots(void *state, const struct ts_box *leaf, const double *far)
{
    enum { AT_ONCE = 24 };
    struct batch *b = state;
    const int64_t count = leaf->end - leaf->first;
    const int64_t step = ts_round_up(ts_ceil_div(count, ts_ceil_div(count, AT_ONCE)), TS_ROW_GROUP);
    for (int64_t first = leaf->first; first < leaf->end; first += step)
        find_some_roots(b, leaf, far, (struct ts_range){first, ts_min(first + step, leaf->end)});
    const bool squares = b->merge->factoring->structure->singular;
    for (int64_t j = leaf->first; b->converged && j < leaf->end; j++) {
        const double root = b->record->base[j] + b->record->offset[j];
        b->merged.value[j] = squares ? sqrt(root) : root;
        b->merged.column[j] = b->record->column[j];
    }
}

/* Löwner's formula, at some bounds x_i of a leaf:
 * z_i^2 = (root_i - x_i) prod_{j != i} (root_j - x_i) / (x_j - x_i). In a merge that mends B the
 * last bound has a weight too, and so adds its distance to the denominator. */
static void find_squares(const struct batch *b, const struct ts_box *leaf, const double *far,
                         struct ts_range bounds, double *square)
{
    const double *x = b->record->bound;
    const int64_t last = b->record->count;
    const struct ts_points points = {.count = bounds.end - bounds.first, .base = x + bounds.first};
    if (points.count <= 0)
        return;
    if (far) {
        b->kernels->interpolate(leaf->interval, far, 1, &points, &square);
        b->kernels->exponentiate(points.count, exp(far[TS_EXPANSION]), square);
    }
    for (int64_t i = 0; !far && i < points.count; i++)
        square[i] = 1;
    for (int64_t r = leaf->near.end - 1; r >= leaf->near.first; r--)
        b->kernels->lowner(x, &b->generators.roots, b->merge->field.tree.near[r], bounds, square);
    for (int64_t i = bounds.first; b->mends_mass && i < ts_min(bounds.end, last); i++)
        square[i - bounds.first] /= x[last] - x[i];
}

/* The two boundary rows take on the factor z_i, ready for the last pass. */
static void recompute_z(void *state, const struct ts_box *leaf, const double *far)
{
    const struct batch *b = state;
    const int64_t extra = b->record->extra;
    const int64_t split = ts_clamp(extra, leaf->first, leaf->end);
    double *square = b->weight + leaf->first;
    find_squares(b, leaf, far, (struct ts_range){leaf->first, split}, square);
    find_squares(b, leaf, far, (struct ts_range){split + 1, leaf->end + 1}, b->weight + split);
    if (b->mends_mass && split == extra && (extra < leaf->end || extra == b->record->count))
        find_squares(b, leaf, far, (struct ts_range){extra, extra + 1}, b->bound_weight + extra);
    double *const channels[] = {b->staged.first + leaf->first, b->staged.last + leaf->first,
                                square};
    b->kernels->weigh_poles(leaf->end - leaf->first, channels, b->record->z + leaf->first);
}

static void normalise(void *state, const struct ts_box *leaf, const double *far)
{
    const struct batch *b = state;
    const struct ts_points roots = ts_points_slice(&b->generators.roots, leaf->first, leaf->end);
    double *const sums[] = {b->merged.first + leaf->first, b->merged.last + leaf->first,
                            b->record->scale + leaf->first};
    if (far)
        b->kernels->interpolate(leaf->interval, far, TS_CHANNELS, &roots, sums);
    for (int c = 0; !far && c < TS_CHANNELS; c++)
        memset(sums[c], 0, (size_t)roots.count * sizeof(double));
    const struct ts_charges all = norm_charges(b);
    for (int64_t r = leaf->near.first; r < leaf->near.end; r++) {
        const struct ts_range near = b->merge->field.tree.near[r];
        const struct ts_points poles = ts_points_slice(&b->generators.poles, near.first, near.end);
        const struct ts_charges charges = ts_charges_from(&all, near.first);
        b->kernels->sums(&poles, &charges, &roots, sums);
    }
    if (b->mends_mass) {
        const int64_t extra = b->record->extra;
        const double none = 0;
        b->kernels->sums(&(struct ts_points){.count = 1, .base = b->record->bound + extra},
                         &(struct ts_charges){{&none, &none, b->bound_weight + extra}}, &roots,
                         sums);
    }
    b->kernels->weigh_roots(roots.count, sums);
    if (b->merge->carried.height > 0)
        carry_poles(b->merge->factoring, b->merge->node, (struct ts_range){leaf->first, leaf->end});
}

tristar_status ts_merge_batch(const struct ts_merge *merge, enum ts_pass pass,
                              struct ts_range batch)
{
    static const ts_leaf_visitor visitors[TS_PASSES] = {find_roots, recompute_z, normalise};
    struct batch b = open_batch(merge);
    if (pass == TS_PASS_CARRY)
        return ts_fmm_product_apply(&merge->carried, &b.generators.roots, 1, batch,
                                    merge->factoring->carried.out + merge->node->first);
    const struct ts_sources sources = sources_of(&b, pass);
    ts_field_visit(&merge->field, &sources, batch, visitors[pass], &b);
    if (!b.converged)
        return TS_FAIL(TRISTAR_ERROR_CONVERGENCE, "the secular iteration did not converge");
    if (b.evaluations)
        atomic_fetch_add(&merge->node->evaluations, b.evaluations);
    if (pass + 1 < ts_merge_passes(merge))
        ts_merge_charge(merge, pass + 1, batch);
    return TRISTAR_OK;
}

/* The roots are at the front of the node's rows, so the two lists merge from the back, in place. */
tristar_status ts_merge_sort(struct ts_merge *merge)
{
    const struct ts_factoring *f = merge->factoring;
    struct ts_node *node = merge->node;
    ts_merge_free(merge);
    int64_t root = node->first + node->record.count - 1;
    for (int64_t to = node->end - 1, deflated = root + 1; deflated < node->end; to--) {
        if (root >= node->first && f->sorted.value[root] > f->staged.value[deflated])
            ts_spectrum_copy(&f->sorted, to, &f->sorted, root--);
        else
            ts_spectrum_copy(&f->sorted, to, &f->staged, deflated++);
    }
    if (node->whole && node->negated) {
        negate(&f->sorted, node->first, node->end);
        node->negated = false;
    }
    return ts_unscale(f, node);
}

tristar_status ts_merge_complete(struct ts_merge *merge)
{
    const struct ts_range all = {0, merge->node->record.count};
    for (enum ts_pass pass = TS_PASS_SECULAR; all.end > 0 && pass < ts_merge_passes(merge);
         pass++) {
        ts_merge_charge(merge, pass, all);
        TS_TRY(ts_merge_batch(merge, pass, all));
    }
    return ts_merge_sort(merge);
}
