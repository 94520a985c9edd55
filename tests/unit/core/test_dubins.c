// Dubins paths against their closed forms, their symmetries, and poses where rounding decides.
#include "core/base/angle.h"
#include "core/curve/airplane.h"
#include "core/curve/dubins.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

static const int SIDES[DUBINS_WORD_COUNT][3] = {{1, 0, 1},  {-1, 0, -1}, {1, 0, -1},
                                                {-1, 0, 1}, {1, -1, 1},  {-1, 1, -1}};

// The pose after `distance` along a path, by turning about each circle's centre.
static Pose follow(Pose pose, const Dubins *path, double distance)
{
    Vec2 moved = {0, 0};
    for (int i = 0; i < 3; i++) {
        double length = clamp(distance, 0, path->lengths[i]);
        double turn = path->turns[i];
        Vec2 before = vec2_from_angle(pose.yaw);
        pose.yaw += turn * length;
        Vec2 swing = vec2_left(vec2_sub(before, vec2_from_angle(pose.yaw)));
        moved = turn == 0 ? vec2_add_scaled(moved, length, before)
                          : vec2_add_scaled(moved, 1 / turn, swing);
        distance -= length;
    }
    pose.position = vec3_add(pose.position, vec3_at(moved, 0));
    return pose;
}

static void assert_joins(Pose from, Pose to, const Dubins *path, double tolerance)
{
    Pose end = follow(from, path, INFINITY);
    double miss = vec3_distance(end.position, to.position);
    double turn = fabs(angle_signed(end.yaw - to.yaw));
    ck_assert_msg(miss <= tolerance && turn <= 1e-8, "missed by %g m and %g rad", miss, turn);
}

// The length of a word at radius 1, in the normal form of Shkel and Lumelsky (2001); NAN if there
// is no such path. Words that start to the right are mirror images.
static double closed_form(Pose from, Pose to, DubinsWord word)
{
    Vec2 line = vec3_xy(vec3_sub(to.position, from.position));
    const int *sides = SIDES[word];
    double d = vec2_length(line);
    double a = sides[0] * (from.yaw - vec2_angle(line));
    double b = sides[0] * (to.yaw - vec2_angle(line));
    if (sides[0] != sides[2]) {
        double p = sqrt(d * d - 2 + 2 * cos(a - b) + 2 * d * (sin(a) + sin(b)));
        double tangent = atan2(-cos(a) - cos(b), d + sin(a) + sin(b)) - atan2(-2, p);
        return angle_positive(tangent - a) + p + angle_positive(tangent - b);
    }
    double span = 2 + d * d - 2 * cos(a - b) + 2 * d * (sin(a) - sin(b));
    double tangent = atan2(cos(b) - cos(a), d + sin(a) - sin(b));
    if (sides[1] == 0)
        return angle_positive(tangent - a) + sqrt(span) + angle_positive(b - tangent);
    double p = TAU - acos(1 - span / 8);
    return angle_positive(tangent - a + p / 2) + p + angle_positive(b - tangent + p / 2);
}

START_TEST(every_word_has_its_closed_form_and_reaches_the_end)
{
    Random *random = random_create(1, "words", 0);
    int wins[DUBINS_WORD_COUNT] = {0};
    for (int trial = 0; trial < 3000; trial++) {
        Pose from = sketch_pose(random, 3, 0), to = sketch_pose(random, 3, 0);
        double shortest = dubins_shortest(from, to, 1).length;
        double best = INFINITY;
        for (DubinsWord word = 0; word < DUBINS_WORD_COUNT; word++) {
            Dubins path;
            double expected = closed_form(from, to, word);
            ck_assert(dubins_word(from, to, 1, word, &path) == !isnan(expected));
            if (isnan(expected))
                continue;
            ck_assert_double_eq_tol(path.length, expected, 1e-8);
            assert_joins(from, to, &path, 1e-9);
            best = least(best, expected);
            wins[word] += path.length == shortest;
        }
        ck_assert_double_eq_tol(shortest, best, 1e-8);
    }
    for (int word = 0; word < DUBINS_WORD_COUNT; word++)
        ck_assert_int_gt(wins[word], 50);
    random_destroy(random);
}
END_TEST

static Pose mirrored(Pose pose)
{
    return (Pose){{pose.position.x, -pose.position.y, 0}, -pose.yaw, 0};
}

static Pose reversed(Pose pose)
{
    return (Pose){pose.position, pose.yaw + PI, 0};
}

// Whole coordinates and eighths of a turn put circles exactly in touch and poses exactly in line.
START_TEST(lengths_on_a_lattice_survive_mirroring_and_reversal)
{
    for (int i = 0; i < 9 * 9 * 8 * 8; i++) {
        int x = i % 9 - 4, y = i / 9 % 9 - 4, first = i / 81 % 8, last = i / 648;
        Pose from = {.yaw = first * PI / 4}, to = {{x, y, 0}, last * PI / 4, 0};
        Dubins path = dubins_shortest(from, to, 1);
        assert_joins(from, to, &path, 1e-7);
        ck_assert_double_eq_tol(dubins_shortest(mirrored(from), mirrored(to), 1).length,
                                path.length, 1e-6);
        ck_assert_double_eq_tol(dubins_shortest(reversed(to), reversed(from), 1).length,
                                path.length, 1e-6);
    }
}
END_TEST

