// How the posing autopilots fly when they are commanded, and when the commands stop.
#include "test_pose.h"

START_TEST(plane_sinks_with_its_nose_held_level)
{
    PosePlan plan = pose_plan(POSE_ARDUPLANE, ORIGIN);
    plan.incidence = radians(4);
    Poser poser = launch_plan(&plan);
    stream(&poser, roll_target(0, 0xfc, 0), 10);
    ck_assert_double_eq_tol(poser.aircraft.truth.attitude.pitch, 0, 1e-6);
    ck_assert_double_eq_tol(poser.aircraft.truth.velocity.z, -20 * sin(radians(4)), 1e-3);
    poser_free(&poser);
}
END_TEST

START_TEST(plane_circles_again_when_its_roll_expires)
{
    Poser poser = launch(POSE_ARDUPLANE);
    Vec3 entry = poser.aircraft.truth.position;
    stream(&poser, roll_target(0, ROLL_ONLY, 0), 20);
    wait_for(&poser, 2.8);
    ck_assert_double_eq_tol(poser.aircraft.truth.attitude.roll, 0, 1e-6);
    ck_assert_double_gt(range_of(&poser, entry), 440);
    ck_assert_double_eq_tol(airspeed_of(&poser), 20, 1e-6);
    wait_for(&poser, 1);
    ck_assert_double_gt(fabs(poser.aircraft.truth.attitude.roll), 0.2);

    // It goes back to where it entered GUIDED, and does not circle where it was left.
    wait_for(&poser, 90);
    ck_assert_double_eq_tol(range_of(&poser, entry), 75, 2);
    poser_free(&poser);
}
END_TEST

START_TEST(plane_keeps_a_heading_until_it_is_repositioned)
{
    Poser poser = launch(POSE_ARDUPLANE);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_GUIDED_CHANGE_HEADING, .param2 = 90, .param3 = 5), 0);
    wait_for(&poser, 60);
    assert_near(poser.aircraft.truth.velocity, ((Vec3){20, 0, 0}), 0.05);

    ck_assert_int_eq(ORDER(&poser, MAV_CMD_DO_REPOSITION, .param3 = 120, .param4 = 1,
                           .x = 474000000, .y = 85000000, .z = 50,
                           .frame = MAV_FRAME_GLOBAL_RELATIVE_ALT),
                     0);
    wait_for(&poser, 150);
    ck_assert_double_eq_tol(range_of(&poser, (Vec3){0}), 120, 1);
    ck_assert_double_eq_tol(poser.aircraft.truth.position.z, 37.5, 0.01);
    ck_assert_double_lt(poser.aircraft.truth.attitude.roll, 0);
    ck_assert_int_eq(poser.counts.trespasses, 0);
    poser_free(&poser);
}
END_TEST

START_TEST(plane_refuses_what_the_real_one_does)
{
    Poser poser = launch(POSE_ARDUPLANE);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_GUIDED_CHANGE_SPEED, .param2 = 27), MAV_RESULT_FAILED);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_GUIDED_CHANGE_SPEED, .param1 = 1, .param2 = 20),
                     MAV_RESULT_DENIED);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_GUIDED_CHANGE_ALTITUDE, .z = 0), MAV_RESULT_DENIED);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_GUIDED_CHANGE_HEADING, .param2 = 360),
                     MAV_RESULT_DENIED);

    // A rate of climb that is asked for is far from being flown.
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_GUIDED_CHANGE_SPEED, .param2 = 24), 0);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_GUIDED_CHANGE_ALTITUDE, .z = 620, .param3 = 3), 0);
    wait_for(&poser, 30);
    ck_assert_double_lt(poser.aircraft.truth.position.z, 105);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_GUIDED_CHANGE_ALTITUDE, .z = 620), 0);
    wait_for(&poser, 30);
    ck_assert_double_eq_tol(poser.aircraft.truth.position.z, 130, 0.1);
    ck_assert_double_eq_tol(airspeed_of(&poser), 24, 0.01);

    // The pilot's change of mode ends it all.
    poser_cue(&poser, CUE_TAKE);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_GUIDED_CHANGE_SPEED, .param2 = 24), MAV_RESULT_FAILED);
    stream(&poser, roll_target(0, ROLL_ONLY, 0), 60);
    ck_assert_int_eq(poser.counts.ignored, 600);
    ck_assert_double_gt(poser.aircraft.truth.attitude.roll, 0.3);
    ck_assert_double_eq_tol(airspeed_of(&poser), 20, 0.01);
    poser_free(&poser);
}
END_TEST

