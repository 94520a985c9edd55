// PH quintics against their definition, and the pace of polynomial curves.
#include "agent/planning/ph/quintic.h"
#include "agent/planning/timing/pace.h"
#include "core/base/angle.h"
#include "core/verify/flyable.h"
#include "tests/support/field.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#define CURVES 300

static QuinticEnd random_end(Random *random)
{
    return (QuinticEnd){sketch_point(random, 100, 100), sketch_point(random, 200, 200),
                        random_uniform(random, 0, TAU)};
}

static void assert_meets(const Quintic *quintic, QuinticEnd first, QuinticEnd last)
{
    Bezier derivative = bezier_derivative(&quintic->curve);
    assert_near(bezier_at(&quintic->curve, 0), first.position, 1e-9);
    assert_near(bezier_at(&quintic->curve, 1), last.position, 1e-9);
    assert_near(bezier_at(&derivative, 0), first.derivative, 1e-9);
    assert_near(bezier_at(&derivative, 1), last.derivative, 1e-9);
}

// The speed is a quartic exactly if its fifth differences vanish. Boole's rule then integrates it.
static void assert_pythagorean(const Quintic *quintic)
{
    Bezier derivative = bezier_derivative(&quintic->curve);
    double speeds[9];
    for (int i = 0; i < COUNT_OF(speeds); i++)
        speeds[i] = vec3_length(bezier_at(&derivative, i / 8.0));
    for (const double *s = speeds; s + 5 < speeds + COUNT_OF(speeds); s++)
        ck_assert_double_eq_tol(s[0] - 5 * s[1] + 10 * s[2] - 10 * s[3] + 5 * s[4], s[5], 1e-8);
    double length =
        (7 * (speeds[0] + speeds[8]) + 32 * (speeds[2] + speeds[6]) + 12 * speeds[4]) / 90;
    ck_assert_double_eq_tol(quintic->length, length, 1e-8);
}

START_TEST(any_ends_and_angles_give_a_pythagorean_hodograph)
{
    Random *random = random_create(1, "quintic", 0);
    for (int i = 0; i < CURVES; i++) {
        QuinticEnd first = random_end(random), last = random_end(random);
        if (i % 10 == 0)
            last.position = first.position;
        if (i % 10 == 1)
            first.derivative = vec3_sub(first.position, last.position);
        Quintic quintic = quintic_between(first, last);
        assert_meets(&quintic, first, last);
        assert_pythagorean(&quintic);

        Segment segment;
        ck_assert(segment_polynomial(quintic.curve.control, 5, &segment));
        ck_assert_double_eq_tol(segment.length, quintic.length, 1e-8);
    }
    random_destroy(random);
}

START_TEST(level_ends_have_four_level_interpolants)
{
    QuinticEnd first = {{0, 0, 7}, {0, 90, 0}, 0}, last = {{100, 20, 7}, {50, 70, 0}, 0};
    Vec3 middles[4];
    for (int i = 0; i < 4; i++) {
        first.angle = i % 2 ? PI : 0;
        last.angle = i < 2 ? 0 : PI;
        Quintic quintic = quintic_between(first, last);
        assert_meets(&quintic, first, last);
        middles[i] = bezier_at(&quintic.curve, 0.3);
        ck_assert_double_eq_tol(middles[i].z, 7, 1e-12);
        for (int j = 0; j < i; j++)
            ck_assert_double_gt(vec3_distance(middles[i], middles[j]), 1);
    }
}

START_TEST(curves_are_paced_within_the_limits_in_wind)
{
    Random *random = random_create(2, "pace", 0);
    World world = world_empty();
    world_index(&world);
    for (int i = 0, paced = 0; paced < 60; i++) {
        Vehicle vehicle =
            i % 4 ? field_aeroplane((Pose){0}, (Pose){0}) : field_multirotor((Vec3){0}, (Vec3){0});
        Conditions conditions = {.forecast = sketch_point(random, 4, 0), .exact = true};
        Envelope envelope;
        ck_assert(envelope_derive(&vehicle.performance, &conditions, &envelope, NULL));

        // The curvature of a short, shallow S changes as quickly as any.
        int degree = 3 + i % 3;
        double size = pow(100, random_uniform(random, 0, 1));
        Vec3 control[BEZIER_MOST];
        for (int j = 0; j <= degree; j++)
            control[j] = vec3_add((Vec3){size * j, 0, 0},
                                  sketch_point(random, square(size) / 200, square(size) / 900));
        Segment segment;
        if (!segment_polynomial(control, degree, &segment) ||
            segment_curvature(&segment) * envelope.agility.radius > 1 ||
            segment_steepness(&segment) > envelope.agility.climb)
            continue;

        Trajectory trajectory = {0};
        path_append(&trajectory.path, segment);
        pace_path(&trajectory, &envelope, (Pace){.speed = NAN, .airspeed = envelope.fastest});
        Error error;
        ck_assert_msg(flyable(&trajectory, &vehicle.performance, envelope.wind, &error), "%s",
                      error.message);
        if (trajectory_last_time(&trajectory) > 1)
            field_assert_flown(&trajectory, &vehicle.performance, envelope.wind, &world, INFINITY);
        trajectory_free(&trajectory);
        paced++;
    }
    world_free(&world);
    random_destroy(random);
}

SUITE("ph_curves", any_ends_and_angles_give_a_pythagorean_hodograph,
      level_ends_have_four_level_interpolants, curves_are_paced_within_the_limits_in_wind)
