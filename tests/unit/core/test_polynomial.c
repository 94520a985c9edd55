// Polynomial segments against dense samples of the Bernstein sum, and frames along them.
#include "core/base/angle.h"
#include "core/curve/frame.h"
#include "core/verify/clearance.h"
#include "core/verify/flyable.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#define CURVES 120
#define STEPS 4000

// A curve that heads east on the whole, and winds about on the way.
static Segment random_curve(Random *random, int degree)
{
    Vec3 control[BEZIER_MOST];
    for (int i = 0; i <= degree; i++)
        control[i] = vec3_add(sketch_point(random, 45, 25), (Vec3){5000 + 100 * i, -3000, 80});
    Segment segment;
    ck_assert(segment_polynomial(control, degree, &segment));
    return segment;
}

static Vec3 bernstein_sum(const Bezier *curve, double t)
{
    Vec3 sum = {0};
    int degree = curve->count - 1;
    for (int i = 0; i <= degree; i++) {
        double binomial = round(tgamma(degree + 1) / (tgamma(i + 1) * tgamma(degree - i + 1)));
        sum =
            vec3_add_scaled(sum, binomial * pow(t, i) * pow(1 - t, degree - i), curve->control[i]);
    }
    return sum;
}

START_TEST(it_is_measured_by_arc_length)
{
    Random *random = random_create(1, "length", 0);
    for (int i = 0; i < CURVES / 4; i++) {
        Segment segment = random_curve(random, 2 + i % 4);
        const Bezier *curve = &segment.polynomial.curve;
        double distance = 0;
        Vec3 before = curve->control[0];
        for (int step = 1; step <= STEPS; step++) {
            Vec3 point = bernstein_sum(curve, (double)step / STEPS);
            distance += vec3_distance(before, point);
            before = point;
            if (step % 500 == 0)
                assert_near(segment_pose(&segment, distance).position, point, 1e-4);
        }
        ck_assert_double_eq_tol(segment.length, distance, 1e-4);
    }
    random_destroy(random);
}

START_TEST(the_tangent_and_the_bend_are_derivatives)
{
    const double step = 0.01;
    Random *random = random_create(2, "derivatives", 0);
    for (int i = 0; i < CURVES; i++) {
        Segment segment = random_curve(random, 2 + i % 4);
        double at = random_uniform(random, step, segment.length - step);
        CurvePoint point = segment_point(&segment, at);
        CurvePoint before = segment_point(&segment, at - step);
        CurvePoint after = segment_point(&segment, at + step);
        assert_near(vec3_scale(vec3_sub(after.pose.position, before.pose.position), 0.5 / step),
                    point.tangent, 1e-6);
        assert_near(vec3_scale(vec3_sub(after.tangent, before.tangent), 0.5 / step), point.bend,
                    1e-6);
        assert_near(vec3_from_angles(point.pose.yaw, point.pose.pitch), point.tangent, 1e-12);
    }
    random_destroy(random);
}

// What samples of a segment show.
typedef struct Seen {
    double curvature, steepness, torsion, energy, bulge;
    Interval altitudes;
} Seen;

static Seen sample(const Segment *segment)
{
    Seen seen = {.altitudes = {INFINITY, -INFINITY}};
    double step = segment->length / STEPS;
    Vec3 start = segment->start.position;
    Vec3 chord = vec3_unit(vec3_sub(segment_pose(segment, segment->length).position, start));
    Vec3 before = {0};
    for (int i = 0; i <= STEPS; i++) {
        CurvePoint point = segment_point(segment, i * step);
        Vec3 place = point.pose.position;
        Vec3 binormal = vec3_cross(point.tangent, point.bend);
        seen.curvature = greatest(seen.curvature, vec3_length(point.bend));
        seen.steepness = greatest(seen.steepness, fabs(point.pose.pitch));
        seen.torsion =
            greatest(seen.torsion, i > 0 ? vec3_angle_between(before, binormal) / step : 0);
        seen.energy += vec3_dot(point.bend, point.bend) * step * (i % STEPS ? 1 : 0.5);
        seen.bulge = greatest(seen.bulge, vec3_length(vec3_cross(vec3_sub(place, start), chord)));
        seen.altitudes =
            (Interval){least(seen.altitudes.low, place.z), greatest(seen.altitudes.high, place.z)};
        before = binormal;
    }
    return seen;
}

