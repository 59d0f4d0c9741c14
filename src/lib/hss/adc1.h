/* ADC1: skeletons by SRRSC, from the generators alone.
 *
 * After Li, Liao, Liu and Jiang (2015), sections 1 and 2.3. */
#ifndef TS_HSS_ADC1_H
#define TS_HSS_ADC1_H

#include "hss/basis.h"

#define TS_PROXY_SPREAD 0.1

/* Far points within `spread` times their distance share a proxy; 0 makes the search full. */
tristar_status ts_compress_srrsc(const struct ts_compression *block, double spread,
                                 struct ts_basis *basis);

#endif
