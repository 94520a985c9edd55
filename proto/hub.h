// The hub: the coordinator's end of every port. It owns the socket and the shared memory.
#pragma once

#include "proto/address.h"
#include "proto/message.h"

typedef struct Hub Hub;

/// A message and who sent it.
typedef struct Letter {
    Address sender;
    Message message;
} Letter;

/// One of the coordinator's turns.
typedef struct Turn {
    double time;           // s, of the tick
    bool over;             // the flight has ended: this turn is the last, and nobody hears replies
    ARRAY(Letter) letters; // all that was sent in the tick, by address and then in order
} Turn;

/// What may cut a wait short.
typedef struct Sentry {
    void *context;
    /// Called before every wait and twenty times a second during it. False ends the wait.
    bool (*check)(void *context, Error *error);
} Sentry;

/// Creates the socket and the shared memory for the processes at `members`, which are yet to be
/// started. Returns NULL on failure.
Hub *hub_open(Census census, const Address *members, int count, Sentry sentry, Error *error);

/// Releases everything, or nothing for NULL.
void hub_close(Hub *hub);

/// The endpoint that ports connect to.
const char *hub_endpoint(const Hub *hub);

/// The descriptor of the shared memory, which is closed on exec.
int hub_memory(const Hub *hub);

/// Waits until every member has connected.
bool hub_gather(Hub *hub, Error *error);

/// Sends a control message. In flight, only during a turn.
bool hub_send(Hub *hub, Address to, const Message *message, Error *error);

/// Publishes a bulletin for every other process. In flight, only during a turn.
bool hub_publish(Hub *hub, const Message *message, Error *error);

/// Before the launch, waits for one member's next message. The others' are kept for later.
bool hub_receive(Hub *hub, Address from, Message *message, Error *error);

/// Ends pre-flight. Messages that have not been received arrive in the first turn.
bool hub_launch(Hub *hub, Error *error);

/// Ends the turn in progress, if there is one, and waits for the next. Returns NULL on failure.
/// The turn and its messages last until the next call.
Turn *hub_next_turn(Hub *hub, Error *error);

/// During a turn, makes the first tick at or after `time` the last. Another call replaces it.
void hub_end_flight(Hub *hub, double time);

/// Tells every member to stop: before the launch, or once the flight is over.
bool hub_stop(Hub *hub, Error *error);
