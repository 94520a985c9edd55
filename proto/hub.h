// The hub: the coordinator's end of every port.
//
// Its waits have no limit. If a process that it waits for cannot come, the supervisor ends the run.
#pragma once

#include "proto/link/mooring.h"

typedef struct Hub Hub;

/// Something from a remote process that was dropped: the first since the last turn.
typedef struct Complaint {
    Address sender;
    Error reason;
} Complaint;

/// Something to do now and then, while the hub waits before the launch.
typedef struct Pastime {
    void *context;
    void (*run)(void *context); // or NULL. It must not use the hub
} Pastime;

/// One of the coordinator's turns.
typedef struct Turn {
    double time;           // s, of the tick
    bool over;             // the flight has ended: this turn is the last, and nobody hears replies
    ARRAY(Letter) letters; // all that has come since the last, by address and then in order
    ARRAY(Complaint) complaints;
} Turn;

/// Opens the hub on a board, which it borrows, for the processes that have desks or are real.
Hub *hub_open(Board board, Briefer briefer);

/// Releases everything, or nothing for NULL.
void hub_close(Hub *hub);

/// Before the launch, waits until every process has been heard, and briefs each. A real vehicle's
/// perception is not waited for. In flight, only sets up the simulator of a resumed mission.
bool hub_gather(Hub *hub, Error *error);

/// Before the launch, answers the remote processes. For long work between waits.
bool hub_poll(Hub *hub, Error *error);

/// Sends a control message. In flight, it leaves when the turn ends.
bool hub_send(Hub *hub, Address to, const Message *message, Error *error);

/// Publishes a bulletin for every agent and perception process, likewise.
bool hub_publish(Hub *hub, const Message *message, Error *error);

/// Before the launch, waits for one process's next message. The others' are kept for later.
bool hub_receive(Hub *hub, Address from, Message *message, Error *error);

/// Ends pre-flight, once everyone has all that was sent. Messages that have not been received
/// arrive in the first turn.
bool hub_launch(Hub *hub, Error *error);

/// Ends the turn in progress, if there is one, and waits for the next. Returns NULL on failure.
/// The turn and its messages last until the next call, which acknowledges them.
Turn *hub_next_turn(Hub *hub, Error *error);

/// During a turn, makes the first tick at or after `time` the last. Another call replaces it.
void hub_end_flight(Hub *hub, double time);

/// The seconds for which a process has not been heard; 0 if its link cannot fail, or it has
/// retired.
double hub_silence(const Hub *hub, Address address);

/// Tells every process to stop: before the launch, or once the flight is over. Remote ones are
/// given a few seconds to hear it.
bool hub_stop(Hub *hub, Error *error);

/// Sets what is done in every wait or poll before the launch.
void hub_occupy(Hub *hub, Pastime pastime);