START_TEST(ardupilot_misses_only_a_station_that_it_has_heard)
{
    static const uint32_t guided[] = {15, 4}, returning[] = {11, 6};
    for (int kind = POSE_ARDUPLANE; kind <= POSE_ARDUCOPTER; kind++) {
        Poser poser = launch((PoseKind)kind);
        poser_receive(&poser, &(MavPacket){.system = 1, .message.id = MAV_HEARTBEAT});
        wait_for(&poser, 20);
        tell(&poser, (MavMessage){.id = MAV_HEARTBEAT});
        wait_for(&poser, 4.9);
        ck_assert_uint_eq(mode_of(&poser), guided[kind]);
        wait_for(&poser, 90);
        ck_assert_uint_eq(mode_of(&poser), returning[kind]);
        ck_assert_double_eq_tol(range_of(&poser, poser.aircraft.home), kind ? 0 : 75, 1);
        poser_free(&poser);
    }
}
END_TEST

START_TEST(copter_stops_when_setpoints_do_or_are_malformed)
{
    Poser poser = launch(POSE_ARDUCOPTER);
    stream(&poser, velocity_target(3, -4), 10);
    wait_for(&poser, 2.8);
    assert_near(poser.aircraft.truth.velocity, ((Vec3){-4, 3, 0}), 0.01);
    ck_assert_double_eq_tol(poser.aircraft.truth.attitude.yaw, atan2(3, -4), 0.01);
    wait_for(&poser, 5);
    assert_near(poser.aircraft.truth.velocity, (Vec3){0}, 0.01);
    ck_assert_uint_eq(mode_of(&poser), 4);

    set(&poser, "WPNAV_SPEED", 600);
    stream(&poser, velocity_target(12, 0), 10);
    assert_near(poser.aircraft.truth.velocity, ((Vec3){0, 6, 0}), 0.01);
    tell(&poser, velocity_target(NAN, 0));
    wait_for(&poser, 2.5);
    ck_assert_double_lt(vec3_length(poser.aircraft.truth.velocity), 1.5);
    ck_assert_int_eq(poser.counts.refused, 1);
    poser_free(&poser);
}
END_TEST

START_TEST(multirotors_go_to_the_local_position_that_they_report)
{
    for (int kind = POSE_ARDUCOPTER; kind <= POSE_PX4_ROTOR; kind++) {
        Poser poser = launch((PoseKind)kind);
        MavMessage target = velocity_target(0, 0);
        MavSetPositionTargetLocalNed *body = &target.set_position_target_local_ned;
        body->x = 120, body->y = -80, body->z = -60;
        body->type_mask = 0xdff & ~MAV_IGNORE_POSITION;
        stream(&poser, target, 40);
        MavLocalPositionNed local = report(&poser, MAV_LOCAL_POSITION_NED).local_position_ned;
        assert_near(((Vec3){local.x, local.y, local.z}), ((Vec3){120, -80, -60}), 0.01);
        assert_near(poser.aircraft.truth.position, ((Vec3){-109, 136, 46}), 0.5);
        poser_free(&poser);
    }
}
END_TEST

