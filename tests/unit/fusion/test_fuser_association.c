// The fuser on bearings with no labels: crowds, clutter and ghosts.
#include "tests/support/fusion/repertoire.h"
#include "tests/support/fusion/verdict.h"
#include "tests/support/suite.h"

static const FuserOptions DEFAULTS = {0}, SEA = {.surface = {.present = true, .sigma = 0.3}};

static void assert_crowd_is_followed(Stage stage, double start, int runs)
{
    Verdict verdict = verdict_over(stage, DEFAULTS, start, runs);
    ck_assert_double_lt(verdict.false_tracks + verdict.broken, 0.05 * runs * stage.actors);
    ck_assert_double_ge(verdict.coverage, 0.98);
    ck_assert_double_le(verdict.nees, 4);
}

START_TEST(twenty_objects_cross_in_clutter)
{
    assert_crowd_is_followed(repertoire_crowd(0), 2, 5);
}
END_TEST

static bool slow_down(Bearing *bearing, Random *random)
{
    (void)random;
    return (lround(bearing->time / TICK) / FRAME_TICKS + bearing->sensor) % 5 == 0;
}

START_TEST(a_crowd_is_found_at_two_frames_a_second)
{
    Stage stage = repertoire_crowd(0);
    stage.edit = slow_down;
    assert_crowd_is_followed(stage, 6, 2);
}
END_TEST

static bool keep_first_labels(Bearing *bearing, Random *random)
{
    (void)random;
    bearing->label = bearing->sensor == 0 ? bearing->label : 0;
    return true;
}

static bool label_late(Bearing *bearing, Random *random)
{
    return (bearing->sensor > 0 || bearing->time > 5) && keep_first_labels(bearing, random);
}

START_TEST(one_sensor_names_what_the_others_see)
{
    Stage stage = repertoire_crowd(1);
    stage.labelled = true;
    stage.duration = 10;
    for (int late = 0; late < 2; late++) {
        stage.edit = late ? label_late : keep_first_labels;
        Play play = stage_play(stage);
        Fuser *fuser = fuser_create(DEFAULTS);
        EstimateArray estimates = {0};
        int next = 0;
        gsl_set_error_handler_off();
        verdict_step(fuser, &play, &next, stage.duration, &estimates);
        ck_assert_int_eq(estimates.count, stage.actors);
        ARRAY_EACH (const Estimate, estimate, &estimates) {
            ck_assert_int_gt(estimate->label, 0);
            assert_near(estimate->position, play_truth(&play, estimate->label - 1, stage.duration),
                        1.5);
        }
        ARRAY_FREE(&estimates);
        fuser_destroy(fuser);
        play_free(&play);
    }
}
END_TEST

START_TEST(clutter_makes_no_track)
{
    Stage stage = repertoire_crowd(0);
    stage.actors = 0;
    stage.clutter = 20;
    ck_assert_int_eq(verdict_over(stage, DEFAULTS, 0, 1).tracks, 0);
    stage.camera = stage_orbit;
    ck_assert_int_eq(verdict_over(stage, SEA, 0, 1).tracks, 0);
}
END_TEST

// Two still objects level with the cameras, so that every ray of one camera meets both of another.
static Actor stand_level(const Stage *stage, int actor, Random *random)
{
    (void)stage, (void)random;
    return (Actor){.position = {20.0 * actor, -45.0 * actor, 2}};
}

// Cameras on three sides, of which no two face each other.
static Vec3 surround(const Stage *stage, int camera, double time)
{
    (void)stage;
    return stage_ring(&(Stage){.cameras = 6}, 2 * camera, time);
}

START_TEST(ghosts_wait_for_a_third_camera)
{
    Stage stage = repertoire_crowd(0);
    stage.enter = stand_level;
    stage.actors = stage.cameras = 2;
    stage.wander = 0;
    stage.duration = 10;
    ck_assert_int_eq(verdict_over(stage, DEFAULTS, 2, 5).false_tracks, 0);

    // One that faces the first adds little: the ghosts are only 5 m from the objects.
    stage.cameras = 3;
    for (stage.seed = 1; stage.seed <= 10; stage.seed++) {
        Play play = stage_play(stage);
        Verdict verdict = verdict_of(&play, DEFAULTS, 2);
        ck_assert(verdict.coverage == 0 || verdict.rms < 1);
        play_free(&play);
    }
    stage.camera = surround;
    assert_crowd_is_followed(stage, 2, 5);
}
END_TEST

START_TEST(a_boat_is_followed_from_two_aircraft_or_one)
{
    Stage stage = repertoire_boat(0);
    for (; stage.cameras > 0; stage.cameras--) {
        Verdict verdict = verdict_over(stage, SEA, 2, 4);
        ck_assert_int_eq(verdict.tracks, 4);
        ck_assert_double_ge(verdict.coverage, 0.999);
        ck_assert_double_le(verdict.rms, stage.cameras == 2 ? 0.6 : 1);
        ck_assert_double_le(verdict.nees, 4);
    }
}
END_TEST

static bool vanish(Bearing *bearing, Random *random)
{
    (void)random;
    bool gone = bearing->label && bearing->time > 10;
    bearing->label = 0;
    return !gone;
}

START_TEST(a_track_ends_when_its_object_has_gone)
{
    Stage stage = repertoire_boat(0);
    stage.labelled = true;
    stage.edit = vanish;
    stage.duration = 30;
    ck_assert_double_gt(verdict_over(stage, SEA, 9, 3).coverage, 0);
    ck_assert_double_eq(verdict_over(stage, SEA, 16, 3).coverage, 0);
}
END_TEST

SUITE("fuser association", twenty_objects_cross_in_clutter, a_crowd_is_found_at_two_frames_a_second,
      one_sensor_names_what_the_others_see, clutter_makes_no_track, ghosts_wait_for_a_third_camera,
      a_boat_is_followed_from_two_aircraft_or_one, a_track_ends_when_its_object_has_gone)
