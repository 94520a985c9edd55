// A gateway on an ipc socket in a folder of its own, with peers to call it. Its clock moves only
// when a test moves it.
#pragma once

#include "coordinator/gateway/switchboard.h"
#include "proto/network/uplink.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

#include <unistd.h>

/// Those who have keys. All but the stranger are in the list.
typedef enum Holder {
    GROUND,
    A,
    B,
    OPERATOR,
    OBSERVER,
    STRANGER,
    HOLDERS
} Holder;

/// Vehicles a and b are real, and b has a camera; so has the simulated c.
typedef struct Bench {
    Draft draft;
    Scenario scenario;
    Venue venue;
    Switchboard switchboard;
    double now; // s
    Key secrets[HOLDERS];
    const char *files[HOLDERS]; // of the secrets
    char *endpoint;
    ARRAY(Uplink *) peers;
    FILE *log;
    char *logged;  // once the log is flushed
    size_t size;   // of that
    Telegram last; // that a peer received
} Bench;

static inline void bench_make_keys(Bench *bench)
{
    static const char *const ROLES[] = {"", "vehicle a", "vehicle b", "operator Ann",
                                        "observer Bo"};
    char list[1024] = "# keys\n\n";
    for (int i = 0; i < HOLDERS; i++) {
        bench->files[i] = draft_write(&bench->draft, (char[]){(char)('0' + i), 0}, "");
        unlink(bench->files[i]);
        key_randomize(&bench->secrets[i], sizeof(Key));
        ck_assert(key_save(bench->files[i], &bench->secrets[i], false, NULL));
        Key key = key_public(&bench->secrets[i]);
        if (i != GROUND && i != STRANGER)
            sprintf(list + strlen(list), "%s %s\n", key_text(&key).digits, ROLES[i]);
    }
    bench->venue.key = bench->files[GROUND];
    bench->venue.allowed = draft_write(&bench->draft, "allowed", list);
}

static inline void bench_listen(Bench *bench)
{
    Error error;
    ck_assert_msg(
        switchboard_open(&bench->switchboard, &bench->scenario, &bench->venue, bench->log, &error),
        "%s", error.message);
}

static inline void bench_open(Bench *bench, bool keyed)
{
    *bench = (Bench){.now = 1000};
    const char *path = draft_write(
        &bench->draft, "scenario.yaml",
        "origin: {lat: 47, lon: 8, alt: 400}\n"
        "vehicles:\n"
        "  - {id: a, real: true, speed: 10, turn_radius: 0, start: {position: [0, 0, 50]}}\n"
        "  - {id: b, real: true, speed: 10, turn_radius: 0, start: {position: [0, 200, 50]}, "
        "camera: {}}\n"
        "  - {id: c, speed: 10, turn_radius: 0, start: {position: [0, 400, 50]}, camera: {}}\n");
    Error error;
    ck_assert_msg(scenario_load(path, NULL, &bench->scenario, &error), "%s", error.message);
    const char *socket = draft_write(&bench->draft, "socket", "");
    unlink(socket);
    bench->venue.listen = bench->endpoint = text_format("ipc://%s", socket);
    bench->venue.journal = draft_write(&bench->draft, "journal", "");
    ck_assert(board_create((Census){3, 0}, &bench->venue.board, NULL));
    if (keyed)
        bench_make_keys(bench);
    bench->log = open_memstream(&bench->logged, &bench->size);
    bench_listen(bench);
}

static inline void bench_close(Bench *bench)
{
    for (int i = 0; i < bench->peers.count; i++)
        uplink_close(bench->peers.items[i]);
    ARRAY_FREE(&bench->peers);
    telegram_free(&bench->last);
    bench->venue.board.header->lockstep.over = true;
    switchboard_close(&bench->switchboard);
    board_close(&bench->venue.board);
    scenario_free(&bench->scenario);
    fclose(bench->log);
    free(bench->logged);
    free(bench->endpoint);
    draft_remove(&bench->draft);
}

static inline void bench_work(Bench *bench)
{
    gate_wait(&bench->switchboard.gate, 1);
    switchboard_step(&bench->switchboard, bench->now);
    fflush(bench->log);
}

/// Makes a peer that takes `coordinator`'s key for the coordinator's. It has not dialled yet.
static inline Uplink *bench_peer(Bench *bench, Holder holder, Holder coordinator)
{
    Key key = key_public(&bench->secrets[coordinator]);
    KeyText text = key_text(&key);
    UplinkOptions options = {bench->endpoint, bench->files[holder],
                             bench->files[holder] ? text.digits : NULL};
    ARRAY_PUSH(&bench->peers, uplink_open(&options, NULL));
    return ARRAY_LAST(&bench->peers);
}

static inline UplinkNews bench_await_news(Bench *bench, Uplink *peer)
{
    UplinkNews news;
    while ((news = uplink_step(peer, bench->now)) == UPLINK_NOTHING)
        bench_work(bench);
    return news;
}

static inline Uplink *bench_dial(Bench *bench, Holder holder)
{
    Uplink *peer = bench_peer(bench, holder, GROUND);
    ck_assert_int_eq(bench_await_news(bench, peer), UPLINK_CONNECTED);
    return peer;
}

/// Waits for the next telegram to a peer, which must be of this kind.
static inline const Telegram *bench_expect(Bench *bench, Uplink *peer, TelegramKind kind)
{
    telegram_free(&bench->last);
    while (!uplink_receive(peer, bench->now, &bench->last))
        bench_work(bench);
    ck_assert_msg(bench->last.kind == kind, "got a %s: %s", telegram_name(bench->last.kind),
                  bench->last.kind == TELEGRAM_REBUFF ? bench->last.rebuff.reason : "");
    return &bench->last;
}

static inline void bench_refuses(Bench *bench, Uplink *peer, Telegram telegram, const char *reason)
{
    uplink_send(peer, &telegram);
    const char *given = bench_expect(bench, peer, TELEGRAM_REBUFF)->rebuff.reason;
    assert_says(given, reason);
}

static inline Telegram bench_plea(char *id, uint64_t host)
{
    return (Telegram){TELEGRAM_JOIN, .join = {id, host, 0, true}};
}

static inline Uplink *bench_join(Bench *bench, Holder holder, uint64_t host)
{
    Uplink *peer = bench_dial(bench, holder);
    Telegram plea = bench_plea(holder == A ? "a" : "b", host);
    uplink_send(peer, &plea);
    ck_assert_int_eq(bench_expect(bench, peer, TELEGRAM_WELCOME)->welcome.index, holder - A);
    return peer;
}

/// Asserts that a host is served, and so that all it sent before has been dealt with.
static inline void bench_ping(Bench *bench, Uplink *peer)
{
    uplink_send(peer, &(Telegram){TELEGRAM_PING, .ping = {.sent = 7}});
    ck_assert_double_eq(bench_expect(bench, peer, TELEGRAM_PONG)->pong.sent, 7);
}
