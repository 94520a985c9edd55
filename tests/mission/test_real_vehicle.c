// A real vehicle from end to end, in real time: keys, the gateway, a host, and a simulated
// autopilot.
#include "tests/support/launch.h"
#include "tests/support/suite.h"

#include <signal.h>
#include <sys/socket.h>

static const char MISSION[] =
    "origin: {lat: 47.4, lon: 8.5, alt: 490}\n"
    "airspace: {floor: 20, ceiling: 150}\n"
    "vehicles:\n"
    "  - {id: a, real: true, start: {position: [0, 0, 50]}, speed: {min: 0, cruise: 10, max: 14},\n"
    "     turn_radius: 0, acceleration: 4}\n"
    "  - {id: s, start: {position: [0, 200, 50]}, speed: {min: 0, cruise: 10, max: 14},\n"
    "     turn_radius: 0, acceleration: 4}\n"
    "targets:\n"
    "  - {id: near, position: [40, 0, 50], radius: 25, required: true}\n"
    "  - {id: far, position: [20, 200, 50], radius: 10, required: true}\n";

static void assert_refused(Trial *trial, const char *host, const char *flags, const char *reason)
{
    char *command =
        text_format("%s --vehicle udp:127.0.0.1:%d %s", host, launch_free_port(SOCK_DGRAM), flags);
    ck_assert_int_eq(trial_wait(launch_program(trial, "refused.log", command)), 2);
    const char *log = trial_read(trial, "refused.log");
    assert_says(log, reason);
}

START_TEST(a_mixed_fleet_flies_while_impostors_are_refused)
{
    Trial trial = trial_open(MISSION);
    assert_skein(&trial, 0, "keygen", "ground.key");
    const char *ground = trial.output;
    assert_skein(&trial, 2, "keygen", "ground.key");
    assert_skein(&trial, 0, "keygen", "--signing", "mavlink.key");
    assert_skein(&trial, 0, "keygen", "stranger.key");
    assert_skein(&trial, 0, "keygen", "a.key", "--vehicle", "a");
    const char *first = trial.output;
    assert_skein(&trial, 0, "keygen", "b.key", "--vehicle", "b");
    draft_write(&trial.draft, "allowed",
                trial_keep(&trial, text_format("%s%s", first, trial.output)));

    // The host is first, and waits for the others.
    int port = launch_free_port(SOCK_STREAM), link = launch_free_port(SOCK_DGRAM);
    const char *agent = trial_keep(
        &trial,
        text_format("skein-agent --id a --coordinator tcp://127.0.0.1:%d --coordinator-key %.64s",
                    port, ground));
    pid_t host = launch_program(
        &trial, "host.log",
        text_format("%s --key a.key --vehicle udp:127.0.0.1:%d --signing-key mavlink.key", agent,
                    link));
    pid_t autopilot =
        launch_program(&trial, "autopilot.log",
                       text_format("skein-sim --origin 47.4,8.5,490 --link udpout:127.0.0.1:%d "
                                   "--signing-key mavlink.key --pose arducopter --start 0,0,50",
                                   link));
    pid_t run =
        launch_program(&trial, "run.log",
                       text_format("skein run " SCENARIO " --out out --listen tcp://127.0.0.1:%d "
                                   "--key ground.key --allow allowed",
                                   port));

    launch_await(&trial, "host.log", "joined");
    assert_refused(&trial, agent, "--key stranger.key", "does not have this key");
    assert_refused(&trial, agent, "--key b.key", "its key is for vehicle 'b'");
    ck_assert_msg(trial_wait(run) == 0, "%s", trial_read(&trial, "run.log"));
    const json_t *summary = trial_load(&trial, "out/summary.json");
    ck_assert_str_eq(field_text(field_item(summary, "visits", "target", "near"), "vehicle"), "a");

    // It outlives the coordinator, and holds until it is told to stop.
    launch_await(&trial, "host.log", "holding until the pilot takes over");
    kill(host, SIGTERM);
    ck_assert_int_eq(trial_wait(host), 0);
    const char *log = trial_read(&trial, "host.log");
    assert_says(log, "letting go");
    kill(autopilot, SIGTERM);
    trial_wait(autopilot);
    trial_close(&trial);
}

SUITE("real vehicle", a_mixed_fleet_flies_while_impostors_are_refused)
