/* Which peer does what. Each factors some subtrees, and all repeat the few merges above those. Each
 * HSS form that several peers need is built by one of them. */
#ifndef TS_PEERS_DIVISION_H
#define TS_PEERS_DIVISION_H

#include "expand/expansion.h"
#include "factor/factoring.h"

struct ts_division {
    const tristar_peers *peers; /* NULL if there are none, or they have other problems or options */
    struct ts_factoring *factoring;
    struct ts_expansion *expansion;
    struct ts_arena *arena;

    int64_t subtree_size;
    uint8_t *own_sides, *sides; /* by node, as in struct ts_hss: of this peer, and of all */
    int *builder;               /* by node; -1 unless several peers need its form */
};

/* The first four members are the caller's to set, and the panels must be cut. Subtrees have at
 * least `least_size` rows. Unless all are `willing`, nothing is divided. */
tristar_status ts_division_agree(struct ts_division *division, const struct ts_settings *settings,
                                 int64_t least_size, bool willing);

/* The peer that factors a subtree. */
static inline int ts_division_owner(const struct ts_division *division, const struct ts_node *top)
{
    return (int)((top->first + top->end) / 2 * division->peers->size /
                 division->factoring->matrix.n);
}

/* Once this peer's subtrees are factored. */
tristar_status ts_division_share_subtrees(struct ts_division *division);

/* Once the factorization is complete. */
tristar_status ts_division_choose_builders(struct ts_division *division,
                                           const struct ts_settings *settings);

/* Once this peer's forms are built, and the others' have their members down to `levels`. */
tristar_status ts_division_share_forms(struct ts_division *division);

#endif
