/* Who else in the process may use its one StarPU: the program, and other copies of libtristar. */
#ifndef TS_NEIGHBOURS_H
#define TS_NEIGHBOURS_H

#include <stdbool.h>

/* Whether the program has code that starts StarPU, or has loaded StarPU before any Tristar. */
bool ts_program_starts_starpu(void);

/* One copy at a time has the claim, which it needs to look at StarPU, and keeps while it runs its
 * own. So no copy takes another's StarPU for the program's. */
bool ts_claim_starpu(void);
void ts_unclaim_starpu(void);

#endif
