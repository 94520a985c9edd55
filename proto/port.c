#include "proto/port.h"

#include "proto/wire.h"

struct Port {
    PortOptions options;
    Wire wire;
    Board board;
    Packet packet;       // the control message being received
    Bytes incoming;      // the record being read from a ring
    Bytes outgoing;      // the message being sent
    uint64_t received;   // control messages
    uint64_t bulletins;  // cursor
    uint64_t frames;     // cursor
    uint64_t *sightings; // a cursor for each vehicle, for perception
    uint32_t turns;      // rings of the crew's bell that it has heard
    bool launched, retired, stopped;
};

static bool attach(Port *port, const PortOptions *options, Error *error)
{
    if (!board_attach(options->memory, &port->board, error))
        return false;
    int vehicles = port->board.header->census.vehicles;
    if (port->options.address.vehicle >= vehicles)
        return FAIL(error, "the mission has no vehicle with index %d",
                    port->options.address.vehicle);
    if (port->options.address.role == ROLE_PERCEPTION)
        port->sightings = memory_allocate((size_t)vehicles, sizeof *port->sightings);
    return wire_connect(&port->wire, options->endpoint, address_number(port->options.address),
                        error);
}

Port *port_open(const PortOptions *options, Error *error)
{
    Port *port = memory_allocate(1, sizeof *port);
    port->options = *options;
    if (attach(port, options, error))
        return port;
    port_close(port);
    return NULL;
}

void port_close(Port *port)
{
    if (!port)
        return;
    wire_close(&port->wire);
    board_close(&port->board);
    ARRAY_FREE(&port->packet.bytes);
    ARRAY_FREE(&port->incoming);
    ARRAY_FREE(&port->outgoing);
    free(port->sightings);
    free(port);
}

const PortOptions *port_options(const Port *port)
{
    return &port->options;
}

static Lockstep *lockstep_of(const Port *port)
{
    return &port->board.header->lockstep;
}

static Berth *berth_of(const Port *port)
{
    return &port->board.header->berths[port->options.address.vehicle];
}

/// Decodes a message and passes it to the service. With no service, only Stop has an effect.
static bool deliver(Port *port, const Service *service, const Bytes *bytes, Error *error)
{
    Message message;
    if (!message_decode(bytes, port->board.header->census, &message, error))
        return false;
    port->launched |= message.kind == MESSAGE_LAUNCH;
    port->stopped |= message.kind == MESSAGE_STOP;
    bool handled = !service || port->stopped || port->retired ||
                   service->dispatch(service->state, port, &message, error);
    message_free(&message);
    return handled;
}

/// Delivers a ring's messages from the cursor up to `limit`.
static bool deliver_ring(Port *port, const Service *service, Ring ring, uint64_t *cursor,
                         uint64_t limit, Error *error)
{
    while (*cursor < limit)
        if (!ring_read(ring, cursor, &port->incoming, error) ||
            !deliver(port, service, &port->incoming, error))
            return false;
    return true;
}

static bool deliver_bulletins(Port *port, const Service *service, uint64_t limit, Error *error)
{
    return !service || deliver_ring(port, service, board_bulletins(port->board), &port->bulletins,
                                    limit, error);
}

/// Waits for a control message, and delivers it after the bulletins that came before it.
static bool deliver_control(Port *port, const Service *service, Error *error)
{
    port->received++;
    return wire_receive_from_hub(port->wire, &port->packet, error) &&
           deliver_bulletins(port, service, port->packet.mark, error) &&
           deliver(port, service, &port->packet.bytes, error);
}

/// Delivers this tick's frames, and the sightings that the others published in earlier ticks.
static bool deliver_views(Port *port, const Service *service, Error *error)
{
    const BoardHeader *header = port->board.header;
    Ring frames = board_frames(port->board, port->options.address.vehicle);
    if (!deliver_ring(port, service, frames, &port->frames, ring_head(frames), error))
        return false;

    for (int other = 0; other < header->census.vehicles; other++) {
        uint64_t due = header->berths[other].sightings_due;
        if (other != port->options.address.vehicle && port->sightings[other] < due &&
            !deliver_ring(port, service, board_sightings(port->board, other),
                          &port->sightings[other], due, error))
            return false;
    }
    return true;
}

