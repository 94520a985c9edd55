// The gateway at work: what it carries, and for whom.
#include "bench.h"
#include "coordinator/gateway/gateway.h"
#include "proto/network/request.h"

#include <sys/stat.h>
#include <sys/wait.h>

static const Bytes WORD = {(uint8_t *)"word", 4, 4};

static void assert_holds(Ring ring, const Bytes *expected)
{
    uint64_t cursor = 0;
    Bytes record = {0};
    ck_assert(ring_head(ring) > 0 && ring_read(ring, &cursor, &record, NULL));
    ck_assert_int_eq(record.count, expected->count);
    ck_assert_mem_eq(record.items, expected->items, (size_t)record.count);
    ARRAY_FREE(&record);
}

START_TEST(packets_and_telemetry_cross_with_keys_and_without)
{
    for (int keyed = 0; keyed < 2; keyed++) {
        Bench bench;
        bench_open(&bench, keyed);
        Board board = bench.venue.board;
        Uplink *b = bench_join(&bench, B, 1);
        uplink_send(b, &(Telegram){TELEGRAM_PACKET, .perception = true, .payload = WORD});
        uplink_send(b, &(Telegram){TELEGRAM_STATE, .state = {{.position = {1, 2, 3}}, "\033[2J"}});
        bench_ping(&bench, b);
        assert_holds(board_lane(board, LANE_PERCEPTION_UP, 1), &WORD);

        Telemetry telemetry;
        char remark[SLOT_SIZE];
        slot_read(&board.header->berths[1].telemetry, &telemetry, sizeof telemetry);
        slot_read(&board.header->berths[1].remark, remark, sizeof remark);
        ck_assert_double_eq(telemetry.position.z, 3);
        ck_assert_str_eq(remark, "?[2J");
        ck_assert_double_eq(board.header->berths[1].heard, bench.now);

        ring_write(board_lane(board, LANE_AGENT_DOWN, 1), &WORD, NULL);
        const Telegram *down = bench_expect(&bench, b, TELEGRAM_PACKET);
        ck_assert(!down->perception && down->payload.count == WORD.count);
        bench_close(&bench);
    }
}

START_TEST(sightings_pass_between_real_and_simulated_vehicles)
{
    Bench bench;
    bench_open(&bench, true);
    bench.venue.board.header->epoch = bench.now;
    Uplink *b = bench_join(&bench, B, 1);
    Bytes own = {0};
    message_encode(&(Message){MESSAGE_SIGHTINGS, .sightings = {&(Sighting){.vehicle = 1}, 1, 1}},
                   &own);
    uplink_send(b, &(Telegram){TELEGRAM_SIGHTINGS, .vehicle = 1, .payload = own});
    bench_ping(&bench, b);
    assert_holds(board_sightings(bench.venue.board, 1), &own);
    ring_write(board_sightings(bench.venue.board, 2), &WORD, NULL);
    ck_assert_int_eq(bench_expect(&bench, b, TELEGRAM_SIGHTINGS)->vehicle, 2);
    ARRAY_FREE(&own);
    bench_close(&bench);
}

START_TEST(a_live_host_keeps_its_seat_and_a_restarted_one_gets_it)
{
    Bench bench;
    bench_open(&bench, true);
    Uplink *first = bench_join(&bench, A, 1), *second = bench_dial(&bench, A);
    bench_refuses(&bench, second, bench_plea("a", 2), "another host");
    bench_refuses(&bench, second, (Telegram){TELEGRAM_PACKET, .payload = WORD}, "not joined");
    bench_ping(&bench, first);

    // The same host gets in at once on a new connection, and another once it has been silent.
    bench_ping(&bench, bench_join(&bench, A, 1));
    bench.now += SEAT_TENURE;
    bench_ping(&bench, bench_join(&bench, A, 2));
    bench_close(&bench);
}

START_TEST(a_silent_line_is_replaced_unless_it_speaks_first)
{
    Bench bench;
    bench_open(&bench, true);
    Uplink *a = bench_join(&bench, A, 1);
    bench.now += 10;
    ck_assert_int_eq(uplink_step(a, bench.now), UPLINK_NOTHING);
    bench_ping(&bench, a);
    for (int i = 0; i < 20; i++, bench_work(&bench))
        ck_assert_int_eq(uplink_step(a, bench.now), UPLINK_NOTHING);
    bench.now += 10;
    ck_assert_int_eq(bench_await_news(&bench, a), UPLINK_CONNECTED);
    bench_close(&bench);
}

