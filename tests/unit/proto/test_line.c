// The two ends of a real vehicle's line, on one board and in one process, and the simulated radio.
#include "proto/link/mooring.h"
#include "proto/link/tether.h"
#include "tests/support/suite.h"

static const Address AGENT = {ROLE_AGENT, 0};

typedef struct Rig {
    Board board;
    Tether tether;
    Mooring mooring;
    IntArray heard; // the kinds that the tether has received
} Rig;

static Message brief(void *context, Address address)
{
    (void)context, (void)address;
    return (Message){.kind = MESSAGE_WITHDRAWAL};
}

static Rig rig_make(bool real)
{
    Rig rig = {0};
    ck_assert(board_create((Census){1, 1}, &rig.board, NULL));
    rig.board.header->berths[0].real = real;
    rig.board.header->berths[0].radio = !real;
    board_desk(rig.board, AGENT)->presence = PRESENCE_RUNNING;
    rig.tether = tether_make(rig.board, AGENT);
    rig.mooring = mooring_make(rig.board, AGENT, (Briefer){NULL, brief});
    return rig;
}

static void rig_free(Rig *rig)
{
    tether_free(&rig->tether);
    mooring_free(&rig->mooring);
    board_close(&rig->board);
    ARRAY_FREE(&rig->heard);
}

static void exchange(Rig *rig)
{
    Bytes bytes = {0};
    for (int round = 0; round < 4; round++) {
        tether_flush(&rig->tether);
        mooring_collect(&rig->mooring);
        mooring_flush(&rig->mooring);
        while (tether_receive(&rig->tether, &bytes)) {
            Message message;
            ck_assert(message_decode(&bytes, rig->board.header->census, &message, NULL));
            ARRAY_PUSH(&rig->heard, (int)message.kind);
            message_free(&message);
        }
    }
    ARRAY_FREE(&bytes);
}

static void answer(Rig *rig, int serial)
{
    Message message = {MESSAGE_CONFIRMATION, .confirmation = {serial, true}};
    ck_assert(tether_send(&rig->tether, &message, NULL));
    exchange(rig);
}

static Letter expect_answer(Rig *rig, int serial)
{
    Letter letter;
    ck_assert(mooring_take(&rig->mooring, &letter));
    ck_assert_int_eq(letter.message.confirmation.serial, serial);
    return letter;
}

static void restart_vehicle(Rig *rig)
{
    tether_free(&rig->tether);
    rig->tether = tether_make(rig->board, AGENT);
    rig->heard.count = 0;
    exchange(rig);
}

START_TEST(a_vehicle_that_restarts_before_the_launch_is_told_everything_again)
{
    Rig rig = rig_make(true);
    Bytes verdict = {0};
    message_encode(&(Message){MESSAGE_VERDICT, .verdict = {1, true, -1}}, &verdict);
    mooring_send(&rig.mooring, &verdict);
    answer(&rig, 1);
    expect_answer(&rig, 1);

    restart_vehicle(&rig);
    ck_assert_int_eq(rig.heard.count, 2);
    ck_assert(rig.heard.items[0] == MESSAGE_WITHDRAWAL && rig.heard.items[1] == MESSAGE_VERDICT);
    answer(&rig, 1);
    answer(&rig, 2);
    expect_answer(&rig, 2);
    ck_assert(!rig.mooring.diverged && !rig.tether.estranged);

    restart_vehicle(&rig);
    answer(&rig, 3);
    ck_assert(rig.mooring.diverged);
    ARRAY_FREE(&verdict);
    rig_free(&rig);
}

START_TEST(one_that_restarts_in_flight_is_briefed_and_launched_and_greets)
{
    Rig rig = rig_make(true);
    exchange(&rig);
    mooring_launch(&rig.mooring);
    exchange(&rig);
    ck_assert(!rig.tether.estranged);

    restart_vehicle(&rig);
    ck_assert_int_eq(rig.heard.count, 2);
    ck_assert(rig.heard.items[0] == MESSAGE_WITHDRAWAL && rig.heard.items[1] == MESSAGE_LAUNCH);
    ck_assert(rig.tether.estranged);
    rig_free(&rig);
}

