// The inspection's measures agree with brute force, and its tolerances hold at any step.
#include "sample_mission.h"

#include "core/fleet/response.h"
#include "tests/support/stunt.h"

static const double steps[] = {0.01, 1.0 / 30, 0.1, 0.25, 1, 3};

static Vec3 random_place(Random *random)
{
    double x = random_uniform(random, -1500, 1500), y = random_uniform(random, -1500, 1500);
    return (Vec3){x, y, random_uniform(random, 100, 200)};
}

/// A straight flight.
typedef struct Crossing {
    Interval times;
    Vec3 from, to;
} Crossing;

static Vec3 crossing_at(Crossing crossing, double time)
{
    double fraction = (time - crossing.times.low) / (crossing.times.high - crossing.times.low);
    return vec3_lerp(crossing.from, crossing.to, fraction);
}

// The least distance between two crossings, by trying every millisecond.
static double crossings_distance(Crossing a, Crossing b)
{
    double from = fmax(a.times.low, b.times.low), to = fmin(a.times.high, b.times.high);
    double distance = INFINITY;
    for (int i = 0, count = (int)ceil((to - from) * 1000); i <= count && to > from; i++) {
        double time = from + (to - from) * i / count;
        distance = least(distance, vec3_distance(crossing_at(a, time), crossing_at(b, time)));
    }
    return distance;
}

static SampleMission fleet_load(int count)
{
    char *text = text_copy("airspace: {separation: 300}\nvehicles:\n");
    for (int i = 0; i < count; i++) {
        char *longer = text_format(
            "%s  - {id: v%d, start: {position: [%d, 0, 0]}, speed: 20, turn_radius: 40}\n", text, i,
            400 * i);
        free(text);
        text = longer;
    }
    SampleMission mission = sample_mission_load(text, 0.1);
    free(text);
    return mission;
}

static Crossing fly_crossing(SampleMission *mission, int vehicle, Random *random)
{
    Crossing crossing = {.from = random_place(random)};
    crossing.times.low = random_uniform(random, 0, 15);
    crossing.times.high = crossing.times.low + random_uniform(random, 1, 20);
    crossing.to = vec3_lerp(crossing.from, random_place(random), 0.2);
    sample_mission_fly_straight(mission, vehicle, crossing.times, crossing.from, crossing.to);
    return crossing;
}

START_TEST(separation_agrees_with_brute_force)
{
    enum {
        FLEET = 40
    };
    for (int seed = 0; seed < 5; seed++) {
        Random *random = random_create((uint64_t)seed, "fleet", 0);
        SampleMission mission = fleet_load(FLEET);
        Crossing crossings[FLEET];
        double closest = INFINITY;
        int conflicts = 0;
        for (int i = 0; i < FLEET; i++) {
            crossings[i] = fly_crossing(&mission, i, random);
            for (int j = 0; j < i; j++) {
                double distance = crossings_distance(crossings[i], crossings[j]);
                closest = least(closest, distance);
                conflicts += distance < 300 - 0.04;
            }
        }

        inspect_outcome(&mission.scenario, &mission.outcome);
        ck_assert_double_eq_tol(mission.outcome.min_separation, closest, 0.002);
        ck_assert_int_gt(conflicts, 0);
        ARRAY_EACH (const Violation, violation, &mission.outcome.violations)
            conflicts -= strcmp(violation->rule, "separation") == 0;
        ck_assert_int_eq(conflicts, 0);
        sample_mission_free(&mission);
        random_destroy(random);
    }
}
END_TEST

static Obstacle random_obstacle(Random *random, int kind)
{
    Vec3 at = random_place(random);
    double size = random_uniform(random, 0.2, 15);
    Vec2 dart[] = {
        {at.x, at.y}, {at.x + size, at.y - size}, {at.x, at.y + size}, {at.x - size, at.y - size}};
    if (kind == SHAPE_PRISM)
        return obstacle_prism("dart", dart, COUNT_OF(dart), -INFINITY, at.z);
    if (kind == SHAPE_CYLINDER)
        return obstacle_cylinder("mast", vec3_xy(at), size, at.z, INFINITY);
    return obstacle_sphere("ball", at, size);
}

