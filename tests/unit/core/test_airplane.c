// Paths in three dimensions, measured from their positions alone.
#include "core/base/angle.h"
#include "core/curve/airplane.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

static const Agility GENTLE = {40, 0.25};

static void assert_same_pose(Pose a, Pose b)
{
    assert_near(a.position, b.position, 1e-4);
    assert_near(vec3_from_angles(a.yaw, a.pitch), vec3_from_angles(b.yaw, b.pitch), 1e-6);
}

// A gap or a kink shows as curvature in the second differences.
static void assert_within_limits(const Path *path, Agility agility)
{
    double step = agility.radius / 20;
    double curvature = 0, climb = 0;
    for (int i = 1; (i + 1) * step <= path_length(path); i++) {
        Vec3 here = path_pose(path, i * step).position;
        Vec3 before = vec3_sub(here, path_pose(path, (i - 1) * step).position);
        Vec3 after = vec3_sub(path_pose(path, (i + 1) * step).position, here);
        curvature = greatest(curvature, vec3_distance(before, after) / square(step));
        climb = greatest(climb, fabs(after.z) / step);
    }
    ck_assert_double_le(curvature * agility.radius, 1 + 1e-4);
    ck_assert_double_le(climb, sin(agility.climb) + 1e-6);
}

static Path connect_checked(Pose from, Pose to, Agility agility, Profile profile)
{
    Path path = {0};
    ck_assert(airplane_connect(from, to, agility, profile, &path));
    assert_same_pose(path_pose(&path, 0), from);
    assert_same_pose(path_end(&path), to);
    assert_within_limits(&path, agility);
    return path;
}

static double length_between(Pose from, Pose to, Agility agility, Profile profile)
{
    Path path = connect_checked(from, to, agility, profile);
    double length = path_length(&path);
    ARRAY_FREE(&path);
    return length;
}

// Level, at the limit, or in between.
static double some_pitch(Random *random, double limit)
{
    double scale = random_chance(random, 0.5) ? 1 : random_uniform(random, 0, 1);
    return (random_below(random, 3) - 1) * scale * least(limit, radians(85));
}

START_TEST(any_two_poses_are_joined_within_the_limits)
{
    Random *random = random_create(1, "airplane", 0);
    const double climbs[] = {3, 15, 30, 45, 80, 90};
    for (int trial = 0; trial < 3000; trial++) {
        Agility agility = {random_uniform(random, 10, 100), radians(climbs[trial % 6])};
        double size = pow(10, random_uniform(random, -2, 3));
        double height = pow(10, random_uniform(random, -7, 2.3));
        Pose from = sketch_pose(random, size, height), to = sketch_pose(random, size, height);
        from.pitch = some_pitch(random, agility.climb);
        to.pitch = some_pitch(random, agility.climb);
        length_between(from, to, agility, (Profile)random_below(random, 3));
    }
    random_destroy(random);
}
END_TEST

START_TEST(the_profile_says_where_the_height_changes)
{
    const double halfway[] = {[PROFILE_EVEN] = 15, [PROFILE_EARLY] = 30, [PROFILE_LATE] = 0};
    for (Profile profile = PROFILE_EVEN; profile <= PROFILE_LATE; profile++) {
        Path path = connect_checked((Pose){0}, (Pose){.position = {1000, 0, 30}}, GENTLE, profile);
        ck_assert_double_eq_tol(path_pose(&path, path_length(&path) / 2).position.z,
                                halfway[profile], 1e-6);
        ARRAY_FREE(&path);
    }
}
END_TEST

START_TEST(a_helix_is_hardly_longer_than_the_climb_needs)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        Pose to = {.position = {0, 0, sign * 500}};
        ck_assert_double_le(length_between((Pose){0}, to, GENTLE, PROFILE_EVEN),
                            1.02 * 500 / sin(GENTLE.climb));
    }
}
END_TEST

START_TEST(what_cannot_be_flown_appends_nothing)
{
    Path path = {0};
    Pose high = {.position = {500, 0, 10}}, steep = {.pitch = 0.3};
    ck_assert(!airplane_connect(steep, high, GENTLE, PROFILE_EVEN, &path));
    ck_assert(!airplane_connect(high, steep, GENTLE, PROFILE_EVEN, &path));
    ck_assert(!airplane_connect((Pose){0}, high, (Agility){40, 0}, PROFILE_EVEN, &path));
    ck_assert_int_eq(path.count, 0);
}
END_TEST

START_TEST(the_reach_is_the_most_that_needs_no_helix)
{
    Random *random = random_create(1, "reach", 0);
    for (int trial = 0; trial < 300; trial++) {
        Agility agility = {40, random_uniform(random, 0.05, 1.2)};
        double track = random_uniform(random, 5, 600);
        Pose to = {.position = {track, 0, airplane_reach(track, agility)}};
        double direct = length_between((Pose){0}, to, agility, PROFILE_EVEN);
        ck_assert_double_le(direct, track / cos(agility.climb));
        to.position.z *= 1.01;
        ck_assert_double_gt(length_between((Pose){0}, to, agility, PROFILE_EVEN), direct + 80);
    }
    random_destroy(random);
}
END_TEST

START_TEST(the_arrival_yaw_of_a_point_abeam_is_a_half_turn)
{
    ck_assert_double_eq_tol(fabs(airplane_arrival_yaw((Pose){0}, (Vec3){0, 80, 0}, GENTLE)), PI,
                            1e-6);
}
END_TEST

START_TEST(replanning_from_a_climb_adds_no_helix)
{
    Random *random = random_create(1, "climb", 0);
    for (int trial = 0; trial < 1500; trial++) {
        Pose from = sketch_pose(random, 100, 10), to = sketch_pose(random, 100, 10);
        to.position.x += 600;
        Profile profile = (Profile)(trial % 3);
        Path path = connect_checked(from, to, GENTLE, profile);
        double left = path_length(&path) * pow(10, random_uniform(random, -3, 0));
        from = path_pose(&path, path_length(&path) - left);
        ck_assert_double_le(length_between(from, to, GENTLE, profile), left + 1);
        ARRAY_FREE(&path);
    }
    random_destroy(random);
}
END_TEST

SUITE("airplane", any_two_poses_are_joined_within_the_limits,
      the_profile_says_where_the_height_changes, a_helix_is_hardly_longer_than_the_climb_needs,
      what_cannot_be_flown_appends_nothing, the_reach_is_the_most_that_needs_no_helix,
      the_arrival_yaw_of_a_point_abeam_is_a_half_turn, replanning_from_a_climb_adds_no_helix)
