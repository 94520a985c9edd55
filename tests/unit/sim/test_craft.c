// A simulated vehicle: its limits, its samples, its gusts and its navigation.
#include "core/base/angle.h"
#include "core/base/random.h"
#include "sim/craft.h"
#include "sim/markov.h"
#include "tests/support/suite.h"
#include "tests/support/usage.h"

static const Performance AEROPLANE = {15, 20, 25, 40, PI / 12, 2, 0};
static const Performance MULTIROTOR = {0, 8, 12, 0, PI / 12, 2, 0};
static const Command CRUISE = {.airspeed = 20};

/// A craft with a plan that runs east from the origin at its cruise speed.
typedef struct Rig {
    Craft *craft;
    Trajectory plan;
    Flight flight;
} Rig;

static Rig rig_make(Performance performance, Truth truth, double start, double exit, double step)
{
    Vehicle vehicle = {.performance = performance, .start.time = start};
    Rig rig = {.craft = craft_create(&vehicle, &truth, 7, 0, step)};
    trajectory_add_waypoint(&rig.plan, start, (Vec3){0});
    trajectory_add_waypoint(&rig.plan, exit, (Vec3){performance.cruise * (exit - start), 0, 0});
    return rig;
}

static void rig_fly(Rig *rig, Command command, int ticks)
{
    for (int i = 0; i < ticks; i++)
        craft_advance(rig->craft, &command, &rig->plan, &rig->flight);
}

static void rig_free(Rig *rig)
{
    craft_destroy(rig->craft);
    trajectory_free(&rig->plan);
    ARRAY_FREE(&rig->flight);
}

static Command wild_command(Random *random)
{
    Command command = {.thrust = markov_draw(random, 10)};
    command.bank = random_uniform(random, -1.5, 1.5);
    command.climb = random_uniform(random, -1.5, 1.5);
    command.airspeed = random_uniform(random, 0, 40);
    return command;
}

START_TEST(no_command_takes_an_airframe_beyond_its_limits)
{
    const double steps[] = {0.001, 0.007, 0.1};
    Truth truth = {.wind = {3, -2, 0.5}};
    Random *random = random_create(1, "commands", 0);
    for (int i = 0; i < 2 * COUNT_OF(steps); i++) {
        const Performance *limits = i % 2 ? &MULTIROTOR : &AEROPLANE;
        Rig rig = rig_make(*limits, truth, 0.033, 119.95, steps[i / 2]);
        while (!craft_exited(rig.craft)) {
            Command command = wild_command(random);
            rig_fly(&rig, command, 1 + random_below(random, 50));
        }

        // A chord is shorter than its arc, so entering a turn reads as a change of speed.
        double chord_error = 25 * square(25.0 / 40) * steps[i / 2] / 24;
        Usage usage = usage_measure(&rig.flight, truth.wind);
        usage_assert_within(usage, limits, 0.001 + chord_error / limits->acceleration);

        // It reaches its limits too.
        ck_assert_double_gt(usage.fastest, 0.99 * limits->fastest);
        ck_assert_double_gt(i % 2 ? usage.acceleration : usage.speed_change,
                            0.99 * limits->acceleration);
        rig_free(&rig);
    }
    random_destroy(random);
}
END_TEST

START_TEST(a_steady_bank_flies_the_circle_of_a_balanced_turn)
{
    Rig rig = rig_make(AEROPLANE, (Truth){0}, 0, 100, TICK);
    rig_fly(&rig, (Command){.airspeed = 20, .bank = radians(30)}, 100);
    Sample before = craft_sample(rig.craft);
    rig_fly(&rig, (Command){.airspeed = 20, .bank = radians(30)}, 10);
    Sample after = craft_sample(rig.craft);
    ck_assert_double_eq_tol(after.attitude.roll, radians(30), 1e-9);
    ck_assert_double_eq_tol(angle_signed(after.attitude.yaw - before.attitude.yaw),
                            -GRAVITY * tan(radians(30)) / 20, 1e-9);
    rig_free(&rig);
}
END_TEST

START_TEST(a_multirotor_tilts_towards_its_acceleration)
{
    Rig rig = rig_make(MULTIROTOR, (Truth){0}, 0, 100, TICK);
    rig_fly(&rig, (Command){.thrust = {-1, 1, 0}}, 50);
    Attitude attitude = craft_sample(rig.craft).attitude;
    ck_assert_double_eq_tol(attitude.pitch, atan(1 / GRAVITY), 1e-3);
    ck_assert_double_eq_tol(attitude.roll, -atan(1 / GRAVITY), 1e-3);
    rig_free(&rig);
}
END_TEST

/// Asserts that a flight has rows at its start, at the multiples `first` to `last` of the step, and
/// at its exit, all of them on the plan.
static void assert_rows(Model model, double start, double exit, double step, int first, int last)
{
    Rig rig = rig_make(AEROPLANE, (Truth){.model = model}, start, exit, step);
    rig_fly(&rig, CRUISE, 50);
    ck_assert(craft_exited(rig.craft) && !craft_telemetry(rig.craft).aloft);
    ck_assert_int_eq(rig.flight.count, last - first + 3);
    for (int i = 0; i < rig.flight.count; i++) {
        double time = i == 0 ? start : (first + i - 1) * step;
        if (i == rig.flight.count - 1)
            time = exit;
        ck_assert_double_eq_tol(rig.flight.items[i].time, time, 1e-12);
        assert_near(rig.flight.items[i].position, ((Vec3){20 * (time - start), 0, 0}), 1e-9);
    }
    rig_free(&rig);
}

