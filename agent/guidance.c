#include "agent/guidance.h"

#include "core/base/angle.h"

#define WIND_FILTER 20.0   // s over which the mean wind is averaged: several gusts
#define ALTITUDE_NOTICE 10 // lags, by which it starts to move away from the floor or the ceiling
#define MOST_CLOSING 0.3   // of its speed, at which it returns to a plan that it has left

/// What the plan asks for during one tick.
typedef struct Demand {
    Vec3 from, to; // m/s through the air, at the tick's start and end
} Demand;

Guidance guidance_make(const Performance *performance, const Envelope *envelope,
                       const Airspace *airspace)
{
    Guidance guidance = {.wind = envelope->wind, .response = response_of(performance)};

    // In a band too thin for both margins it aims at the middle.
    double inset = least(envelope->vertical_margin, (airspace->ceiling - airspace->floor) / 2);
    guidance.altitudes = (Interval){airspace->floor + inset, airspace->ceiling - inset};

    // It can count on what a plan leaves unused, of turning and of changing speed.
    const Performance *limits = &guidance.response.limits;
    guidance.braking = (1 - ACCELERATION_USE) * limits->acceleration;
    if (!envelope->hovers)
        guidance.braking = least(guidance.braking,
                                 (1 - TURN_USE) * square(envelope->slowest) / limits->turn_radius);
    return guidance;
}

/// Carries the position on by the measured velocity, and draws it and the wind towards what is
/// measured. Until a filter has filled, it gives the plain mean.
static void filter(Guidance *guidance, const Telemetry *telemetry)
{
    double elapsed = guidance->fixes > 0 ? telemetry->time - guidance->time : 0;
    double mean_gain = 1.0 / ++guidance->fixes;
    Vec3 carried = vec3_add_scaled(guidance->position, elapsed,
                                   vec3_lerp(guidance->velocity, telemetry->velocity, 0.5));
    guidance->position =
        vec3_lerp(carried, telemetry->position, clamp(elapsed / POSITION_FILTER, mean_gain, 1));
    guidance->wind =
        vec3_lerp(guidance->wind, vec3_sub(telemetry->velocity, telemetry->air_velocity),
                  clamp(elapsed / WIND_FILTER, mean_gain, 1));
    guidance->time = telemetry->time;
    guidance->velocity = telemetry->velocity;
}

/// A range that holds the plan's altitudes between two times. A hold is level, so its first lap
/// stands for the rest.
static Interval planned_altitudes(const Trajectory *trajectory, double from, double to)
{
    const Path *path = &trajectory->path;
    double first = trajectory_knot_at(trajectory, from).distance;
    double last = trajectory_knot_at(trajectory, to).distance;
    Interval all = {INFINITY, -INFINITY};
    for (int i = path_find(path, first), end = path_find(path, last); i <= end; i++) {
        const Segment *segment = &path->items[i];
        Segment part = segment_part(segment, clamp(first - segment->offset, 0, segment->length),
                                    clamp(last - segment->offset, 0, segment->length));
        Interval altitudes = segment_altitudes(&part);
        all = (Interval){least(all.low, altitudes.low), greatest(all.high, altitudes.high)};
    }
    return all;
}

/// The altitude to aim at. A plan that is about to come too near the floor or the ceiling is
/// shifted as a whole, since cutting it off there would ask for a sudden pull.
static double aim_altitude(const Guidance *guidance, const Trajectory *trajectory, double time,
                           double planned)
{
    Interval allowed = guidance->altitudes;
    double notice = ALTITUDE_NOTICE / guidance->response.velocity_gain;
    Interval coming = planned_altitudes(trajectory, time, time + notice);
    double shift = greatest(allowed.low - coming.low, 0) - greatest(coming.high - allowed.high, 0);
    return clamp(planned + shift, allowed.low, allowed.high);
}

/// The speed at which to close a gap: in proportion to it, and no faster than can be stopped.
static double closing_speed(const Guidance *guidance, double gap)
{
    double gain = guidance->response.position_gain;
    double knee = guidance->braking / square(gain);
    double speed = gap < knee ? gain * gap : sqrt(guidance->braking * (2 * gap - knee));
    return least(speed, MOST_CLOSING * guidance->response.limits.cruise);
}

/// The velocity, on top of the plan's, at which to close an error. Height is closed on its own, so
/// that being late never loosens the hold on it.
static Vec3 closing_velocity(const Guidance *guidance, Vec3 error)
{
    Vec2 level = vec3_xy(error);
    return vec3_at(vec2_scale(vec2_unit(level), closing_speed(guidance, vec2_length(level))),
                   copysign(closing_speed(guidance, fabs(error.z)), error.z));
}

