// Three real vehicles on a bad network, in real time. The coordinator and each vehicle have a
// computer of their own, on which the vehicle's agent flies a posing autopilot.
#include "network.h"
#include "tests/support/chronicle.h"
#include "tests/support/launch.h"
#include "tests/support/suite.h"
#include "truth.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#define REHEARSAL SKEIN_SOURCE_DIR "/sim/scenarios/rehearsal.yaml"
#define MEMORY_FOLDER "/dev/shm"
#define TARGETS 6       // in that scenario
#define SEPARATION 30.0 // m, likewise
#define GROUND 0        // the coordinator's node; the vehicles' follow it
#define VEHICLES (NETWORK_NODES - 1)

#define LOSS 30       // percent of the packets, each way
#define SEVERED 1     // the vehicle that is cut off
#define CALM 4        // s from the launch to the partition, which so covers the crossing
#define PARTITION 20  // s
#define DEVIATIONS 5  // by which the count of lost packets may miss its mean
#define AGREEMENT 3.0 // m between a row and the truth: the navigation's noise, and 0.1 s of flight

typedef struct Aircraft {
    const char *id, *pose;
} Aircraft;

static const Aircraft FLEET[VEHICLES] = {
    {"plane", "arduplane --start -300,0,80"},
    {"copter", "arducopter --start 0,-150,80"},
    // As patient as the helm allows, or a second's stall of this computer would end offboard.
    {"px4", "px4-multicopter --start 120,100,80 --set COM_OF_LOSS_T=3"},
};

typedef struct Field {
    Trial trial;
    Network network;
    const char *endpoint; // the coordinator's
    pid_t run, hosts[VEHICLES], autopilots[VEHICLES];
} Field;

static const char *file_of(Field *field, int vehicle, const char *extension)
{
    return trial_keep(&field->trial, text_format("%s.%s", FLEET[vehicle].id, extension));
}

/// Has the folder removed once this process has gone, however it goes. With SKEIN_KEEP set to a
/// path, the folder is copied there first.
static void hire_sweeper(void)
{
    // NOLINTNEXTLINE(cert-env33-c): a fixed command
    ck_assert_ptr_nonnull(popen("setsid -f sh -c 'cat; sleep 1; "
                                "[ -z \"$SKEIN_KEEP\" ] || cp -rT . \"$SKEIN_KEEP\"; "
                                "rm -rf \"$PWD\"' >/dev/null 2>&1",
                                "we"));
}

static void make_keys(Field *field)
{
    Trial *trial = &field->trial;
    assert_skein(trial, 0, "keygen", "ground.key");
    draft_write(&trial->draft, "ground.pub", trial->output);
    const char *allowed = "";
    for (int vehicle = 0; vehicle < VEHICLES; vehicle++) {
        assert_skein(trial, 0, "keygen", file_of(field, vehicle, "signing"), "--signing");
        assert_skein(trial, 0, "keygen", file_of(field, vehicle, "key"), "--vehicle",
                     FLEET[vehicle].id);
        allowed = trial_keep(trial, text_format("%s%s", allowed, trial->output));
    }
    draft_write(&trial->draft, "allowed.txt", allowed);
}

static void start_vehicle(Field *field, int vehicle)
{
    const char *id = FLEET[vehicle].id;
    network_enter(&field->network, GROUND + 1 + vehicle);
    int link = launch_free_port(SOCK_DGRAM);
    field->hosts[vehicle] = launch_program(
        &field->trial, file_of(field, vehicle, "log"),
        text_format("skein-agent --id %s --coordinator %s --coordinator-key $(cat ground.pub) "
                    "--key %s.key --vehicle udp:127.0.0.1:%d --signing-key %s.signing",
                    id, field->endpoint, id, link, id));
    field->autopilots[vehicle] = launch_program(
        &field->trial, file_of(field, vehicle, "pose"),
        text_format("skein-sim --origin 47.4,8.5,490 --record %s.csv --link udpout:127.0.0.1:%d "
                    "--signing-key %s.signing --wind 0.5,0.5,0 --gust 0.2 --noise 0.3,0.5 "
                    "--pose %s",
                    id, link, id, FLEET[vehicle].pose));
}

static void start(Field *field)
{
    Trial *trial = &field->trial;
    network_enter(&field->network, GROUND);
    const char *address = trial_keep(trial, network_address(&field->network, GROUND));
    field->endpoint =
        trial_keep(trial, text_format("tcp://%s:%d", address, launch_free_port(SOCK_STREAM)));
    field->run = launch_program(trial, "run.log",
                                text_format("skein run " SCENARIO " --out out --listen %s "
                                            "--key ground.key --allow allowed.txt",
                                            field->endpoint));
    for (int vehicle = 0; vehicle < VEHICLES; vehicle++)
        start_vehicle(field, vehicle);
}