START_TEST(a_tight_reversal_is_three_turns)
{
    Pose from = {.yaw = PI / 2}, to = {{1, 0, 0}, -PI / 2, 0};
    Dubins path = dubins_shortest(from, to, 1);
    ck_assert(path.turns[0] == 1 && path.turns[1] == -1 && path.turns[2] == 1);
    ck_assert_double_eq_tol(path.length, PI + 4 * acos(0.75), 1e-12);
    assert_joins(from, to, &path, 1e-12);
}
END_TEST

START_TEST(identical_nearby_and_collinear_poses_are_joined)
{
    Random *random = random_create(1, "degenerate", 0);
    for (int trial = 0; trial < 4000; trial++) {
        Pose from = sketch_pose(random, 1000, 0), to = from;
        ck_assert_double_eq(dubins_shortest(from, to, 40).length, 0);

        double gap = pow(10, random_uniform(random, -14, 3));
        to.position = vec3_add_scaled(from.position, gap, vec3_from_angles(from.yaw, 0));
        ck_assert_double_eq_tol(dubins_shortest(from, to, 40).length, gap, 1e-6);
        ck_assert_double_eq_tol(dubins_to_point(from, vec3_xy(to.position), 40).length, gap, 1e-6);
        Dubins back = dubins_shortest(to, from, 40);
        assert_joins(to, from, &back, 1e-6);

        to.position = vec3_add(from.position, sketch_point(random, gap, 0));
        to.yaw += random_normal(random, gap);
        Dubins near = dubins_shortest(from, to, 40);
        assert_joins(from, to, &near, 1e-6);
    }
    random_destroy(random);
}
END_TEST

// A path of one word, whose pieces are often tiny or absent.
static Dubins awkward_path(Random *random, DubinsWord word, double radius)
{
    Dubins path = {0};
    for (int i = 0; i < 3; i++) {
        double angle = random_chance(random, 0.5) ? random_uniform(random, 0, 2)
                                                  : pow(10, random_uniform(random, -17, 0));
        path.turns[i] = SIDES[word][i] / radius;
        path.lengths[i] = radius * (i == 1 && SIDES[word][i] != 0 ? PI + angle : angle);
        path.length += path.lengths[i];
    }
    return path;
}

// A distance along a path: anywhere, or at or near a join.
static double awkward_distance(Random *random, const Dubins *path, double radius)
{
    const double marks[] = {random_uniform(random, 0, path->length), 0, path->lengths[0],
                            path->lengths[0] + path->lengths[1], path->length};
    double nudge = radius * pow(10, random_uniform(random, -14, -2));
    nudge *= random_below(random, 3) - 1;
    return clamp(marks[random_below(random, COUNT_OF(marks))] + nudge, 0, path->length);
}

START_TEST(replanning_from_the_path_adds_no_loop)
{
    Random *random = random_create(1, "replan", 0);
    for (int trial = 0; trial < 120000; trial++) {
        double radius = pow(10, random_uniform(random, -0.5, 3.5));
        double size = pow(10, random_uniform(random, 0, 7));
        Pose start = sketch_pose(random, size, 0);
        Dubins whole = awkward_path(random, trial % DUBINS_WORD_COUNT, radius);
        double flown = awkward_distance(random, &whole, radius);
        Pose from = follow(start, &whole, flown), to = follow(start, &whole, INFINITY);
        double most = whole.length - flown + 0.02 * radius;

        Dubins rest = dubins_shortest(from, to, radius);
        assert_joins(from, to, &rest, 1e-7 * radius + 1e-12 * size);
        double free_length = dubins_to_point(from, vec3_xy(to.position), radius).length;
        Path level = {0};
        bool joined = airplane_connect(from, to, (Agility){radius, 0.3}, PROFILE_EVEN, &level);
        ck_assert_msg(joined && rest.length <= most && free_length <= most &&
                          path_length(&level) <= most,
                      "trial %d: %g, %g and %g m, not %g", trial, rest.length, free_length,
                      path_length(&level), most);
        ARRAY_FREE(&level);
    }
    random_destroy(random);
}
END_TEST

START_TEST(no_final_heading_beats_the_free_one)
{
    Random *random = random_create(1, "free", 0);
    for (int trial = 0; trial < 600; trial++) {
        Pose from = sketch_pose(random, 60, 0), to = sketch_pose(random, 60, 0);
        Dubins path = dubins_to_point(from, vec3_xy(to.position), 40);
        to.yaw = dubins_final_yaw(&path, from.yaw);
        assert_joins(from, to, &path, 1e-6);
        double best = INFINITY;
        for (int heading = 0; heading < 360; heading++) {
            to.yaw = radians(heading);
            best = least(best, dubins_shortest(from, to, 40).length);
        }
        ck_assert_double_le(path.length, best + 1e-6);
    }
    random_destroy(random);
}
END_TEST

SUITE("dubins", every_word_has_its_closed_form_and_reaches_the_end,
      lengths_on_a_lattice_survive_mirroring_and_reversal, a_tight_reversal_is_three_turns,
      identical_nearby_and_collinear_poses_are_joined, replanning_from_the_path_adds_no_loop,
      no_final_heading_beats_the_free_one)
