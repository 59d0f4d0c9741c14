#include "peers/message.h"

#include "base/error.h"

static char *next_place(struct ts_message *message, int64_t count, size_t size)
{
    char *place = message->data ? message->data + message->size : NULL;
    message->size += ts_round_up(count * (int64_t)size, sizeof(double));
    return place;
}

void ts_message_copy(struct ts_message *message, void *data, int64_t count, size_t size)
{
    char *place = next_place(message, count, size);
    if (place && count > 0)
        memcpy(message->incoming ? data : place, message->incoming ? place : data,
               (size_t)count * size);
}

void *ts_message_array(struct ts_message *message, const void *data, int64_t count, size_t size)
{
    if (message->incoming)
        return next_place(message, count, size);
    ts_message_copy(message, (void *)data, count, size);
    return (void *)data;
}

static tristar_status gather(const tristar_peers *peers, void *data, const int64_t *offsets)
{
    return peers->gather(peers->user, data, offsets)
               ? TS_FAIL(TRISTAR_ERROR_CANCELLED, "a peer has failed")
               : TRISTAR_OK;
}

tristar_status ts_peers_exchange(const tristar_peers *peers, ts_message_fn contents, void *state,
                                 struct ts_arena *arena)
{
    int64_t *offsets = ts_arena_alloc(arena, 2 * (int64_t)peers->size + 1, sizeof *offsets);
    if (!offsets)
        return TRISTAR_ERROR_MEMORY;
    int64_t *sizes = offsets + peers->size + 1;
    struct ts_message measured = {0};
    contents(&measured, state, peers->rank);
    sizes[peers->rank] = measured.size;
    for (int p = 0; p <= peers->size; p++)
        offsets[p] = p * (int64_t)sizeof *sizes;
    TS_TRY(gather(peers, sizes, offsets));
    for (int p = 0; p < peers->size; p++)
        offsets[p + 1] = offsets[p] + sizes[p];
    char *data = ts_arena_alloc(arena, offsets[peers->size] + 1, 1);
    if (!data)
        return TRISTAR_ERROR_MEMORY;
    contents(&(struct ts_message){data + offsets[peers->rank], 0, false}, state, peers->rank);
    TS_TRY(gather(peers, data, offsets));
    for (int p = 0; p < peers->size; p++)
        if (p != peers->rank)
            contents(&(struct ts_message){data + offsets[p], 0, true}, state, p);
    return TRISTAR_OK;
}
