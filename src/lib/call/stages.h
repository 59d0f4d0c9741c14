/* The stages that a call is made of. Each function fills in its state, and adds it to the call. */
#ifndef TS_CALL_STAGES_H
#define TS_CALL_STAGES_H

#include "call/call.h"
#include "graph/apply.h"
#include "graph/loop.h"
#include "plan/choice.h"
#include "refine/unsymmetric.h"
#include "refine/vectors.h"
#include "structures/structures.h"

struct ts_loop_stage {
    struct ts_stage stage;
    struct ts_loop loop;
};

void ts_add_loop(struct ts_call *call, struct ts_loop_stage *s, struct ts_loop loop,
                 double seconds);

void ts_add_apply(struct ts_call *call, struct ts_apply_graph *s, const tristar_factorization *f,
                  struct ts_application application);

/* The three phases, with what must come before them. It starts zeroed. */
struct ts_solve {
    struct ts_solve_graph graph;
    struct ts_factoring factoring;
    struct ts_expansion expansion;
    struct ts_loop_stage scan;        /* of the Z in Z Q */
    struct ts_apply_graph projection; /* for the z of an update */
};

/* With its factorization, unless the caller has taken that. */
void ts_solve_free(struct ts_solve *s);

#define TS_DECLARE_SOLVE(name) __attribute__((cleanup(ts_solve_free))) struct ts_solve name = {0}

/* What the factor phase keeps beside the eigenvalues, even if there is no target. */
enum ts_keep { TS_KEEP_NOTHING, TS_KEEP_FIRST_ROW, TS_KEEP_RECORDS };

/* Factors a problem of order 1 or more, and expands the target unless that is NULL. */
tristar_status ts_add_solve(struct ts_call *call, struct ts_solve *s,
                            const struct ts_problem *problem, const struct ts_target *target,
                            enum ts_keep keep);

/* The last two phases alone. */
tristar_status ts_add_expansion(struct ts_call *call, struct ts_solve *s,
                                const tristar_factorization *f, const struct ts_target *target);

struct ts_refinement {
    struct ts_loop_stage loop;
    struct ts_vectors vectors;
};

/* The signs that `vectors` asks for, and the ends that the options do too. That may be no stage. */
void ts_add_refinement(struct ts_call *call, struct ts_refinement *s, struct ts_vectors vectors);

struct ts_similarity {
    struct ts_loop_stage loop;
    struct ts_unsymmetric unsymmetric;
};

/* Turns the vectors of an unsymmetric problem's T into its own. Any other problem gets no stage. */
tristar_status ts_add_similarity(struct ts_call *call, struct ts_similarity *s,
                                 const struct ts_problem *problem, const struct ts_vectors *v);

#endif
