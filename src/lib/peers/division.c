#include "peers/division.h"

#include "base/error.h"
#include "base/random.h"
#include "hss/construct.h"
#include "peers/message.h"

/* In `sides`, beside the sides themselves. */
enum { BY_SEVERAL = 1 };

struct agreement {
    struct ts_division *division;
    uint64_t digest;
    bool same;
};

static void compare(struct ts_message *message, void *state, int sender)
{
    (void)sender;
    struct agreement *a = state;
    const int64_t count = a->division->factoring->factorization->node_count;
    uint64_t digest = a->digest;
    ts_message_copy(message, &digest, 1, sizeof digest);
    a->same = a->same && digest == a->digest;
    const uint8_t *theirs = ts_message_array(message, a->division->own_sides, count, 1);
    uint8_t *sides = a->division->sides;
    for (int64_t i = 0; message->incoming && a->same && i < count; i++)
        sides[i] |= theirs[i] | (sides[i] && theirs[i] ? BY_SEVERAL : 0);
}

/* Of all that decides the bits of a record or a form. */
static uint64_t digest_of(const struct ts_factoring *f, const struct ts_settings *s,
                          int64_t least_size)
{
    const struct ts_scaled_matrix *m = &f->matrix;
    const size_t bytes = (size_t)m->n * sizeof(double);
    const uint64_t parts[] = {ts_digest(m->entries, (size_t)ts_scaled_size(m) * sizeof(double)),
                              ts_digest(m->shift, bytes),
                              ts_digest(m->scale, bytes),
                              ts_digest(m->exponent, (size_t)m->n * sizeof *m->exponent),
                              ts_digest(f->kernels->name, strlen(f->kernels->name)),
                              ts_digest(&m->corner, sizeof m->corner),
                              ts_digest(m->twist, sizeof m->twist),
                              f->row_phase ? ts_digest(f->row_phase, 2 * bytes) : 0,
                              s->method,
                              s->leaf_size,
                              s->hss_threshold,
                              s->multipole_threshold,
                              s->seed,
                              s->oversampling,
                              s->rank_cap,
                              least_size};
    return ts_digest(parts, sizeof parts);
}

tristar_status ts_division_agree(struct ts_division *division, const struct ts_settings *settings,
                                 int64_t least_size, bool willing)
{
    const tristar_factorization *f = division->factoring->factorization;
    const int64_t size = division->peers->size;
    /* Halves come out even among a power of two of peers. Others get several smaller subtrees. */
    division->subtree_size =
        ts_max(ts_ceil_div(f->n, size & (size - 1) ? 4 * size : size), least_size);
    division->builder = ts_arena_alloc(division->arena, f->node_count, sizeof(int) + 2);
    if (!division->builder)
        return TRISTAR_ERROR_MEMORY;
    division->own_sides = (uint8_t *)(division->builder + f->node_count);
    division->sides = division->own_sides + f->node_count;
    for (int64_t i = 0; i < f->node_count; i++)
        division->sides[i] = division->own_sides[i] =
            ts_node_fits(&f->nodes[i], least_size)
                ? 0
                : (uint8_t)ts_expansion_sides(division->expansion, &f->nodes[i]);
    struct agreement a = {division, digest_of(division->factoring, settings, least_size) + !willing,
                          willing};
    TS_TRY(ts_peers_exchange(division->peers, compare, &a, division->arena));
    if (!a.same)
        division->peers = NULL;
    return TRISTAR_OK;
}

static void transfer_node(struct ts_message *m, struct ts_node *node, int64_t planes)
{
    struct ts_record *r = &node->record;
    ts_message_copy(m, node, 1, sizeof *node);
    if (node->kind == TS_NODE_LEAF)
        node->vectors = ts_message_array(
            m, node->vectors, planes * ts_node_size(node) * ts_node_size(node), sizeof(double));
    if (m->incoming)
        node->tear = NULL;
    if (r->count == 0)
        return;
    r->turns = ts_message_array(m, r->turns, r->turn_count, sizeof *r->turns);
    r->rotations = ts_message_array(m, r->rotations, r->rotation_count, sizeof *r->rotations);
    r->bound = ts_message_array(m, r->bound, r->count + 1, sizeof *r->bound);
    r->pole =
        node->mass_terms > 0 ? ts_message_array(m, r->pole, r->count, sizeof *r->pole) : r->bound;
    double **const arrays[] = {&r->z, &r->base, &r->offset, &r->scale};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        *arrays[k] = ts_message_array(m, *arrays[k], r->count, sizeof(double));
    r->column = ts_message_array(m, r->column, r->count, sizeof *r->column);
    r->side = ts_message_array(m, r->side, r->count, sizeof *r->side);
}

