// The crew: the processes of one mission, and how the coordinator talks to them.
//
//     crew_start
//     crew_send, crew_publish, crew_receive      pre-flight, as often as needed
//     crew_launch                                only if the mission is flown
//     crew_next_turn, until a turn is `over`     in each: crew_send, crew_publish, crew_end_flight
//     crew_stop                                  if all went well
//     crew_close                                 always
//
// The supervisor starts and restarts the processes, and ends the coordinator if the run fails or is
// interrupted. So no wait here has a limit.
#pragma once

#include "coordinator/process/venue.h"
#include "coordinator/scenario/scenario.h"
#include "proto/hub.h"

typedef struct Crew Crew;

/// Creates the coordinator's view of the processes on the venue's board. It borrows the scenario.
Crew *crew_create(const Scenario *scenario, const Venue *venue);

/// Sets what the coordinator does while it waits for the crew before the launch.
void crew_occupy(Crew *crew, Pastime pastime);

/// Whether the mission was launched before this coordinator started. If so, `crew_start` briefs
/// nobody, and `crew_next_turn` follows it with no `crew_launch`.
bool crew_in_flight(const Crew *crew);

/// Waits for the processes and briefs them. The mission's conditions depend on whether it is
/// `flown`. The simulator samples the flights every `interval` seconds.
bool crew_start(Crew *crew, bool flown, double interval, Error *error);

/// Sends a control message to a vehicle's agent.
bool crew_send(Crew *crew, int vehicle, const Message *message, Error *error);

/// Sends a control message to any process.
bool crew_tell(Crew *crew, Address to, const Message *message, Error *error);

/// The seconds for which a vehicle's agent has not been heard; 0 on a link that cannot fail.
double crew_silence(const Crew *crew, int vehicle);

/// Publishes a bulletin. An agent gets it before any control message that is sent later.
bool crew_publish(Crew *crew, const Message *message, Error *error);

/// Before the launch, waits for the next message from a vehicle's agent. Other agents' messages
/// are kept, so several may plan at once. Release it with `message_free`.
bool crew_receive(Crew *crew, int vehicle, Message *message, Error *error);

/// Ends pre-flight. Messages that have not been received arrive in the first turn.
bool crew_launch(Crew *crew, Error *error);

/// Ends the turn in progress, if there is one, and waits for the next: a tick in which something
/// was sent, or five simulated seconds at most. Returns NULL on failure. The crew owns the turn and
/// releases its messages at the next call, apart from the parts taken.
Turn *crew_next_turn(Crew *crew, Error *error);

/// During a turn, sets when the flight ends, unless the truth's duration ends it sooner. The last
/// tick is the first at or after that time. Until then, another call replaces it.
void crew_end_flight(Crew *crew, double time);

/// Before the launch, keeps the links to real vehicles going. For long work between waits.
bool crew_check(Crew *crew, Error *error);

/// Has every process exit, and fails if one does not exit cleanly. Call it before the launch, or
/// once the flight is over.
bool crew_stop(Crew *crew, Error *error);

/// Releases the crew.
void crew_close(Crew *crew);
