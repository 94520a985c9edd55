// Segments and paths against numerical integration of their rates of turn and pull.
#include "core/base/angle.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#define STEPS 2000

// What integration finds along a segment.
typedef struct Survey {
    Vec3 end;           // m
    Interval altitudes; // m
    double curvature;   // 1/m, the greatest
    double steepness;   // rad, the greatest
    double bulge;       // m from the chord, the greatest
    double energy;      // 1/m
} Survey;

static Survey survey_of(const Segment *segment)
{
    Pose pose = segment->start;
    Vec3 chord = vec3_sub(segment_pose(segment, segment->length).position, pose.position);
    Survey survey = {.altitudes = {pose.position.z, pose.position.z},
                     .steepness = fabs(pose.pitch)};
    double step = segment->length / STEPS;
    for (int i = 0; i < STEPS; i++) {
        Vec3 before = vec3_from_angles(pose.yaw, pose.pitch);
        double pitch = pose.pitch + segment->pull * step / 2;
        double turn = segment->turn * cos(pitch) * step;
        pose.position =
            vec3_add_scaled(pose.position, step, vec3_from_angles(pose.yaw + turn / 2, pitch));
        pose.yaw += turn;
        pose.pitch += segment->pull * step;

        double curvature = vec3_distance(before, vec3_from_angles(pose.yaw, pose.pitch)) / step;
        Vec3 offset = vec3_sub(pose.position, segment->start.position);
        double along = clamp(vec3_dot(offset, chord) / vec3_dot(chord, chord), 0, 1);
        survey.bulge = greatest(survey.bulge, vec3_distance(offset, vec3_scale(chord, along)));
        survey.curvature = greatest(survey.curvature, curvature);
        survey.steepness = greatest(survey.steepness, fabs(pose.pitch));
        survey.energy += square(curvature) * step;
        survey.altitudes.low = least(survey.altitudes.low, pose.position.z);
        survey.altitudes.high = greatest(survey.altitudes.high, pose.position.z);
    }
    survey.end = pose.position;
    return survey;
}

static Segment any_segment(Random *random)
{
    Pose start = sketch_pose(random, 100, 100);
    start.pitch = random_chance(random, 0.3) ? 0 : random_uniform(random, -1.4, 1.4);
    Segment segment = sketch_segment(random, start);
    segment.turn *= 2;
    if (random_chance(random, 0.2))
        segment.pull *= pow(10, random_uniform(random, -16, 0));
    return segment;
}

START_TEST(measures_agree_with_integration)
{
    Random *random = random_create(1, "segment", 0);
    for (int trial = 0; trial < 500; trial++) {
        Segment segment = any_segment(random);
        Survey survey = survey_of(&segment);
        assert_near(segment_pose(&segment, segment.length).position, survey.end, 1e-3);
        ck_assert_double_eq_tol(segment_curvature(&segment), survey.curvature, 5e-5);
        ck_assert_double_ge(segment_curvature(&segment), survey.curvature - 1e-9);
        ck_assert_double_eq_tol(segment_steepness(&segment), survey.steepness, 1e-9);
        ck_assert_double_ge(segment_bulge(&segment, segment.length), survey.bulge - 1e-3);
        ck_assert_double_eq_tol(segment_altitudes(&segment).low, survey.altitudes.low, 1e-3);
        ck_assert_double_eq_tol(segment_altitudes(&segment).high, survey.altitudes.high, 1e-3);
        ck_assert_double_eq_tol(segment_bending_energy(&segment), survey.energy, 1e-5);
    }
    random_destroy(random);
}
END_TEST

START_TEST(derivatives_agree_with_differences)
{
    Random *random = random_create(1, "derivatives", 0);
    for (int trial = 0; trial < 500; trial++) {
        Segment segment = any_segment(random);
        double at = random_uniform(random, 1, segment.length - 1);
        CurvePoint point = segment_point(&segment, at);
        Vec3 before = vec3_sub(point.pose.position, segment_pose(&segment, at - 0.01).position);
        Vec3 after = vec3_sub(segment_pose(&segment, at + 0.01).position, point.pose.position);
        assert_near(point.tangent, vec3_scale(vec3_add(before, after), 50), 1e-6);
        assert_near(point.bend, vec3_scale(vec3_sub(after, before), 1e4), 1e-6);
    }
    random_destroy(random);
}
END_TEST

START_TEST(a_path_is_measured_and_cut_across_its_joins)
{
    // 100 m east, a half circle to the left, and 100 m west. Empty segments leave no trace.
    Path path = {0}, part = {0};
    path_append(&path, (Segment){0});
    sketch_extend(&path, 100, 0, 0);
    sketch_extend(&path, 0, 1, 0);
    sketch_extend(&path, 50 * PI, 1.0 / 50, 0);
    sketch_extend(&path, 100, 0, 0);
    ck_assert_int_eq(path.count, 3);
    ck_assert_int_eq(path_find(&path, 100), 1);
    assert_near(path_pose(&path, 1e9).position, ((Vec3){0, 100, 0}), 1e-9);
    ck_assert_double_eq_tol(path_bending_energy(&path, 150), 1.0 / 50, 1e-12);

    path_append_part(&part, &path, 60, 100 + 25 * PI);
    ck_assert_double_eq_tol(path_length(&part), 40 + 25 * PI, 1e-9);
    assert_near(path_pose(&part, -1).position, ((Vec3){60, 0, 0}), 1e-9);
    assert_near(path_end(&part).position, ((Vec3){150, 50, 0}), 1e-9);
    ARRAY_FREE(&path);
    ARRAY_FREE(&part);
}
END_TEST

SUITE("segment", measures_agree_with_integration, derivatives_agree_with_differences,
      a_path_is_measured_and_cut_across_its_joins)
