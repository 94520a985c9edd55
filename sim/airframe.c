#include "sim/airframe.h"

#include "core/base/angle.h"

/// The rate at which a value follows its command with a lag, stopping at the ends of its range.
static double lagged_rate(double value, double command, double lag, double low, double high)
{
    return clamp((command - value) / lag, (low - value) / AIRFRAME_STEP,
                 (high - value) / AIRFRAME_STEP);
}

/// The nearest lateral acceleration that the turn radius allows at this airspeed.
static double limit_lateral(const Performance *limits, double lateral, double speed)
{
    double most = square(speed) / limits->turn_radius;
    return clamp(lateral, -most, most);
}

/// Flies an arc of a circle through the air, at a constant rate of change of speed.
static Airframe fly_aeroplane(Airframe airframe, const Response *response, const Command *command,
                              double duration)
{
    const Performance *limits = &response->limits;
    double speed = vec3_length(airframe.velocity);
    Vec3 ahead = vec3_unit(airframe.velocity);
    Vec3 left = vec3_at(vec2_left(vec2_unit(vec3_xy(ahead))), 0);

    // Speed and climb follow their commands.
    double acceleration = clamp(lagged_rate(speed, command->airspeed, response->speed_lag,
                                            limits->slowest, limits->fastest),
                                -limits->acceleration, limits->acceleration);
    double pitch_rate = lagged_rate(vec3_pitch(ahead), command->climb, response->lag,
                                    -limits->climb_angle, limits->climb_angle);
    double distance = (speed + acceleration * duration / 2) * duration;

    // The turn and the pull share the limit of curvature.
    double mean_speed = speed + acceleration * AIRFRAME_STEP / 2;
    Vec3 bend = vec3_add_scaled(vec3_scale(left, airframe.lateral / square(mean_speed)),
                                pitch_rate / mean_speed, vec3_cross(ahead, left));
    bend = response_saturate(bend, 1 / limits->turn_radius);

    // The chord of an arc lies midway between the directions at its ends.
    double half_angle = vec3_length(bend) * distance / 2;
    double chord = half_angle > 0 ? distance * sin(half_angle) / half_angle : distance;
    Vec3 midway =
        vec3_add_scaled(vec3_scale(ahead, cos(half_angle)), sin(half_angle), vec3_unit(bend));
    Vec3 after = vec3_sub(vec3_scale(midway, 2 * cos(half_angle)), ahead);
    airframe.position = vec3_add_scaled(airframe.position, chord, midway);
    airframe.velocity = vec3_scale(after, speed + acceleration * duration);

    // The bank follows its command, in time for the next step.
    double lateral = limit_lateral(limits, -GRAVITY * tan(command->bank), speed);
    airframe.lateral += (lateral - airframe.lateral) * duration / response->lag;
    return airframe;
}

/// Flies a parabola through the air.
static Airframe fly_multirotor(Airframe airframe, const Response *response, const Command *command,
                               double duration)
{
    // At its greatest airspeed it loses the part of its thrust that would take it faster.
    const Performance *limits = &response->limits;
    Vec3 reached = response_saturate(
        vec3_add_scaled(airframe.velocity, AIRFRAME_STEP, airframe.thrust), limits->fastest);
    Vec3 after = vec3_lerp(airframe.velocity, reached, duration / AIRFRAME_STEP);
    airframe.position =
        vec3_add_scaled(airframe.position, duration, vec3_lerp(airframe.velocity, after, 0.5));
    airframe.velocity = after;

    // Thrust and yaw follow their commands, in time for the next step.
    double share = duration / response->lag;
    airframe.thrust =
        vec3_lerp(airframe.thrust, response_saturate(command->thrust, limits->acceleration), share);
    airframe.yaw = angle_signed(airframe.yaw + share * angle_signed(command->yaw - airframe.yaw));
    return airframe;
}

Airframe airframe_trim(const Response *response, Motion motion, Vec3 wind)
{
    const Performance *limits = &response->limits;
    Vec3 air = vec3_sub(motion.velocity, wind);
    Airframe airframe = {.position = motion.pose.position, .yaw = motion.pose.yaw};
    if (performance_hovers(limits)) {
        airframe.velocity = response_saturate(air, limits->fastest);
        airframe.thrust = response_saturate(motion.acceleration, limits->acceleration);
        return airframe;
    }

    double speed = clamp(vec3_length(air), limits->slowest, limits->fastest);
    double yaw = vec2_length(vec3_xy(air)) > 0 ? vec2_angle(vec3_xy(air)) : motion.pose.yaw;
    double climb = clamp(vec3_pitch(air), -limits->climb_angle, limits->climb_angle);
    double lateral = vec2_cross(vec2_from_angle(yaw), vec3_xy(motion.acceleration));
    airframe.velocity = vec3_scale(vec3_from_angles(yaw, climb), speed);
    airframe.lateral = limit_lateral(limits, lateral, speed);
    return airframe;
}

static Attitude aeroplane_attitude(const Airframe *airframe)
{
    return (Attitude){vec2_angle(vec3_xy(airframe->velocity)), vec3_pitch(airframe->velocity),
                      atan2(-airframe->lateral, GRAVITY)};
}

Command airframe_hold(const Airframe *airframe, const Response *response, Vec3 acceleration)
{
    if (performance_hovers(&response->limits))
        return (Command){.thrust = airframe->thrust, .yaw = airframe->yaw};

    Attitude attitude = aeroplane_attitude(airframe);
    double speed = vec3_length(airframe->velocity);
    double forward = vec3_dot(acceleration, vec3_unit(airframe->velocity));
    double upward = vec3_dot(acceleration, vec3_from_angles(attitude.yaw, attitude.pitch + PI / 2));
    return (Command){.bank = attitude.roll,
                     .climb = attitude.pitch + response->lag * upward / speed,
                     .airspeed = speed + response->speed_lag * forward};
}

Airframe airframe_fly(Airframe airframe, const Response *response, const Command *command,
                      Vec3 wind, double duration)
{
    airframe.position = vec3_add_scaled(airframe.position, duration, wind);
    return performance_hovers(&response->limits)
               ? fly_multirotor(airframe, response, command, duration)
               : fly_aeroplane(airframe, response, command, duration);
}

Attitude airframe_attitude(const Airframe *airframe, const Response *response)
{
    if (!performance_hovers(&response->limits))
        return aeroplane_attitude(airframe);

    Vec2 nose = vec2_from_angle(airframe->yaw);
    double forward = vec2_dot(nose, vec3_xy(airframe->thrust));
    double leftward = vec2_cross(nose, vec3_xy(airframe->thrust));
    double upward = GRAVITY + airframe->thrust.z;
    return (Attitude){airframe->yaw, atan2(-forward, upward),
                      atan2(-leftward, hypot(forward, upward))};
}
