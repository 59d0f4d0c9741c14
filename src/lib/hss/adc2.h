/* ADC2: skeletons by an interpolative decomposition of random samples.
 *
 * After Li, Liao, Liu and Jiang (2015), section 3. LAPACK's dgeqp3 cannot stop at the rank. */
#ifndef TS_HSS_ADC2_H
#define TS_HSS_ADC2_H

#include "hss/basis.h"

tristar_status ts_compress_randomized(const struct ts_compression *block, struct ts_basis *basis);

#endif
