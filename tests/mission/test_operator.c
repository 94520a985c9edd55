// An operator at a running mission. Each test waits for what `skein status` shows, and never for a
// time on the clock.
#include "proto/network/request.h"
#include "tests/support/chronicle.h"
#include "tests/support/suite.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#define GATE "ipc://gate" // in the trial's folder
#define AT "--coordinator", GATE
#define NAP 20000 // microseconds between two looks

// Two long lanes. `wing` has a set time of arrival, and `rotor` has no end.
static const char LANES[] =
    "origin: {lat: 47.4, lon: 8.5}\n"
    "airspace: {floor: 30, ceiling: 150}\n"
    "vehicles:\n"
    "  - {id: wing, start: {position: [0, 300, 80], heading: 90},\n"
    "     end: {position: [6000, 300, 80], at: 320},\n"
    "     speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
    "  - {id: rotor, start: {position: [0, -3000, 60]}, speed: {min: 0, cruise: 15, max: 20},\n"
    "     turn_radius: 0, acceleration: 4}\n"
    "targets:\n"
    "  - {id: far, position: [5700, 300, 0], value: 10}\n"
    "  - {id: side, position: [3000, -3000, 0], decay: 0.0001}\n"
    "simulation: {duration: 3000}\n";

typedef struct Shift {
    Trial trial;
    const char *setting;
    pid_t mission;
} Shift;

// Starts the mission with a setting, and with more flags if the first of those is not NULL.
static Shift shift_open(Trial trial, const char *setting, const char *const flags[4])
{
    Shift shift = {trial, setting, 0};
    trial.output_path = trial.errors_path = "mission.log";
    shift.mission = trial_start(
        &trial, (const char *[]){"run", SCENARIO, "--out", "out", "--listen", GATE, "--pace", "100",
                                 "--set", setting, flags[0], flags[1], flags[2], flags[3], NULL});
    return shift;
}

static Shift shift_start(const char *setting)
{
    return shift_open(trial_open(LANES), setting, (const char *[4]){NULL});
}

// Waits for the mission to end well, has its result checked, and returns the summary.
static const json_t *shift_finish(Shift *shift)
{
    int status = trial_wait(shift->mission);
    ck_assert_msg(status == 0, "%.2000s", trial_read(&shift->trial, "mission.log"));
    assert_skein(&shift->trial, 0, "check", SCENARIO, "out", "--set", shift->setting);
    ck_assert_int_eq(chronicle_count(&shift->trial, (Query){.kind = "bad_message"}), 0);
    return trial_load(&shift->trial, "out/summary.json");
}

static void shift_abandon(Shift *shift)
{
    kill(shift->mission, SIGTERM);
    trial_wait(shift->mission);
    trial_close(&shift->trial);
}

// Waits until a vehicle is in a state, at a mission time or later, and returns what is shown of it.
static const json_t *await(Shift *shift, const char *id, const char *state, double time)
{
    Trial *trial = &shift->trial;
    for (;; usleep(NAP)) {
        ck_assert_msg(waitpid(shift->mission, NULL, WNOHANG) == 0, "%s was never %s: %.2000s", id,
                      state, trial_read(trial, "mission.log"));
        if (trial_wait(trial_start(trial, (const char *[]){"status", AT, "--json", NULL})) != 0)
            continue;
        const json_t *overview = trial_load(trial, trial->output_path);
        const json_t *vehicle = field_item(overview, "vehicles", "id", id);
        if (strcmp(field_text(vehicle, "state"), state) == 0 &&
            field_number(overview, "time") >= time)
            return vehicle;
    }
}

static double x_of(const json_t *vehicle)
{
    return json_number_value(json_array_get(json_object_get(vehicle, "position"), 0));
}

START_TEST(a_hold_outlasts_restarts_and_the_mission_waits_for_it)
{
    Shift shift = shift_start("simulation.events=[{at: 220, kill: agent, vehicle: wing},"
                              " {at: 240, kill: coordinator}]");
    Trial *trial = &shift.trial;
    await(&shift, "wing", "flying", 0);
    assert_skein(trial, 1, "order", "resume", "wing", AT);
    assert_skein(trial, 2, "order", "hold", "nobody", AT);
    assert_skein(trial, 0, "order", "hold", "wing", AT);
    double x = x_of(await(&shift, "wing", "holding", 200));
    await(&shift, "rotor", "finished", 0);
    ck_assert_double_eq_tol(x_of(await(&shift, "wing", "holding", 330)), x, 200);
    assert_skein(trial, 0, "status", AT);
    assert_says(trial->output, "1 done, 1 open, 0 skipped");

    // It has kept the target that could wait, and is excused for being late.
    assert_skein(trial, 0, "order", "resume", "--all", AT);
    const json_t *summary = shift_finish(&shift);
    ck_assert_str_eq(field_text(field_item(summary, "visits", "target", "far"), "vehicle"), "wing");
    ck_assert_double_gt(field_number(field_item(summary, "vehicles", "id", "wing"), "arrival"),
                        330);
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "orders")), 2);
    ck_assert_int_eq(chronicle_count(trial, (Query){"order", "wing", NULL}), 2);
    trial_close(trial);
}
END_TEST

