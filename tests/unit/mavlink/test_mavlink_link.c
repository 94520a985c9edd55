// MAVLink links: addresses, keys, a port that several share, and a serial line.
#include "core/base/memory.h"
#include "proto/mavlink/link.h"
#include "tests/support/suite.h"

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#define PATIENCE 2000 // ms to wait for what must come
#define KEY "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
#define OTHER_KEY "ff0102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"

typedef struct Name {
    char text[64];
} Name;

/// A file that lasts as long as the test.
static Name file_of(const char *contents)
{
    int descriptor = memfd_create("key", 0);
    ck_assert_int_eq(write(descriptor, contents, strlen(contents)), strlen(contents));
    Name path;
    snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", descriptor);
    return path;
}

static MavLink *open_at(const char *scheme, int port, const char *key, int system)
{
    Name address;
    snprintf(address.text, sizeof address.text, "%s:127.0.0.1:%d", scheme, port);
    return mav_link_open(&(MavLinkOptions){address.text, key, system}, NULL);
}

static MavPacket beat_of(int system)
{
    return (MavPacket){.system = (uint8_t)system, .component = 1, .message.id = MAV_HEARTBEAT};
}

static void beat(MavLink *link, int system)
{
    MavPacket packet = beat_of(system);
    mav_link_send(link, &packet);
}

/// The system of the next packet.
static int next_heard(MavLink *link)
{
    MavPacket packet;
    while (!mav_link_receive(link, &packet))
        ck_assert_int_eq(poll(&(struct pollfd){mav_link_descriptor(link), POLLIN, 0}, 1, PATIENCE),
                         1);
    return packet.system;
}

static void assert_refused(MavLinkOptions options, const char *reason)
{
    Error error;
    ck_assert_ptr_null(mav_link_open(&options, &error));
    ck_assert_msg(strstr(error.message, reason), "%s", error.message);
}

