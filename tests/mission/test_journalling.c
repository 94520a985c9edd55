// The results of a mission come out whole, however often its coordinator is killed.
#include "tests/support/chronicle.h"
#include "tests/support/suite.h"

static const char KILLS[] = "simulation.events=[{at: 5, kill: coordinator}, "
                            "{at: 15.1, kill: coordinator}, {at: 30, kill: coordinator}]";

// The vehicle sees the mast from the start, and passes well clear of it.
static const char PASSING[] =
    "vehicles:\n"
    "  - {id: a, start: {position: [0, 0, 80], heading: 90}, end: {position: [900, 0, 80]},\n"
    "     speed: 20, turn_radius: 40, camera: {fov: 100, range: 500}}\n"
    "targets:\n"
    "  - {id: near, position: [300, 0, 0], decay: 0.001}\n"
    "  - {id: far, position: [700, 0, 0], decay: 0.001}\n"
    "  - {id: closed, position: [0, 5000, 0], window: [0, 5]}\n"
    "simulation:\n"
    "  hidden: [{id: mast, cylinder: {center: [400, 170], radius: 10}, top: 120}]\n";

static int count_lines(const char *text)
{
    int lines = 0;
    for (; (text = strchr(text, '\n')); text++)
        lines++;
    return lines;
}

START_TEST(nothing_is_lost_or_recorded_twice)
{
    Trial trial = trial_open(PASSING);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "calm");
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out", "--set", KILLS);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "restart"}), 3);
    ck_assert(trial_files_match(&trial, "calm/trajectories.csv", "out/trajectories.csv"));

    static const char *const LISTS[] = {"visits", "skipped"};
    const json_t *calm = trial_load(&trial, "calm/summary.json");
    const json_t *summary = trial_load(&trial, "out/summary.json");
    for (int i = 0; i < COUNT_OF(LISTS); i++) {
        ck_assert_uint_gt(json_array_size(json_object_get(calm, LISTS[i])), 0);
        ck_assert(json_equal(json_object_get(calm, LISTS[i]), json_object_get(summary, LISTS[i])));
    }
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "plan"}), 1);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "visit"}), 2);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "hazard"}), 1);

    int rows = count_lines(trial_read(&trial, "calm/tracks.csv"));
    ck_assert_int_gt(rows, 100);
    ck_assert_int_eq(count_lines(trial_read(&trial, "out/tracks.csv")), rows);
    trial_close(&trial);
}
END_TEST

SUITE("journalling", nothing_is_lost_or_recorded_twice)
