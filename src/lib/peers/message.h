/* What peers send one another. One function measures, packs and unpacks each kind of message. */
#ifndef TS_PEERS_MESSAGE_H
#define TS_PEERS_MESSAGE_H

#include "base/arena.h"
#include "tristar.h"

struct ts_message {
    char *data; /* NULL while it is only measured */
    int64_t size;
    bool incoming;
};

/* Something that has its place at both ends. */
void ts_message_copy(struct ts_message *message, void *data, int64_t count, size_t size);

/* An array that the receiver lacks. Returns where it is: for the receiver, within the message. */
void *ts_message_array(struct ts_message *message, const void *data, int64_t count, size_t size);

typedef void (*ts_message_fn)(struct ts_message *message, void *state, int sender);

/* Sends this peer's message to all, and unpacks theirs, which stay in `arena`. */
tristar_status ts_peers_exchange(const tristar_peers *peers, ts_message_fn contents, void *state,
                                 struct ts_arena *arena);

#endif