/// The plan's velocities over the tick that starts at `time`, plus an offset.
static Demand demand_at(const Trajectory *trajectory, double time, Vec3 offset)
{
    return (Demand){vec3_add(trajectory_motion(trajectory, time).velocity, offset),
                    vec3_add(trajectory_motion(trajectory, time + TICK).velocity, offset)};
}

/// The rate of change that follows a demand over a tick, and removes the present error.
static double follow(const Response *response, double change, double error)
{
    return change / TICK + response->velocity_gain * error;
}

/// The angle of climb that gives a velocity's rate of climb at another airspeed.
static double climb_at(Vec3 velocity, double airspeed)
{
    return asin(clamp(velocity.z / airspeed, -1, 1));
}

/// Speed and climb start to change at once, so they follow the present demand. The heading runs on
/// for one lag after the wings are told to level, so that heading is steered to the demand one lag
/// ahead.
static Command steer_aeroplane(const Response *response, const Telemetry *telemetry, Demand now,
                               Demand ahead)
{
    Vec3 air = telemetry->air_velocity;
    double speed = greatest(vec3_length(air), response->limits.slowest);
    double wanted = vec3_length(now.from);
    double acceleration = follow(response, vec3_length(now.to) - wanted, wanted - speed);

    double climb = vec3_pitch(air);
    double later_speed = speed + vec3_length(now.to) - wanted;
    double wanted_climb = climb_at(now.from, speed);
    double pitch_rate =
        follow(response, climb_at(now.to, later_speed) - wanted_climb, wanted_climb - climb);

    double level_speed = speed * cos(least(fabs(climb), response->limits.climb_angle));
    double turning = -GRAVITY * tan(telemetry->attitude.roll) / level_speed;
    double yaw = vec2_angle(vec3_xy(air)) + turning * response->lag;
    double wanted_yaw = vec2_angle(vec3_xy(ahead.from));
    double yaw_rate = follow(response, angle_signed(vec2_angle(vec3_xy(ahead.to)) - wanted_yaw),
                             angle_signed(wanted_yaw - yaw));

    // A command leads by the lag, and by the half tick for which it is held on average.
    return (Command){.bank = atan2(-yaw_rate * level_speed, GRAVITY),
                     .climb = climb + pitch_rate * (response->lag + TICK / 2),
                     .airspeed = speed + acceleration * (response->speed_lag + TICK / 2)};
}

/// Steers the velocity that the thrust would leave it with to the demand one lag ahead.
static Command steer_multirotor(Guidance *guidance, const Telemetry *telemetry, Demand ahead,
                                double yaw)
{
    const Response *response = &guidance->response;
    Vec3 settled = vec3_add_scaled(telemetry->air_velocity, response->lag, guidance->thrust);
    Vec3 thrust = vec3_add_scaled(vec3_scale(vec3_sub(ahead.to, ahead.from), 1 / TICK),
                                  response->velocity_gain, vec3_sub(ahead.from, settled));
    thrust = response_saturate(thrust, response->limits.acceleration);
    guidance->thrust = vec3_lerp(thrust, guidance->thrust, exp(-TICK / response->lag));
    return (Command){.thrust = thrust, .yaw = yaw};
}

Command guidance_steer(Guidance *guidance, const Telemetry *telemetry, const Trajectory *trajectory,
                       int serial)
{
    const Response *response = &guidance->response;
    double time = telemetry->time;
    Motion plan = trajectory_motion(trajectory, time);
    if (!telemetry->aloft)
        return (Command){.serial = serial, .airspeed = response->limits.cruise};

    // Where it is, and where it should be.
    if (guidance->fixes == 0)
        guidance->thrust = response_saturate(plan.acceleration, response->limits.acceleration);
    filter(guidance, telemetry);
    Vec3 aim = plan.pose.position;
    guidance->deviation = vec3_distance(guidance->position, aim);
    aim.z = aim_altitude(guidance, trajectory, time, aim.z);

    // It needs the plan's velocity, plus what closes the error, less the wind of this moment.
    Vec3 wind = vec3_sub(telemetry->velocity, telemetry->air_velocity);
    Vec3 offset = vec3_sub(closing_velocity(guidance, vec3_sub(aim, guidance->position)), wind);
    Demand ahead = demand_at(trajectory, time + response->lag, offset);
    Command command =
        performance_hovers(&response->limits)
            ? steer_multirotor(guidance, telemetry, ahead, plan.pose.yaw)
            : steer_aeroplane(response, telemetry, demand_at(trajectory, time, offset), ahead);
    command.serial = serial;
    return command;
}