/// Delivers all that is due in a turn. The coordinator is between turns, so nothing more is coming.
static bool deliver_due(Port *port, const Service *service, Error *error)
{
    if (port->options.address.role != ROLE_SIMULATOR)
        while (port->received < *board_mail(port->board, port->options.address))
            if (!deliver_control(port, service, error))
                return false;
    return deliver_bulletins(port, service, ring_head(board_bulletins(port->board)), error) &&
           (port->options.address.role != ROLE_PERCEPTION || deliver_views(port, service, error));
}

/// Waits for a turn, and is false if there will be none. The simulator's turns never wait.
static bool begin_turn(Port *port)
{
    if (port->retired || port->stopped)
        return false;
    if (port->options.address.role != ROLE_SIMULATOR)
        bell_wait(&lockstep_of(port)->crew, &port->turns, WAIT_FOR_EVER);
    return !lockstep_of(port)->over;
}

/// The last of the crew to end its turn wakes the simulator.
static void end_turn(Port *port)
{
    Lockstep *lockstep = lockstep_of(port);
    if (port->options.address.role == ROLE_SIMULATOR)
        return;
    if (port->retired)
        atomic_fetch_sub(&lockstep->active, 1);
    if (atomic_fetch_sub(&lockstep->busy, 1) == 1)
        bell_ring(&lockstep->simulator);
}

bool port_serve(Port *port, const Service *service, Error *error)
{
    // Pre-flight: answer each message as it comes.
    while (!port->launched && !port->stopped)
        if (!deliver_control(port, service, error))
            return false;

    // In flight: one turn in each tick.
    while (begin_turn(port)) {
        if (!deliver_due(port, service, error) || !service->step(service->state, port, error))
            return false;
        end_turn(port);
    }

    // Afterwards: stay until told to stop, so that any earlier exit is known to be a fault.
    while (!port->stopped)
        if (!deliver_control(port, NULL, error))
            return false;
    return true;
}

bool port_send(Port *port, const Message *message, Error *error)
{
    message_encode(message, &port->outgoing);
    atomic_fetch_add(&lockstep_of(port)->posted, 1);
    return wire_send_to_hub(port->wire, &port->outgoing, error);
}

bool port_publish(Port *port, const Message *message, Error *error)
{
    if (port->options.address.role != ROLE_PERCEPTION)
        return FAIL(error, "only perception publishes through its port");
    message_encode(message, &port->outgoing);
    return ring_write(board_sightings(port->board, port->options.address.vehicle), &port->outgoing,
                      error);
}

double port_time(const Port *port)
{
    return lockstep_of(port)->time;
}

Telemetry port_telemetry(const Port *port)
{
    Telemetry telemetry;
    slot_read(&berth_of(port)->telemetry, &telemetry, sizeof telemetry);
    return telemetry;
}

void port_command(Port *port, const Command *command)
{
    slot_write(&berth_of(port)->command, command, sizeof *command);
}

void port_retire(Port *port)
{
    port->retired = true;
}

Board port_board(const Port *port)
{
    return port->board;
}

bool port_pass(Port *port, const Message *message, Error *error)
{
    (void)port, (void)message, (void)error;
    return true;
}

bool port_is_local(const Port *port)
{
    (void)port;
    return false;
}

bool port_fly(Port *port, int serial, double margin, const Trajectory *trajectory, Error *error)
{
    Reservation course = {.vehicle = port->options.address.vehicle,
                          .serial = serial,
                          .margin = margin,
                          .trajectory = *trajectory};
    message_encode(&(Message){MESSAGE_RESERVED, .reserved = {0, course}}, &port->outgoing);
    return ring_write(board_lane(port->board, LANE_COURSE, course.vehicle), &port->outgoing, error);
}

bool port_remember(Port *port, const Bytes *note, Error *error)
{
    (void)port, (void)note, (void)error;
    return true;
}

bool port_recall(const Port *port, Bytes *note)
{
    (void)port, (void)note;
    return false;
}

double port_round_trip(const Port *port)
{
    (void)port;
    return 2 * TICK;
}
