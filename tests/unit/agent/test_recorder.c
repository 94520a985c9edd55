// Recording a real flight from irregular, rounded and jittery telemetry.
#include "agent/recorder.h"
#include "core/base/random.h"
#include "tests/support/suite.h"

#define RADIUS 60.0 // m, of the circle that is flown
#define SPEED 20.0  // m/s
#define JITTER 0.02 // s either way

static Telemetry circling(double time)
{
    double yaw = time * SPEED / RADIUS;
    Vec3 velocity = vec3_scale(vec3_from_angles(yaw, 0), SPEED);
    return (Telemetry){.time = time,
                       .aloft = true,
                       .position = {RADIUS * sin(yaw), -RADIUS * cos(yaw), 50},
                       .velocity = velocity,
                       .air_velocity = velocity};
}

static Vec3 in_centimetres(Vec3 a)
{
    return (Vec3){round(100 * a.x) / 100, round(100 * a.y) / 100, round(100 * a.z) / 100};
}

static Telemetry reported(int tick, Random *random)
{
    Telemetry telemetry = circling(tick * TICK + random_uniform(random, -JITTER, JITTER));
    telemetry.time = tick * TICK;
    telemetry.position = in_centimetres(telemetry.position);
    telemetry.velocity = in_centimetres(telemetry.velocity);
    return telemetry;
}

START_TEST(rows_are_regular_true_and_smooth_through_skipped_and_repeated_ticks)
{
    Random *random = random_create(1, "telemetry", 0);
    Recorder recorder = {0};
    for (int tick = 0; tick <= 3000; tick++) {
        Telemetry telemetry = reported(tick, random);
        bool skipped = tick % 100 > 94 || tick % 7 == 3;
        for (int copy = 0; copy < 2 && !skipped; copy++)
            recorder_take(&recorder, &telemetry);
    }

    const Flight *rows = &recorder.unsent;
    ck_assert_int_eq(rows->count, 3001 - RECORDER_REACH);
    for (int i = 0; i + 2 < rows->count; i++) {
        const Sample *row = &rows->items[i];
        ck_assert_double_eq_tol(row->time, i * TICK, 1e-9);
        assert_near(row->position, circling(row->time).position, 0.5);
        Vec3 bend =
            vec3_add_scaled(vec3_add(row[0].position, row[2].position), -2, row[1].position);
        ck_assert_double_le(vec3_length(bend) / square(TICK), 1.1 * square(SPEED) / RADIUS);
    }
    recorder_free(&recorder);
    random_destroy(random);
}

START_TEST(an_excursion_is_not_smoothed_away)
{
    // A bulge of 5 m that lasts some four seconds, and then a step that the velocities do not show.
    Recorder recorder = {0};
    for (int tick = 0; tick <= 400; tick++) {
        double since = tick * TICK - 10, bulge = 5 * exp(-square(since) / 2);
        Telemetry telemetry = {.time = tick * TICK,
                               .aloft = true,
                               .position = {0, bulge, tick > 250 ? 8 : 0},
                               .velocity = {0, -since * bulge, 0}};
        recorder_take(&recorder, &telemetry);
    }
    ck_assert_double_eq_tol(recorder.unsent.items[100].position.y, 5, 0.1);
    ck_assert_double_eq_tol(recorder.unsent.items[285].position.z, 8, 1e-6);
    recorder_free(&recorder);
}

START_TEST(rows_say_who_flew_and_what_was_not_heard)
{
    Recorder recorder = {0};
    for (int tick = 0; tick <= 400; tick++) {
        bool stale = tick > 200 && tick < 230;
        Telemetry telemetry = circling((stale ? 200 : tick) * TICK);
        telemetry.time = tick * TICK;
        telemetry.authority = stale ? AUTHORITY_STALE : AUTHORITY_AGENT;
        if (tick >= 300)
            telemetry.authority = AUTHORITY_PILOT;
        recorder_take(&recorder, &telemetry);
    }
    const Sample *rows = recorder.unsent.items;
    ck_assert_int_eq(rows[190].authority, AUTHORITY_AGENT);
    ck_assert_int_eq(rows[215].authority, AUTHORITY_STALE);
    assert_near(rows[215].position, circling(21.5).position, 1);
    ck_assert_int_eq(rows[300].authority, AUTHORITY_PILOT);
    recorder_free(&recorder);
}

START_TEST(a_long_silence_is_not_filled_on_board)
{
    Recorder recorder = {0};
    for (int tick = 0; tick < 100; tick++) {
        Telemetry telemetry = circling(tick * TICK + (tick < 50 ? 0 : 3600));
        recorder_take(&recorder, &telemetry);
    }
    ck_assert_int_eq(recorder.unsent.count, 2 * (50 - RECORDER_REACH));
    recorder_free(&recorder);
}

SUITE("recorder", rows_are_regular_true_and_smooth_through_skipped_and_repeated_ticks,
      an_excursion_is_not_smoothed_away, rows_say_who_flew_and_what_was_not_heard,
      a_long_silence_is_not_filled_on_board)
