// What the posing autopilots say, hear and count.
#include "test_pose.h"

START_TEST(sends_only_heartbeats_until_asked)
{
    for (int kind = 0; kind < POSE_KINDS; kind++) {
        Poser poser = launch((PoseKind)kind);
        collect(&poser, MAV_HEARTBEAT, NULL);
        wait_for(&poser, 10);
        ck_assert_int_eq(poser.outbox.count, 10);
        ck_assert_int_eq(collect(&poser, MAV_HEARTBEAT, NULL), 10);

        ORDER(&poser, MAV_CMD_SET_MESSAGE_INTERVAL, .param1 = MAV_ATTITUDE, .param2 = 50000);
        wait_for(&poser, 5);
        ck_assert_int_eq(collect(&poser, MAV_ATTITUDE, NULL), 100);
        ORDER(&poser, MAV_CMD_SET_MESSAGE_INTERVAL, .param1 = MAV_ATTITUDE, .param2 = -1);
        wait_for(&poser, 5);
        ck_assert_int_eq(collect(&poser, MAV_ATTITUDE, NULL), 0);

        // Neither family has the other's report of its estimator.
        MavId foreign = kind < POSE_PX4_ROTOR ? MAV_ESTIMATOR_STATUS : MAV_EKF_STATUS_REPORT;
        ck_assert_int_ne(ORDER(&poser, MAV_CMD_SET_MESSAGE_INTERVAL, .param1 = (float)foreign), 0);
        poser_free(&poser);
    }
}
END_TEST

START_TEST(reports_in_its_own_frames_and_time)
{
    // At 47.4 degrees a degree is 111,179 m to the north and 75,490 m to the east.
    PosePlan plan = pose_plan(POSE_ARDUPLANE, ORIGIN);
    plan.position = (Vec3){75.49, 111.18, 60};
    plan.yaw = yaw_from_heading(90);
    plan.wind = (Vec3){0, -4, 0};
    Poser poser = launch_plan(&plan);

    MavGlobalPositionInt place = report(&poser, MAV_GLOBAL_POSITION_INT).global_position_int;
    ck_assert_int_eq(place.time_boot_ms, 317300);
    ck_assert_double_eq_tol(place.lat, 474010000, 30);
    ck_assert_double_eq_tol(place.lon, 85010000 + 132, 30); // it has flown a metre
    ck_assert_int_eq(place.alt, 550000);
    ck_assert_int_eq(place.relative_alt, 72500);
    assert_near(((Vec3){place.vx, place.vy, place.vz}), ((Vec3){-400, 2000, 0}), 10);
    ck_assert_double_eq_tol(place.hdg, 9000, 30);
    ck_assert_double_eq_tol(report(&poser, MAV_WIND).wind.direction, 0, 0.01);
    ck_assert_double_eq_tol(report(&poser, MAV_LOCAL_POSITION_NED).local_position_ned.z, -74, 0.01);

    // Its circle is clockwise.
    wait_for(&poser, 60);
    MavAttitude attitude = report(&poser, MAV_ATTITUDE).attitude;
    ck_assert(attitude.roll > 0.2 && attitude.yawspeed > 0.1 && attitude.pitchspeed > 0);
    poser_free(&poser);
}
END_TEST

static int ask(Poser *poser, const char *name, MavParamValue *value)
{
    MavMessage message = {MAV_PARAM_REQUEST_READ, .param_request_read = {.param_index = -1}};
    memcpy(message.param_request_read.param_id, name, strlen(name));
    tell(poser, message);
    int count = collect(poser, MAV_PARAM_VALUE, &message);
    *value = message.param_value;
    return count;
}

START_TEST(encodes_parameters_as_its_family_does)
{
    MavParamValue value;
    Poser plane = launch(POSE_ARDUPLANE);
    ck_assert_int_eq(ask(&plane, "AIRSPEED_MAX", &value), 1);
    ck_assert(value.param_value == 26 && value.param_type == 4 && value.param_index == 65535);
    ck_assert_int_eq(ask(&plane, "PTCH_LIM_MIN_DEG", &value), 1); // it fills the field
    ck_assert(value.param_value == -20);
    ck_assert_int_eq(ask(&plane, "COM_OBL_RC_ACT", &value), 0);
    poser_free(&plane);

    Poser px4 = launch(POSE_PX4_ROTOR);
    ck_assert_int_eq(ask(&px4, "COM_OBL_RC_ACT", &value), 1);
    ck_assert_mem_eq(&value.param_value, &(int32_t){5}, sizeof(int32_t));
    ck_assert_int_eq(value.param_type, MAV_PARAM_TYPE_INT32);
    poser_free(&px4);
}
END_TEST

START_TEST(counts_what_only_the_pilot_may_do)
{
    Poser poser = launch(POSE_ARDUCOPTER);
    ORDER(&poser, MAV_CMD_COMPONENT_ARM_DISARM, .param1 = 1);
    ORDER(&poser, MAV_CMD_NAV_TAKEOFF);
    ORDER(&poser, MAV_CMD_DO_REPOSITION, .param2 = 1);
    ck_assert_int_eq(ORDER(&poser, MAV_CMD_DO_SET_MODE, .param1 = 1, .param2 = 9), 0);
    ck_assert_uint_eq(mode_of(&poser), 9);
    ck_assert_int_eq(poser.counts.trespasses, 4);

    // What is for another aircraft is neither counted nor answered.
    tell(&poser, (MavMessage){MAV_COMMAND_LONG,
                              .command_long = {.command = MAV_CMD_NAV_LAND, .target_system = 2}});
    ck_assert_int_eq(collect(&poser, MAV_COMMAND_ACK, NULL), 0);
    ck_assert_int_eq(poser.counts.trespasses, 4);
    poser_free(&poser);
}
END_TEST

