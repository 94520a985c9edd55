// Channels: an end that has a backlog takes any series of packets, and still makes valid ones.
// An input is that series, each packet after a byte that gives its size.
#include "proto/link/channel.h"
#include "tests/fuzz/seed.h"

#define OWN 7      // the number of the end under test
#define STEP 0.7   // s between packets
#define LIMIT 4096 // bytes, so that a small input can pass it

static const Bytes GREETING = {(uint8_t *)"a message for the other end", 27, 27};

static Channel open_end(Carrier carrier, uint64_t own)
{
    Channel channel = channel_make(carrier, own, 0);
    channel.limit = LIMIT;
    channel_send(&channel, &GREETING);
    return channel;
}

/// Takes a packet, and answers each message that it completes.
static void receive(Channel *channel, const Bytes *packet, double now)
{
    Tidings tidings;
    Bytes message = {0};
    channel_receive(channel, packet, now, &tidings, NULL);
    while (channel_take(channel, &message)) {
        INSIST(message.count <= LIMIT);
        if (!channel_send(channel, &message))
            channel_abandon(channel);
    }
    ARRAY_FREE(&message);
}

void seed_sow(const char *folder)
{
    // The seed is one side of an honest conversation.
    Channel own = open_end(CARRIER_STREAM, OWN), peer = open_end(CARRIER_STREAM, OWN + 1);
    Bytes packet = {0}, series = {0};
    for (int step = 1; step < 6; step++) {
        if (channel_emit(&peer, step * STEP, &packet)) {
            ARRAY_PUSH(&series, (uint8_t)packet.count);
            bytes_append(&series, packet.items, (size_t)packet.count);
            receive(&own, &packet, step * STEP);
        }
        while (channel_emit(&own, step * STEP, &packet))
            receive(&peer, &packet, step * STEP);
    }
    seed_write(folder, "conversation", &series);
    ARRAY_FREE(&packet);
    ARRAY_FREE(&series);
    channel_free(&own);
    channel_free(&peer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Channel channel = open_end(size % 2 ? CARRIER_STREAM : CARRIER_RADIO, OWN);
    Bytes answer = {0};
    int step = 1;
    for (size_t at = 0; at < size && data[at] < size - at; at += 1 + (size_t)data[at], step++) {
        Bytes packet = seed_bytes(data + at + 1, data[at]);
        receive(&channel, &packet, step * STEP);
        for (Packet decoded; channel_emit(&channel, step * STEP, &answer);)
            INSIST(answer.count <= PACKET_LIMIT && packet_decode(&answer, &decoded, NULL));
    }
    ARRAY_FREE(&answer);
    channel_free(&channel);
    return 0;
}
