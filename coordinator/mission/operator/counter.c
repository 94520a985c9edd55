#include "coordinator/mission/operator/counter.h"

#include "coordinator/mission/operator/orders.h"
#include "coordinator/mission/operator/overview.h"
#include "proto/network/request.h"

#include <string.h>

#define BATCH 32 // requests in a turn, so that a crowd does not hold up the fleet

Counter counter_open(Board board)
{
    return (Counter){board, .cursor = ring_head(board_requests(board))};
}

static Message turn_down(Decision decision, const char *reason)
{
    return (Message){MESSAGE_RULING, .ruling = {decision, text_copy(reason)}};
}

static bool answer(Mission *mission, const Tower *tower, uint64_t ticket, const Message *request,
                   Message *reply, Error *error)
{
    *reply = (Message){.kind = MESSAGE_RULING};
    if (request->kind == MESSAGE_INQUIRY)
        *reply = overview_make(mission, tower);
    else if (request->kind != MESSAGE_ORDER)
        *reply = turn_down(DECISION_INVALID, "expected an inquiry or an order");
    else if (!(ticket & TICKET_MAY_ORDER))
        *reply = turn_down(DECISION_REFUSED, "only an operator may give orders");
    else if (!tower)
        *reply = turn_down(DECISION_REFUSED, "the mission has not been launched");
    else if (tower->over)
        *reply = turn_down(DECISION_REFUSED, "the mission is over");
    else
        return orders_take(mission, &request->order, &reply->ruling, error);
    return true;
}

// Keeps a reply behind its ticket, and releases the message.
static void keep(Counter *counter, uint64_t ticket, Message reply)
{
    Bytes record = {0};
    message_encode(&reply, &record);
    message_free(&reply);
    size_t size = (size_t)record.count;
    bytes_resize(&record, sizeof ticket + size);
    memmove(record.items + sizeof ticket, record.items, size);
    memcpy(record.items, &ticket, sizeof ticket);
    ARRAY_PUSH(&counter->replies, record);
}

bool counter_serve(Counter *counter, Mission *mission, const Tower *tower, Error *error)
{
    bool working = true;
    Bytes record = {0};
    Ring requests = board_requests(counter->board);
    for (int i = 0; working && i < BATCH && ring_take(requests, &counter->cursor, &record); i++) {
        uint64_t ticket;
        if (record.count < (int)sizeof ticket)
            continue;
        memcpy(&ticket, record.items, sizeof ticket);
        Bytes body = {record.items + sizeof ticket, .count = record.count - (int)sizeof ticket};
        Message request, reply;
        Error fault;
        if (!message_decode(&body, counter->board.header->census, &request, &fault)) {
            keep(counter, ticket, turn_down(DECISION_INVALID, fault.message));
            continue;
        }
        working = answer(mission, tower, ticket, &request, &reply, error);
        keep(counter, ticket, reply);
        message_free(&request);
    }
    ARRAY_FREE(&record);
    return working;
}

void counter_reply(Counter *counter)
{
    // One that does not fit is as good as lost on the way.
    ARRAY_EACH (const Bytes, reply, &counter->replies)
        ring_write(board_replies(counter->board), reply, NULL);
    counter_close(counter);
}

void counter_close(Counter *counter)
{
    ARRAY_EACH (Bytes, reply, &counter->replies)
        ARRAY_FREE(reply);
    ARRAY_FREE(&counter->replies);
}