START_TEST(plays_its_cues)
{
    PosePlan plan = pose_plan(POSE_ARDUCOPTER, ORIGIN);
    plan.handover = 2;
    const Cue cues[] = {
        {30, CUE_RESTORE}, {5, CUE_FLY}, {15, CUE_GIVE}, {20, CUE_MUTE}, {25, CUE_CUT}};
    for (int i = 0; i < COUNT_OF(cues); i++)
        ARRAY_PUSH(&plan.cues, cues[i]);
    Poser poser = launch_plan(&plan);
    ck_assert_uint_eq(mode_of(&poser), 5);
    poser_advance(&poser, 3);
    ck_assert_uint_eq(mode_of(&poser), 4);
    poser_advance(&poser, 14);
    ck_assert_uint_eq(mode_of(&poser), 16);
    assert_near(poser.aircraft.truth.velocity, ((Vec3){0, 8, 0}), 0.01);

    // It obeys while it is mute, and not once it is cut off.
    poser_advance(&poser, 20);
    collect(&poser, MAV_HEARTBEAT, NULL);
    stream(&poser, velocity_target(0, 2), 10);
    ck_assert_int_eq(poser.counts.obeyed, 51);
    ck_assert_int_eq(poser.outbox.count, 0);
    wait_for(&poser, 1);
    ck_assert_int_eq(collect(&poser, MAV_HEARTBEAT, NULL), 1);
    poser_free(&poser);
}
END_TEST

START_TEST(hears_only_what_is_signed_once)
{
    Poser poser = launch(POSE_ARDUCOPTER);
    MavSigner own = {.key = {1}}, station = own, stranger = {.key = {2}};
    MavPacket packet = {.system = STATION, .message = velocity_target(1, 0)};
    MavFrame frames[] = {mav_encode(&packet, NULL), mav_encode(&packet, &stranger),
                         mav_encode(&packet, &station)};
    for (int i = 0; i < 2 * COUNT_OF(frames); i++) {
        poser_hear(&poser, frames[i / 2].bytes, frames[i / 2].size, &own);
        ck_assert_int_eq(poser.counts.obeyed, i >= 4);
    }

    ck_assert(poser_speak(&poser, &own, &frames[0]));
    ck_assert(!mav_decode(&frames[0], &stranger, &packet));
    ck_assert(mav_decode(&frames[0], &station, &packet));
    ck_assert_int_eq(packet.message.id, MAV_HEARTBEAT);
    poser_free(&poser);
}
END_TEST

/// A message of the table with any values at all, often a command that means something.
static MavMessage random_message(Random *random)
{
    static const uint16_t commands[] = {176, 178, 192, 511, 43000, 43001, 43002};
    static const float floats[] = {0, 1, -1, 20, 30, 1e-40F, 3e38F, -3e38F, NAN, INFINITY};
    const MavLayout *layout = NULL;
    while (!layout)
        layout = mav_layout_at(random_below(random, 32));
    MavMessage message;
    memset(&message, 0, sizeof message);
    message.id = layout->id;
    for (const MavField *field = layout->fields; field < layout->fields + layout->count; field++) {
        uint8_t *bytes = (uint8_t *)&message + field->offset;
        for (size_t at = 0; at < field->size && random_chance(random, 0.8); at += field->width) {
            if (strcmp(field->type, "float") == 0)
                memcpy(bytes + at, &floats[random_below(random, COUNT_OF(floats))], sizeof(float));
            else if (strcmp(field->name, "command") == 0)
                memcpy(bytes, &commands[random_below(random, COUNT_OF(commands))], field->width);
            else if (strncmp(field->name, "target", 6) != 0)
                bytes[at] = (uint8_t)random_below(random, strstr(field->name, "frame") ? 2 : 256);
        }
    }
    return message;
}

START_TEST(stays_within_its_airframe_whatever_it_is_told)
{
    Random *random = random_create(1, "pose", 0);
    for (int kind = 0; kind < POSE_KINDS; kind++) {
        Poser poser = launch((PoseKind)kind);
        for (int i = 0; i < 20000; i++) {
            tell(&poser, random_message(random));
            if (i % 4 == 0) {
                tell(&poser, velocity_target(1, 1));
                poser_cue(&poser, CUE_GIVE);
            }
            wait_for(&poser, AIRFRAME_STEP);
            collect(&poser, MAV_HEARTBEAT, NULL);
            if (!(airspeed_of(&poser) <= poser.aircraft.response.limits.fastest + 1e-6))
                ck_abort_msg("kind %d, message %d: %g m/s", kind, i, airspeed_of(&poser));
        }
        ck_assert_int_gt(poser.counts.obeyed, 100);
        poser_free(&poser);
    }
    random_destroy(random);
}
END_TEST

SUITE("pose", sends_only_heartbeats_until_asked, reports_in_its_own_frames_and_time,
      encodes_parameters_as_its_family_does, counts_what_only_the_pilot_may_do, plays_its_cues,
      hears_only_what_is_signed_once, stays_within_its_airframe_whatever_it_is_told)
