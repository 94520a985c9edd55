// Flights that meet unknown aircraft.
#include "tests/support/chronicle.h"
#include "tests/support/encounter/moving.h"
#include "tests/support/recording.h"
#include "tests/support/suite.h"

#define EXAMPLE (SKEIN_SOURCE_DIR "/sim/scenarios/intruder.yaml")
#define ENCOUNTERS 6

// One aeroplane in a band too flat to climb over anything.
static const char ALONE[] =
    "airspace: {floor: 85, ceiling: 95}\n"
    "vehicles:\n"
    "  - {id: a, start: {position: [0, 0, 90], heading: 90},\n"
    "     end: {position: [1600, 0, 90], heading: 90, at: 80, then: exit},\n"
    "     speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40,\n"
    "     camera: {tilt: 5, fov: 80, range: 800}}\n"
    "simulation:\n"
    "  noise: {position: 0.5, attitude: 0.2}\n"
    "  detection: {probability: 0.9, clutter: 0.5}\n";

// The least distance of any vehicle from something that flies straight from time 0.
static double closest_to(Vec3 start, Vec3 velocity)
{
    Recording rows = recording_read("out/trajectories.csv");
    double closest = INFINITY;
    ARRAY_EACH (const Row, row, &rows)
        closest = least(closest,
                        vec3_distance(row->position, vec3_add_scaled(start, row->time, velocity)));
    ARRAY_FREE(&rows);
    return closest;
}

// Flies the lone aeroplane against something that flies straight, which must end on time.
static void fly_alone(Trial *trial, Vec3 start, Vec3 velocity)
{
    Vec3 end = vec3_add_scaled(start, 80, velocity);
    char *setting = text_format(
        "simulation.hidden_traffic=[{radius: 30, path: [[0, %g, %g, %g], [80, %g, %g, %g]]}]",
        start.x, start.y, start.z, end.x, end.y, end.z);
    assert_skein(trial, 0, "run", SCENARIO, "--out", "out", "--set", trial_keep(trial, setting));
    ck_assert_double_ge(closest_to(start, velocity), 30);
}

// Flies a generated encounter, which must end safely and on time.
static void fly_encounter(Trial *trial, uint64_t seed)
{
    FILE *scenario = fopen(SCENARIO, "we");
    ck_assert_ptr_nonnull(scenario);
    encounter_moving(seed, scenario);
    ck_assert_int_eq(fclose(scenario), 0);
    assert_skein(trial, 0, "run", SCENARIO, "--out", "out");
    ck_assert_int_gt(chronicle_count(trial, (Query){.kind = "intruder"}), 0);
}

START_TEST(two_vehicles_pass_one_that_crosses_their_lanes)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "run", EXAMPLE, "--out", "out");
    ck_assert_double_ge(closest_to((Vec3){1982.637, -283.234, 90}, (Vec3){-15, 5, 0}), 30);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "intruder"}), 1);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "hazard"}), 0);
    trial_close(&trial);
}
END_TEST

START_TEST(a_lone_vehicle_passes_one_head_on_and_overtakes_another)
{
    Trial trial = trial_open(ALONE);
    fly_alone(&trial, (Vec3){1800, 0, 90}, (Vec3){-25, 0, 0});
    fly_alone(&trial, (Vec3){400, 0, 90}, (Vec3){10, 0, 0});
    trial_close(&trial);
}
END_TEST

START_TEST(one_that_closes_slowly_is_avoided_long_after_it_has_left_the_image)
{
    Trial trial = trial_open("");
    fly_encounter(&trial, 2012);
    trial_close(&trial);
}
END_TEST

START_TEST(a_multirotor_keeps_one_in_its_image_while_it_swerves)
{
    Trial trial = trial_open("");
    fly_encounter(&trial, 7177);
    trial_close(&trial);
}
END_TEST

START_TEST(a_speck_that_passes_wide_causes_no_evasion)
{
    Trial trial = trial_open(ALONE);
    fly_alone(&trial, (Vec3){1600, 350, 90}, (Vec3){-20, 0, 0});
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "intruder"}), 1);
    ck_assert_int_eq(chronicle_count(&trial, (Query){.kind = "replan"}), 0);
    trial_close(&trial);
}
END_TEST

START_TEST(generated_encounters_end_safely_and_on_time)
{
    Trial trial = trial_open("");
    for (uint64_t seed = 1; seed <= ENCOUNTERS; seed++)
        fly_encounter(&trial, seed);
    trial_close(&trial);
}
END_TEST

SUITE("intruders", two_vehicles_pass_one_that_crosses_their_lanes,
      a_lone_vehicle_passes_one_head_on_and_overtakes_another,
      one_that_closes_slowly_is_avoided_long_after_it_has_left_the_image,
      a_multirotor_keeps_one_in_its_image_while_it_swerves,
      a_speck_that_passes_wide_causes_no_evasion, generated_encounters_end_safely_and_on_time)
