// How well the fuser follows labelled objects, and whether its covariance says so.
#include "tests/support/fusion/bound.h"
#include "tests/support/suite.h"

static const FuserOptions DEFAULTS = {0};

static void assert_follows(Verdict verdict, double rms, double nees)
{
    ck_assert_double_ge(verdict.coverage, 0.99);
    ck_assert_double_le(verdict.rms, rms);
    ck_assert_double_le(verdict.nees, nees);
}

static Actor stand(const Stage *stage, int actor, Random *random)
{
    (void)stage, (void)actor, (void)random;
    return (Actor){0};
}

static Efficiency assert_efficient(double wander)
{
    // The 95% band of the mean NEES of 200 runs.
    Efficiency efficiency = bound_efficiency(wander, 200);
    ck_assert_double_le(efficiency.rms, 1.2 * efficiency.bound);
    ck_assert_double_ge(efficiency.rms, 0.95 * efficiency.bound);
    ck_assert_double_gt(efficiency.nees, 2.67);
    ck_assert_double_lt(efficiency.nees, 3.35);
    return efficiency;
}

START_TEST(a_calm_object_is_near_the_bound)
{
    // For its first eight seconds the covariance is on the wide side, until the calm is learnt.
    ck_assert_double_ge(assert_efficient(0.01).consistent, 0.75);
}
END_TEST

START_TEST(a_lively_object_is_near_the_bound)
{
    ck_assert_double_ge(assert_efficient(0.1).consistent, 0.9);
    ck_assert_double_ge(assert_efficient(1).consistent, 0.9);
}
END_TEST

// Turns at 2.5 g one way and then the other, with straights between.
static void swerve(Actor *actor, double time)
{
    double rate = fmod(time, 8) < 3 ? 0 : fmod(time, 16) < 8 ? 1 : -1;
    double yaw = vec2_angle(vec3_xy(actor->velocity)) + rate * TICK;
    actor->velocity =
        vec3_scale(vec3_from_angles(yaw, 0), time < 0.05 ? 25 : vec3_length(actor->velocity));
}

START_TEST(an_agile_drone_is_followed)
{
    Stage stage = repertoire_wanderer(0, 0.1);
    stage.steer = swerve;
    assert_follows(verdict_over(stage, DEFAULTS, 2, 5), 1, 6);
}
END_TEST

START_TEST(errors_that_drift_leave_it_modest)
{
    Stage stage = repertoire_wanderer(0, 0.1);
    stage.position_sigma = 0;
    stage.drift = 2;
    assert_follows(verdict_over(stage, DEFAULTS, 3, 10), 0.85, 4);

    // More sensors than the filter has states for.
    stage.cameras = MOST_CAMERAS;
    assert_follows(verdict_over(stage, DEFAULTS, 3, 3), 0.45, 4.5);

    // A still object tempts it to average an error that never changes.
    stage.cameras = 2;
    stage.enter = stand;
    stage.wander = 0;
    stage.drift = 1000;
    assert_follows(verdict_over(stage, DEFAULTS, 3, 20), 1, 5.5);
    assert_follows(verdict_over(stage, (FuserOptions){.drift = 1000}, 3, 20), 1, 5.5);
}
END_TEST

static bool boast(Bearing *bearing, Random *random)
{
    (void)random;
    bearing->sigma /= 3;
    bearing->position_sigma /= 3;
    return true;
}

static bool scatter(Bearing *bearing, Random *random)
{
    double spread = random_chance(random, 0.5) ? 1 : 0.02;
    if (random_chance(random, 0.2))
        bearing->direction = vec3_unit(vec3_add(bearing->direction, stage_noise(random, spread)));
    return true;
}

static bool knock(Bearing *bearing, Random *random)
{
    (void)random;
    if (bearing->sensor == 1 && bearing->time > 8)
        bearing->direction = vec3_unit(vec3_add(bearing->direction, (Vec3){0, 0, 0.05}));
    return true;
}

START_TEST(bad_bearings_are_survived)
{
    bool (*const faults[])(Bearing *, Random *) = {boast, scatter, knock};
    Stage stage = repertoire_wanderer(0, 0.1);
    for (int i = 0; i < COUNT_OF(faults); i++) {
        stage.edit = faults[i];
        assert_follows(verdict_over(stage, DEFAULTS, 4, 5), 0.85, 4);
    }
}
END_TEST

static void jump(Actor *actor, double time)
{
    actor->position.x += fabs(time - 10) < TICK / 2 ? 40 : 0;
}

START_TEST(a_track_that_diverges_recovers)
{
    Stage stage = repertoire_wanderer(0, 0.1);
    stage.steer = jump;
    Verdict verdict = verdict_over(stage, DEFAULTS, 11.5, 5);
    assert_follows(verdict, 0.5, 4);
    ck_assert_int_eq(verdict.tracks, 5);
}
END_TEST

static bool blind_two(Bearing *bearing, Random *random)
{
    (void)random;
    return bearing->sensor == 0 || bearing->time < 10 || bearing->time > 30;
}

START_TEST(one_camera_keeps_a_track_alive)
{
    Stage stage = repertoire_wanderer(0, 0.1);
    stage.edit = blind_two;
    stage.duration = 30;
    assert_follows(verdict_over(stage, DEFAULTS, 10, 10), 40, 6);
    stage.duration = 40;
    assert_follows(verdict_over(stage, DEFAULTS, 32, 5), 0.5, 4);
}
END_TEST

static Vec3 fly_past(const Stage *stage, int camera, double time)
{
    (void)stage, (void)camera;
    return (Vec3){-400 + 20 * time, -200, 120};
}

START_TEST(a_lone_sensor_gets_depth_from_its_motion)
{
    Stage stage = repertoire_boat(0);
    stage.cameras = 1;
    stage.labelled = true;
    stage.clutter = 0;
    stage.duration = 40;

    // What moves is not given a range that is confident and wrong.
    ck_assert_double_le(verdict_over(stage, DEFAULTS, 1, 3).nees, 5);
    stage.camera = fly_past;
    ck_assert_double_le(verdict_over(stage, DEFAULTS, 1, 3).nees, 5);

    stage.steer = NULL;
    stage.enter = stand;
    assert_follows(verdict_over(stage, DEFAULTS, 20, 3), 1.5, 4);
    stage.camera = stage_orbit;
    assert_follows(verdict_over(stage, DEFAULTS, 30, 3), 1.5, 4);
    stage.camera = stage_ring;
    ck_assert_int_eq(verdict_over(stage, DEFAULTS, 0, 3).tracks, 0);
}
END_TEST

SUITE("fuser accuracy", a_calm_object_is_near_the_bound, a_lively_object_is_near_the_bound,
      an_agile_drone_is_followed, errors_that_drift_leave_it_modest, bad_bearings_are_survived,
      a_track_that_diverges_recovers, one_camera_keeps_a_track_alive,
      a_lone_sensor_gets_depth_from_its_motion)
