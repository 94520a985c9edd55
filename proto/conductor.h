// The conductor: the simulator's side of the lockstep. In each tick, in this order:
//
//     conductor_kill, conductor_tend          processes die, and are started again
//     conductor_telemetry, conductor_frame    for each vehicle
//     conductor_call_crew                     agents and perception take their turn at once
//     conductor_call_coordinator              it takes its turn alone
//     conductor_next_tick or conductor_finish
//
// No two of these stages overlap, so nobody's view depends on how the processes are scheduled.
#pragma once

#include "proto/port.h"

/// The coordinator gets a turn at least this often, and with it the true samples.
#define TICKS_PER_BATCH (5 * TICKS_PER_SECOND)

#define CREW_RESTART 0.5        // s from the death of a vehicle's process to its next turn
#define COORDINATOR_RESTART 3.0 // s, the same for the coordinator

/// Set `board`, and zero the rest.
typedef struct Conductor {
    Board board;
    int64_t tick;
    IncidentArray restarts; // those that are still to come
    Bytes outgoing;         // the frame being written
} Conductor;

/// Releases what a conductor owns.
void conductor_free(Conductor *conductor);

/// Has the supervisor kill a process, and waits until it is dead. One that is not running is
/// spared.
void conductor_kill(Conductor *conductor, Incident kill);

/// Notices the processes that have died, and has those started again whose time has come. Appends
/// an incident to `news` for each.
void conductor_tend(Conductor *conductor, IncidentArray *news);

/// Sets a vehicle's telemetry for this tick.
void conductor_telemetry(Conductor *conductor, int vehicle, const Telemetry *telemetry);

/// Passes a frame to a vehicle's perception.
bool conductor_frame(Conductor *conductor, int vehicle, const Frame *frame, Error *error);

/// Wakes every agent and perception process that has not retired, and waits until each has
/// ended its turn or died.
void conductor_call_crew(Conductor *conductor);

/// Whether this tick ends a batch.
bool conductor_batch_due(const Conductor *conductor);

/// Wakes the coordinator and waits for it, if it has messages, a batch is due or the flight keeps
/// to the clock.
void conductor_call_coordinator(Conductor *conductor);

/// Reads a vehicle's latest command. False if its agent has given none.
bool conductor_command(const Conductor *conductor, int vehicle, Command *command);

/// How many commands a vehicle's agent has given, in all its lives.
uint64_t conductor_command_count(const Conductor *conductor, int vehicle);

/// Whether this tick has reached `duration`, or the end that the coordinator has set.
bool conductor_at_end(const Conductor *conductor, double duration);

/// Moves the clock on, and waits for that time if the flight has a pace.
void conductor_next_tick(Conductor *conductor);

/// Starts a resumed flight at the tick that the clock has reached.
void conductor_resume(Conductor *conductor);

/// On board, in place of the stages above: sets the clock and wakes the crew, without waiting for
/// it. A process that is still busy skips the tick. Call it before the launch too, with time zero.
void conductor_beat(Conductor *conductor, double time);

/// Ends the flight. The coordinator gets a last turn, with whatever has been sent.
void conductor_finish(Conductor *conductor);
