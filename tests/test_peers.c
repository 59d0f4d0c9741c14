/* Parts of Q, alone and with threads as peers. */
#include "tests/graded.h"

#include <pthread.h>
#include <stdio.h>

enum { MOST_PEERS = 5 };

struct meeting {
    pthread_barrier_t barrier;
    const char *data[MOST_PEERS];
};

struct peer {
    tristar_peers peers;
    struct meeting *meeting;
    tristar_context *context;
    tristar_matrix a;
    struct problem p;
    tristar_part part;
    int64_t received;
    tristar_status status;
    bool streams;
};

static int gather(void *user, void *data, const int64_t *offsets)
{
    struct peer *own = user;
    own->meeting->data[own->peers.rank] = data;
    pthread_barrier_wait(&own->meeting->barrier);
    for (int p = 0; p < own->peers.size; p++)
        if (p != own->peers.rank) {
            memcpy((char *)data + offsets[p], own->meeting->data[p] + offsets[p],
                   (size_t)(offsets[p + 1] - offsets[p]));
            own->received += offsets[p + 1] - offsets[p];
        }
    pthread_barrier_wait(&own->meeting->barrier);
    return 0;
}

static int keep_part(void *user, const tristar_panel *panel)
{
    const struct peer *own = user;
    const int64_t parts = 1 + tristar_matrix_is_complex(&own->a);
    for (int64_t i = 0; i < panel->count; i++)
        for (int64_t j = 0; j < own->part.column_count; j++)
            memcpy(own->p.q + parts * (panel->first + i + j * own->part.row_count),
                   panel->rows + parts * (i * panel->n + own->part.columns[j]),
                   (size_t)parts * sizeof(double));
    return 0;
}

static void *solve_part(void *argument)
{
    struct peer *own = argument;
    own->status =
        own->streams
            ? tristar_matrix_stream_part(own->context, &own->peers, &own->a, own->p.w,
                                         own->part.row_count, own->part.rows, keep_part, own)
            : tristar_matrix_solve_part(own->context, &own->peers, &own->a, own->p.w, &own->part,
                                        TRISTAR_COL_MAJOR, own->p.q, own->part.row_count);
    return NULL;
}

static const int64_t *dealt(int64_t n, int64_t block, int size, int rank, int64_t *count)
{
    int64_t *list = test_alloc(n, sizeof *list);
    for (int64_t i = *count = 0; i < n; i++)
        if (i / block % size == rank)
            list[(*count)++] = i;
    return list;
}

/* A ring, or a band that deflates little or is random. */
static tristar_matrix chained(int kind, int64_t n)
{
    const int64_t width = 1 + kind % 3 * (1 + kind / 3 * 2);
    double *entries = random_doubles((width + 1) * n, (uint64_t)kind);
    for (int64_t j = 0; kind % 2 && j < n; j++)
        for (int64_t k = 0; k <= width; k++)
            entries[k + j * (width + 1)] = family_entry(j + k, j, k);
    return (tristar_matrix){.structure = width > 1 ? TRISTAR_LOWER_BAND : TRISTAR_PERIODIC,
                            n,
                            entries,
                            entries + n,
                            .kd = width,
                            .ab = entries,
                            .ldab = width + 1};
}

/* Its mass poles lie among the others. */
static tristar_matrix pencil(int64_t width, int64_t n)
{
    tristar_matrix *members = test_alloc(2, sizeof *members);
    for (int m = 0; m < 2; m++) {
        double *ab = doubles((width + 1) * n);
        for (int64_t j = 0; j < n; j++)
            for (int64_t k = 0; k <= width; k++)
                ab[k + j * (width + 1)] = k > 0 ? 0.2 / (double)(k + m)
                                          : m   ? 1
                                                : 4.0 * (double)j / (double)n - 1;
        members[m] =
            (tristar_matrix){TRISTAR_LOWER_BAND, n, .kd = width, .ab = ab, .ldab = width + 1};
    }
    return (tristar_matrix){TRISTAR_PENCIL, n, .a = members, .b = members + 1};
}

static tristar_matrix hermitian(bool ring, int64_t n)
{
    const double *entries = random_doubles(6 * n, 1);
    return (tristar_matrix){ring ? TRISTAR_HERMITIAN_PERIODIC : TRISTAR_HERMITIAN_UPPER_BAND,
                            n,
                            entries,
                            entries + n,
                            .kd = 2,
                            .ab = entries,
                            .ldab = 3};
}

enum {
    SHORT_OF_MEMORY = 1,
    DISSENT = 12,
    CHAINED = 6,
    PENCILS = 2,
    REAL = DISSENT + 1 + CHAINED + PENCILS,
    COMPLEX = 2
};

/* In case DISSENT the last peer has other options, so each must do all of the work. So must they if
 * the first has no room for messages. Bands, rings, pencils and complex ones come last. */
