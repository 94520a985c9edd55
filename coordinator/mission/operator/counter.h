// The counter: where the coordinator takes the requests that the gateway has let in.
#pragma once

#include "proto/shared/board.h"

struct Mission;
struct Tower;

typedef struct Counter {
    Board board;
    uint64_t cursor;      // in the ring of requests
    ARRAY(Bytes) replies; // each with its ticket, until they are sent
} Counter;

/// Opens the counter. What was asked of an earlier coordinator is left for its sender to repeat.
Counter counter_open(Board board);

/// Deals with the requests that have come, and keeps the replies. `tower` is NULL before the
/// launch.
bool counter_serve(Counter *counter, struct Mission *mission, const struct Tower *tower,
                   Error *error);

/// Sends the replies, once the orders that they accept are in the journal.
void counter_reply(Counter *counter);

/// Releases the counter, with any replies that have not been sent.
void counter_close(Counter *counter);
