// Two ends of a channel, over a network that misbehaves at random.
#include "core/base/random.h"
#include "core/fleet/telemetry.h"
#include "proto/link/channel.h"
#include "tests/support/suite.h"

#define LARGE 100000 // bytes, of a message that takes several packets

/// A packet on its way.
typedef struct Flier {
    Bytes bytes;
    double arrival; // s
    int to;         // which end
} Flier;

/// Messages are numbered, and a message's number decides its size and its bytes.
typedef struct End {
    Channel channel;
    int sent, taken; // the numbers of the next message each way
    bool forgiving;  // the next message may have any number
    int losses;      // how often it was told that something was lost
} End;

typedef struct Network {
    End ends[2];
    Random *random;
    double loss, echo;    // the chances that a packet is lost, and that it comes twice
    double delay, jitter; // s
    int tick;
    size_t bytes; // of data put on the air, without the headers
    ARRAY(Flier) air;
} Network;

static Network network_make(Carrier carrier, uint64_t seed)
{
    return (Network){
        {{.channel = channel_make(carrier, 1, 0)}, {.channel = channel_make(carrier, 1, 0)}},
        .random = random_create(seed, "network", 0)};
}

static void network_free(Network *network)
{
    ARRAY_EACH (Flier, flier, &network->air)
        ARRAY_FREE(&flier->bytes);
    ARRAY_FREE(&network->air);
    channel_free(&network->ends[0].channel);
    channel_free(&network->ends[1].channel);
    random_destroy(network->random);
}

static Bytes message_of(int number)
{
    Bytes message = {0};
    bytes_append_number(&message, (uint64_t)number);
    int size = number % 97 == 96 ? LARGE : 8 + number * 37 % 300;
    bytes_resize(&message, (size_t)size);
    for (int i = 8; i < size; i++)
        message.items[i] = (uint8_t)(i * 7 + i / 251 + number);
    return message;
}

static bool say(End *end)
{
    Bytes message = message_of(end->sent++);
    bool queued = channel_send(&end->channel, &message);
    ARRAY_FREE(&message);
    return queued;
}

static void hear(End *end, const Bytes *packet, double now)
{
    Tidings tidings;
    if (!channel_receive(&end->channel, packet, now, &tidings, NULL))
        ck_abort_msg("a packet was refused");
    end->forgiving |= tidings.lost;
    end->losses += tidings.lost;

    Bytes message = {0};
    while (channel_take(&end->channel, &message)) {
        int number = (int)bytes_number(message.items);
        Bytes expected = message_of(number);
        if ((number != end->taken && !end->forgiving) || message.count != expected.count ||
            memcmp(message.items, expected.items, (size_t)message.count) != 0)
            ck_abort_msg("expected message %d, and %d came", end->taken, number);
        end->taken = number + 1;
        end->forgiving = false;
        ARRAY_FREE(&expected);
    }
    ARRAY_FREE(&message);
}

static void transmit(Network *network, int from, double now)
{
    Bytes packet = {0};
    while (channel_emit(&network->ends[from].channel, now, &packet)) {
        network->bytes += (size_t)packet.count - PACKET_HEADER;
        for (int copies = 1 + random_chance(network->random, network->echo); copies > 0; copies--) {
            if (random_chance(network->random, network->loss))
                continue;
            double delay = network->delay + random_uniform(network->random, 0, network->jitter);
            Flier flier = {.arrival = now + delay - TICK / 2, .to = !from};
            ARRAY_ASSIGN(&flier.bytes, &packet);
            ARRAY_PUSH(&network->air, flier);
        }
    }
    ARRAY_FREE(&packet);
}

static void run(Network *network, int ticks)
{
    for (; ticks > 0; ticks--) {
        double now = ++network->tick * TICK;
        transmit(network, 0, now);
        transmit(network, 1, now);
        int kept = 0;
        ARRAY_EACH (Flier, flier, &network->air) {
            if (flier->arrival > now) {
                network->air.items[kept++] = *flier;
                continue;
            }
            hear(&network->ends[flier->to], &flier->bytes, now);
            ARRAY_FREE(&flier->bytes);
        }
        network->air.count = kept;
    }
}

static void chatter(Network *network, int ticks)
{
    for (; ticks > 0; ticks--) {
        for (int i = 0; i < 2; i++)
            if (random_chance(network->random, 0.5) && !say(&network->ends[i]))
                ck_abort_msg("the backlog is full");
        run(network, 1);
    }
}

