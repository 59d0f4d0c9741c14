/* The choices of a method, for `count` eigenvalues with or without their vectors. */
#ifndef TS_PLAN_CHOICE_H
#define TS_PLAN_CHOICE_H

#include "plan/limits.h"
#include "plan/time.h"

enum ts_route ts_choose_route(const struct ts_settings *settings, const struct ts_problem *problem,
                              int64_t count, bool vectors);

/* Whether that route may run on OpenBLAS's threads. */
bool ts_route_wakes_blas(const struct ts_settings *settings, const struct ts_problem *problem,
                         int64_t count, bool vectors);

/* Whether a selection from a tridiagonal matrix tries the direct method first. */
bool ts_choose_direct(const struct ts_settings *settings, const struct ts_problem *problem,
                      int64_t count, bool vectors);

/* The same for the direct method of a ring, a band or a pencil. */
bool ts_choose_slicing(const struct ts_settings *settings, const struct ts_problem *problem,
                       int64_t count, bool vectors);

/* Whether a structure without Sturm counts is counted by probes, and not from its spectrum. */
bool ts_choose_probes(const struct ts_settings *settings, const struct ts_problem *problem);

/* Whether its vectors come from expanding all rows, and not from unit vectors. */
bool ts_choose_expansion(const struct ts_problem *problem, int64_t count);

/* Whether an expansion of Q's own rows looks for rows to fill. */
bool ts_choose_filling(const struct ts_settings *settings, const struct ts_problem *problem);

int64_t ts_choose_panel_height(const struct ts_settings *settings, int64_t n);

/* The same in Z Q. No bit depends on the cores. */
int64_t ts_choose_z_height(const struct ts_settings *settings, int64_t n, int64_t rows,
                           int64_t cores);

/* The same as ts_choose_direct, for the SVD of a bidiagonal matrix. */
bool ts_choose_direct_svd(const struct ts_settings *settings, int64_t n, int64_t count,
                          bool vectors);

/* Beside the largest entry, the least singular value whose digits bisection is trusted with. */
#define TS_LEAST_BISECTED 0x1p-320

/* For relative accuracy: how many of the least singular values bisection redoes. Else -1 for dqds
 * to find them all, or -2 for QR. */
enum { TS_BY_DQDS = -1, TS_BY_QR = -2 };
int64_t ts_choose_bisected(const struct ts_tridiagonal *golub_kahan);

#endif
