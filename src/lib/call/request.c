/* The asynchronous call. It acquires the program's handles in their turn, runs the same graph as
 * any other call, and releases them when that has drained. */
#include "call/stages.h"
#include "codelets/plan.h"
#include "runtime/floats.h"
#include "tristar_starpu.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum operand { D, E, W, Q, OPERANDS };

struct tristar_request {
    struct ts_call call;
    struct ts_solve solve;
    int64_t n;
    starpu_data_handle_t handles[OPERANDS];
    int nodes[OPERANDS]; /* the memory nodes on which they are acquired */
    _Atomic int awaited;
};

static double *array_of(const tristar_request *request, enum operand operand)
{
    return starpu_data_handle_to_pointer(request->handles[operand],
                                         (unsigned)request->nodes[operand]);
}

/* Data stays at home if the CPUs can reach it there, for a copy of Q is large. */
static int node_for(starpu_data_handle_t handle)
{
    const int home = starpu_data_get_home_node(handle);
    return home >= 0 && starpu_node_get_kind((unsigned)home) == STARPU_CPU_RAM ? home
                                                                               : STARPU_MAIN_RAM;
}

static bool has_contents(starpu_data_handle_t handle)
{
    int valid = 0;
    for (unsigned node = 0; !valid && node < starpu_memory_nodes_get_count(); node++)
        starpu_data_query_status(handle, (int)node, NULL, &valid, NULL);
    return valid;
}

/* Entries of w beyond the n-th may have to come from another node. */
static enum starpu_data_access_mode mode_of(const tristar_request *request, enum operand operand)
{
    starpu_data_handle_t w = request->handles[W];
    if (operand == W && (int64_t)starpu_vector_get_nx(w) > request->n && has_contents(w))
        return STARPU_RW;
    return operand >= W ? STARPU_W : request->handles[operand] == w ? STARPU_RW : STARPU_R;
}

/* With w in the place of d, that handle is acquired once, as d. */
static bool is_acquired(const tristar_request *request, enum operand operand)
{
    return request->handles[operand] &&
           (operand != W || request->handles[W] != request->handles[D]);
}

static tristar_status start(void *argument)
{
    tristar_request *request = argument;
    const int64_t n = request->n;
    if (n == 0)
        return TRISTAR_OK;
    TS_TRY(ts_check_tridiagonal(n, array_of(request, D), array_of(request, E)));
    struct ts_target all = {.count = n, .column_count = n};
    if (request->handles[Q]) {
        /* Each node's copy has a leading dimension of its own. */
        const struct starpu_matrix_interface *copy =
            starpu_data_get_interface_on_node(request->handles[Q], (unsigned)request->nodes[Q]);
        TS_TRY(ts_check_matrix(&(struct ts_shape){"q", TRISTAR_COL_MAJOR, n, n},
                               array_of(request, Q), (int64_t)copy->ld, &all.matrix));
    }
    const struct ts_problem problem =
        ts_tridiagonal_problem(n, array_of(request, D), array_of(request, E));
    TS_TRY(ts_add_solve(&request->call, &request->solve, &problem,
                        request->handles[Q] ? &all : NULL, TS_KEEP_NOTHING));
    return ts_call_start(&request->call);
}

static void on_acquired(void *argument)
{
    tristar_request *request = argument;
    TS_HOLD_FLOATS;
    struct ts_flow *flow = &request->call.graph.flow;
    if (--request->awaited > 0)
        return;
    request->call.trace.start = ts_seconds();
    ts_flow_fail(flow, ts_insert_plan(flow, NULL, 0, (struct ts_continuation){start, request}));
    ts_flow_seal(flow);
}

static void on_drained(void *argument)
{
    tristar_request *request = argument;
    double *w = array_of(request, W);
    for (int64_t i = 0; i < request->n; i++)
        w[i] = request->call.graph.flow.status ? NAN
                                               : request->solve.factoring.factorization->values[i];
    for (enum operand operand = D; operand < OPERANDS; operand++)
        if (is_acquired(request, operand))
            starpu_data_release_on_node(request->handles[operand], request->nodes[operand]);
}