static void assert_settles(Network *network)
{
    network->loss = network->jitter = 0;
    run(network, 150);
    for (int i = 0; i < 2; i++) {
        ck_assert_int_eq(network->ends[i].taken, network->ends[!i].sent);
        ck_assert(channel_is_drained(&network->ends[i].channel));
    }
}

static Network rough_network(int seed)
{
    Network network = network_make(seed % 2 ? CARRIER_RADIO : CARRIER_STREAM, (uint64_t)seed);
    network.loss = random_uniform(network.random, 0, 0.6);
    network.echo = 0.1;
    network.delay = random_uniform(network.random, 0, 0.5);
    network.jitter = random_uniform(network.random, 0, 1);
    return network;
}

START_TEST(messages_arrive_once_and_in_order_whatever_the_network_does)
{
    for (int seed = 0; seed < 40; seed++) {
        Network network = rough_network(seed);
        chatter(&network, 250);
        network.loss = 1;
        chatter(&network, 50);
        assert_settles(&network);
        ck_assert_int_eq(network.ends[0].losses + network.ends[1].losses, 0);
        network_free(&network);
    }
}

START_TEST(what_a_dead_peer_had_not_acknowledged_goes_to_its_successor)
{
    for (int seed = 0; seed < 40; seed++) {
        Network network = rough_network(seed);
        End *survivor = &network.ends[0], *mortal = &network.ends[1];
        for (uint64_t life = 2; life < 5; life++) {
            chatter(&network, 60 + random_below(network.random, 30));
            ck_assert(say(survivor));

            // The successor may hear some again, but must miss none.
            int unheard = mortal->taken;
            Carrier carrier = mortal->channel.carrier;
            channel_free(&mortal->channel);
            *mortal = (End){channel_make(carrier, life, network.tick * TICK), mortal->sent,
                            .taken = unheard, .forgiving = true};
            ck_assert_int_le((int)bytes_number(spool_front(&survivor->channel.backlog) + 8),
                             unheard);
            survivor->forgiving |= !survivor->channel.established;
        }
        ck_assert(say(mortal));
        assert_settles(&network);
        ck_assert_int_gt(survivor->losses, 0);
        network_free(&network);
    }
}

START_TEST(a_successor_whose_clock_went_back_is_accepted_after_a_while)
{
    Network network = network_make(CARRIER_STREAM, 1);
    End *mortal = &network.ends[1];
    mortal->channel.own = 9;
    chatter(&network, 20);
    channel_free(&mortal->channel);
    *mortal = (End){channel_make(CARRIER_STREAM, 3, network.tick * TICK), mortal->sent,
                    .forgiving = true};
    chatter(&network, 20);
    assert_settles(&network);
    ck_assert_int_eq(network.ends[0].losses, 1);
    network_free(&network);
}

START_TEST(the_radio_is_quick_under_loss)
{
    // A message takes the delay and a tick for each loss: 0.3 + 0.1 * 0.3 / 0.7 s, and the tick in
    // hand.
    Network network = network_make(CARRIER_RADIO, 1);
    network.loss = network.delay = 0.3;
    run(&network, 50);
    int start = network.tick;
    for (int i = 0; i < 90; i++) {
        ck_assert(say(&network.ends[0]));
        while (network.ends[1].taken <= i)
            run(&network, 1);
    }
    ck_assert_double_eq_tol((network.tick - start) * TICK / 90, 0.443, 0.03);
    ck_assert_double_eq_tol(network.ends[0].channel.round_trip, 0.6, 0.01);
    network_free(&network);
}

START_TEST(a_stream_repeats_only_what_was_lost_and_recovers_at_once)
{
    Network network = network_make(CARRIER_STREAM, 1);
    network.delay = 0.2;
    chatter(&network, 400);
    assert_settles(&network);
    ck_assert_uint_eq(network.bytes, network.ends[0].channel.base + network.ends[1].channel.base);

    network.loss = 1;
    chatter(&network, 200);
    ck_assert_double_ge(channel_silence(&network.ends[0].channel, network.tick * TICK), 19.5);
    network.loss = 0;
    run(&network, 15);
    ck_assert_int_eq(network.ends[1].taken, network.ends[0].sent);
    ck_assert_uint_lt(network.bytes,
                      3 * (network.ends[0].channel.acked + network.ends[1].channel.acked) / 2);
    network_free(&network);
}

