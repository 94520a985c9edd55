#include "proto/link/channel.h"

#include "core/base/vec.h"

#define MOST_DATA (PACKET_LIMIT - PACKET_HEADER) // bytes in a packet
#define MICROSECONDS 1e6                         // in a second
#define SAME_TIME 1e-9                           // s, the rounding of a time

#define DEFAULT_WINDOW ((size_t)256 << 10) // bytes: 1 MB/s over a round trip of a quarter second
#define DEFAULT_LIMIT ((size_t)32 << 20)   // bytes: hours of an ordinary mission's traffic
#define PROBE_INTERVAL 0.2 // s between empty packets that ask a stream whether it has lost any
#define USURPATION 5.0     // s of silence after which a lower number may take a peer's place
#define LONGEST_TRIP 120.0 // s; a longer one is counted as this
#define SMOOTHING 0.25     // the weight of the latest round trip

Channel channel_make(Carrier carrier, uint64_t own, double now)
{
    return (Channel){.window = DEFAULT_WINDOW,
                     .limit = DEFAULT_LIMIT,
                     .carrier = carrier,
                     .own = own,
                     .owing = true,
                     .mishap = -INFINITY,
                     .heard = now,
                     .spoke = now};
}

void channel_free(Channel *channel)
{
    spool_free(&channel->backlog);
    spool_free(&channel->arrived);
}

static uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static uint64_t total_of(const Channel *channel)
{
    return channel->base + spool_size(&channel->backlog);
}

/// A time as a stamp, which is never 0.
static uint64_t stamp_of(double time)
{
    return (uint64_t)(time * MICROSECONDS) + 1;
}

bool channel_send(Channel *channel, const Bytes *message)
{
    if (spool_size(&channel->backlog) + sizeof(uint64_t) + (size_t)message->count > channel->limit)
        return false;
    spool_push(&channel->backlog, message);
    return true;
}

void channel_abandon(Channel *channel)
{
    // Skipping a position leaves a gap to be seen, even if the backlog was empty.
    channel->base = channel->acked = channel->sent = total_of(channel) + 1;
    spool_free(&channel->backlog);
    channel->owing = true;
}

uint64_t channel_reconnect(Channel *channel, double now)
{
    channel->heard = now;
    channel->sent = channel->acked;
    channel->owing = true;
    return total_of(channel);
}

/// Whether it is time for a packet even with nothing new in it.
static bool is_restless(const Channel *channel, double now)
{
    double interval = channel_is_drained(channel) ? CHANNEL_KEEP_ALIVE : PROBE_INTERVAL;
    return channel->carrier != CARRIER_MEMORY && now - channel->spoke >= interval - SAME_TIME;
}

/// The bytes of the backlog that the next packet may have.
static size_t data_due(const Channel *channel, double now)
{
    // A link that is down gets no more than it takes to find that it is back.
    size_t window = channel_silence(channel, now) > CHANNEL_QUIET ? MOST_DATA : channel->window;
    uint64_t end = smaller(total_of(channel), channel->acked + window);
    return channel->established && end > channel->sent ? smaller(end - channel->sent, MOST_DATA)
                                                       : 0;
}

bool channel_emit(Channel *channel, double now, Bytes *packet)
{
    bool repeats = channel->carrier == CARRIER_RADIO && now > channel->spoke;
    if (repeats) {
        channel->sent = channel->acked;
        channel->owing |= !channel->established;
    }
    size_t size = data_due(channel, now);
    if (size == 0 && !channel->owing && !is_restless(channel, now))
        return false;

    packet_encode(
        &(Packet){
            .maturity = channel->maturity,
            .missing = channel->missing,
            .count = ++channel->count,
            .from = channel->own,
            .to = channel->peer,
            .base = channel->base,
            .offset = channel->sent,
            .total = total_of(channel),
            .received = channel->received,
            .stamp = stamp_of(now),
            .echo = channel->echo,
            .held = channel->echo ? stamp_of(now) - stamp_of(channel->echoed) : 0,
            .data = size ? spool_front(&channel->backlog) + (channel->sent - channel->base) : NULL,
            .size = size,
        },
        packet);
    channel->sent += size;
    channel->spoke = now;
    channel->owing = false;
    return true;
}

static void forget_arrivals(Channel *channel, uint64_t position)
{
    spool_free(&channel->arrived);
    channel->received = channel->expected = position;
    channel->skipping = 0;
    channel->missing = false;
}

