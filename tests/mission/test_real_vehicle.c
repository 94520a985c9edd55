// A real vehicle from end to end, in real time: keys, the gateway, a host, and a simulated
// autopilot.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#include <netinet/in.h>
#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#define NAP 20000 // us between looks at a log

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

/// A loopback port that the system has picked, and that is free again.
static int free_port(int type)
{
    struct sockaddr_in address = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, type, 0);
    ck_assert(probe >= 0 && bind(probe, (void *)&address, size) == 0 &&
              getsockname(probe, (void *)&address, &size) == 0);
    close(probe);
    return ntohs(address.sin_port);
}

/// Starts a command of the shell's, whose text it takes over, with its output in a file.
static pid_t start(Trial *trial, const char *log, char *command)
{
    draft_write(&trial->draft, log, "");
    char *line =
        text_format("exec '%s'/%s >%s 2>&1", SKEIN_BIN_DIR, trial_keep(trial, command), log);
    pid_t process = fork();
    if (process == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execl("/bin/sh", "sh", "-c", line, NULL);
        _exit(EXIT_FAILURE);
    }
    free(line);
    return process;
}

static void await_line(Trial *trial, const char *log, const char *text)
{
    while (!strstr(trial_read(trial, log), text))
        usleep(NAP);
}

static void assert_refused(Trial *trial, const char *host, const char *flags, const char *reason)
{
    char *command =
        text_format("%s --vehicle udp:127.0.0.1:%d %s", host, free_port(SOCK_DGRAM), flags);
    ck_assert_int_eq(trial_wait(start(trial, "refused.log", command)), 2);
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
    int port = free_port(SOCK_STREAM), link = free_port(SOCK_DGRAM);
    const char *agent = trial_keep(
        &trial,
        text_format("skein-agent --id a --coordinator tcp://127.0.0.1:%d --coordinator-key %.64s",
                    port, ground));
    pid_t host =
        start(&trial, "host.log",
              text_format("%s --key a.key --vehicle udp:127.0.0.1:%d --signing-key mavlink.key",
                          agent, link));
    pid_t autopilot =
        start(&trial, "autopilot.log",
              text_format("skein-sim --origin 47.4,8.5,490 --link udpout:127.0.0.1:%d "
                          "--signing-key mavlink.key --pose arducopter --start 0,0,50",
                          link));
    pid_t run = start(&trial, "run.log",
                      text_format("skein run " SCENARIO " --out out --listen tcp://127.0.0.1:%d "
                                  "--key ground.key --allow allowed",
                                  port));

    await_line(&trial, "host.log", "joined");
    assert_refused(&trial, agent, "--key stranger.key", "does not have this key");
    assert_refused(&trial, agent, "--key b.key", "its key is for vehicle 'b'");
    ck_assert_msg(trial_wait(run) == 0, "%s", trial_read(&trial, "run.log"));
    const json_t *summary = trial_load(&trial, "out/summary.json");
    ck_assert_str_eq(field_text(field_item(summary, "visits", "target", "near"), "vehicle"), "a");

    // It outlives the coordinator, and holds until it is told to stop.
    await_line(&trial, "host.log", "holding until the pilot takes over");
    kill(host, SIGTERM);
    ck_assert_int_eq(trial_wait(host), 0);
    const char *log = trial_read(&trial, "host.log");
    assert_says(log, "letting go");
    kill(autopilot, SIGTERM);
    trial_wait(autopilot);
    trial_close(&trial);
}

SUITE("real vehicle", a_mixed_fleet_flies_while_impostors_are_refused)
