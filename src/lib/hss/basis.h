/* One HSS block row or column, and the basis that ADC1 or ADC2 finds for it. */
#ifndef TS_HSS_BASIS_H
#define TS_HSS_BASIS_H

#include "hss/form.h"

/* The block between the candidates, which lie within `range`, and the other family outside it. */
struct ts_compression {
    struct ts_hss *form;
    bool of_poles;
    struct ts_range range;
    struct ts_points candidates;
    const int64_t *index;
    int64_t left_count; /* candidates from the left child */
    double tolerance;
    int64_t *order; /* out: the candidates as the basis orders them */
};

/* Allocates the basis whose skeleton is the candidates with active[i] == 0, and fills in all but z.
 * With `active` NULL the skeleton is empty. */
tristar_status ts_basis_create(const struct ts_compression *block, const double *active,
                               struct ts_basis *basis);

static inline const struct ts_hss_family *ts_other_family(const struct ts_compression *block)
{
    return block->of_poles ? &block->form->roots : &block->form->poles;
}

#endif