START_TEST(bad_addresses_are_explained)
{
    const char *const cases[][2] = {{"", "expected udp:"},
                                    {"tcp:127.0.0.1:0", "expected udp:"},
                                    {"udp:127.0.0.1", "HOST:PORT"},
                                    {"udp::0", "HOST:PORT"},
                                    {"udp:127.0.0.1:65536", "HOST:PORT"},
                                    {"udpout:127.0.0.1:0", "HOST:PORT"},
                                    {"udp:127.0.0.1:0?signed", "only option"},
                                    {"udp:0.0.0.0:0", "signing key"},
                                    {"udpin:[::]:0", "signing key"},
                                    {"/dev/null:12345", "baud"},
                                    {"/dev/null:57600", "serial port"}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_refused((MavLinkOptions){.address = cases[i][0]}, cases[i][1]);
    assert_refused((MavLinkOptions){"udp:127.0.0.1:0", .system = 256}, "1 to 255");
}

START_TEST(bad_keys_are_explained)
{
    const char *const cases[][2] = {
        {"", "hexadecimal"},
        {"a passphrase", "hexadecimal"},
        {KEY "00", "hexadecimal"},
        {"0000000000000000000000000000000000000000000000000000000000000000", "zeros"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Name key = file_of(cases[i][0]);
        assert_refused((MavLinkOptions){"udp:127.0.0.1:0", key.text, 0}, cases[i][1]);
    }
}

START_TEST(only_the_holder_of_the_key_is_heard_and_answered)
{
    Name key = file_of(KEY "  -\n"), other = file_of(OTHER_KEY);
    MavLink *listener = open_at("udp", 0, key.text, 0);
    const char *keys[] = {NULL, other.text, key.text};
    MavLink *senders[3];
    for (int i = 0; i < 3; i++) {
        senders[i] = open_at("udpout", mav_link_port(listener), keys[i], 0);
        beat(senders[i], i + 1);
    }
    ck_assert_int_eq(next_heard(listener), 3);
    beat(listener, 9);
    ck_assert_int_eq(next_heard(senders[2]), 9);
    ck_assert(!mav_link_receive(senders[0], &(MavPacket){0}));

    mav_link_close(listener);
    for (int i = 0; i < 3; i++)
        mav_link_close(senders[i]);
}

START_TEST(several_agents_talk_to_one_router)
{
    MavLink *router = open_at("udpin", 0, NULL, 0), *agents[3];
    for (int i = 0; i < 3; i++) {
        agents[i] = open_at("udpout", mav_link_port(router), NULL, i + 1);
        beat(agents[i], i + 1);
        ck_assert_int_eq(next_heard(router), i + 1);
    }
    for (int i = 0; i < 3; i++)
        beat(router, i + 1);
    for (int i = 0; i < 3; i++) {
        ck_assert_int_eq(next_heard(agents[i]), i + 1);
        mav_link_close(agents[i]);
    }
    mav_link_close(router);
}

/// Each aircraft sends once. Its own agent, and no other, must hear it and be able to answer.
static void exchange(MavLink **agents, MavLink **aircraft, int count)
{
    for (int i = 0; i < count; i++)
        beat(aircraft[i], i + 1);
    for (int heard = 0; heard < count;) {
        for (int i = 0; i < count; i++) {
            for (MavPacket packet; mav_link_receive(agents[i], &packet); heard++) {
                ck_assert_int_eq(packet.system, i + 1);
                beat(agents[i], 101 + i);
            }
        }
    }
    for (int i = 0; i < count; i++)
        ck_assert_int_eq(next_heard(aircraft[i]), 101 + i);
}

START_TEST(several_agents_listen_on_one_port)
{
    enum {
        COUNT = 6
    };
    Name key = file_of(KEY);
    MavLink *agents[COUNT], *aircraft[COUNT];
    int port = 0;
    for (int i = 0; i < COUNT; i++) {
        agents[i] = open_at("udp", port, key.text, i + 1);
        port = mav_link_port(agents[i]);
        aircraft[i] = open_at("udpout", port, key.text, 0);
    }
    ck_assert_ptr_null(open_at("udp", port, key.text, 1));
    ck_assert_ptr_null(open_at("udp", port, key.text, 0));

    // The rest carry on as each one leaves.
    for (int count = COUNT; count > 0; count--) {
        exchange(agents, aircraft, count);
        mav_link_close(agents[count - 1]);
        mav_link_close(aircraft[count - 1]);
    }
}

START_TEST(a_serial_line_carries_raw_bytes_and_may_go_away)
{
    int line = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(line >= 0 && grantpt(line) == 0 && unlockpt(line) == 0);
    Name address;
    snprintf(address.text, sizeof address.text, "%s:115200", ptsname(line));
    MavLinkOptions options = {.address = address.text};
    MavLink *link = mav_link_open(&options, NULL);
    assert_refused(options, "another program");

    // Systems 10, 13 and 19 are a line feed, a carriage return and XOFF.
    for (int system = 1; system < 32; system++) {
        MavPacket packet = beat_of(system);
        MavFrame frame = mav_encode(&packet, NULL), back;
        for (size_t i = 0; i < frame.size; i++)
            ck_assert_int_eq(write(line, frame.bytes + i, 1), 1);
        ck_assert_int_eq(next_heard(link), system);
        beat(link, system);
        for (size_t i = 0; i < frame.size; i++)
            ck_assert_int_eq(read(line, back.bytes + i, 1), 1);
        ck_assert_mem_eq(back.bytes, frame.bytes, frame.size);
    }

    // An unplugged line must not leave its reader spinning.
    close(line);
    ck_assert(!mav_link_receive(link, &(MavPacket){0}));
    ck_assert_int_eq(poll(&(struct pollfd){mav_link_descriptor(link), POLLIN, 0}, 1, 0), 0);
    mav_link_close(link);
}

SUITE("mavlink link", bad_addresses_are_explained, bad_keys_are_explained,
      only_the_holder_of_the_key_is_heard_and_answered, several_agents_talk_to_one_router,
      several_agents_listen_on_one_port, a_serial_line_carries_raw_bytes_and_may_go_away)
