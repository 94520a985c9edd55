// Requests: how an operator or an observer asks something of a running mission.
#pragma once

#include "proto/network/uplink.h"

/// Set in the ticket of a request that may change the mission. The coordinator must refuse an order
/// whose ticket lacks it: the gateway knows who sent a request, but not what it means.
#define TICKET_MAY_ORDER ((uint64_t)1 << 63U)

typedef enum RequestFate {
    REQUEST_ANSWERED,
    REQUEST_REFUSED,    // by the gateway
    REQUEST_UNSENT,     // there was no line
    REQUEST_UNANSWERED, // it may or may not have arrived
} RequestFate;

/// Sends a message as a TELEGRAM_QUERY or a TELEGRAM_ORDER, and waits up to `patience` seconds for
/// the encoded answer. It is sent once, so an order that is not answered may or may not have been
/// carried out. Unless it is answered, the error says why.
RequestFate request_make(Uplink *uplink, TelegramKind kind, const Message *message, double patience,
                         Bytes *answer, Error *error);
