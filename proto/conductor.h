// The conductor: the simulator's side of the lockstep. In each tick, in this order:
//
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

/// Set `board`, and zero the rest.
typedef struct Conductor {
    Board board;
    int64_t tick;
    uint32_t turns; // rings of the simulator's bell that it has heard
    Bytes outgoing; // the frame being written
} Conductor;

/// Releases what a conductor owns.
void conductor_free(Conductor *conductor);

/// Sets a vehicle's telemetry for this tick.
void conductor_telemetry(Conductor *conductor, int vehicle, const Telemetry *telemetry);

/// Passes a frame to a vehicle's perception.
bool conductor_frame(Conductor *conductor, int vehicle, const Frame *frame, Error *error);

/// Wakes every agent and perception process that has not retired, and waits for them all.
void conductor_call_crew(Conductor *conductor);

/// Whether this tick ends a batch.
bool conductor_batch_due(const Conductor *conductor);

/// Wakes the coordinator and waits for it, if it has messages or a batch is due.
void conductor_call_coordinator(Conductor *conductor);

/// Reads a vehicle's latest command. False if its agent has given none.
bool conductor_command(const Conductor *conductor, int vehicle, Command *command);

/// Whether this tick has reached `duration`, or the end that the coordinator has set.
bool conductor_at_end(const Conductor *conductor, double duration);

/// Moves the clock on.
void conductor_next_tick(Conductor *conductor);

/// On board, in place of the stages above: sets the clock and wakes the crew, without waiting for
/// it. A process that is still busy skips the tick. Call it before the launch too, with time zero.
void conductor_beat(Conductor *conductor, double time);

/// Ends the flight. The coordinator gets a last turn, with whatever has been sent.
void conductor_finish(Conductor *conductor);
