// The frames and clocks between an autopilot and the mission.
#include "agent/autopilot/reckoning.h"
#include "core/base/angle.h"
#include "core/base/random.h"
#include "tests/support/suite.h"

#define ORIGIN ((Geodetic){radians(60), radians(10), 250})

START_TEST(a_place_is_the_inverse_of_its_offset)
{
    Random *random = random_create(3, "mavlink", 0);
    for (int i = 0; i < 1000; i++) {
        Geodetic origin = {radians(random_uniform(random, -90, 90)),
                           radians(random_uniform(random, -180, 180)),
                           random_uniform(random, -400, 5000)};
        Vec2 offset = {random_uniform(random, -1e5, 1e5), random_uniform(random, -1e5, 1e5)};
        Geodetic place = geodesy_place(origin, offset);
        Vec3 back = geodesy_offset(origin, place.latitude, place.longitude);
        ck_assert_double_le(vec2_distance(vec3_xy(back), offset), 1e-5);
    }
    random_destroy(random);
}

// One degree east of the origin at 60 degrees north, the meridian leans west by sin(60) degrees.
START_TEST(north_converges_and_heights_are_above_the_origin)
{
    Reckoning reckoning = reckoning_make(ORIGIN);
    MavGlobalPositionInt report = {.time_boot_ms = 5000,
                                   .lat = 600000000,
                                   .lon = 110000000,
                                   .alt = 350000,
                                   .relative_alt = 7000,
                                   .vx = 2000,
                                   .vz = -100};
    reckoning_hear(&reckoning,
                   &(MavMessage){MAV_GLOBAL_POSITION_INT, .global_position_int = report}, 1);
    reckoning_hear(&reckoning, &(MavMessage){MAV_ATTITUDE, .attitude.time_boot_ms = 5000}, 1);

    Telemetry state = reckoning_state(&reckoning, 1);
    double north = radians(90 + sqrt(3) / 2);
    ck_assert_double_eq_tol(state.position.z, 100, 1e-9);
    ck_assert_double_eq_tol(state.attitude.yaw, north, 1e-5);
    assert_near(state.velocity, vec3_at(vec2_scale(vec2_from_angle(north), 20), 1), 1e-3);

    Ned back = reckoning_ned(&reckoning, state.velocity);
    Coordinates place = reckoning_coordinates(&reckoning, state.position);
    assert_near(((Vec3){back.north, back.east, back.down}), ((Vec3){20, 0, -1}), 1e-5);
    ck_assert_double_eq_tol(reckoning_heading(&reckoning, north), 0, 1e-5);
    ck_assert(place.latitude == report.lat && place.longitude == report.lon &&
              place.altitude == 350);
}

/// A circle of 100 m at 20 m/s.
static Vec3 circling(double time)
{
    return vec3_at(vec2_scale(vec2_from_angle(time / 5), 100), 50);
}

static MavMessage report_of(const Reckoning *reckoning, double time)
{
    Coordinates place = reckoning_coordinates(reckoning, circling(time));
    Vec2 velocity = vec2_scale(vec2_left(vec2_from_angle(time / 5)), 2000);
    MavGlobalPositionInt report = {.time_boot_ms = (uint32_t)(1000 * (77 + 1.00005 * time)),
                                   .lat = place.latitude,
                                   .lon = place.longitude,
                                   .alt = 300000,
                                   .vx = (int16_t)velocity.y,
                                   .vy = (int16_t)velocity.x};
    return (MavMessage){MAV_GLOBAL_POSITION_INT, .global_position_int = report};
}

// The reports are rounded, come up to 40 ms late, and are stamped by a clock that runs fast.
START_TEST(the_track_is_smooth_in_spite_of_jitter)
{
    Reckoning reckoning = reckoning_make(ORIGIN);
    Random *random = random_create(4, "mavlink", 0);
    Vec3 errors[3] = {0};
    double sent = 0, worst = 0, roughest = 0;
    for (int tick = 1; tick < 3000; tick++) {
        double now = tick * TICK;
        while (sent < now - 0.04) {
            MavMessage report = report_of(&reckoning, sent);
            reckoning_hear(&reckoning, &report, sent + random_uniform(random, 0, 0.04));
            sent += 0.0503;
        }
        errors[0] = errors[1];
        errors[1] = errors[2];
        errors[2] = vec3_sub(reckoning_state(&reckoning, now).position, circling(now));
        Vec3 bend = vec3_add_scaled(vec3_add(errors[0], errors[2]), -2, errors[1]);
        if (now > 10) {
            worst = greatest(worst, vec3_length(errors[2]));
            roughest = greatest(roughest, vec3_length(bend) / square(TICK));
        }
    }
    ck_assert_double_le(worst, 0.1);
    ck_assert_double_le(roughest, 1.0);
    random_destroy(random);
}

START_TEST(late_reports_are_stale_and_a_restart_is_noticed)
{
    Reckoning reckoning = reckoning_make(ORIGIN);
    MavMessage first = report_of(&reckoning, 0), second = report_of(&reckoning, 0.5);
    ck_assert(reckoning_hear(&reckoning, &first, 0) && reckoning_hear(&reckoning, &second, 3));
    ck_assert_double_eq_tol(reckoning_age(&reckoning, MAV_GLOBAL_POSITION_INT, 3), 2.5, 0.01);

    // One that is out of order is passed over.
    ck_assert(reckoning_hear(&reckoning, &first, 3));
    assert_near(reckoning_state(&reckoning, 3).position, circling(0.5), 0.05);
    first.global_position_int.time_boot_ms = 900;
    ck_assert(!reckoning_hear(&reckoning, &first, 4));
}

START_TEST(impossible_values_are_ignored)
{
    const MavMessage reports[] = {
        {MAV_GLOBAL_POSITION_INT, .global_position_int = {.alt = 1000}},
        {MAV_GLOBAL_POSITION_INT, .global_position_int = {.lat = INT32_MAX}},
        {MAV_ATTITUDE, .attitude.pitch = NAN},
        {MAV_ATTITUDE, .attitude.roll = INFINITY},
        {MAV_ATTITUDE, .attitude.yaw = NAN},
        {MAV_ATTITUDE, .attitude.yawspeed = INFINITY},
        {MAV_VFR_HUD, .vfr_hud.airspeed = NAN}};
    for (size_t i = 0; i < sizeof reports / sizeof *reports; i++) {
        Reckoning reckoning = reckoning_make(ORIGIN);
        reckoning_hear(&reckoning, &reports[i], 0);
        ck_assert_double_infinite(reckoning_age(&reckoning, reports[i].id, 0));
    }
}

SUITE("helm reckoning", a_place_is_the_inverse_of_its_offset,
      north_converges_and_heights_are_above_the_origin, the_track_is_smooth_in_spite_of_jitter,
      late_reports_are_stale_and_a_restart_is_noticed, impossible_values_are_ignored)