START_TEST(rows_fall_on_the_start_the_multiples_of_the_step_and_the_exit)
{
    for (Model model = MODEL_AIRFRAME; model <= MODEL_KINEMATIC; model++) {
        assert_rows(model, 0, 2, 0.1, 1, 19);
        assert_rows(model, 0.3, 2.05, 0.1, 4, 20);
        assert_rows(model, 0.19995, 2.00005, 0.1, 3, 19);
        assert_rows(model, 1.234, 3.21, 0.07, 18, 45);
        assert_rows(model, 0.0125, 0.0505, 0.001, 13, 50);
    }
}
END_TEST

START_TEST(it_waits_for_its_time_and_for_a_plan)
{
    Rig rig = rig_make(AEROPLANE, (Truth){0}, 0.25, 100, TICK);
    craft_advance(rig.craft, NULL, NULL, &rig.flight);
    rig_fly(&rig, CRUISE, 1);
    ck_assert(!craft_aloft(rig.craft) && rig.flight.count == 0);
    rig_fly(&rig, CRUISE, 1);
    Telemetry telemetry = craft_telemetry(rig.craft);
    ck_assert(telemetry.aloft);
    ck_assert_double_eq_tol(telemetry.time, 0.3, 1e-12);
    assert_near(telemetry.position, ((Vec3){1, 0, 0}), 1e-9);
    rig_free(&rig);
}
END_TEST

START_TEST(the_sampling_step_does_not_change_the_flight)
{
    Truth truth = {.gust = 1, .position_sigma = 1};
    Rig fine = rig_make(AEROPLANE, truth, 0, 100, 0.003);
    Rig coarse = rig_make(AEROPLANE, truth, 0, 100, 0.1);
    rig_fly(&fine, (Command){.airspeed = 23, .bank = 0.4}, 200);
    rig_fly(&coarse, (Command){.airspeed = 23, .bank = 0.4}, 200);
    assert_near(craft_telemetry(fine.craft).position, craft_telemetry(coarse.craft).position, 0);
    rig_free(&fine);
    rig_free(&coarse);
}
END_TEST

START_TEST(gusts_have_their_sigma_and_stay_within_four)
{
    const int ticks = 100000;
    Truth truth = {.wind = {2, 1, 0}, .gust = 0.7};
    Rig rig = rig_make(AEROPLANE, truth, 0, 2 * ticks * TICK, TICK);
    double east = 0, up = 0, strongest = 0;
    for (int i = 0; i < ticks; i++) {
        rig_fly(&rig, CRUISE, 1);
        Telemetry telemetry = craft_telemetry(rig.craft);
        Vec3 gust = vec3_sub(vec3_sub(telemetry.velocity, telemetry.air_velocity), truth.wind);
        east += square(gust.x) / ticks;
        up += square(gust.z) / ticks;
        strongest = greatest(strongest, vec3_length(gust));
    }
    ck_assert_double_eq_tol(sqrt(east), 0.7, 0.04);
    ck_assert_double_eq_tol(sqrt(up), 0.35, 0.02);
    ck_assert_double_le(strongest, 4 * 0.7);
    rig_free(&rig);
}
END_TEST

START_TEST(navigation_errors_have_their_sigma_and_their_correlation)
{
    const int ticks = 40000;
    for (int drift = 0; drift <= 1; drift++) {
        Truth truth = {.position_sigma = 2, .attitude_sigma = 0.01, .drift = drift};
        Rig rig = rig_make(AEROPLANE, truth, 0, 2 * ticks * TICK, TICK);
        double variance = 0, covariance = 0, roll = 0, before = 0;
        for (int i = 0; i < ticks; i++) {
            rig_fly(&rig, CRUISE, 1);
            Telemetry telemetry = craft_telemetry(rig.craft);
            double error = telemetry.position.y - craft_sample(rig.craft).position.y;
            variance += square(error) / ticks;
            covariance += error * before / ticks;
            roll += square(telemetry.attitude.roll) / ticks;
            before = error;
        }
        ck_assert_double_eq_tol(sqrt(variance), 2, 0.1);
        ck_assert_double_eq_tol(sqrt(roll), 0.01, 0.0005);
        ck_assert_double_eq_tol(covariance / variance, drift ? exp(-TICK) : 0, 0.02);
        rig_free(&rig);
    }
}
END_TEST

START_TEST(left_to_itself_an_aeroplane_circles_and_a_multirotor_stops)
{
    for (int i = 0; i < 4; i++) {
        bool hovers = i % 2;
        Truth truth = {.model = i / 2 ? MODEL_KINEMATIC : MODEL_AIRFRAME};
        Rig rig = rig_make(hovers ? MULTIROTOR : AEROPLANE, truth, 0, 1000, TICK);
        rig_fly(&rig, CRUISE, 50);
        Vec3 left = craft_sample(rig.craft).position;
        for (int tick = 0; tick < 600; tick++)
            craft_idle(rig.craft, &rig.flight);
        ck_assert_int_eq(rig.flight.count, 651);
        for (int row = 50; row < rig.flight.count; row++)
            assert_near(rig.flight.items[row].position, left, hovers ? 25 : 140);
        ck_assert_double_eq_tol(craft_sample(rig.craft).speed, hovers ? 0 : 20, 0.01);
        rig_free(&rig);
    }
}
END_TEST

SUITE("craft", left_to_itself_an_aeroplane_circles_and_a_multirotor_stops,
      no_command_takes_an_airframe_beyond_its_limits,
      a_steady_bank_flies_the_circle_of_a_balanced_turn,
      a_multirotor_tilts_towards_its_acceleration,
      rows_fall_on_the_start_the_multiples_of_the_step_and_the_exit,
      it_waits_for_its_time_and_for_a_plan, the_sampling_step_does_not_change_the_flight,
      gusts_have_their_sigma_and_stay_within_four,
      navigation_errors_have_their_sigma_and_their_correlation)
