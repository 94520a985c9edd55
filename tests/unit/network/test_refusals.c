// What the gateway refuses. Each time the board must stay as it was, and vehicle a be served.
#include "bench.h"
#include "proto/network/socket.h"

#include <zmq.h>

static const Bytes JUNK = {(uint8_t *)"\xff\xff\xff", 3, 3};

static Uplink *begin(Bench *bench, bool keyed)
{
    bench_open(bench, keyed);
    bench->venue.board.header->epoch = bench->now;
    return bench_join(bench, A, 1);
}

static void end_unharmed(Bench *bench, Uplink *a)
{
    bench_ping(bench, a);
    const BoardHeader *header = bench->venue.board.header;
    static const Berth untouched;
    ck_assert_uint_eq(header->requests.head, 0);
    for (int vehicle = 0; vehicle < header->census.vehicles; vehicle++)
        ck_assert_mem_eq(&header->berths[vehicle], &untouched, sizeof untouched);
    bench_close(bench);
}

START_TEST(an_unknown_key_a_wrong_key_and_no_key)
{
    Bench bench;
    Uplink *a = begin(&bench, true);
    ck_assert_int_eq(bench_await_news(&bench, bench_peer(&bench, STRANGER, GROUND)), UPLINK_DENIED);
    assert_says(bench.logged, "not in the list");
    ck_assert_int_eq(bench_await_news(&bench, bench_peer(&bench, B, STRANGER)), UPLINK_GARBLED);
    bench.files[B] = NULL;
    ck_assert_int_eq(bench_await_news(&bench, bench_peer(&bench, B, GROUND)), UPLINK_GARBLED);
    end_unharmed(&bench, a);
}

START_TEST(speaking_for_another_vehicle)
{
    Bench bench;
    Uplink *a = begin(&bench, true), *b = bench_join(&bench, B, 2);
    bench_refuses(&bench, b, bench_plea("a", 1), "its key is for vehicle 'b'");
    bench_refuses(&bench, bench_dial(&bench, OPERATOR), bench_plea("a", 1), "for operator 'Ann'");

    Bytes forged = {0};
    message_encode(&(Message){MESSAGE_SIGHTINGS, .sightings = {&(Sighting){.vehicle = 2}, 1, 1}},
                   &forged);
    for (int claimed = 1; claimed <= 2; claimed++)
        bench_refuses(&bench, b,
                      (Telegram){TELEGRAM_SIGHTINGS, .vehicle = claimed, .payload = forged},
                      "another vehicle's");
    ARRAY_FREE(&forged);
    end_unharmed(&bench, a);
}

START_TEST(joining_amiss_with_no_keys)
{
    Bench bench;
    Uplink *a = begin(&bench, false), *other = bench_dial(&bench, B);
    bench_refuses(&bench, a, bench_plea("b", 1), "one vehicle only");
    bench_refuses(&bench, other, bench_plea("a", 2), "another host");
    bench_refuses(&bench, other, bench_plea("c", 2), "no vehicle 'c' with real: true");
    bench_refuses(&bench, other, (Telegram){TELEGRAM_JOIN, .join = {.id = "b"}}, "--detector");
    end_unharmed(&bench, a);
}

START_TEST(an_order_from_any_but_an_operator)
{
    Bench bench;
    Uplink *a = begin(&bench, true);
    Telegram order = {.kind = TELEGRAM_ORDER};
    message_encode(&(Message){.kind = MESSAGE_STOP}, &order.payload);
    bench_refuses(&bench, a, order, "only an operator");
    bench_refuses(&bench, bench_dial(&bench, B), order, "only an operator");
    bench_refuses(&bench, bench_dial(&bench, OBSERVER), order, "only an operator");
    bench_refuses(&bench, a, (Telegram){TELEGRAM_QUERY, .payload = order.payload}, "may ask");
    bench_refuses(&bench, bench_dial(&bench, OPERATOR), (Telegram){TELEGRAM_ORDER, .payload = JUNK},
                  "not a message");
    ARRAY_FREE(&order.payload);
    end_unharmed(&bench, a);
}

