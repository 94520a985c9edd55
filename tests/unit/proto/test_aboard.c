// A port on a real vehicle, whose turns are beaten by a host.
#include "proto/conductor.h"
#include "proto/port.h"
#include "tests/support/examples.h"
#include "tests/support/suite.h"

#include <unistd.h>

#define VEHICLE 2 // that of the example briefing
#define LATE 0.9  // s, when the host learns the time of the launch

typedef struct Host {
    Conductor conductor;
    double first_step; // s
} Host;

static bool ignore(void *state, Port *port, Message *message, Error *error)
{
    (void)state, (void)port, (void)message, (void)error;
    return true;
}

// This comes in the first turn, and so beats the second.
static bool learn_the_time(void *state, Port *port, Error *error)
{
    (void)port, (void)error;
    conductor_beat(&((Host *)state)->conductor, LATE);
    return true;
}

static bool step(void *state, Port *port, Error *error)
{
    (void)error;
    Host *host = state;
    host->first_step = port_time(port);
    host->conductor.board.header->stopped = true;
    return true;
}

START_TEST(an_agent_that_is_launched_before_its_host_has_the_time_waits_for_it)
{
    Host host = {.first_step = NAN};
    ck_assert(board_create((Census){3, 2}, &host.conductor.board, NULL));
    Board board = host.conductor.board;
    board.header->aboard = true;

    Parts parts;
    Message briefing = example(MESSAGE_BRIEFING, &parts);
    Bytes bytes = {0};
    message_encode(&briefing, &bytes);
    Address address = {ROLE_AGENT, VEHICLE};
    ck_assert(ring_write(board_briefing(board, address), &bytes, NULL));
    board_desk(board, address)->briefed = true;
    board_desk(board, address)->launched = true;
    conductor_beat(&host.conductor, 0);

    Error error = {0};
    Port *port =
        port_open(&(PortOptions){address, .memory = dup(board.descriptor), .id = ""}, &error);
    ck_assert_msg(port && port_serve(port, &(Service){&host, ignore, step, learn_the_time}, &error),
                  "%s", error.message);
    ck_assert_double_eq(host.first_step, LATE);

    port_close(port);
    ARRAY_FREE(&bytes);
    board_close(&host.conductor.board);
    conductor_free(&host.conductor);
}

SUITE("aboard", an_agent_that_is_launched_before_its_host_has_the_time_waits_for_it)