static void meet(Channel *channel, uint64_t peer)
{
    channel->peer = peer;
    channel->established = false;
    channel->acked = channel->sent = channel->base;
    channel->echo = 0;
    forget_arrivals(channel, 0);
}

static void take_stamps(Channel *channel, const Packet *packet, double now)
{
    if (packet->stamp < channel->echo)
        return;
    channel->echo = packet->stamp;
    channel->echoed = now;
    if (packet->echo == 0 || packet->echo + packet->held > stamp_of(now))
        return;
    double trip = (double)(stamp_of(now) - packet->echo - packet->held) / MICROSECONDS;
    channel->round_trip += SMOOTHING * (least(trip, LONGEST_TRIP) - channel->round_trip);
}

static void take_acknowledgement(Channel *channel, const Packet *packet, double now)
{
    if (packet->received < channel->acked)
        return;
    channel->acked = packet->received;

    // A report of a gap counts only if its sender has heard from here since the last was answered.
    bool rewinds = packet->missing && packet->echo > channel->rewound;
    if (rewinds)
        channel->rewound = stamp_of(now);
    if (rewinds || channel->sent < channel->acked)
        channel->sent = channel->acked;

    // A message is kept until all of it is acknowledged, since a new peer would need all of it.
    uint64_t span = spool_span(&channel->backlog);
    for (; span > 0 && channel->base + span <= channel->acked;
         span = spool_span(&channel->backlog)) {
        spool_drop(&channel->backlog, span);
        channel->base += span;
    }
}

static void take_data(Channel *channel, const Packet *packet)
{
    uint64_t end = packet->offset + packet->size;
    if (packet->total > channel->expected)
        channel->expected = packet->total;
    channel->missing = packet->offset > channel->received;
    channel->owing |= packet->size > 0 || channel->missing;
    if (channel->missing || end <= channel->received)
        return;

    size_t fresh = end - channel->received;
    size_t skipped = smaller(fresh, channel->skipping);
    channel->skipping -= skipped;
    bytes_append(&channel->arrived.bytes, packet->data + packet->size - fresh + skipped,
                 fresh - skipped);
    channel->received = end;
}

bool channel_receive(Channel *channel, const Bytes *bytes, double now, Tidings *tidings,
                     Error *error)
{
    *tidings = (Tidings){0};
    Packet packet;
    if (!packet_decode(bytes, &packet, error))
        return false;
    if (packet.to == channel->own && packet.received > total_of(channel))
        return FAIL(error, "a packet acknowledges what was never sent");

    // A lower number is from an earlier life, unless the peer's clock has gone back.
    if (packet.from < channel->peer && channel_silence(channel, now) < USURPATION)
        return true;
    channel->heard = now;
    if (packet.from != channel->peer) {
        *tidings = (Tidings){.met = true, .lost = channel->established};
        meet(channel, packet.from);
    }
    channel->owing |= !channel->established || packet.to != channel->own;
    if (packet.to != channel->own)
        return true;

    if (channel->established && packet.count != (uint8_t)(channel->peer_count + 1))
        channel->mishap = now;
    channel->peer_count = packet.count;

    // The stream starts, or starts again, at the oldest message that the peer has.
    if (!channel->established || packet.base > channel->received) {
        tidings->established = !channel->established;
        tidings->lost |= channel->established;
        channel->established = true;
        forget_arrivals(channel, packet.base);
    }
    channel->peer_maturity = packet.maturity;
    take_stamps(channel, &packet, now);
    take_acknowledgement(channel, &packet, now);
    take_data(channel, &packet);
    return true;
}

bool channel_take(Channel *channel, Bytes *message)
{
    uint64_t span = spool_span(&channel->arrived);
    if (span <= channel->limit)
        return spool_pop(&channel->arrived, message);

    size_t dropped = smaller(span, spool_size(&channel->arrived));
    spool_drop(&channel->arrived, dropped);
    channel->skipping = span - dropped;
    message->count = 0;
    return true;
}

uint64_t channel_position(const Channel *channel)
{
    return channel->received - spool_size(&channel->arrived);
}

bool channel_is_drained(const Channel *channel)
{
    return spool_size(&channel->backlog) == 0;
}

bool channel_has_unsent(const Channel *channel)
{
    return channel->sent < total_of(channel);
}

bool channel_is_behind(const Channel *channel)
{
    return channel->received < channel->expected;
}

double channel_silence(const Channel *channel, double now)
{
    return channel->carrier == CARRIER_MEMORY ? 0 : now - channel->heard;
}
