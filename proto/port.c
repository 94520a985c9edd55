#include "proto/port/state.h"

static bool attach(Port *port, Error *error)
{
    if (!board_attach(port->options.memory, &port->board, error))
        return false;
    Address address = port->options.address;
    if (address.role != ROLE_SIMULATOR) {
        if (address.vehicle >= port->board.header->census.vehicles)
            return FAIL(error, "the mission has no vehicle with index %d", address.vehicle);
        port->berth = &port->board.header->berths[address.vehicle];
    }
    port->desk = board_desk(port->board, address);
    return true;
}

Port *port_open(const PortOptions *options, Error *error)
{
    Port *port = memory_allocate(1, sizeof *port);
    port->options = *options;
    if (attach(port, error))
        return port;
    port_close(port);
    return NULL;
}

void port_close(Port *port)
{
    if (!port)
        return;
    tether_free(&port->tether);
    earshot_free(&port->earshot);
    board_close(&port->board);
    ARRAY_FREE(&port->letter);
    ARRAY_FREE(&port->incoming);
    ARRAY_FREE(&port->outgoing);
    free(port);
}

const PortOptions *port_options(const Port *port)
{
    return &port->options;
}

bool port_send(Port *port, const Message *message, Error *error)
{
    return tether_send(&port->tether, message, error);
}

/// Writes a message to a ring whose only writer has a role.
static bool write_as(Port *port, Role role, Ring ring, const Message *message, Error *error)
{
    if (port->options.address.role != role)
        return FAIL(error, "only %s sends that way: %s", role_program(role),
                    message_name(message->kind));
    message_encode(message, &port->outgoing);
    return ring_write(ring, &port->outgoing, error);
}

bool port_publish(Port *port, const Message *message, Error *error)
{
    Ring ring = board_sightings(port->board, port->options.address.vehicle);
    return write_as(port, ROLE_PERCEPTION, ring, message, error);
}

bool port_pass(Port *port, const Message *message, Error *error)
{
    Ring ring = board_lane(port->board, LANE_FINDINGS, port->options.address.vehicle);
    return write_as(port, ROLE_PERCEPTION, ring, message, error);
}

bool port_is_local(const Port *port)
{
    return port->local;
}

bool port_fly(Port *port, int serial, double margin, const Trajectory *trajectory, Error *error)
{
    Reservation course = {.vehicle = port->options.address.vehicle,
                          .serial = serial,
                          .margin = margin,
                          .trajectory = *trajectory};
    return write_as(port, ROLE_AGENT, board_lane(port->board, LANE_COURSE, course.vehicle),
                    &(Message){MESSAGE_RESERVED, .reserved = {0, course}}, error);
}

bool port_remember(Port *port, const Bytes *note, Error *error)
{
    // The last note stays whole until this one is, and is named in its place.
    Ring notes = board_notes(port->board, port->options.address.vehicle);
    if ((uint64_t)note->count > notes.capacity / 2 - RING_CHUNK)
        return FAIL(error, "a note of %d bytes is too large to keep", note->count);
    uint64_t position = ring_head(notes);
    if (!ring_write(notes, note, error))
        return false;
    port->berth->note = position + 1;
    ring_discard(notes, position);
    return true;
}

bool port_recall(const Port *port, Bytes *note)
{
    uint64_t position = port->berth->note;
    return position-- > 0 && ring_read(board_notes(port->board, port->options.address.vehicle),
                                       &position, note, NULL);
}

double port_round_trip(const Port *port)
{
    return tether_round_trip(&port->tether);
}

double port_time(const Port *port)
{
    return port->berth ? port->time : port_clock(port);
}

double port_clock(const Port *port)
{
    return port->board.header->lockstep.time;
}

Telemetry port_telemetry(const Port *port)
{
    return port->telemetry;
}

void port_command(Port *port, const Command *command)
{
    slot_write(&port->berth->command, command, sizeof *command);
}

void port_retire(Port *port)
{
    port->retired = true;
}

Board port_board(const Port *port)
{
    return port->board;
}