START_TEST(a_letter_that_was_not_acknowledged_comes_again_under_the_same_number)
{
    Rig rig = rig_make(true);
    answer(&rig, 1);
    expect_answer(&rig, 1);
    ck_assert(
        tether_send(&rig.tether, &(Message){MESSAGE_CONFIRMATION, .confirmation.serial = 2}, NULL));
    mooring_collect(&rig.mooring);
    Letter first = expect_answer(&rig, 2);

    rig.board.header->launched = true;
    mooring_free(&rig.mooring);
    rig.mooring = mooring_make(rig.board, AGENT, (Briefer){NULL, brief});
    exchange(&rig);
    Letter second = expect_answer(&rig, 2);
    ck_assert(first.session == second.session && first.number == second.number);
    ck_assert(rig.tether.estranged);
    rig_free(&rig);
}

START_TEST(rubbish_is_dropped_with_a_complaint)
{
    Rig rig = rig_make(true);
    exchange(&rig);
    Bytes rubbish = {(uint8_t[]){0xff, 0xff, 0xff}, 3, 3};
    ck_assert(ring_write(line_up(rig.board, AGENT), &rubbish, NULL));
    answer(&rig, 1);
    expect_answer(&rig, 1);
    ck_assert_ptr_nonnull(strstr(rig.mooring.complaint.message, "expected a packet"));

    rig.mooring.complaint = (Error){0};
    ck_assert(channel_send(&rig.tether.channel, &rubbish));
    answer(&rig, 2);
    expect_answer(&rig, 2);
    ck_assert_str_eq(rig.mooring.complaint.message, "the bytes are not a message");
    rig_free(&rig);
}

START_TEST(reports_do_not_pile_up_in_a_partition)
{
    Rig rig = rig_make(false);
    exchange(&rig);
    rig.tether.in_turns = true;
    ck_assert_double_le(tether_round_trip(&rig.tether), 0.2);
    for (int tick = 1; tick <= 620; tick++) {
        double time = tick / 10.0;
        rig.board.header->lockstep.time = time;
        rig.board.header->berths[0].impairment.loss = tick < 600;
        if (tick < 600)
            ck_assert(
                tether_send(&rig.tether, &(Message){MESSAGE_SUBJECT, .subject.time = time}, NULL));
        if (tick == 599)
            ck_assert_double_gt(tether_round_trip(&rig.tether), 50);
        exchange(&rig);
    }

    // Those of the first two seconds come, and the last.
    int count = 0;
    double latest = 0;
    for (Letter letter; mooring_take(&rig.mooring, &letter); count++)
        latest = letter.message.subject.time;
    ck_assert_int_eq(count, 21);
    ck_assert_double_eq(latest, 59.9);
    ck_assert(tether_is_settled(&rig.tether));
    rig_free(&rig);
}

START_TEST(outages_that_overlap_combine)
{
    OutageArray outages = {(Outage[]){{10, 30, 0.5, 0.2, -1}, {20, INFINITY, 0.5, 0.3, 1}}, 2, 2};
    ck_assert_double_eq(impairment_at(&outages, 1, 9.9).loss, 0);
    ck_assert_double_eq(impairment_at(&outages, 0, 20).loss, 0.5);
    ck_assert_double_eq(impairment_at(&outages, 1, 20).loss, 0.75);
    ck_assert_double_eq(impairment_at(&outages, 1, 20).delay, 0.5);
    ck_assert_double_eq(impairment_at(&outages, 0, 30).loss, 0);
}

SUITE("line", a_vehicle_that_restarts_before_the_launch_is_told_everything_again,
      one_that_restarts_in_flight_is_briefed_and_launched_and_greets,
      a_letter_that_was_not_acknowledged_comes_again_under_the_same_number,
      rubbish_is_dropped_with_a_complaint, reports_do_not_pile_up_in_a_partition,
      outages_that_overlap_combine)
