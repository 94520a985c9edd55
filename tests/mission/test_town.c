// The bundled scenarios, flown by the real processes and measured from the files that they leave.
#include "tests/support/recording.h"
#include "tests/support/suite.h"
#include "tests/support/trial.h"

// As town.yaml states them.
#define TARGETS 12
#define SEPARATION 30.0             // m
#define CRANE ((Vec2){-480, 150})   // m
#define CRANE_BERTH (15.0 + 10.0)   // m, its radius and the clearance
#define STATION ((Vec2){290, -260}) // m
#define STATION_TIME 32.0           // s
#define TARGET_RADIUS 15.0          // m

static void assert_visits_the_station(const json_t *summary)
{
    const json_t *visit = field_item(summary, "visits", "target", "station");
    double time = field_number(visit, "time");
    ck_assert_double_eq_tol(time, STATION_TIME, 1);
    Recording rows = recording_read_vehicle("out/trajectories.csv", field_text(visit, "vehicle"));
    ck_assert_double_le(vec2_distance(vec3_xy(recording_position(&rows, time)), STATION),
                        TARGET_RADIUS);
    ARRAY_FREE(&rows);
}

START_TEST(the_town_is_flown_safely)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "run", TOWN, "--out", "out");
    const json_t *summary = trial_load(&trial, "out/summary.json");
    ck_assert_str_eq(field_text(summary, "status"), "ok");
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "visits")), TARGETS);
    assert_visits_the_station(summary);
    assert_says(trial_read(&trial, "out/report.html"), "A town after a storm");

    // The crane is found, and then someone plans again.
    const char *hazard = strstr(trial_read(&trial, "out/events.jsonl"), "\"kind\": \"hazard\"");
    ck_assert_ptr_nonnull(hazard);
    ck_assert_ptr_nonnull(strstr(hazard, "\"kind\": \"replan\""));

    // The rows bear the summary out.
    Recording rows = recording_read("out/trajectories.csv");
    ck_assert_double_ge(recording_separation(&rows), SEPARATION);
    ck_assert_double_eq_tol(recording_separation(&rows), field_number(summary, "min_separation"),
                            0.2);
    ck_assert_double_ge(recording_approach(&rows, CRANE), CRANE_BERTH);
    ARRAY_FREE(&rows);

    assert_skein(&trial, 0, "check", TOWN, "out");
    trial_close(&trial);
}

START_TEST(the_plan_knows_nothing_of_the_crane)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "plan", TOWN, "--out", "out");
    assert_visits_the_station(trial_load(&trial, "out/summary.json"));
    Recording rows = recording_read("out/trajectories.csv");
    ck_assert_double_ge(recording_separation(&rows), SEPARATION);
    ck_assert_double_lt(recording_approach(&rows, CRANE), CRANE_BERTH);
    ARRAY_FREE(&rows);
    assert_skein(&trial, 0, "check", TOWN, "out");
    trial_close(&trial);
}

START_TEST(the_town_needs_deconflicting)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "plan", TOWN, "--out", "out", "--set", "airspace.separation=0.1");
    Recording rows = recording_read("out/trajectories.csv");
    ck_assert_double_lt(recording_separation(&rows), SEPARATION);
    ARRAY_FREE(&rows);
    trial_close(&trial);
}

START_TEST(the_other_examples_are_flown_safely)
{
    const char *const names[] = {"popup", "survey", "swap_16"};
    Trial trial = trial_open("");
    for (int i = 0; i < COUNT_OF(names); i++) {
        char *path = text_format("%s/sim/scenarios/%s.yaml", SKEIN_SOURCE_DIR, names[i]);
        assert_skein(&trial, 0, "run", trial_keep(&trial, path), "--out", "out");
        Recording rows = recording_read("out/trajectories.csv");
        ck_assert_double_ge(recording_separation(&rows), SEPARATION);
        ARRAY_FREE(&rows);
    }
    trial_close(&trial);
}

SUITE("town", the_town_is_flown_safely, the_plan_knows_nothing_of_the_crane,
      the_town_needs_deconflicting, the_other_examples_are_flown_safely)
