// The life of a port: pre-flight, the turns, and the wait to be stopped.
#include "proto/port/delivery.h"

/// Whether the turns have begun. The simulator of a resumed flight has to be set up first.
static bool may_fly(const Port *port)
{
    const BoardHeader *header = port->board.header;
    return header->stopped || (header->launched && (port->berth || port_is_launched(port)));
}

static bool may_exit(const Port *port)
{
    return port->board.header->stopped;
}

/// Outside the turns, answers each message as it comes, until a condition holds.
static bool answer_until(Port *port, const Service *service, bool (*holds)(const Port *),
                         Error *error)
{
    port->tether.in_turns = false;
    for (;;) {
        // What was sent before the condition held is still to be read.
        uint32_t heard = port->desk->bell.rings;
        bool held = holds(port);
        if (!delivery_letters(port, service, error))
            return false;
        tether_flush(&port->tether);
        if (held)
            return true;
        if (!holds(port))
            bell_wait(&port->desk->bell, &heard, WAIT_FOR_EVER);
    }
}

/// Waits for a turn and returns its number, or 0 if there will be none.
static uint64_t await_turn(Port *port)
{
    BoardHeader *header = port->board.header;
    Lockstep *lockstep = &header->lockstep;
    for (;;) {
        uint32_t heard = lockstep->crew.rings;
        uint64_t turn = lockstep->turn;
        if (lockstep->over || header->stopped || port->stopped)
            return 0;

        // The simulator gives the turns, and never waits for one.
        if (!port->berth)
            return turn + 1;
        if (turn > port->desk->done) {
            port->time = lockstep->time;
            slot_read(&port->berth->telemetry, &port->telemetry, sizeof port->telemetry);
            return turn;
        }
        bell_wait(&lockstep->crew, &heard, WAIT_FOR_EVER);
    }
}

/// The last of the crew to end its turn wakes the simulator.
static void end_turn(Port *port, uint64_t turn)
{
    Lockstep *lockstep = &port->board.header->lockstep;
    port->desk->done = turn;
    if (port->berth && atomic_fetch_sub(&lockstep->busy, 1) <= 1)
        bell_ring(&lockstep->simulator);
}

/// Whether a process that has retired has had all that it said acknowledged. On board it stays, so
/// as to hear the order to stop.
static bool may_leave(const Port *port)
{
    return port->retired && !port->board.header->aboard && tether_is_settled(&port->tether);
}

/// Takes a turn that has begun, and all the later ones.
static bool take_turns(Port *port, const Service *service, uint64_t turn, Error *error)
{
    // On board the clock stands at zero until the vehicle's host knows the time of the launch,
    // which may be after the launch itself has come. Telemetry from then would be misdated.
    double stepped = port->board.header->aboard ? 0 : -INFINITY;
    port->tether.in_turns = true;
    for (; turn > 0; turn = await_turn(port)) {
        if (!delivery_letters(port, service, error) || !delivery_turn(port, service, error))
            return false;
        if (!port->berth)
            tether_flush(&port->tether);
        if (port_is_launched(port) && !port->retired && !port->stopped &&
            port_time(port) > stepped) {
            stepped = port_time(port);
            if (!service->step(service->state, port, error))
                return false;
        }
        tether_flush(&port->tether);

        bool leaves = may_leave(port);
        if (leaves)
            port->desk->presence = PRESENCE_RETIRED;
        end_turn(port, turn);
        if (leaves)
            break;
    }
    return true;
}

bool port_serve(Port *port, const Service *service, Error *error)
{
    // A process that comes into a flight does nothing before its first turn, when the rest are
    // still.
    const BoardHeader *header = port->board.header;
    bool late = port->berth && (header->aboard || header->launched);
    uint64_t turn = late ? await_turn(port) : 0;
    if (!delivery_begin(port, service, error) ||
        (!late && !answer_until(port, service, may_fly, error)) ||
        !take_turns(port, service, late ? turn : await_turn(port), error))
        return false;

    // Stay until told to stop, so that any earlier exit is known to be a fault.
    tether_land(&port->tether);
    return header->aboard || answer_until(port, NULL, may_exit, error);
}