START_TEST(clearance_agrees_with_brute_force)
{
    for (int seed = 0; seed < 20; seed++) {
        Random *random = random_create((uint64_t)seed, "town", 0);
        SampleMission mission = fleet_load(1);
        Crossing crossing = fly_crossing(&mission, 0, random);
        double closest = INFINITY;
        for (int i = 0; i < 90; i++) {
            Obstacle obstacle = random_obstacle(random, i % 3);
            ARRAY_PUSH(&mission.scenario.world.obstacles, obstacle);
            for (int k = 0; k <= 10000; k++) {
                Vec3 point = vec3_lerp(crossing.from, crossing.to, k / 10000.0);
                closest = least(closest, obstacle_distance(&obstacle, point));
            }
        }

        inspect_outcome(&mission.scenario, &mission.outcome);
        ck_assert_double_eq_tol(mission.outcome.min_clearance, closest, closest > 1 ? 0.003 : 0.5);
        ck_assert_int_eq(sample_mission_violation(&mission, "clearance") != NULL, closest < 9.98);
        sample_mission_free(&mission);
        random_destroy(random);
    }
}
END_TEST

// Full speed round sharp corners, which takes an infinite acceleration.
static Trajectory zigzag_make(double speed, double time, Random *random)
{
    Trajectory trajectory = {0};
    Vec3 corner = {0};
    for (int i = 0; i < 6; i++) {
        trajectory_add_waypoint(&trajectory, time, corner);
        double duration = random_uniform(random, 4, 8);
        corner = vec3_add_scaled(corner, speed * duration, vec3_unit(random_place(random)));
        time += duration;
    }
    return trajectory;
}

// Flies a vehicle at the limits of its performance, to an end and over a target of no size.
static SampleMission stunt_mission(const char *performance, double step, uint64_t seed)
{
    char *text = text_format("vehicles: [{id: a, start: {position: [0, 0, 0]}, %s}]\n"
                             "targets: [{id: t, position: [0, 0, 0]}]\n",
                             performance);
    SampleMission mission = sample_mission_load(text, step);
    free(text);
    Vehicle *vehicle = mission.scenario.vehicles.items;
    Envelope envelope;
    ck_assert(
        envelope_derive(&vehicle->performance, &(Conditions){.exact = true}, &envelope, NULL));

    Random *random = random_create(seed, "stunt", 0);
    vehicle->start.time = random_uniform(random, 0, 1);
    Trajectory trajectory = isinf(envelope.acceleration)
                                ? zigzag_make(envelope.fastest, vehicle->start.time, random)
                                : stunt_make(&envelope, vehicle->start.time, 4, random);
    sample_mission_fly(&mission, 0, &trajectory, (Vec3){0});
    vehicle->start.pose = trajectory_motion(&trajectory, vehicle->start.time).pose;

    // The end and the target lie at a knot, which is a corner if there are any.
    double time = trajectory.knots.items[1 + random_below(random, trajectory.knots.count - 1)].time;
    Pose pose = trajectory_motion(&trajectory, time).pose;
    vehicle->end = (End){.present = true, .pose = pose, .at = time, .by = INFINITY};
    mission.outcome.sorties.items[0].arrival = time;
    mission.scenario.targets.items[0].position = pose.position;
    mission.scenario.targets.items[0].radius = 0;
    ARRAY_PUSH(&mission.outcome.visits, (Visit){.time = time});
    trajectory_free(&trajectory);
    random_destroy(random);
    return mission;
}

START_TEST(flights_at_the_limits_pass_at_any_step)
{
    static const char *const performances[] = {
        "speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40",
        "speed: {min: 8, cruise: 9, max: 12}, turn_radius: 8, climb_angle: 30",
        "speed: {min: 0, cruise: 8, max: 12}, turn_radius: 0",
        "speed: {min: 0, cruise: 8, max: 12}, turn_radius: 0, acceleration: .inf",
    };
    for (int i = 0; i < 2 * COUNT_OF(performances) * COUNT_OF(steps); i++) {
        SampleMission mission =
            stunt_mission(performances[i / COUNT_OF(steps) % COUNT_OF(performances)],
                          steps[i % COUNT_OF(steps)], (uint64_t)i);
        inspect_outcome(&mission.scenario, &mission.outcome);
        assert_passes(&mission);
        sample_mission_write(&mission);
        sample_mission_check(&mission);
        assert_passes(&mission);
        sample_mission_free(&mission);
    }
}
END_TEST