static void assert_tight(double bound, double seen, double slack)
{
    ck_assert_double_ge(bound, seen - 1e-10);
    ck_assert_double_le(bound, seen + slack * fabs(seen) + 1e-10);
}

START_TEST(bounds_are_sound_and_tight_for_any_part)
{
    Random *random = random_create(3, "bounds", 0);
    for (int i = 0; i < CURVES; i++) {
        Segment whole = random_curve(random, 2 + i % 4);
        double from = i % 3 ? random_uniform(random, 0, whole.length / 2) : 0;
        double to = i % 3 ? random_uniform(random, from + 1, whole.length) : whole.length;
        Segment part = segment_part(&whole, from, to);
        assert_near(segment_pose(&part, 0.7).position, segment_pose(&whole, from + 0.7).position,
                    1e-7);

        Seen seen = sample(&part);
        assert_tight(segment_curvature(&part), seen.curvature, 1e-4);
        assert_tight(segment_steepness(&part), seen.steepness, 1e-4);
        assert_tight(segment_altitudes(&part).high, seen.altitudes.high, 1e-6);
        assert_tight(-segment_altitudes(&part).low, -seen.altitudes.low, 1e-6);
        assert_tight(segment_torsion(&part), seen.torsion, seen.torsion < 0.5 ? 0.03 : 100);
        ck_assert_double_eq_tol(segment_bending_energy(&part), seen.energy, 1e-3 * seen.energy);
        ck_assert_double_ge(segment_bulge(&part, part.length), seen.bulge);
    }
    random_destroy(random);
}

START_TEST(the_torsion_of_arcs_is_bounded_too)
{
    Random *random = random_create(4, "torsion", 0);
    for (int i = 0; i < CURVES / 2; i++) {
        Segment segment = {.start.pitch = random_uniform(random, -0.7, 0.7),
                           .length = 40,
                           .turn = random_uniform(random, -0.03, 0.03),
                           .pull = i % 3 ? random_uniform(random, -0.02, 0.02) : 0};
        assert_tight(segment_torsion(&segment), sample(&segment).torsion, 0.002);
    }
    random_destroy(random);
}

START_TEST(a_sliver_keeps_the_curvature_of_its_place)
{
    Random *random = random_create(5, "sliver", 0);
    Segment whole = random_curve(random, 5);
    Segment sliver = segment_part(&whole, 100, 100 + 1e-9);
    ck_assert_double_eq_tol(segment_curvature(&sliver),
                            vec3_length(segment_point(&whole, 100).bend), 1e-9);
    random_destroy(random);
}

START_TEST(odd_curves_are_lines_or_refused)
{
    Segment segment;
    ck_assert(
        segment_polynomial((Vec3[]){{0, 0, 0}, {0, 0, 0}, {3, 4, 0}, {6, 8, 0}}, 3, &segment));
    ck_assert(!segment_is_polynomial(&segment));
    ck_assert_double_eq(segment.length, 10);

    const Vec3 refused[][4] = {
        {{0, 0, 0}, {9, 9, 0}, {0, 9, 0}, {9, 0, 0}},   // a cusp
        {{0, 0, 0}, {30, 0, 0}, {-9, 0, 0}, {1, 0, 0}}, // back along itself
        {{0, 0, 0}, {0, 0, 0}, {5, 5, 0}, {9, 0, 0}},   // no direction at the start
        {{1, 1, 1}, {1, 1, 1}, {1, 1, 1}, {1, 1, 1}},
        {{0, 0, 0}, {1, NAN, 0}, {2, 0, 0}, {3, 0, 0}},
        {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {INFINITY, 0, 0}},
    };
    for (int i = 0; i < COUNT_OF(refused); i++)
        ck_assert_msg(!segment_polynomial(refused[i], 3, &segment), "curve %d", i);
    ck_assert(!segment_polynomial(refused[0], 0, &segment));
}

// The parabola y = x^2 / 100, whose radius at the origin is 50 m.
static Segment parabola(void)
{
    Segment segment;
    ck_assert(segment_polynomial((Vec3[]){{-60, 36, 0}, {20, -60, 0}, {100, 100, 0}}, 2, &segment));
    return segment;
}