START_TEST(fields_that_make_no_sense)
{
    Bench bench;
    Uplink *a = begin(&bench, true);
    const struct {
        Telemetry telemetry;
        const char *reason;
    } cases[] = {
        {{.position.x = NAN}, "position"},
        {{.velocity.y = 1e9}, "so fast"},
        {{.time = 1e6}, "future"},
        {{.clock_error = -1}, "clock_error"},
        {{.authority = (Authority)9}, "authority"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        bench_refuses(&bench, a, (Telegram){TELEGRAM_STATE, .state = {cases[i].telemetry, ""}},
                      cases[i].reason);
    bench_refuses(&bench, a, (Telegram){TELEGRAM_PING, .ping = {.sent = INFINITY}}, "sent");
    bench_refuses(&bench, a, (Telegram){.kind = TELEGRAM_PONG}, "only the gateway");
    bench_refuses(&bench, a, (Telegram){TELEGRAM_PACKET, .perception = true}, "no camera");
    end_unharmed(&bench, a);
}

START_TEST(a_claim_that_would_take_ages_to_check)
{
    Message message = {MESSAGE_PROPOSAL, .proposal.serial = 1}, decoded;
    trajectory_add_waypoint(&message.proposal.plan.trajectory, 0, (Vec3){0, 0, 50});
    trajectory_add_waypoint(&message.proposal.plan.trajectory, 1e50, (Vec3){100, 0, 50});
    Bytes bytes = {0};
    Error error;
    message_encode(&message, &bytes);
    ck_assert(!message_decode(&bytes, (Census){1, 0}, &decoded, &error));
    assert_says(error.message, "so late");
    trajectory_free(&message.proposal.plan.trajectory);
    ARRAY_FREE(&bytes);
}

static void assert_rebuffed(Bench *bench, void *socket, const char *reason)
{
    Bytes bytes = {0};
    for (bool more; !socket_receive(socket, &bytes, &more, NULL);)
        bench_work(bench);
    telegram_free(&bench->last);
    ck_assert(telegram_decode(&bytes, &bench->last, NULL) && bench->last.kind == TELEGRAM_REBUFF);
    assert_says(bench->last.rebuff.reason, reason);
    ARRAY_FREE(&bytes);
}

START_TEST(malformed_and_oversized_messages)
{
    Bench bench;
    Uplink *a = begin(&bench, false);
    void *context = zmq_ctx_new(), *watch;
    void *raw = socket_open(context, ZMQ_DEALER, bench.endpoint, TELEGRAM_LIMIT, &watch);
    ck_assert_int_eq(zmq_connect(raw, bench.endpoint), 0);
    zmq_send(raw, JUNK.items, (size_t)JUNK.count, 0);
    assert_rebuffed(&bench, raw, "not a telegram");
    zmq_send(raw, "\x08\x02", 2, 0);
    assert_rebuffed(&bench, raw, "version 1, not 2");
    zmq_send(raw, "\x08\x01", 2, 0);
    assert_rebuffed(&bench, raw, "no body");
    zmq_send(raw, "\x08\x01", 2, ZMQ_SNDMORE);
    zmq_send(raw, "\x08\x01", 2, 0);
    assert_rebuffed(&bench, raw, "version 1, not 0");

    void *huge = memory_allocate(TELEGRAM_LIMIT + 1, 1);
    zmq_send(raw, huge, TELEGRAM_LIMIT + 1, 0);
    for (SocketEvent event; !socket_event(watch, &event) || event.kind != ZMQ_EVENT_DISCONNECTED;)
        bench_work(&bench);
    free(huge);
    socket_close(raw, watch);
    zmq_ctx_term(context);
    end_unharmed(&bench, a);
}

START_TEST(a_flood_under_the_vehicle_s_own_key_fills_no_log)
{
    Bench bench;
    Uplink *a = begin(&bench, true), *flooder = bench_dial(&bench, A);
    for (int sent = 0, limited = 0; limited < 10; sent++) {
        char id[16];
        snprintf(id, sizeof id, "%d", sent);
        Telegram plea = bench_plea(id, 2), reply;
        uplink_send(flooder, &plea);
        if (sent % 50 != 0)
            continue;
        bench_ping(&bench, a);
        bench.now += 0.1;
        for (; uplink_receive(flooder, bench.now, &reply); telegram_free(&reply))
            limited += strstr(reply.rebuff.reason, "it sends more than") != NULL;
    }
    ck_assert_uint_lt(bench.size, 8000);
    end_unharmed(&bench, a);
}

SUITE("refusals", an_unknown_key_a_wrong_key_and_no_key, speaking_for_another_vehicle,
      joining_amiss_with_no_keys, an_order_from_any_but_an_operator, fields_that_make_no_sense,
      a_claim_that_would_take_ages_to_check, malformed_and_oversized_messages,
      a_flood_under_the_vehicle_s_own_key_fills_no_log)
