/* Proxies for the far side of an HSS block.
 *
 * Near points stand for themselves. Further out, an aligned run of 2^p points whose span is small
 * beside its distance becomes one column that carries the run's 2-norm. SRRSC bounds its Schur
 * complement over the whole span, so nothing is sampled and no point can be missed. */
#ifndef TS_HSS_PROXY_H
#define TS_HSS_PROXY_H

#include "hss/basis.h"

/* Of the squared weights of an aligned run. */
struct ts_run {
    double sum, largest;
};

/* The run of 2^p points from `first`, p >= 1, goes to runs[first + 2^(p-1) - 1]. */
tristar_status ts_proxy_prepare(struct ts_hss_family *family, struct ts_arena *arena);

struct ts_proxies {
    int64_t room, count;
    double *base, *offset, *span, *weight;
};

/* Counts all proxies, and stores those that there is room for. */
void ts_proxy_collect(const struct ts_compression *block, double spread,
                      struct ts_proxies *proxies);

#endif
