// Scripted kills and bad radio: they repeat exactly, and no flight hangs on them.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

static const char PAIR[] =
    "vehicles:\n"
    "  - {id: a, start: {position: [0, 0, 80], heading: 0}, camera: {},\n"
    "     end: {position: [0, 600, 80], heading: 0, then: exit},\n"
    "     speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
    "  - {id: b, start: {position: [300, 0, 80]}, end: {position: [300, 300, 80], then: exit},\n"
    "     speed: {min: 0, max: 10}, turn_radius: 0, camera: {}}\n";

static void fly(Trial *trial, const char *out, const char *events)
{
    assert_skein(trial, 0, "run", SCENARIO, "--out", out, "--set",
                 trial_keep(trial, text_format("simulation.events=[%s]", events)));
}

START_TEST(one_seed_gives_the_same_bytes)
{
    const char *events =
        "{at: 0, kill: agent, vehicle: a}, {at: 0, kill: coordinator},"
        "{at: 3, kill: agent, vehicle: b}, {at: 3.1, kill: coordinator},"
        "{at: 9, kill: perception, vehicle: a}, {at: 9.2, kill: perception, vehicle: a},"
        "{at: 2, until: 25, link: {loss: 0.4, delay: 0.3, vehicles: [a]}}";
    Trial trial = trial_open(PAIR);
    fly(&trial, "first", events);
    fly(&trial, "second", events);
    ck_assert(trial_files_match(&trial, "first/trajectories.csv", "second/trajectories.csv"));
    ck_assert(trial_files_match(&trial, "first/events.jsonl", "second/events.jsonl"));
    const char *log = trial_read(&trial, "first/events.jsonl");
    assert_says(log, "\"time\": 9.5, \"kind\": \"restart\"");
    ck_assert_ptr_null(strstr(log, "\"time\": 9.7, \"kind\": \"restart\""));
    trial_close(&trial);
}

START_TEST(a_coordinator_that_is_dead_at_the_end_gets_every_sample)
{
    Trial trial = trial_open(PAIR);
    fly(&trial, "calm", "");
    double end = field_number(trial_load(&trial, "calm/summary.json"), "duration");
    assert_skein(
        &trial, 0, "run", SCENARIO, "--out", "out", "--set",
        trial_keep(&trial,
                   text_format("simulation={duration: %g, events: [{at: %g, kill: coordinator}]}",
                               end, end - 1)));
    ck_assert(trial_files_match(&trial, "calm/trajectories.csv", "out/trajectories.csv"));
    trial_close(&trial);
}

START_TEST(a_flight_ends_though_its_vehicles_leave_unheard)
{
    Trial trial = trial_open(PAIR);
    fly(&trial, "out", "{at: 1, link: {loss: 1}}, {at: 5, kill: agent, vehicle: a}");

    // The last leaves after 63 s, and is waited for for a minute.
    ck_assert_double_eq_tol(field_number(trial_load(&trial, "out/summary.json"), "duration"), 123,
                            2);
    trial_close(&trial);
}

SUITE("restarts", one_seed_gives_the_same_bytes,
      a_coordinator_that_is_dead_at_the_end_gets_every_sample,
      a_flight_ends_though_its_vehicles_leave_unheard)