static void transfer_subtrees(struct ts_message *m, void *state, int sender)
{
    const struct ts_division *division = state;
    const struct ts_factoring *f = division->factoring;
    struct ts_node *nodes = f->factorization->nodes;
    for (int64_t top = f->factorization->node_count - 1; top >= 0; top--) {
        const struct ts_node *node = &nodes[top];
        if (!ts_node_fits(node, division->subtree_size))
            continue;
        const int64_t lowest = node->lowest;
        if (ts_division_owner(division, node) == sender) {
            double *const arrays[] = {f->sorted.value, f->sorted.first, f->sorted.last,
                                      node->whole ? f->scaled_value : NULL};
            for (size_t k = 0; k < sizeof arrays / sizeof *arrays && arrays[k]; k++)
                ts_message_copy(m, arrays[k] + node->first, ts_node_size(node), sizeof(double));
            ts_message_copy(m, f->sorted.column + node->first, ts_node_size(node), sizeof(int64_t));
            for (int64_t i = lowest; i <= top; i++)
                transfer_node(m, &nodes[i], ts_parts(f->factorization->is_complex));
            if (node->carried > 0)
                ts_message_copy(m, f->carried.table + node->first * f->carried.stride,
                                ts_node_size(node) * f->carried.stride, sizeof(double));
        }
        top = lowest;
    }
}

tristar_status ts_division_share_subtrees(struct ts_division *division)
{
    return ts_peers_exchange(division->peers, transfer_subtrees, division, division->arena);
}

/* Larger merges first, each to the peer that has least so far. */
tristar_status ts_division_choose_builders(struct ts_division *division,
                                           const struct ts_settings *settings)
{
    const tristar_factorization *f = division->factoring->factorization;
    const int size = division->peers->size;
    int64_t *load = ts_arena_alloc(division->arena, size, sizeof *load);
    if (!load)
        return TRISTAR_ERROR_MEMORY;
    memset(load, 0, (size_t)size * sizeof *load);
    for (int64_t i = 0; i < f->node_count; i++)
        division->builder[i] = -1;
    for (int64_t most = f->n; most >= settings->hss_threshold; most /= 2)
        for (int64_t i = 0; i < f->node_count; i++) {
            const int64_t count = f->nodes[i].record.count;
            if (count > most || count <= most / 2 || !(division->sides[i] & BY_SEVERAL) ||
                !ts_hss_levels(settings, count))
                continue;
            int least = 0;
            for (int p = 1; p < size; p++)
                least = load[p] < load[least] ? p : least;
            division->builder[i] = least;
            division->sides[i] &= (uint8_t)~BY_SEVERAL;
            load[least] += count * (1 + __builtin_popcount(division->sides[i]));
        }
    return TRISTAR_OK;
}

/* It still has the sender's pointers. */
static void transfer_basis(struct ts_message *m, struct ts_basis *basis)
{
    if (basis->index)
        ts_basis_place(basis,
                       ts_message_array(m, basis->index, ts_basis_size(basis), sizeof(double)),
                       basis->points.offset != NULL);
}

static void transfer_forms(struct ts_message *m, void *state, int sender)
{
    const struct ts_division *division = state;
    const struct ts_expansion *x = division->expansion;
    for (int64_t i = 0; i < x->factorization->node_count; i++) {
        if (division->builder[i] != sender)
            continue;
        struct ts_hss *form = x->forms[i];
        const int64_t leaves = ts_hss_first_node(form->levels);
        int64_t counts[] = {form->slots, form->samples, form->resampled};
        ts_message_copy(m, counts, 1, sizeof counts);
        form->slots = counts[0];
        form->samples = counts[1];
        form->resampled = counts[2];
        form->cuts = ts_message_array(m, form->cuts, leaves + 1, sizeof *form->cuts);
        form->nodes = ts_message_array(m, form->nodes, 2 * leaves, sizeof *form->nodes);
        for (int64_t node = 1; node < 2 * leaves; node++) {
            transfer_basis(m, &form->nodes[node].roots);
            for (int side = 0; side < TS_BOTH; side++)
                transfer_basis(m, &form->nodes[node].poles[side]);
        }
    }
}

tristar_status ts_division_share_forms(struct ts_division *division)
{
    return ts_peers_exchange(division->peers, transfer_forms, division, division->arena);
}
