// `skein check` accepts a result as it was written, and finds a fault that is put into it.
#include "tests/support/recording.h"
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#define ROWS "out/trajectories.csv"
#define SUMMARY "out/summary.json"

// Two aeroplanes fly east for a minute, 50 m apart. `a` passes the gate on time at its cruise.
static const char LANES[] =
    "vehicles:\n"
    "  - &a {id: a, start: {position: [0, 0, 60], heading: 90},\n"
    "        end: {position: [1200, 0, 60], heading: 90, at: 60, then: exit},\n"
    "        speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
    "  - {<<: *a, id: b, start: {position: [0, 50, 60], heading: 90},\n"
    "     end: {position: [1200, 50, 60], heading: 90, at: 60, then: exit}}\n"
    "targets: [{id: gate, position: [600, 0, 0], at: 30, required: true}]\n";

static const char *const COMMANDS[] = {"plan", "run"};

// Makes a result, and sees that it is accepted after being read and written back unchanged.
static Trial open_result(const char *command)
{
    Trial trial = trial_open(LANES);
    assert_skein(&trial, 0, command, SCENARIO, "--out", "out");
    Recording rows = recording_read(ROWS);
    recording_write(&rows, ROWS);
    ARRAY_FREE(&rows);
    assert_skein(&trial, 0, "check", SCENARIO, "out");
    return trial;
}

// Moves `a` smoothly out to an offset and back, over `span` seconds around its time at the gate.
static void displace(Vec3 offset, double span)
{
    Recording rows = recording_read(ROWS);
    ARRAY_EACH (Row, row, &rows) {
        double phase = (row->time - 30) / span;
        if (strcmp(row->vehicle, "a") == 0 && fabs(phase) < 0.5)
            row->position = vec3_add_scaled(row->position, square(cos(M_PI * phase)), offset);
    }
    recording_write(&rows, ROWS);
    ARRAY_FREE(&rows);
}

// Asserts that the result is rejected under a rule, and closes the trial.
static void assert_rejected(Trial *trial, const char *rule)
{
    assert_skein(trial, 1, "check", SCENARIO, "out", "--json");
    const json_t *verdict = trial_parse(trial, trial->output);
    ck_assert_str_ne(field_text(verdict, "status"), "ok");
    ck_assert_str_eq(field_text(field_item(verdict, "violations", "rule", rule), "vehicle"), "a");
    trial_close(trial);
}

START_TEST(a_near_miss_is_rejected)
{
    for (int i = 0; i < COUNT_OF(COMMANDS); i++) {
        Trial trial = open_result(COMMANDS[i]);
        displace((Vec3){0, 22, 0}, 40);
        assert_rejected(&trial, "separation");
    }
}

START_TEST(a_tight_turn_is_rejected)
{
    // The swerve has a radius of about 20 m.
    for (int i = 0; i < COUNT_OF(COMMANDS); i++) {
        Trial trial = open_result(COMMANDS[i]);
        displace((Vec3){0, -4, 0}, 2);
        assert_rejected(&trial, "turn_radius");
    }
}

START_TEST(a_late_visit_is_rejected_whether_or_not_it_is_admitted)
{
    for (int i = 0; i < 2 * COUNT_OF(COMMANDS); i++) {
        // Falling 40 m behind makes it two seconds late.
        Trial trial = open_result(COMMANDS[i / 2]);
        displace((Vec3){-40, 0, 0}, 56);
        json_t *summary = trial_load(&trial, SUMMARY);
        json_t *visit = field_item(summary, "visits", "target", "gate");
        json_object_set_new(visit, "time", json_real(i % 2 == 0 ? 30 : 32));
        ck_assert_int_eq(json_dump_file(summary, SUMMARY, 0), 0);
        assert_rejected(&trial, "visit");
    }
}

START_TEST(an_incomplete_result_is_bad_input)
{
    Trial trial = open_result("plan");
    ck_assert_int_eq(remove(ROWS), 0);
    assert_skein(&trial, 2, "check", SCENARIO, "out");
    assert_says(trial.errors, ROWS);
    trial_close(&trial);
}

SUITE("tampering", a_near_miss_is_rejected, a_tight_turn_is_rejected,
      a_late_visit_is_rejected_whether_or_not_it_is_admitted, an_incomplete_result_is_bad_input)
