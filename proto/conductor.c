#include "proto/conductor.h"

#include "core/base/clock.h"

#include <poll.h>
#include <signal.h>

#define SAME_TIME 1e-9 // s, so that rounding in an end time does not add a tick
#define SECOND_LOOK 50 // ms after which it looks at the desks, in case a death has cost it a ring

static Lockstep *lockstep_of(const Conductor *conductor)
{
    return &conductor->board.header->lockstep;
}

void conductor_free(Conductor *conductor)
{
    ARRAY_FREE(&conductor->restarts);
    ARRAY_FREE(&conductor->outgoing);
}

static Desk *desk_of(const Conductor *conductor, Victim victim, int vehicle)
{
    BoardHeader *header = conductor->board.header;
    return victim == VICTIM_COORDINATOR
               ? &header->coordinator
               : &header->berths[vehicle].desks[victim == VICTIM_PERCEPTION];
}

static void nudge_supervisor(const Conductor *conductor)
{
    if (conductor->board.header->supervisor > 0)
        kill(conductor->board.header->supervisor, SIGCHLD);
}

static bool takes_turns(const Desk *desk)
{
    Presence presence = desk->presence;
    return presence == PRESENCE_RUNNING || presence == PRESENCE_WANTED ||
           presence == PRESENCE_DOOMED;
}

/// Waits until a process has ended a turn, or will not.
static void await(const Conductor *conductor, const Desk *desk, uint64_t turn)
{
    Bell *bell = &lockstep_of(conductor)->simulator;
    for (uint32_t heard = bell->rings; desk->done < turn && takes_turns(desk); heard = bell->rings)
        bell_wait(bell, &heard, SECOND_LOOK);
}

/// Before the first turn, waits until the crew has had the launch. The coordinator may have died
/// before it could wake them all.
static void muster(const Conductor *conductor)
{
    Board board = conductor->board;
    if (board.header->lockstep.turn > 0)
        return;
    for (int number = 1; number < address_count(board.header->census.vehicles); number++) {
        Desk *desk = board_desk(board, address_from_number(number));
        bell_ring(&desk->bell);
        while (takes_turns(desk) && !desk->launched)
            poll(NULL, 0, 1);
    }
}

void conductor_kill(Conductor *conductor, Incident kill)
{
    muster(conductor);
    Desk *desk = desk_of(conductor, kill.victim, kill.vehicle);
    Presence running = PRESENCE_RUNNING;
    if (!atomic_compare_exchange_strong(&desk->presence, &running, PRESENCE_DOOMED))
        return;
    nudge_supervisor(conductor);
    await(conductor, desk, UINT64_MAX);
}

static void notice_death(Conductor *conductor, Victim victim, int vehicle, IncidentArray *news)
{
    Desk *desk = desk_of(conductor, victim, vehicle);
    if (desk->presence != PRESENCE_DEAD)
        return;
    desk->presence = PRESENCE_RESTING;
    double now = lockstep_of(conductor)->time;
    double rest = victim == VICTIM_COORDINATOR ? COORDINATOR_RESTART : CREW_RESTART;
    ARRAY_PUSH(news, (Incident){INCIDENT_KILL, now, vehicle, -1, victim});
    ARRAY_PUSH(&conductor->restarts, (Incident){INCIDENT_RESTART, now + rest, vehicle, -1, victim});
}

