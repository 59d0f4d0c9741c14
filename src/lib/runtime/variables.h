/* StarPU's environment variables. It obeys some 200 of them, and aborts on bad values. */
#ifndef TS_VARIABLES_H
#define TS_VARIABLES_H

#include <stdbool.h>

/* Whether this value, which may be NULL, is one that Tristar's own StarPU is meant to obey. */
bool ts_variable_passes(const char *name, const char *value);

/* An entry of the environment that would not be safe for Tristar's own StarPU to see, or NULL. */
const char *ts_unsafe_variable(void);

/* Whether the environment has a list of CPUs that StarPU binds its workers to. */
bool ts_program_binds_workers(void);

#endif
