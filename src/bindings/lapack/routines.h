/* The routines, which exports.c gives their names. Each checks LAPACK's contract, and serves the
 * call or leaves it untouched. */
#ifndef TS_LAPACK_ROUTINES_H
#define TS_LAPACK_ROUTINES_H

#include "lapack/call.h"
#include "plan/limits.h"

enum ts_outcome ts_bdsdc(const struct ts_lapack_call *call);
enum ts_outcome ts_sbevd(const struct ts_lapack_call *call);
enum ts_outcome ts_sbevx(const struct ts_lapack_call *call);
enum ts_outcome ts_sbgvd(const struct ts_lapack_call *call);
enum ts_outcome ts_stedc(const struct ts_lapack_call *call);
enum ts_outcome ts_stemr(const struct ts_lapack_call *call);
enum ts_outcome ts_steqr(const struct ts_lapack_call *call);
enum ts_outcome ts_sterf(const struct ts_lapack_call *call);

#endif
