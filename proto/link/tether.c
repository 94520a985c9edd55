#include "proto/link/tether.h"

#include "core/fleet/telemetry.h"

#define SPARE_TRIES 4 // ticks allowed for repeats: enough 97 times in 100 if 30% are lost each way
#define WARINESS 20.0 // s after a loss for which they are allowed
#define OWN_LIMIT ((size_t)8 << 20) // bytes of backlog that a vehicle's computer can spare

Tether tether_make(Board board, Address address)
{
    Tether tether = {.board = board,
                     .address = address,
                     .channel = line_open(board, address),
                     .cursor = ring_head(line_down(board, address)),
                     .pressing = true};
    if (tether.channel.carrier == CARRIER_RADIO)
        tether.random = random_create(board.header->seed + board.header->lockstep.turn, "radio",
                                      address_number(address));
    return tether;
}

void tether_free(Tether *tether)
{
    channel_free(&tether->channel);
    radio_free(&tether->up);
    radio_free(&tether->down);
    random_destroy(tether->random);
    digest_free(&tether->digest);
    ARRAY_FREE(&tether->record);
}

static double now_of(const Tether *tether)
{
    return line_time(tether->board, tether->channel.carrier);
}

static bool is_down(const Tether *tether)
{
    return channel_silence(&tether->channel, now_of(tether)) > CHANNEL_QUIET;
}

static bool enqueue(Tether *tether, const Message *message)
{
    Channel *channel = &tether->channel;
    message_encode(message, &tether->record);
    bool full = channel->carrier != CARRIER_MEMORY && spool_size(&channel->backlog) > OWN_LIMIT;
    if (full) {
        channel_abandon(channel);
        tether->estranged = true;
    }
    return channel_send(channel, &tether->record);
}

/// Queues the reports that were held back, once the link is up.
static void release_digest(Tether *tether)
{
    for (Message message; !is_down(tether) && digest_take(&tether->digest, &message);)
        enqueue(tether, &message);
}

bool tether_send(Tether *tether, const Message *message, Error *error)
{
    if (is_down(tether) && digest_add(&tether->digest, message))
        return true;
    release_digest(tether);
    if (!enqueue(tether, message))
        return FAIL(error, "a message is too large to send: %s", message_name(message->kind));
    if (tether->channel.carrier != CARRIER_RADIO)
        tether_flush(tether);
    return true;
}

/// Puts the packet in hand on the air, and is false if it does not go by radio.
static bool transmit(Tether *tether, Radio *radio)
{
    if (!tether->in_turns || tether->channel.carrier != CARRIER_RADIO)
        return false;
    Impairment impairment = tether->board.header->berths[tether->address.vehicle].impairment;
    radio_send(radio, &tether->record, impairment, tether->random, now_of(tether));
    return true;
}

static bool next_packet(Tether *tether)
{
    while (ring_take(line_down(tether->board, tether->address), &tether->cursor, &tether->record))
        if (!transmit(tether, &tether->down))
            return true;
    return radio_receive(&tether->down, now_of(tether), &tether->record);
}

bool tether_receive(Tether *tether, Bytes *message)
{
    Channel *channel = &tether->channel;
    while (!channel_take(channel, message)) {
        if (!next_packet(tether))
            return false;
        Tidings tidings;
        channel_receive(channel, &tether->record, now_of(tether), &tidings, NULL);
        tether->pressing |= tidings.met || tidings.established;

        // A process that is new to a mission in flight has missed all that went before.
        tether->estranged |=
            tidings.lost || (tidings.established && channel->maturity != MATURITY_LAUNCHED &&
                             channel->peer_maturity == MATURITY_LAUNCHED);
    }
    return true;
}

void tether_flush(Tether *tether)
{
    Channel *channel = &tether->channel;
    Ring lane = line_up(tether->board, tether->address);
    uint64_t before = ring_head(lane);
    release_digest(tether);

    // Over memory, a bare acknowledgement can wait for the coordinator's next turn.
    bool pressing = tether->pressing || channel->carrier != CARRIER_MEMORY ||
                    channel_has_unsent(channel) || channel_is_behind(channel);
    tether->pressing = false;
    while (channel_emit(channel, now_of(tether), &tether->record))
        if (!transmit(tether, &tether->up))
            ring_write(lane, &tether->record, NULL);
    while (radio_receive(&tether->up, now_of(tether), &tether->record))
        ring_write(lane, &tether->record, NULL);

    Lockstep *lockstep = &tether->board.header->lockstep;
    if (ring_head(lane) == before)
        return;
    if (pressing)
        lockstep->posted = true;
    if (!tether->in_turns)
        bell_ring(&tether->board.header->coordinator.bell);
}

void tether_land(Tether *tether)
{
    if (tether->channel.carrier != CARRIER_RADIO)
        return;
    radio_free(&tether->up);
    radio_free(&tether->down);

    // The digest is released only while the link is up, and adds to the stream.
    channel_reconnect(&tether->channel, now_of(tether));
    release_digest(tether);
    board_desk(tether->board, tether->address)->landed =
        channel_reconnect(&tether->channel, now_of(tether)) + 1;
}

bool tether_is_settled(const Tether *tether)
{
    return channel_is_drained(&tether->channel) && digest_is_empty(&tether->digest);
}

double tether_round_trip(const Tether *tether)
{
    const Channel *channel = &tether->channel;
    if (channel->carrier == CARRIER_MEMORY)
        return 2 * TICK;
    double now = now_of(tether);
    double ticks = round(channel->round_trip / TICK) + 1;
    if (now - channel->mishap < WARINESS)
        ticks += SPARE_TRIES;
    return ticks * TICK + greatest(channel_silence(channel, now) - CHANNEL_QUIET, 0);
}