START_TEST(memory_is_silent_when_there_is_nothing_to_say)
{
    Network network = network_make(CARRIER_MEMORY, 1);
    chatter(&network, 200);
    assert_settles(&network);
    Bytes packet = {0};
    ck_assert(!channel_emit(&network.ends[0].channel, 1e6, &packet));
    ck_assert_double_eq(channel_silence(&network.ends[0].channel, 1e6), 0);
    network_free(&network);
}

START_TEST(the_backlog_is_bounded_and_its_loss_is_told)
{
    Network network = network_make(CARRIER_RADIO, 1);
    End *sender = &network.ends[0];
    sender->channel.limit = 5000;
    run(&network, 5);
    while (say(sender))
        ck_assert_uint_le(spool_size(&sender->channel.backlog), 5000);
    channel_abandon(&sender->channel);
    ck_assert(say(sender));
    assert_settles(&network);
    ck_assert_int_eq(network.ends[1].losses, 1);
    network_free(&network);
}

START_TEST(spoilt_packets_do_no_harm)
{
    Network network = network_make(CARRIER_RADIO, 1);
    Channel *sender = &network.ends[0].channel, *receiver = &network.ends[1].channel;
    receiver->limit = 1000;
    Bytes packet = {0}, message = {0};
    Tidings tidings;
    int refused = 0, taken = 0, rounds = 30000;
    for (int i = 1; i <= rounds; i++) {
        double now = i * TICK;
        if (!channel_is_drained(sender) && random_chance(network.random, 0.3))
            channel_abandon(sender);
        network.ends[0].sent %= 96;
        say(&network.ends[0]);
        while (channel_emit(sender, now, &packet)) {
            packet.items[random_below(network.random, packet.count)] ^=
                (uint8_t)(1 << random_below(network.random, 8));
            if (random_chance(network.random, 0.05))
                packet.count = random_below(network.random, packet.count);
            refused += !channel_receive(receiver, &packet, now, &tidings, NULL);
            for (; channel_take(receiver, &message); taken++)
                if (message.count > 1000)
                    ck_abort_msg("a message is over the limit");
        }
        if (spool_size(&receiver->arrived) > 1000 || !(receiver->round_trip >= 0))
            ck_abort_msg("the receiver is spoilt");
        while (channel_emit(receiver, now, &packet))
            channel_receive(sender, &packet, now, &tidings, NULL);

        // A peer that has spoilt its own session needs a new life to be heard again.
        if (i % 20 == 0) {
            channel_free(sender);
            *sender = channel_make(CARRIER_RADIO, receiver->peer + 1, now);
        }
    }
    ck_assert_int_gt(refused, rounds / 50);
    ck_assert_int_gt(taken, rounds / 50);
    ARRAY_FREE(&packet);
    ARRAY_FREE(&message);
    network_free(&network);
}

START_TEST(the_header_is_as_published)
{
    Bytes bytes = {0};
    packet_encode(&(Packet){MATURITY_LAUNCHED, true, 7, 0x0201, 2, 3, 4, 9, 6, 7, 8, 10,
                            (const uint8_t *)"hi", 2},
                  &bytes);
    ck_assert_int_eq(bytes.count, 82);
    ck_assert_mem_eq(bytes.items, "SKCH\1\2\1\7\1\2\0\0\0\0\0\0", 16);
    static const uint8_t numbers[] = {2, 3, 4, 9, 6, 7, 8, 10, 'h'};
    for (int i = 0; i < COUNT_OF(numbers); i++)
        ck_assert_int_eq(bytes.items[16 + 8 * i], numbers[i]);

    Error error;
    bytes.items[4] = 2;
    ck_assert(!packet_decode(&bytes, &(Packet){0}, &error));
    ck_assert_str_eq(error.message, "expected a packet of version 1, not 2");
    ARRAY_FREE(&bytes);
}

SUITE("channel", messages_arrive_once_and_in_order_whatever_the_network_does,
      what_a_dead_peer_had_not_acknowledged_goes_to_its_successor,
      a_successor_whose_clock_went_back_is_accepted_after_a_while, the_radio_is_quick_under_loss,
      a_stream_repeats_only_what_was_lost_and_recovers_at_once,
      memory_is_silent_when_there_is_nothing_to_say, the_backlog_is_bounded_and_its_loss_is_told,
      spoilt_packets_do_no_harm, the_header_is_as_published)