START_TEST(a_resumed_mission_is_the_same_and_a_new_one_is_not)
{
    Bench bench;
    bench_open(&bench, true);
    bench.venue.board.header->epoch = bench.now;
    bench_join(&bench, A, 1);
    Telegram plea = bench_plea("a", 1);
    plea.join.mission = bench.last.welcome.mission;

    bench.venue.board.header->epoch = 0;
    for (int resumed = 1; resumed >= 0; resumed--) {
        switchboard_close(&bench.switchboard);
        bench.venue.launched = resumed;
        bench_listen(&bench);
        Uplink *a = bench_dial(&bench, A);
        uplink_send(a, &plea);
        bench_expect(&bench, a, resumed ? TELEGRAM_WELCOME : TELEGRAM_REBUFF);
    }
    assert_says(bench.last.rebuff.reason, "another mission");
    bench_close(&bench);
}

/// Asks from another process, and is answered with its own request. Returns the request's ticket.
static uint64_t echo(Bench *bench, Holder holder, TelegramKind kind, uint64_t *cursor)
{
    pid_t asker = fork();
    if (asker == 0) {
        Bytes answer = {0};
        Message message;
        _exit(
            request_make(bench_peer(bench, holder, GROUND), kind, &(Message){.kind = MESSAGE_STOP},
                         60, &answer, NULL) != REQUEST_ANSWERED ||
            !message_decode(&answer, (Census){0}, &message, NULL) || message.kind != MESSAGE_STOP);
    }
    Ring requests = board_requests(bench->venue.board);
    while (ring_head(requests) == *cursor)
        bench_work(bench);
    Bytes record = {0};
    uint64_t ticket;
    ring_read(requests, cursor, &record, NULL);
    ring_write(board_replies(bench->venue.board), &record, NULL);
    memcpy(&ticket, record.items, sizeof ticket);
    ARRAY_FREE(&record);

    int status;
    while (waitpid(asker, &status, WNOHANG) == 0)
        bench_work(bench);
    ck_assert_int_eq(status, 0);
    return ticket;
}

START_TEST(requests_are_answered_and_only_an_order_is_marked)
{
    Bench bench;
    bench_open(&bench, true);
    uint64_t cursor = 0;
    ck_assert(!(echo(&bench, OBSERVER, TELEGRAM_QUERY, &cursor) & TICKET_MAY_ORDER));
    ck_assert(echo(&bench, OPERATOR, TELEGRAM_ORDER, &cursor) & TICKET_MAY_ORDER);
    bench_close(&bench);
}

static void assert_unfit(const Bench *bench, Venue venue, const char *reason)
{
    Error error;
    ck_assert(!gateway_check(&bench->scenario, &venue, &error));
    assert_says(error.message, reason);
}

START_TEST(a_bad_venue_is_refused_with_the_reason)
{
    Bench bench;
    bench_open(&bench, true);
    Venue venue = bench.venue;
    Error error;
    assert_unfit(&bench, (Venue){0}, "--listen is needed");
    assert_unfit(&bench, (Venue){.listen = "tcp://0.0.0.0:7400"}, "beyond loopback");
    assert_unfit(&bench, (Venue){.listen = venue.listen, .key = venue.key}, "go together");
    assert_unfit(&bench, (Venue){.listen = venue.listen, .pace = 2}, "--pace can only be 1");
    ck_assert(!uplink_open(&(UplinkOptions){.endpoint = "tcp://0.0.0.0:7400"}, &error));
    assert_says(error.message, "beyond loopback");

#define KEY "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"
    static const char *const LISTS[][2] = {
        {"\n12ab vehicle a\n", "list:2: expected a key"},
        {KEY " pilot a\n", "list:1: expected vehicle, operator or observer"},
        {KEY " vehicle\n", "list:1: expected an id"},
        {KEY " vehicle a\n" KEY " operator x\n", "list:2: this key is also on line 1"},
        {KEY " vehicle a\r\n", "KEY vehicle b"},
        {"# none\n", "no keys"},
    };
    for (int i = 0; i < COUNT_OF(LISTS); i++) {
        venue.allowed = draft_write(&bench.draft, "list", LISTS[i][0]);
        assert_unfit(&bench, venue, LISTS[i][1]);
    }

    ck_assert(!key_save(venue.key, &bench.secrets[A], false, &error));
    assert_says(error.message, "never replaces");
    chmod(venue.key, S_IRUSR | S_IRGRP);
    assert_unfit(&bench, bench.venue, "chmod 600");
    bench_close(&bench);
}

SUITE("gateway", packets_and_telemetry_cross_with_keys_and_without,
      sightings_pass_between_real_and_simulated_vehicles,
      a_live_host_keeps_its_seat_and_a_restarted_one_gets_it,
      a_silent_line_is_replaced_unless_it_speaks_first,
      a_resumed_mission_is_the_same_and_a_new_one_is_not,
      requests_are_answered_and_only_an_order_is_marked, a_bad_venue_is_refused_with_the_reason)
