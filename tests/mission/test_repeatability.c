// One seed gives one result, however the processes are scheduled.
#include "tests/support/recording.h"
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#include <sched.h>

#define ROUNDING 1e-5 // m or s, a little over the last decimal of a row

// Confines this process, and so all that it starts, to the core that it is on.
static void pin_to_one_core(void)
{
    cpu_set_t cores;
    CPU_ZERO(&cores);
    CPU_SET(sched_getcpu(), &cores);
    ck_assert_int_eq(sched_setaffinity(0, sizeof cores, &cores), 0);
}

static json_t *untimed_summary(Trial *trial, const char *path)
{
    json_t *summary = trial_load(trial, path);
    ck_assert_int_eq(json_object_del(summary, "timing"), 0);
    return summary;
}

START_TEST(the_seed_alone_decides_the_result)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "run", TOWN, "--out", "other", "--seed", "8");
    assert_skein(&trial, 0, "run", TOWN, "--out", "free", "--seed", "7");
    pin_to_one_core();
    assert_skein(&trial, 0, "run", TOWN, "--out", "pinned", "--seed", "7");

    ck_assert(trial_files_match(&trial, "free/trajectories.csv", "pinned/trajectories.csv"));
    ck_assert(trial_files_match(&trial, "free/tracks.csv", "pinned/tracks.csv"));
    ck_assert(trial_files_match(&trial, "free/events.jsonl", "pinned/events.jsonl"));
    ck_assert(json_equal(untimed_summary(&trial, "free/summary.json"),
                         untimed_summary(&trial, "pinned/summary.json")));
    ck_assert(!trial_files_match(&trial, "free/trajectories.csv", "other/trajectories.csv"));
    ck_assert(!trial_files_match(&trial, "free/tracks.csv", "other/tracks.csv"));
    trial_close(&trial);
}

START_TEST(a_kinematic_run_flies_the_plan)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "plan", TOWN, "--out", "plan", "--set", "forecast.gust=0");
    assert_skein(&trial, 0, "run", TOWN, "--out", "run", "--set",
                 "simulation={model: kinematic, wind: {velocity: [2, 1, 0]}}", "--set",
                 "forecast.gust=0");
    Recording planned = recording_read("plan/trajectories.csv");
    Recording flown = recording_read("run/trajectories.csv");
    ck_assert_int_gt(planned.count, 0);
    ck_assert_int_eq(flown.count, planned.count);
    for (int i = 0; i < planned.count; i++) {
        ck_assert_str_eq(flown.items[i].vehicle, planned.items[i].vehicle);
        ck_assert_double_eq_tol(flown.items[i].time, planned.items[i].time, ROUNDING);
        assert_near(flown.items[i].position, planned.items[i].position, ROUNDING);
    }
    ARRAY_FREE(&planned);
    ARRAY_FREE(&flown);
    trial_close(&trial);
}

SUITE("repeatability", the_seed_alone_decides_the_result, a_kinematic_run_flies_the_plan)