void conductor_tend(Conductor *conductor, IncidentArray *news)
{
    notice_death(conductor, VICTIM_COORDINATOR, -1, news);
    for (int vehicle = 0; vehicle < conductor->board.header->census.vehicles; vehicle++) {
        notice_death(conductor, VICTIM_AGENT, vehicle, news);
        notice_death(conductor, VICTIM_PERCEPTION, vehicle, news);
    }

    // A process that is wanted takes this tick's turn, however long it takes to start.
    Lockstep *lockstep = lockstep_of(conductor);
    for (int i = conductor->restarts.count - 1; i >= 0; i--) {
        Incident restart = conductor->restarts.items[i];
        if (restart.time > lockstep->time + SAME_TIME)
            continue;
        restart.time = lockstep->time;
        Desk *desk = desk_of(conductor, restart.victim, restart.vehicle);
        desk->done = restart.victim == VICTIM_COORDINATOR ? lockstep->audience : lockstep->turn;
        desk->presence = PRESENCE_WANTED;
        lockstep->posted = true;
        nudge_supervisor(conductor);
        ARRAY_PUSH(news, restart);
        ARRAY_REMOVE(&conductor->restarts, i);
    }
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

/// Discards what has been read of the vehicles' rings, and makes what is new in them due.
static void turn_rings(Board board)
{
    // What carries sightings over the network does not keep in step, so it is left a little more.
    uint64_t grace = board.header->aboard || board.header->pace > 0 ? RING_CHUNK : 0;
    for (int vehicle = 0; vehicle < board.header->census.vehicles; vehicle++) {
        Berth *berth = &board.header->berths[vehicle];
        Ring frames = board_frames(board, vehicle);
        Ring sightings = board_sightings(board, vehicle);
        berth->frames_past = ring_head(frames);
        ring_discard(frames, berth->frames_past);
        if (berth->sightings_due > grace)
            ring_discard(sightings, berth->sightings_due - grace);
        berth->sightings_due = ring_head(sightings);
        berth->findings_due = berth->lanes[LANE_FINDINGS].head;
    }
}

void conductor_call_crew(Conductor *conductor)
{
    muster(conductor);
    Board board = conductor->board;
    Lockstep *lockstep = lockstep_of(conductor);
    int addresses = address_count(board.header->census.vehicles), busy = 0;
    for (int number = 1; number < addresses; number++)
        busy += takes_turns(board_desk(board, address_from_number(number)));

    lockstep->busy = busy;
    uint64_t turn = ++lockstep->turn;
    if (busy > 0)
        bell_ring(&lockstep->crew);
    for (int number = 1; number < addresses; number++)
        await(conductor, board_desk(board, address_from_number(number)), turn);

    if (!lockstep->congested)
        ring_discard(board_bulletins(board), ring_head(board_bulletins(board)));
    turn_rings(board);
}

bool conductor_batch_due(const Conductor *conductor)
{
    return conductor->tick % TICKS_PER_BATCH == 0;
}

void conductor_call_coordinator(Conductor *conductor)
{
    BoardHeader *header = conductor->board.header;
    bool posted = atomic_exchange(&header->lockstep.posted, false);
    if (!posted && !conductor_batch_due(conductor) && header->pace == 0)
        return;
    uint64_t audience = ++header->lockstep.audience;
    bell_ring(&header->coordinator.bell);
    await(conductor, &header->coordinator, audience);
}

bool conductor_command(const Conductor *conductor, int vehicle, Command *command)
{
    return slot_read(&conductor->board.header->berths[vehicle].command, command, sizeof *command);
}

uint64_t conductor_command_count(const Conductor *conductor, int vehicle)
{
    return conductor->board.header->berths[vehicle].command.writes;
}

bool conductor_at_end(const Conductor *conductor, double duration)
{
    const Lockstep *lockstep = lockstep_of(conductor);
    return lockstep->time >= least(duration, lockstep->end) - SAME_TIME;
}

void conductor_next_tick(Conductor *conductor)
{
    const BoardHeader *header = conductor->board.header;
    double time = (double)++conductor->tick / TICKS_PER_SECOND;
    while (header->pace > 0) {
        double early = header->epoch + time / header->pace - clock_steady();
        if (early <= 0)
            break;
        poll(NULL, 0, (int)ceil(least(early, 1) * 1000));
    }
    lockstep_of(conductor)->time = time;
}

void conductor_resume(Conductor *conductor)
{
    double elapsed = clock_steady() - conductor->board.header->epoch;
    conductor->tick = (int64_t)(greatest(elapsed, 0) * TICKS_PER_SECOND);
    conductor_next_tick(conductor);
}

void conductor_finish(Conductor *conductor)
{
    Lockstep *lockstep = lockstep_of(conductor);
    lockstep->over = true;
    bell_ring(&lockstep->crew);
    bell_ring(&conductor->board.header->coordinator.bell);
    nudge_supervisor(conductor);
}

void conductor_beat(Conductor *conductor, double time)
{
    Lockstep *lockstep = lockstep_of(conductor);
    turn_rings(conductor->board);
    lockstep->time = time;
    lockstep->turn++;
    bell_ring(&lockstep->crew);
}