// From 10 s on, b circles to the left.
static void fly_circle(SampleMission *mission, double radius)
{
    ARRAY_EACH (Sample, sample, &mission->outcome.sorties.items[1].flight) {
        double angle = MISSION_SPEED * (sample->time - 10) / radius;
        if (angle > 0)
            sample->position =
                (Vec3){200 + radius * sin(angle), MISSION_LANE + radius * (1 - cos(angle)), 60};
    }
}

START_TEST(chords_may_cut_a_bend_but_samples_may_not)
{
    // The circle keeps exactly 10 m from the first tower, and 9.9 m from the second.
    for (int i = 0; i < 2 * COUNT_OF(steps); i++) {
        char *tower = text_format("obstacles: [{cylinder: {center: [200, 140], radius: %g}}]",
                                  i % 2 ? 30.1 : 30);
        SampleMission mission = sample_mission_create(tower, steps[i / 2]);
        fly_circle(&mission, 40);
        sample_mission_write(&mission);
        sample_mission_check(&mission);
        if (i % 2)
            assert_violates(&mission, "clearance", "b is 9.");
        else
            assert_passes(&mission);
        sample_mission_free(&mission);
        free(tower);
    }
}
END_TEST

START_TEST(tight_turn_is_found_at_any_step)
{
    for (int i = 0; i < COUNT_OF(steps); i++) {
        SampleMission mission = sample_mission_create("", steps[i]);
        fly_circle(&mission, steps[i] > 1 ? 32 : 38);
        sample_mission_write(&mission);
        sample_mission_check(&mission);
        assert_violates(&mission, "turn_radius", "b turns");
        sample_mission_free(&mission);
    }
}
END_TEST

// Carries b along with Gauss-Markov gusts of 1 m/s.
static void add_gusts(SampleMission *mission, uint64_t seed)
{
    Random *random = random_create(seed, "gusts", 0);
    double spacing = outcome_spacing(&mission->outcome), memory = exp(-spacing / GUST_TIME);
    Vec3 gust = {0}, drift = {0};
    ARRAY_EACH (Sample, sample, &mission->outcome.sorties.items[1].flight) {
        sample->position = vec3_add(sample->position, drift);
        gust.x = memory * gust.x + random_normal(random, sqrt(1 - square(memory)));
        gust.y = memory * gust.y + random_normal(random, sqrt(1 - square(memory)));
        drift = vec3_add_scaled(drift, spacing, gust);
    }
    random_destroy(random);
}

START_TEST(gusts_hide_no_tight_turn)
{
    for (int i = 0; i < 60; i++) {
        bool tight = i % 2;
        SampleMission mission =
            sample_mission_create("simulation: {wind: {gust: 1}}", steps[i / 2 % 3]);
        mission.outcome.flown = true;
        fly_circle(&mission, tight ? 25 : 40);
        add_gusts(&mission, (uint64_t)i);
        inspect_outcome(&mission.scenario, &mission.outcome);
        if (tight)
            assert_violates(&mission, "turn_radius", "b turns");
        else
            assert_passes(&mission);
        sample_mission_free(&mission);
    }
}
END_TEST

START_TEST(gusts_hide_no_moved_row)
{
    SampleMission mission = sample_mission_create("simulation: {wind: {gust: 1}}", 0.1);
    mission.outcome.flown = true;
    add_gusts(&mission, 1);
    mission.outcome.sorties.items[1].flight.items[200].position.y += 0.25;
    sample_mission_write(&mission);
    sample_mission_check(&mission);
    assert_violates(&mission, "turn_radius", "at 20.0 s");
    sample_mission_free(&mission);
}
END_TEST

SUITE("inspect_measures", separation_agrees_with_brute_force, clearance_agrees_with_brute_force,
      flights_at_the_limits_pass_at_any_step, chords_may_cut_a_bend_but_samples_may_not,
      tight_turn_is_found_at_any_step, gusts_hide_no_tight_turn, gusts_hide_no_moved_row)
