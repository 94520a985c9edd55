#include "proto/port/delivery.h"

/// Passes a message to the service, if it still takes any, and releases it.
static bool dispatch(Port *port, const Service *service, Message *message, Error *error)
{
    bool handled = !service || port->stopped || port->retired ||
                   service->dispatch(service->state, port, message, error);
    message_free(message);
    return handled;
}

static bool deliver(Port *port, const Service *service, const Bytes *bytes, Error *error)
{
    Message message;
    return message_decode(bytes, port->board.header->census, &message, error) &&
           dispatch(port, service, &message, error);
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
    const Channel *channel = &port->tether.channel;
    if (!service || !port->berth || port->retired || channel->carrier != CARRIER_MEMORY)
        return true;

    // One that waits for its briefing in flight has no use for them, and they do not last.
    if (channel->maturity == MATURITY_NEW && port->tether.in_turns)
        port->bulletins = limit;
    return deliver_ring(port, service, board_bulletins(port->board), &port->bulletins, limit,
                        error);
}

/// Has the program greet the coordinator, if anything has been lost between them.
static bool reconcile(Port *port, const Service *service, Error *error)
{
    if (!port->tether.estranged || !port_is_launched(port) || !service || port->retired ||
        port->stopped)
        return true;
    port->tether.estranged = false;
    return !service->greet || service->greet(service->state, port, error);
}

/// Takes note of a step in the process's life, and is false for one that it has already taken.
static bool mature(Port *port, MessageKind kind, const Bytes *bytes)
{
    Maturity *maturity = &port->tether.channel.maturity;
    if (kind == MESSAGE_BRIEFING || kind == MESSAGE_PERCEPTION_BRIEFING || kind == MESSAGE_SETUP) {
        if (*maturity != MATURITY_NEW)
            return false;
        *maturity = MATURITY_BRIEFED;
        if (port->berth && !port->desk->briefed) {
            Ring ring = board_briefing(port->board, port->options.address);
            port->desk->briefed = ring_head(ring) > 0 || ring_write(ring, bytes, NULL);
        }
    } else if (kind == MESSAGE_LAUNCH) {
        if (*maturity == MATURITY_LAUNCHED)
            return false;
        *maturity = MATURITY_LAUNCHED;
    }
    port->stopped |= kind == MESSAGE_STOP;
    return true;
}

static bool deliver_letter(Port *port, const Service *service, Error *error)
{
    Message message;
    if (!message_decode(&port->letter, port->board.header->census, &message, error))
        return false;
    if (!dispatch(port, mature(port, message.kind, &port->letter) ? service : NULL, &message,
                  error))
        return false;
    if (port_is_launched(port))
        port->desk->launched = true;
    return true;
}

bool delivery_begin(Port *port, const Service *service, Error *error)
{
    Address address = port->options.address;
    port->tether = tether_make(port->board, address);
    if (!port->berth)
        return true;
    port->frames = port->berth->frames_past;
    port->findings = port->berth->findings_due;
    if (address.role == ROLE_PERCEPTION)
        port->earshot = earshot_make(port->board, address.vehicle);
    if (!port->desk->launched)
        return true;

    // The copy on the board lets it fly on while the coordinator is out of reach.
    port->bulletins = ring_head(board_bulletins(port->board));
    port->tether.in_turns = true;
    port->tether.estranged = true;
    if (!port->desk->briefed)
        return true;
    if (!ring_read(board_briefing(port->board, address), &(uint64_t){0}, &port->letter, error) ||
        !deliver_letter(port, service, error))
        return false;
    message_encode(&(Message){.kind = MESSAGE_LAUNCH}, &port->letter);
    return deliver_letter(port, service, error);
}

bool delivery_letters(Port *port, const Service *service, Error *error)
{
    Bytes *letter = &port->letter;
    while (tether_receive(&port->tether, letter)) {
        uint64_t mark = 0;
        if (port->tether.channel.carrier == CARRIER_MEMORY) {
            letter->count -= (int)sizeof mark;
            mark = bytes_number(letter->items + letter->count);
        }
        if (!reconcile(port, service, error) || !deliver_bulletins(port, service, mark, error) ||
            !deliver_letter(port, service, error))
            return false;
    }
    ARRAY_FREE(letter);
    return reconcile(port, service, error);
}

static bool deliver_findings(Port *port, const Service *service, Error *error)
{
    Ring lane = board_lane(port->board, LANE_FINDINGS, port->options.address.vehicle);
    bool delivered = true;
    port->local = true;
    while (delivered && port->findings < port->berth->findings_due &&
           ring_take(lane, &port->findings, &port->incoming))
        delivered = deliver(port, service, &port->incoming, error);
    port->local = false;
    return delivered;
}

/// Delivers a record that came over the network, if it is that vehicle's sightings. Nothing that is
/// wrong with it is this process's failure.
static void deliver_hearsay(Port *port, const Service *service, int other)
{
    Message message;
    if (!message_decode(&port->incoming, port->board.header->census, &message, NULL))
        return;
    bool genuine = message.kind == MESSAGE_SIGHTINGS;
    for (int i = 0; genuine && i < message.sightings.count; i++)
        genuine = message.sightings.items[i].vehicle == other;
    Error ignored;
    dispatch(port, genuine ? service : NULL, &message, &ignored);
}

/// Delivers this tick's frames, and the sightings that the others published in earlier ticks.
static bool deliver_views(Port *port, const Service *service, Error *error)
{
    const BoardHeader *header = port->board.header;
    int vehicle = port->options.address.vehicle;
    Ring frames = board_frames(port->board, vehicle);
    if (!deliver_ring(port, service, frames, &port->frames, ring_head(frames), error))
        return false;

    for (int other = 0; other < header->census.vehicles; other++) {
        while (other != vehicle && earshot_hear(&port->earshot, other, &port->incoming)) {
            if (header->aboard || header->berths[other].real)
                deliver_hearsay(port, service, other);
            else if (!deliver(port, service, &port->incoming, error))
                return false;
        }
    }
    return true;
}

bool delivery_turn(Port *port, const Service *service, Error *error)
{
    // Bulletins must not overtake a message that is still on its way.
    bool waiting = port->tether.channel.maturity == MATURITY_NEW;
    if ((waiting || !channel_is_behind(&port->tether.channel)) &&
        !deliver_bulletins(port, service, ring_head(board_bulletins(port->board)), error))
        return false;
    if (!port->berth || port->retired)
        return true;
    if (!port_is_launched(port))
        service = NULL;
    return port->options.address.role == ROLE_AGENT ? deliver_findings(port, service, error)
                                                    : deliver_views(port, service, error);
}