static tristar_status check_vector(const char *name, starpu_data_handle_t handle, int64_t least)
{
    if (!handle || starpu_data_get_interface_id(handle) != STARPU_VECTOR_INTERFACE_ID ||
        starpu_vector_get_elemsize(handle) != sizeof(double) ||
        (int64_t)starpu_vector_get_nx(handle) < least)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%s is not a vector handle of at least %" PRId64 " doubles", name, least);
    return TRISTAR_OK;
}

static tristar_status check_handles(starpu_data_handle_t const *handles, int64_t *n)
{
    for (enum operand operand = D; operand < OPERANDS; operand++)
        if (handles[operand] && starpu_data_get_nb_children(handles[operand]) > 0)
            return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%c is partitioned", "dewq"[operand]);
    TS_TRY(check_vector("d", handles[D], 0));
    *n = (int64_t)starpu_vector_get_nx(handles[D]);
    TS_TRY(check_vector("e", handles[E], *n - 1));
    TS_TRY(check_vector("w", handles[W], *n));
    if (handles[W] == handles[E] && handles[W] != handles[D])
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "w is e");
    if (handles[E] == handles[D] && handles[W] == handles[D])
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "d, e and w are all one handle");
    starpu_data_handle_t q = handles[Q];
    if (q && (starpu_data_get_interface_id(q) != STARPU_MATRIX_INTERFACE_ID ||
              starpu_matrix_get_elemsize(q) != sizeof(double) ||
              (int64_t)starpu_matrix_get_nx(q) != *n || (int64_t)starpu_matrix_get_ny(q) != *n))
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "q is not a matrix handle of %" PRId64 " by %" PRId64 " doubles", *n, *n);
    return TRISTAR_OK;
}

static tristar_status open_request(tristar_request *request, tristar_context *context)
{
    struct ts_runtime *runtime = NULL;
    TS_TRY(ts_call_begin(&request->call, context));
    TS_TRY(check_handles(request->handles, &request->n));
    for (enum operand operand = D; operand < OPERANDS; operand++)
        if (request->handles[operand])
            request->nodes[operand] = node_for(request->handles[operand]);
    TS_TRY(ts_runtime_borrow(&request->call.settings, &runtime));
    ts_call_open(&request->call, runtime);
    request->call.graph.flow.on_drained = on_drained;
    request->call.graph.flow.drained_argument = request;
    return TRISTAR_OK;
}

tristar_status tristar_starpu_solve(tristar_context *context, starpu_data_handle_t d,
                                    starpu_data_handle_t e, starpu_data_handle_t w,
                                    starpu_data_handle_t q, tristar_request **request)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(request);
    *request = NULL;
    tristar_request *made = ts_alloc(1, sizeof *made);
    if (!made)
        return TRISTAR_ERROR_MEMORY;
    *made = (tristar_request){.handles = {d, e, w, q}, .awaited = 1};
    const tristar_status status = open_request(made, context);
    if (status != TRISTAR_OK) {
        free(made);
        return status;
    }
    for (enum operand operand = D; operand < OPERANDS; operand++)
        if (is_acquired(made, operand)) {
            made->awaited++;
            starpu_data_acquire_on_node_cb(made->handles[operand], made->nodes[operand],
                                           mode_of(made, operand), on_acquired, made);
        }
    on_acquired(made);
    *request = made;
    return TRISTAR_OK;
}

tristar_status tristar_request_wait(tristar_request *request)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(request);
    if (starpu_worker_get_id() >= 0 || starpu_task_get_current())
        return TS_FAIL(TRISTAR_ERROR_RUNTIME, "a request cannot be waited for inside a task");
    const tristar_status status = ts_call_close(&request->call);
    ts_solve_free(&request->solve);
    free(request);
    return status;
}