static void fly(Field *field)
{
    launch_await(&field->trial, file_of(field, SEVERED, "log"), "the mission is launched");
    if (field->network.isolated) {
        sleep(CALM);
        network_partition(&field->network, GROUND + 1 + SEVERED, true);
        sleep(PARTITION);
        network_partition(&field->network, GROUND + 1 + SEVERED, false);
    }
    ck_assert_msg(trial_wait(field->run) == 0, "%.3000s", trial_read(&field->trial, "run.log"));

    for (int vehicle = 0; vehicle < VEHICLES; vehicle++) {
        kill(field->hosts[vehicle], SIGTERM);
        kill(field->autopilots[vehicle], SIGTERM);
        ck_assert_int_eq(trial_wait(field->hosts[vehicle]), 0);
        ck_assert_int_eq(trial_wait(field->autopilots[vehicle]), 0);
    }
}

static void assert_network_was_bad(Field *field)
{
    const double share = LOSS / 100.0;
    for (int node = 0; node < NETWORK_NODES; node++) {
        double arrived = network_count(&field->network, node, "arrived");
        ck_assert_double_gt(arrived, 100);
        ck_assert_double_eq_tol(network_count(&field->network, node, "lost"), share * arrived,
                                DEVIATIONS * sqrt(arrived * share * (1 - share)));
    }
    ck_assert_double_gt(network_count(&field->network, GROUND, "severed"), 0);
    ck_assert_double_gt(network_count(&field->network, GROUND + 1 + SEVERED, "severed"), 0);

    // Both ends noticed, and found each other again.
    Query silence = {"silence", FLEET[SEVERED].id, NULL};
    Query over = {"silence_over", FLEET[SEVERED].id, NULL};
    ck_assert_double_lt(chronicle_time(&field->trial, silence),
                        chronicle_time(&field->trial, over));
    const char *log = trial_read(&field->trial, file_of(field, SEVERED, "log"));
    assert_says(log, "the coordinator is silent; flying what is reserved");
}

static void assert_mission_was_done(Trial *trial)
{
    const json_t *summary = trial_load(trial, "out/summary.json");
    ck_assert_str_eq(field_text(summary, "status"), "ok");
    assert_skein(trial, 0, "check", SCENARIO, "out");

    const json_t *visits = json_object_get(summary, "visits");
    ck_assert_uint_eq(json_array_size(visits), TARGETS);
    for (size_t i = 0; i < TARGETS; i++) {
        const char *target = field_text(json_array_get(visits, i), "target");
        ck_assert_int_eq(chronicle_count(trial, (Query){"visit", NULL, target}), 1);
    }
}

/// When a vehicle's rows stop being a guess. It records from when it hears of the launch, which the
/// loss may delay.
static double recorded_from(const json_t *summary, const char *id)
{
    const json_t *gaps = json_object_get(field_item(summary, "vehicles", "id", id), "unrecorded");
    const json_t *first = json_array_get(gaps, 0);
    bool late = first && json_number_value(json_array_get(first, 0)) == 0;
    return late ? json_number_value(json_array_get(first, 1)) : 0;
}

/// The results are what the vehicles said of themselves. This is what they did.
static void assert_truth_agrees(Field *field)
{
    double launch = truth_launch("out/journal.sqlite");
    const json_t *summary = trial_load(&field->trial, "out/summary.json");
    Interval mission = {0, field_number(summary, "duration")};
    Recording flown[VEHICLES];
    for (int vehicle = 0; vehicle < VEHICLES; vehicle++) {
        flown[vehicle] = truth_read(file_of(field, vehicle, "csv"), launch);
        Recording told = recording_read_vehicle("out/trajectories.csv", FLEET[vehicle].id);
        Interval recorded = {recorded_from(summary, FLEET[vehicle].id), mission.high};
        double error = truth_distances(&told, &flown[vehicle], recorded).high;
        printf("%s: its rows are within %.2f m of the truth\n", FLEET[vehicle].id, error);
        ck_assert_double_le(error, AGREEMENT);
        ARRAY_FREE(&told);

        for (int other = 0; other < vehicle; other++) {
            double nearest = truth_distances(&flown[vehicle], &flown[other], mission).low;
            printf("%s: it came within %.1f m of %s\n", FLEET[vehicle].id, nearest,
                   FLEET[other].id);
            ck_assert_double_ge(nearest, SEPARATION);
        }
    }
    for (int vehicle = 0; vehicle < VEHICLES; vehicle++)
        ARRAY_FREE(&flown[vehicle]);
}

START_TEST(three_vehicles_fly_through_loss_and_a_partition)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setlinebuf(stdout);

    // A busy disk would hold up the posing autopilots as they write their records.
    if (access(MEMORY_FOLDER, W_OK) == 0)
        setenv("TMPDIR", MEMORY_FOLDER, 1);
    Field field = {.trial = trial_open("")};
    hire_sweeper();
    draft_write(&field.trial.draft, SCENARIO, trial_read(&field.trial, REHEARSAL));
    make_keys(&field);
    field.network = network_open(LOSS);
    if (!field.network.isolated)
        puts("Network namespaces are not permitted: flying on loopback, with no loss or partition");

    start(&field);
    fly(&field);
    assert_mission_was_done(&field.trial);
    assert_truth_agrees(&field);
    if (field.network.isolated)
        assert_network_was_bad(&field);
}

SUITE("field", three_vehicles_fly_through_loss_and_a_partition)
