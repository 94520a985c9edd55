// Separation against dense sampling, with the rule set just either side of the closest approach.
#include "core/base/angle.h"
#include "core/verify/separation.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#define STEP 0.005      // s between samples
#define STEP_ERROR 0.16 // m that two flights close in half of that, and a little more

static const Separation THIRTY = {.horizontal = 30};

static double first_loss(const Trajectory *a, const Trajectory *b, Separation rule, double margin,
                         double since)
{
    Extent first = trajectory_extent(a), second = trajectory_extent(b);
    return separation_first_loss((Mover){a, &first}, (Mover){b, &second}, rule, margin, since);
}

// The same from time zero with no margin, releasing both trajectories.
static double loss_between(Trajectory a, Trajectory b, Separation rule)
{
    double loss = first_loss(&a, &b, rule, 0, 0);
    trajectory_free(&a);
    trajectory_free(&b);
    return loss;
}

static double slack_between(Vec3 a, Vec3 b, Separation rule)
{
    if (!rule.layered)
        return vec3_distance(a, b) - rule.horizontal;
    return fmax(hypot(a.x - b.x, a.y - b.y) - rule.horizontal, fabs(a.z - b.z) - rule.vertical);
}

static double slack_at(const Trajectory *a, const Trajectory *b, Separation rule, double time)
{
    return slack_between(trajectory_motion(a, time).pose.position,
                         trajectory_motion(b, time).pose.position, rule);
}

START_TEST(the_closest_approach_decides)
{
    Random *random = random_create(1, "approach", 0);
    for (int trial = 0; trial < 300; trial++) {
        Trajectory a = sketch_flight(random, sketch_pose(random, 150, 30), ENDING_EXIT);
        Trajectory b = sketch_flight(random, sketch_pose(random, 150, 30),
                                     trial % 2 ? ENDING_HOLD : ENDING_EXIT);
        Separation rule = {30, 10, trial % 3 == 0};
        double since = random_uniform(random, 0, 5);
        double until = least(trajectory_exit_time(&a), trajectory_exit_time(&b));
        double slack = INFINITY, when = NAN;
        for (int i = 0; since + (i - 1) * STEP < until; i++) {
            double time = least(since + i * STEP, until);
            double now = slack_at(&a, &b, rule, time);
            when = now < slack ? time : when;
            slack = least(slack, now);
        }

        double loss = first_loss(&a, &b, rule, slack + 0.002, since);
        ck_assert(loss >= since && loss <= when);
        ck_assert_double_le(slack_at(&a, &b, rule, loss), slack + 0.002);
        ck_assert_double_eq(first_loss(&a, &b, rule, slack - STEP_ERROR, since), INFINITY);
        trajectory_free(&a);
        trajectory_free(&b);
    }
    random_destroy(random);
}
END_TEST

// Circles a point on the x axis, starting due south of it.
static Trajectory orbit(double x, double z, double radius, double speed)
{
    Segment circle = {
        .start.position = {x, -radius, z}, .length = TAU * radius, .turn = 1 / radius};
    Trajectory trajectory = sketch_ramp(circle, speed, speed);
    trajectory.ending = ENDING_HOLD;
    return trajectory;
}

START_TEST(holds_are_apart_only_if_their_whole_laps_are)
{
    // These two start in step, and take hours to drift into each other.
    ck_assert_double_finite(loss_between(orbit(0, 0, 50, 20), orbit(129.9, 0, 50, 20.01), THIRTY));
    ck_assert_double_infinite(loss_between(orbit(0, 0, 50, 20), orbit(131, 0, 50, 20.01), THIRTY));
    ck_assert_double_infinite(loss_between(orbit(0, 0, 50, 20), orbit(0, 0, 81, 20), THIRTY));

    Separation layers = {50, 15, true};
    ck_assert_double_infinite(loss_between(orbit(0, 0, 50, 20), orbit(60, 17, 50, 21), layers));
    ck_assert_double_finite(loss_between(orbit(0, 0, 50, 20), orbit(60, 14.9, 50, 21), layers));
}
END_TEST

START_TEST(a_hover_is_in_the_way_for_ever)
{
    Vec3 origin = {0};
    ck_assert_double_infinite(loss_between(sketch_hover(origin), orbit(0, 0, 31, 20), THIRTY));
    ck_assert_double_finite(loss_between(sketch_hover(origin), orbit(-79.9, 0, 50, 20), THIRTY));
    ck_assert_double_eq(
        loss_between(sketch_hover(origin), sketch_hover((Vec3){29.99, 0, 0}), THIRTY), 0);
    Trajectory late = sketch_line((Vec3){-100030, 0, 0}, (Vec3){100, 0, 0}, 20);
    ck_assert_double_eq_tol(loss_between(sketch_hover(origin), late, THIRTY), 5000, 1e-3);
}
END_TEST

START_TEST(a_vehicle_may_stop_exactly_at_the_rule_from_a_hover)
{
    // Rounding leaves its last knot just short of the end of its path.
    Trajectory stop = sketch_ramp(segment_line((Vec3){-50, 80, 0}, (Vec3){30, 80, 0}, 0), 10, 0);
    stop.ending = ENDING_HOLD;
    stop.hold_time = trajectory_last_time(&stop);
    ARRAY_LAST(&stop.knots).distance -= 1e-12;
    Trajectory hover = sketch_hover((Vec3){48, 104, 0});
    ck_assert_double_infinite(first_loss(&stop, &hover, THIRTY, 1e-4, 0));
    ck_assert_double_finite(first_loss(&stop, &hover, THIRTY, 2e-3, 0));
    trajectory_free(&stop);
    trajectory_free(&hover);
}
END_TEST

START_TEST(only_time_that_both_are_aloft_counts)
{
    Trajectory a = sketch_line((Vec3){0}, (Vec3){200, 0, 0}, 20);
    Trajectory b = {0};
    trajectory_add_waypoint(&b, 10.01, (Vec3){200, 0, 0});
    trajectory_add_waypoint(&b, 20, (Vec3){0});
    ck_assert_double_infinite(first_loss(&a, &b, THIRTY, 0, 0));
    ck_assert_double_infinite(first_loss(&a, &a, THIRTY, 0, 10.01));
    ck_assert_double_eq(first_loss(&a, &a, THIRTY, 0, NAN), 0);
    ck_assert_double_infinite(loss_between(a, b, (Separation){0}));
}
END_TEST

START_TEST(a_corner_at_a_vanishing_speed_is_no_conflict)
{
    Trajectory crawl = {0};
    trajectory_add_waypoint(&crawl, 0, (Vec3){0, 50, 0});
    trajectory_add_waypoint(&crawl, 1e200, (Vec3){1, 50, 0});
    trajectory_add_waypoint(&crawl, 2e200, (Vec3){1, 51, 0});
    ck_assert_double_infinite(trajectory_extent(&crawl).acceleration);
    ck_assert_double_infinite(
        loss_between(crawl, sketch_line((Vec3){-90, 80, 0}, (Vec3){90, -80, 0}, 20), THIRTY));
}
END_TEST

SUITE("separation", a_corner_at_a_vanishing_speed_is_no_conflict, the_closest_approach_decides,
      holds_are_apart_only_if_their_whole_laps_are, a_hover_is_in_the_way_for_ever,
      a_vehicle_may_stop_exactly_at_the_rule_from_a_hover, only_time_that_both_are_aloft_counts)