START_TEST(a_silent_vehicle_is_recalled_when_it_is_back)
{
    Shift shift =
        shift_start("simulation.events=[{at: 1, until: 180, link: {loss: 1, vehicles: [rotor]}}]");
    Trial *trial = &shift.trial;
    await(&shift, "rotor", "silent", 0);
    assert_skein(trial, 0, "order", "hold", "wing", AT);
    assert_skein(trial, 0, "order", "recall", "rotor", AT);
    ck_assert_double_eq_tol(x_of(await(&shift, "rotor", "finished", 0)), 0, 10);
    assert_skein(trial, 0, "order", "recall", "wing", AT);

    const json_t *summary = shift_finish(&shift);
    const json_t *order = json_array_get(json_object_get(summary, "orders"), 1);
    ck_assert_double_ge(field_number(order, "heard"), 180);
    assert_says(field_text(field_item(summary, "skipped", "target", "far"), "reason"), "recalled");
    trial_close(trial);
}
END_TEST

// Sends an order as it is, so that it can be repeated.
static Decision send_order(TelegramKind kind, Order order)
{
    Uplink *uplink = uplink_open(&(UplinkOptions){.endpoint = GATE}, NULL);
    Bytes bytes = {0};
    while (request_make(uplink, kind, &(Message){MESSAGE_ORDER, .order = order}, 2, &bytes, NULL) !=
           REQUEST_ANSWERED)
        continue;
    uplink_close(uplink);
    Message answer;
    ck_assert(message_decode(&bytes, (Census){0}, &answer, NULL));
    ck_assert_int_eq(answer.kind, MESSAGE_RULING);
    Decision decision = answer.ruling.decision;
    message_free(&answer);
    ARRAY_FREE(&bytes);
    return decision;
}

START_TEST(targets_are_added_once_beside_those_of_events)
{
    Shift shift = shift_start(
        "simulation.events=[{at: 150, kill: coordinator},"
        " {at: 170, add_target: {id: late, position: [2900, -2800, 0]}},"
        " {at: 171, add_target: {id: later, position: [2800, -2800, 0], after: [late]}}]");
    Trial *trial = &shift.trial;
    await(&shift, "wing", "flying", 0);
    assert_skein(trial, 0, "order", "hold", "wing", AT);
    Order order = {7, ORDER_ADD_TARGET, "{id: '</script>', position: [2000, -2900, 0]}"};
    ck_assert_int_eq(send_order(TELEGRAM_QUERY, order), DECISION_REFUSED);
    ck_assert_int_eq(send_order(TELEGRAM_ORDER, order), DECISION_ACCEPTED);
    assert_skein(trial, 2, "order", "add-target", "{id: late, position: [1, 1, 0]}", AT);
    assert_says(trial->errors, "there is already a target 'late'");
    assert_skein(trial, 2, "order", "add-target", "{id: x, position: {lat: 91, lon: 8}}", AT);
    assert_says(trial->errors, "position.lat");
    assert_skein(trial, 2, "order", "add-target", "{id: [", AT);
    assert_skein(trial, 2, "order", "add-target", "# nothing", AT);

    await(&shift, "wing", "holding", 180);
    ck_assert_int_eq(send_order(TELEGRAM_ORDER, order), DECISION_ACCEPTED);
    assert_skein(trial, 0, "order", "add-target",
                 "{id: boat, position: {lat: 47.374, lon: 8.535}, after: [later]}", AT);
    assert_skein(trial, 0, "order", "recall", "wing", AT);
    const json_t *summary = shift_finish(&shift);
    static const char *const ADDED[] = {"</script>", "late", "later", "boat"};
    for (int i = 0; i < COUNT_OF(ADDED); i++) {
        field_item(summary, "visits", "target", ADDED[i]);
        ck_assert_int_eq(chronicle_count(trial, (Query){"add_target", NULL, ADDED[i]}), 1);
    }
    trial_close(trial);
}
END_TEST

START_TEST(before_the_launch_status_says_what_is_awaited)
{
    Trial opened = trial_open("origin: {lat: 47.4, lon: 8.5, alt: 490}\n"
                              "airspace: {floor: 30, ceiling: 130}\n"
                              "vehicles: [{id: a, real: true, start: {position: [0, 0, 80]},\n"
                              "            speed: {min: 0, cruise: 10, max: 15}, turn_radius: 0,\n"
                              "            acceleration: 5}]\n");
    Shift shift = shift_open(opened, "seed=1", (const char *[4]){"--pace", "1"});
    assert_says(field_text(await(&shift, "a", "waiting", 0), "remark"), "be heard");
    assert_skein(&shift.trial, 1, "order", "hold", "a", AT);
    assert_says(shift.trial.errors, "has not been launched");
    shift_abandon(&shift);
}
END_TEST

START_TEST(bad_usage_and_no_answer_have_their_statuses)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 2, "status");
    assert_skein(&trial, 2, "order", "land", "a", AT);
    assert_skein(&trial, 2, "order", "hold", AT);
    assert_skein(&trial, 2, "order", "hold", "a", "--all", AT);
    assert_skein(&trial, 2, "order", "add-target", "--all", AT);
    assert_skein(&trial, 3, "status", AT);
    assert_says(trial.errors, "no coordinator is listening");
    trial_close(&trial);
}
END_TEST

SUITE("operator", a_hold_outlasts_restarts_and_the_mission_waits_for_it,
      a_silent_vehicle_is_recalled_when_it_is_back, targets_are_added_once_beside_those_of_events,
      before_the_launch_status_says_what_is_awaited, bad_usage_and_no_answer_have_their_statuses)
