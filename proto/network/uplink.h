// An uplink: a host's or an operator's connection to the gateway. It never blocks.
//
// After a partition TCP may wait many seconds before it tries again. So when the line falls silent
// the uplink dials a second one, and keeps the first until the second is ready. If any bytes come
// on the first before then, it was merely slow, and stays.
#pragma once

#include "proto/network/telegram.h"

typedef struct Uplink Uplink;

typedef struct UplinkOptions {
    const char *endpoint;        // of the gateway
    const char *key;             // the file of this end's secret key, or NULL
    const char *coordinator_key; // the coordinator's public key, or NULL
} UplinkOptions;

typedef enum UplinkNews {
    UPLINK_NOTHING,
    UPLINK_CONNECTED, // there is a new line, on which nothing has been said
    UPLINK_DENIED,    // the coordinator does not admit this key
    UPLINK_GARBLED,   // something answered, but the handshake failed
} UplinkNews;

/// Returns NULL if the options are bad. Beyond loopback both keys are needed.
Uplink *uplink_open(const UplinkOptions *options, Error *error);

/// Ends the calls in progress. The next step dials again.
void uplink_hang_up(Uplink *uplink);

/// Hangs up for good, or does nothing for NULL.
void uplink_close(Uplink *uplink);

/// Dials and hangs up as needed. Call it many times a second, with the steady clock.
UplinkNews uplink_step(Uplink *uplink, double now);

/// What the news of a failure means, for a person.
const char *uplink_explain(UplinkNews news);

/// Sleeps until a telegram has come, `descriptor` is readable or the time is up. It may be -1.
void uplink_wait(Uplink *uplink, int descriptor, int milliseconds);

/// Sends a telegram, or drops it if there is no line or its queue is full.
void uplink_send(Uplink *uplink, const Telegram *telegram);

/// Takes the next valid telegram, or is false if there is none. Release it with `telegram_free`.
bool uplink_receive(Uplink *uplink, double now, Telegram *telegram);
