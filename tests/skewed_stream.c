/* Preloaded into the tool by test_cli.py: adds SKEW times each streamed vector to the one before
 * it, since no known matrix brings a check near its bound. */
#include "tristar.h"

#include <dlfcn.h>
#include <stdlib.h>

struct skew {
    double amount;
    tristar_panel_fn consume;
    void *user;
};

static int consume_skewed(void *user, const tristar_panel *panel)
{
    const struct skew *skew = user;
    double *rows = malloc((size_t)(panel->count * panel->n) * sizeof *rows);
    if (!rows)
        return 1;
    for (int64_t k = 0; k < panel->count * panel->n; k++)
        rows[k] = panel->rows[k] + ((k + 1) % panel->n ? skew->amount * panel->rows[k + 1] : 0);
    tristar_panel skewed = *panel;
    skewed.rows = rows;
    const int stop = skew->consume(skew->user, &skewed);
    free(rows);
    return stop;
}

tristar_status tristar_matrix_stream(tristar_context *context, const tristar_matrix *a, double *w,
                                     int64_t count, const int64_t *rows, tristar_panel_fn consume,
                                     void *user)
{
    __typeof__(tristar_matrix_stream) *stream = dlsym(RTLD_NEXT, "tristar_matrix_stream");
    const char *amount = getenv("SKEW");
    struct skew skew = {amount ? strtod(amount, NULL) : 0, consume, user};
    return stream(context, a, w, count, rows, consume_skewed, &skew);
}
