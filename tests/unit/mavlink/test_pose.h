// A ground station that the tests of the posing autopilots play, in simulated time.
#pragma once

#include "core/base/angle.h"
#include "sim/pose/constants.h"
#include "sim/pose/poser.h"
#include "tests/support/suite.h"

#include <string.h>

#define ORIGIN ((Geodetic){radians(47.4), radians(8.5), 490})
#define STATION 255    // the system that ArduPilot watches
#define ROLL_ONLY 0xfe // an attitude target's mask
#define VELOCITY_ONLY (0xdff & ~MAV_IGNORE_VELOCITY)
#define PX4_OFFBOARD 0x00060000
#define PX4_POSITION 0x00030000
#define PX4_HOLD 0x03040000

static inline Poser launch_plan(PosePlan *plan)
{
    Poser poser;
    Error error = {0};
    ck_assert_msg(poser_make(&poser, plan, &error), "%s", error.message);
    pose_plan_free(plan);
    poser_advance(&poser, AIRFRAME_STEP);
    return poser;
}

static inline Poser launch(PoseKind kind)
{
    PosePlan plan = pose_plan(kind, ORIGIN);
    return launch_plan(&plan);
}

static inline void set(Poser *poser, const char *name, double value)
{
    parameters_find(&poser->aircraft.parameters, name)->value = value;
}

static inline void tell(Poser *poser, MavMessage message)
{
    poser_receive(poser, &(MavPacket){.system = STATION, .component = 190, .message = message});
}

/// Empties the outbox. Returns how many messages of an id it held, and keeps the last of them.
static inline int collect(Poser *poser, MavId id, MavMessage *last)
{
    int count = 0;
    for (MavPacket packet; poser_send(poser, &packet);) {
        count += packet.message.id == id;
        if (packet.message.id == id && last)
            *last = packet.message;
    }
    return count;
}

static inline void wait_for(Poser *poser, double duration)
{
    poser_advance(poser, poser->aircraft.truth.time + duration);
}

/// Sends a message on every tick for a time.
static inline void stream(Poser *poser, MavMessage message, double duration)
{
    for (long tick = 0; tick < lround(duration / TICK); tick++) {
        tell(poser, message);
        wait_for(poser, TICK);
    }
}

/// Gives a command, and returns its result.
static inline int order(Poser *poser, MavCommandInt command)
{
    MavMessage answer = {0};
    collect(poser, MAV_COMMAND_ACK, NULL);
    tell(poser, (MavMessage){MAV_COMMAND_INT, .command_int = command});
    ck_assert_int_eq(collect(poser, MAV_COMMAND_ACK, &answer), 1);
    ck_assert_int_eq(answer.command_ack.command, command.command);
    ck_assert_int_eq(answer.command_ack.target_system, STATION);
    return answer.command_ack.result;
}

#define ORDER(poser, ...) order(poser, (MavCommandInt){.command = __VA_ARGS__})

/// Asks for a stream, and returns the first of it.
static inline MavMessage report(Poser *poser, MavId id)
{
    MavMessage message = {0};
    ck_assert_int_eq(
        ORDER(poser, MAV_CMD_SET_MESSAGE_INTERVAL, .param1 = (float)id, .param2 = 1e6F),
        MAV_RESULT_ACCEPTED);
    wait_for(poser, AIRFRAME_STEP);
    ck_assert_int_ge(collect(poser, id, &message), 1);
    return message;
}

static inline uint32_t mode_of(Poser *poser)
{
    return report(poser, MAV_HEARTBEAT).heartbeat.custom_mode;
}

static inline MavMessage velocity_target(float north, float east)
{
    return (MavMessage){MAV_SET_POSITION_TARGET_LOCAL_NED,
                        .set_position_target_local_ned = {.vx = north,
                                                          .vy = east,
                                                          .type_mask = VELOCITY_ONLY,
                                                          .coordinate_frame = MAV_FRAME_LOCAL_NED}};
}

static inline MavMessage roll_target(double roll, uint8_t mask, float thrust)
{
    return (MavMessage){MAV_SET_ATTITUDE_TARGET,
                        .set_attitude_target = {.q = {(float)cos(roll / 2), (float)sin(roll / 2)},
                                                .thrust = thrust,
                                                .type_mask = mask}};
}

/// A position over the origin, 100 m up, and a velocity to the east.
static inline MavMessage path_target(float speed, uint8_t frame)
{
    return (MavMessage){MAV_SET_POSITION_TARGET_GLOBAL_INT,
                        .set_position_target_global_int = {.lat_int = 474000000,
                                                           .lon_int = 85000000,
                                                           .alt = 590,
                                                           .vy = speed,
                                                           .type_mask = 0xdc0,
                                                           .coordinate_frame = frame}};
}

static inline double airspeed_of(const Poser *poser)
{
    return vec3_length(poser->aircraft.truth.air_velocity);
}

static inline double range_of(const Poser *poser, Vec3 point)
{
    return vec2_distance(vec3_xy(poser->aircraft.truth.position), vec3_xy(point));
}