START_TEST(peers_find_the_parts_of_one_q)
{
    static const char *const settings[] = {
        "execution=direct reduction=never hss_threshold=60 leaf_size=24",
        "execution=direct reduction=never method=adc2 hss_threshold=100"};
    const int size = 2 + _i % 4;
    struct problem whole = _i % 3 == 0   ? family("legendre", 700)
                           : _i % 3 == 1 ? hard_problem((uint64_t)_i, 700)
                                         : graded_problem(ERRATIC, 30, 700, 0);
    const tristar_matrix a = _i >= REAL               ? hermitian(_i > REAL, whole.n)
                             : _i > DISSENT + CHAINED ? pencil(_i - DISSENT - CHAINED, whole.n)
                             : _i > DISSENT           ? chained(_i - DISSENT - 1, whole.n)
                                            : symmetric_tridiagonal(whole.n, whole.d, whole.e);
    const int64_t parts = 1 + tristar_matrix_is_complex(&a);
    whole.q = doubles(parts * whole.n * whole.n);
    ASSERT_OK(tristar_matrix_solve(context_with(settings[_i / 6 % 2]), &a, whole.w,
                                   TRISTAR_COL_MAJOR, whole.q, whole.n));
    struct meeting meeting;
    struct peer peers[MOST_PEERS];
    pthread_t threads[MOST_PEERS];
    pthread_barrier_init(&meeting.barrier, NULL, (unsigned)size);
    for (int r = 0; r < size; r++) {
        struct peer *own = &peers[r];
        *own =
            (struct peer){.peers = {r, size, gather, own}, .meeting = &meeting, .a = a, .p = whole};
        own->context = context_with(settings[_i / 6 % 2 != (_i == DISSENT && r == size - 1)]);
        own->streams = (_i + r) % 3 == 1;
        if (_i == SHORT_OF_MEMORY && r == 0) {
            double least = 0;
            char tight[200];
            ASSERT_OK(tristar_matrix_stream_memory(options_with(settings[0]), &a, &least));
            snprintf(tight, sizeof tight, "%s memory=%.0f", settings[0], least);
            own->context = context_with(tight);
        }
        own->p.w = doubles(whole.n);
        own->p.q = doubles(parts * whole.n * whole.n);
        own->part.rows =
            dealt(whole.n, _i % 2 ? 40 : whole.n / size, size, r, &own->part.row_count);
        own->part.columns = dealt(whole.n, 7, 1 + r % 2, 0, &own->part.column_count);
        ck_assert_int_eq(pthread_create(&threads[r], NULL, solve_part, own), 0);
    }
    for (const struct peer *own = peers; own < peers + size; own++) {
        pthread_join(threads[own - peers], NULL);
        ck_assert_int_eq(own->status, TRISTAR_OK);
        ck_assert_int_eq(own->received > 10000, _i != DISSENT && _i != SHORT_OF_MEMORY);
        ck_assert_double_eq(largest_difference(whole.n, own->p.w, whole.w), 0);
        for (int64_t j = 0; j < own->part.column_count; j++)
            for (int64_t i = 0; i < parts * own->part.row_count; i++)
                EXPECT(fabs(own->p.q[i + parts * j * own->part.row_count] -
                            whole.q[parts * (own->part.rows[i / parts] +
                                             own->part.columns[j] * whole.n) +
                                    i % parts]) < 1e-14,
                       "entry (%ld, %ld)", (long)i, (long)j);
    }
    pthread_barrier_destroy(&meeting.barrier);
}
END_TEST

START_TEST(bad_parts_are_named)
{
    const struct problem p = family("toeplitz", 9);
    double q[4];
    tristar_part part = {2, 2, (const int64_t[]){0, 8}, (const int64_t[]){3, 3}};
#define SOLVE(peers)                                                                               \
    tristar_solve_part(NULL, peers, p.n, p.d, p.e, p.w, &part, TRISTAR_ROW_MAJOR, q, 2)
    ASSERT_FAILS(SOLVE(NULL), TRISTAR_ERROR_ARGUMENT, "columns[1]");
    ASSERT_FAILS(SOLVE(&((tristar_peers){2, 2, gather, NULL})), TRISTAR_ERROR_ARGUMENT, "rank 2");
    part.column_count = 0;
    ASSERT_FAILS(SOLVE(NULL), TRISTAR_ERROR_ARGUMENT, "no columns");
    const tristar_matrix a = symmetric_tridiagonal(p.n, p.d, p.e);
    ASSERT_FAILS(tristar_matrix_stream_part(NULL, &(tristar_peers){0, 2, gather, NULL}, &a, p.w, 0,
                                            NULL, keep_part, NULL),
                 TRISTAR_ERROR_ARGUMENT, "no rows");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("peers");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, peers_find_the_parts_of_one_q, 0, REAL + COMPLEX);
    tcase_add_test(all, bad_parts_are_named);
    return suite;
}
