#include "proto/conductor.h"

#define SAME_TIME 1e-9 // s, so that rounding in an end time does not add a tick

static Lockstep *lockstep_of(const Conductor *conductor)
{
    return &conductor->board.header->lockstep;
}

void conductor_free(Conductor *conductor)
{
    ARRAY_FREE(&conductor->outgoing);
}

void conductor_telemetry(Conductor *conductor, int vehicle, const Telemetry *telemetry)
{
    slot_write(&conductor->board.header->berths[vehicle].telemetry, telemetry, sizeof *telemetry);
}

bool conductor_frame(Conductor *conductor, int vehicle, const Frame *frame, Error *error)
{
    message_encode(&(Message){MESSAGE_FRAME, .frame = *frame}, &conductor->outgoing);
    return ring_write(board_frames(conductor->board, vehicle), &conductor->outgoing, error);
}

/// After the crew's turn: discards what everyone has now read, and makes the new sightings due.
static void turn_rings(Board board)
{
    ring_discard(board_bulletins(board), ring_head(board_bulletins(board)));
    for (int vehicle = 0; vehicle < board.header->census.vehicles; vehicle++) {
        Berth *berth = &board.header->berths[vehicle];
        Ring frames = board_frames(board, vehicle);
        Ring sightings = board_sightings(board, vehicle);
        ring_discard(frames, ring_head(frames));
        ring_discard(sightings, berth->sightings_due);
        berth->sightings_due = ring_head(sightings);
    }
}

/// Hands the turn over, and waits for it to come back.
static void call(Conductor *conductor, Bell *bell)
{
    bell_ring(bell);
    bell_wait(&lockstep_of(conductor)->simulator, &conductor->turns, WAIT_FOR_EVER);
}

void conductor_call_crew(Conductor *conductor)
{
    Lockstep *lockstep = lockstep_of(conductor);
    if (lockstep->active > 0) {
        lockstep->busy = lockstep->active;
        call(conductor, &lockstep->crew);
    }
    turn_rings(conductor->board);
}

bool conductor_batch_due(const Conductor *conductor)
{
    return conductor->tick % TICKS_PER_BATCH == 0;
}

void conductor_call_coordinator(Conductor *conductor)
{
    Lockstep *lockstep = lockstep_of(conductor);
    if (lockstep->posted > lockstep->collected || conductor_batch_due(conductor))
        call(conductor, &lockstep->coordinator);
}

bool conductor_command(const Conductor *conductor, int vehicle, Command *command)
{
    return slot_read(&conductor->board.header->berths[vehicle].command, command, sizeof *command);
}

bool conductor_at_end(const Conductor *conductor, double duration)
{
    const Lockstep *lockstep = lockstep_of(conductor);
    return lockstep->time >= least(duration, lockstep->end) - SAME_TIME;
}

void conductor_next_tick(Conductor *conductor)
{
    conductor->tick++;
    lockstep_of(conductor)->time = (double)conductor->tick / TICKS_PER_SECOND;
}

void conductor_finish(Conductor *conductor)
{
    Lockstep *lockstep = lockstep_of(conductor);
    lockstep->over = true;
    bell_ring(&lockstep->crew);
    bell_ring(&lockstep->coordinator);
}

void conductor_beat(Conductor *conductor, double time)
{
    lockstep_of(conductor)->time = time;
    bell_ring(&lockstep_of(conductor)->crew);
}