START_TEST(px4_needs_a_stream_first_and_acts_on_its_loss)
{
    for (int factory = 0; factory <= 1; factory++) {
        PosePlan plan = pose_plan(POSE_PX4_ROTOR, ORIGIN);
        plan.factory = factory;
        Poser poser = launch_plan(&plan);
        for (int i = 0; i < 10; i++) {
            tell(&poser, velocity_target(5, 0));
            wait_for(&poser, 0.6);
        }
        stream(&poser, velocity_target(5, 0), 0.9);
        ck_assert_uint_eq(mode_of(&poser), PX4_HOLD);
        assert_near(poser.aircraft.truth.velocity, (Vec3){0}, 1e-9);

        stream(&poser, velocity_target(5, 0), 10);
        wait_for(&poser, 0.8);
        ck_assert_uint_eq(mode_of(&poser), PX4_OFFBOARD);
        assert_near(poser.aircraft.truth.velocity, ((Vec3){0, 5, 0}), 0.01);

        // Setpoints that come again do not bring it back. Only the pilot does.
        wait_for(&poser, 0.2);
        stream(&poser, velocity_target(5, 0), 10);
        ck_assert_uint_eq(mode_of(&poser), factory ? PX4_POSITION : PX4_HOLD);
        assert_near(poser.aircraft.truth.velocity, (Vec3){0}, 0.01);
        poser_cue(&poser, CUE_GIVE);
        ck_assert_uint_eq(mode_of(&poser), PX4_OFFBOARD);
        poser_free(&poser);
    }
}
END_TEST

START_TEST(px4_wing_follows_a_tangent_at_its_own_speed)
{
    Poser poser = launch(POSE_PX4_WING);
    stream(&poser, path_target(25, MAV_FRAME_GLOBAL), 3);
    ck_assert_int_eq(poser.counts.refused, 30);
    ck_assert_uint_eq(mode_of(&poser), PX4_HOLD);

    stream(&poser, path_target(25, MAV_FRAME_GLOBAL_INT), 3);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_DO_CHANGE_SPEED, .param2 = 25), MAV_RESULT_ACCEPTED);
    stream(&poser, path_target(25, MAV_FRAME_GLOBAL_INT), 40);
    assert_near(poser.aircraft.truth.velocity, ((Vec3){20, 0, 0}), 0.05);
    ck_assert_double_eq_tol(poser.aircraft.truth.position.y, 0, 0.5);
    poser_free(&poser);
}
END_TEST

START_TEST(px4_wing_flown_by_attitude_has_the_speed_of_its_throttle)
{
    PosePlan plan = pose_plan(POSE_PX4_WING, ORIGIN);
    plan.incidence = 0;
    Poser poser = launch_plan(&plan);
    stream(&poser, roll_target(0, 0x07, 0.6F), 30);
    ck_assert_double_eq_tol(airspeed_of(&poser), 20, 0.05);
    stream(&poser, roll_target(0, 0x07, 0.65F), 30);
    ck_assert_double_gt(airspeed_of(&poser), 22);
    stream(&poser, roll_target(radians(20), 0x07, 0.6F), 30);
    ck_assert_double_lt(airspeed_of(&poser), 19.5);

    // Without a thrust it is no sign of life.
    stream(&poser, roll_target(0, 0x47, 0), 2);
    ck_assert_uint_eq(mode_of(&poser), PX4_HOLD);
    poser_free(&poser);
}
END_TEST

SUITE("pose flight", plane_sinks_with_its_nose_held_level,
      plane_circles_again_when_its_roll_expires, plane_keeps_a_heading_until_it_is_repositioned,
      plane_refuses_what_the_real_one_does, ardupilot_misses_only_a_station_that_it_has_heard,
      copter_stops_when_setpoints_do_or_are_malformed,
      multirotors_go_to_the_local_position_that_they_report,
      px4_needs_a_stream_first_and_acts_on_its_loss, px4_wing_follows_a_tangent_at_its_own_speed,
      px4_wing_flown_by_attitude_has_the_speed_of_its_throttle)