START_TEST(a_graze_between_the_ends_is_found)
{
    Segment segment = parabola();
    Obstacle post = obstacle_cylinder(NULL, (Vec2){0, -3}, 1, -9, 9);
    Path path = {&segment, 1, 1};
    Interval all = {0, segment.length};
    ck_assert(clearance_from_obstacle(&post, 1.99, &path, all).barrier == BARRIER_NONE);
    ck_assert(clearance_from_obstacle(&post, 2.001, &path, all).barrier == BARRIER_OBSTACLE);
    obstacle_free(&post);
}

static bool flies_parabola(Performance can, Vec3 wind)
{
    Trajectory trajectory = sketch_ramp(parabola(), 10, 10);
    bool passed = flyable(&trajectory, &can, wind, NULL);
    trajectory_free(&trajectory);
    return passed;
}

START_TEST(a_limit_that_is_broken_only_at_the_vertex_is_found)
{
    Vec3 calm = {0};
    ck_assert(flies_parabola((Performance){5, 10, 15, 49.99, 0.2, 2, 0}, calm));
    ck_assert(!flies_parabola((Performance){5, 10, 15, 50.01, 0.2, 2, 0}, calm));
    ck_assert(flies_parabola((Performance){0, 10, 15, 0, 0.2, 2.001, 0}, calm));
    ck_assert(!flies_parabola((Performance){0, 10, 15, 0, 0.2, 1.999, 0}, calm));

    // With this wind behind it there, the radius through the air is 50 m times 0.8 squared.
    Vec3 wind = {2, 0, 0};
    ck_assert(flies_parabola((Performance){5, 10, 15, 31.9, 0.2, 2, 0}, wind));
    ck_assert(!flies_parabola((Performance){5, 10, 15, 32.2, 0.2, 2, 0}, wind));
}

static Vec3 reflect(Vec3 vector, Vec3 normal)
{
    return vec3_add_scaled(vector, -2 * vec3_dot(vector, normal) / vec3_dot(normal, normal),
                           normal);
}

// The double reflection of Wang, Juettler, Zheng and Liu (2008), which needs no curvature.
static Vec3 reflect_along(const Path *path, Vec3 normal, double from, double to)
{
    CurvePoint before = path_point(path, from);
    for (int i = 1; i <= STEPS; i++) {
        CurvePoint point = path_point(path, from + (to - from) * i / STEPS);
        Vec3 chord = vec3_sub(point.pose.position, before.pose.position);
        normal = reflect(reflect(normal, chord),
                         vec3_sub(point.tangent, reflect(before.tangent, chord)));
        before = point;
    }
    return normal;
}

START_TEST(a_carried_frame_agrees_with_double_reflection)
{
    Random *random = random_create(6, "frame", 0);
    for (int i = 0; i < 20; i++) {
        Path path = {0};
        path_append(&path, random_curve(random, 2 + i % 4));
        sketch_extend(&path, 30, 0.02, 0.005);
        double to = path_length(&path) - 1;
        PathFrame first = frame_level(path_pose(&path, 10));
        PathFrame last = frame_carry(&path, first, 10, to);
        assert_near(last.left, reflect_along(&path, first.left, 10, to), 1e-5);
        assert_near(vec3_cross(last.left, last.up), path_point(&path, to).tangent, 1e-12);
        ARRAY_FREE(&path);
    }
    random_destroy(random);
}

START_TEST(a_lap_of_a_helix_rolls_the_frame_by_its_total_torsion)
{
    const double pitch = 0.2;
    Segment helix = {.start.pitch = pitch, .length = TAU * 50 / cos(pitch), .turn = 1.0 / 50};
    PathFrame first = frame_level(helix.start);
    PathFrame last = frame_carry(&(Path){&helix, 1, 1}, first, 0, helix.length);
    ck_assert_double_eq_tol(vec3_angle_between(first.up, last.up), TAU * sin(pitch), 1e-6);
}

SUITE("polynomial", it_is_measured_by_arc_length, the_tangent_and_the_bend_are_derivatives,
      bounds_are_sound_and_tight_for_any_part, the_torsion_of_arcs_is_bounded_too,
      a_sliver_keeps_the_curvature_of_its_place, odd_curves_are_lines_or_refused,
      a_graze_between_the_ends_is_found, a_limit_that_is_broken_only_at_the_vertex_is_found,
      a_carried_frame_agrees_with_double_reflection,
      a_lap_of_a_helix_rolls_the_frame_by_its_total_torsion)
