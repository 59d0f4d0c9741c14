/* A StarPU program: one task builds T, Tristar solves it, and another task consumes Q. Nothing but
 * their data dependencies orders the three. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tristar_starpu.h>

enum { N = 1500 };

static double *array_of(void *interface)
{
    return (double *)STARPU_VECTOR_GET_PTR(interface); /* NOLINT: StarPU keeps it as an integer */
}

static void build(void *buffers[], void *unused)
{
    (void)unused;
    for (int i = 0; i < N; i++) {
        array_of(buffers[0])[i] = 2;
        array_of(buffers[1])[i] = -1;
    }
}

/* The first entry of Q W Q^T, which should be T's. */
static void consume(void *buffers[], void *entry)
{
    const double *w = array_of(buffers[0]);
    const double *q = (double *)STARPU_MATRIX_GET_PTR(buffers[1]); /* NOLINT: likewise */
    for (size_t j = 0; j < N; j++)
        *(double *)entry += w[j] * pow(q[j * STARPU_MATRIX_GET_LD(buffers[1])], 2);
}

static struct starpu_codelet builder = {
    .cpu_funcs = {build}, .nbuffers = 2, .modes = {STARPU_W, STARPU_W}, .name = "build"};
static struct starpu_codelet consumer = {
    .cpu_funcs = {consume}, .nbuffers = 2, .modes = {STARPU_R, STARPU_R}, .name = "consume"};

int main(void)
{
    if (starpu_init(NULL) != 0)
        return EXIT_FAILURE;
    starpu_data_handle_t d;
    starpu_data_handle_t e;
    starpu_data_handle_t w;
    starpu_data_handle_t q;
    starpu_vector_data_register(&d, -1, 0, N, sizeof(double));
    starpu_vector_data_register(&e, -1, 0, N, sizeof(double));
    starpu_vector_data_register(&w, -1, 0, N, sizeof(double));
    starpu_matrix_data_register(&q, -1, 0, N, N, N, sizeof(double));

    double entry = 0;
    tristar_request *request = NULL;
    if (starpu_task_insert(&builder, STARPU_W, d, STARPU_W, e, 0) != 0 ||
        tristar_starpu_solve(NULL, d, e, w, q, &request) != TRISTAR_OK ||
        starpu_task_insert(&consumer, STARPU_R, w, STARPU_R, q, STARPU_CL_ARGS_NFREE, &entry,
                           sizeof entry, 0) != 0)
        fprintf(stderr, "cannot submit: %s\n", tristar_last_error());
    if (request && tristar_request_wait(request) != TRISTAR_OK)
        fprintf(stderr, "%s\n", tristar_last_error());

    starpu_data_unregister(d);
    starpu_data_unregister(e);
    starpu_data_unregister(w);
    starpu_data_unregister(q);
    starpu_shutdown();
    printf("(Q W Q^T)(1, 1) = %.15f\n", entry);
    return fabs(entry - 2) < 1e-13 ? EXIT_SUCCESS : EXIT_FAILURE;
}
