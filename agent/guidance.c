#include "agent/guidance.h"

#include "core/base/angle.h"

#define WIND_FILTER 20.0    // s over which the mean wind is averaged: several gusts
#define ALTITUDE_NOTICE 3.0 // settling times by which it starts to avoid the floor or the ceiling
#define VERTICAL_THRUST 0.9 // of a multirotor's acceleration that holding its height may take
#define FIRST_FIX 2.0       // margins by which one unfiltered position may be wrong
#define LEVEL 1e-6          // m of height, within which a plan is level
#define BEYOND 0.01         // m past the floor or the ceiling, which no verified plan is
#define MOST_CLOSING 0.3    // of its speed, at which it returns to a plan that it has left

/// What the plan asks for during one tick.
typedef struct Demand {
    Vec3 from, to; // m/s through the air, at the tick's start and end
} Demand;

/// The plan's height, as it is aimed at.
typedef struct Height {
    double altitude; // m
    double scale;    // the share of the plan's rate of climb that is flown
} Height;

Guidance guidance_make(const Performance *performance, const Envelope *envelope,
                       const Airspace *airspace)
{
    Guidance guidance = {.wind = envelope->wind,
                         .response = response_of(performance),
                         .steering = envelope->steering,
                         .airspace = {airspace->floor, airspace->ceiling},
                         .margin = envelope->margin};

    // In a band too thin for both margins it aims at the middle.
    double inset = least(envelope->vertical_margin, (airspace->ceiling - airspace->floor) / 2);
    guidance.altitudes = (Interval){airspace->floor + inset, airspace->ceiling - inset};

    // Moving over by that much takes the loop's time to settle, and the time to speed up and stop.
    const Steering *steering = &envelope->steering;
    if (inset > 0)
        guidance.notice = ALTITUDE_NOTICE / steering->position_gain +
                          2 * sqrt(inset / steering->vertical.acceleration);
    return guidance;
}

/// The angle of climb that gives a velocity's rate of climb at another airspeed.
static double climb_at(Vec3 velocity, double airspeed)
{
    return asin(clamp(velocity.z / airspeed, -1, 1));
}

/// Starts the estimates from the first report. A vehicle that is in its tube as its plan begins
/// is more surely on the plan, and in trim, than one noisy report can tell.
static void take_over(Guidance *guidance, const Telemetry *telemetry, const Trajectory *trajectory)
{
    const Response *response = &guidance->response;
    Motion plan = trajectory_motion(trajectory, telemetry->time);
    Vec3 air = telemetry->air_velocity;
    guidance->time = telemetry->time;
    guidance->position = telemetry->position;
    guidance->airspeed = greatest(vec3_length(air), response->limits.slowest);
    guidance->climb = vec3_pitch(air);
    if (telemetry->time > trajectory_start_time(trajectory) + 2 * TICK ||
        vec3_distance(telemetry->position, plan.pose.position) > FIRST_FIX * guidance->margin)
        return;

    Vec3 later = trajectory_motion(trajectory, telemetry->time + response->lag).velocity;
    guidance->position = plan.pose.position;
    guidance->thrust = vec3_scale(vec3_sub(later, plan.velocity), 1 / response->lag);
    guidance->lateral = vec2_cross(vec2_unit(vec3_xy(air)), vec3_xy(guidance->thrust));
    if (!performance_hovers(&response->limits))
        guidance->climb = climb_at(vec3_sub(plan.velocity, guidance->wind), guidance->airspeed);
}

/// Carries the position on by the measured velocity, and draws each estimate towards what is
/// measured.
static void filter(Guidance *guidance, const Telemetry *telemetry)
{
    double elapsed = telemetry->time - guidance->time;
    Vec3 carried = vec3_add_scaled(guidance->position, elapsed,
                                   vec3_lerp(guidance->velocity, telemetry->velocity, 0.5));
    guidance->position =
        vec3_lerp(carried, telemetry->position, least(elapsed / POSITION_FILTER, 1));
    guidance->time = telemetry->time;
    guidance->velocity = telemetry->velocity;

    // Until the wind's filter has filled, it gives the plain mean.
    Vec3 air = telemetry->air_velocity;
    guidance->fixes++;
    guidance->wind = vec3_lerp(guidance->wind, vec3_sub(telemetry->velocity, air),
                               clamp(elapsed / WIND_FILTER, 1.0 / guidance->fixes, 1));

    // Airspeed and climb are drawn no faster than an error in position is closed.
    const Performance *limits = &guidance->response.limits;
    double gain = least(elapsed * guidance->steering.position_gain, 1);
    guidance->airspeed = clamp(guidance->airspeed + gain * (vec3_length(air) - guidance->airspeed),
                               limits->slowest, limits->fastest);
    guidance->climb = clamp(guidance->climb + gain * (vec3_pitch(air) - guidance->climb),
                            -limits->climb_angle, limits->climb_angle);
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

/// What to aim at for the plan's altitude. A plan that is about to come too near the floor or the
/// ceiling is shifted as a whole, and flattened if it still does not fit: cutting it off there
/// would ask for a sudden pull. One that comes back from beyond them is flown as it is.
static Height aim_height(const Guidance *guidance, const Trajectory *trajectory, double time,
                         double planned)
{
    Interval allowed = guidance->altitudes;
    Interval coming = planned_altitudes(trajectory, time, time + guidance->notice);
    if (planned < guidance->airspace.low - BEYOND || planned > guidance->airspace.high + BEYOND)
        return (Height){planned, 1};
    double shift = greatest(allowed.low - coming.low, 0) - greatest(coming.high - allowed.high, 0);
    double low = clamp(coming.low + shift, allowed.low, allowed.high);
    double high = clamp(coming.high + shift, allowed.low, allowed.high);
    double scale = coming.high - coming.low > LEVEL ? (high - low) / (coming.high - coming.low) : 1;
    return (Height){low + scale * (planned - coming.low), scale};
}

/// The velocity, on top of the plan's, at which to close an error. Height is closed on its own, so
/// that being late never loosens the hold on it.
static Vec3 closing_velocity(const Guidance *guidance, Vec3 error)
{
    const Steering *steering = &guidance->steering;
    double most = MOST_CLOSING * guidance->response.limits.cruise;
    double level = steering_closing_speed(steering, steering->level, vec2_length(vec3_xy(error)));
    double vertical = steering_closing_speed(steering, steering->vertical, fabs(error.z));
    return vec3_at(vec2_scale(vec2_unit(vec3_xy(error)), least(level, most)),
                   copysign(least(vertical, most), error.z));
}

/// The plan's velocities over the tick that starts at `time`, flattened by `scale`, plus an offset.
static Demand demand_at(const Trajectory *trajectory, double time, double scale, Vec3 offset)
{
    Vec3 from = trajectory_motion(trajectory, time).velocity;
    Vec3 to = trajectory_motion(trajectory, time + TICK).velocity;
    from.z *= scale;
    to.z *= scale;
    return (Demand){vec3_add(from, offset), vec3_add(to, offset)};
}

/// The rate of change that follows a demand over a tick, and removes the present error.
static double follow(const Guidance *guidance, double change, double error)
{
    return change / TICK + guidance->steering.velocity_gain * error;
}

/// The share of the way to its command that a lagged value goes in one tick.
static double tick_share(double lag)
{
    return 1 - exp(-TICK / lag);
}

/// The command that makes a lagged value change at a rate for one tick. Moves `value` on likewise.
static double drive(double *value, double rate, double lag, double low, double high)
{
    double command = *value + rate * TICK / tick_share(lag);
    *value = clamp(*value + rate * TICK, low, high);
    return command;
}

/// The heading runs on for one lag after the wings are told to level, so it is that later heading
/// which is steered, to the demand one lag ahead.
static double steer_bank(Guidance *guidance, Vec3 air, Demand ahead)
{
    const Response *response = &guidance->response;
    double level_speed = guidance->airspeed * cos(guidance->climb);
    double yaw = vec2_angle(vec3_xy(air)) + response->lag * guidance->lateral / level_speed;
    double wanted = vec2_angle(vec3_xy(ahead.from));
    double yaw_rate = follow(guidance, angle_signed(vec2_angle(vec3_xy(ahead.to)) - wanted),
                             angle_signed(wanted - yaw));

    double most = square(guidance->airspeed) / response->limits.turn_radius;
    double lateral = clamp(yaw_rate * level_speed, -most, most);
    guidance->lateral += tick_share(response->lag) * (lateral - guidance->lateral);
    return atan2(-lateral, GRAVITY);
}

/// Follows the present demand, since the climb starts to change at once. The rate of climb is kept
/// even when the speed cannot be.
static double steer_climb(Guidance *guidance, Vec3 air, Demand now)
{
    const Performance *limits = &guidance->response.limits;
    double speed = greatest(vec3_length(air), limits->slowest);
    double later_speed = speed + vec3_length(now.to) - vec3_length(now.from);
    double wanted = climb_at(now.from, speed);
    double planned = (climb_at(now.to, later_speed) - wanted) / TICK;

    // A correction takes only the curvature that the turn leaves, or else its reserve.
    double unused = square(square(speed) / limits->turn_radius) - square(guidance->lateral);
    double most = greatest(sqrt(greatest(unused, 0)) / speed,
                           fabs(planned) + guidance->steering.vertical.acceleration / speed);
    double rate = planned + guidance->steering.velocity_gain * (wanted - vec3_pitch(air));
    return drive(&guidance->climb, clamp(rate, -most, most), guidance->response.lag,
                 -limits->climb_angle, limits->climb_angle);
}

/// The airspeed that a velocity takes, leaving out any climb that is too steep to be flown.
static double airspeed_for(const Performance *limits, Vec3 velocity)
{
    return least(vec3_length(velocity), vec2_length(vec3_xy(velocity)) / cos(limits->climb_angle));
}

/// Follows the present demand, since the airspeed starts to change at once.
static double steer_airspeed(Guidance *guidance, Vec3 air, Demand now)
{
    const Performance *limits = &guidance->response.limits;
    double wanted = airspeed_for(limits, now.from);
    double rate =
        follow(guidance, airspeed_for(limits, now.to) - wanted, wanted - vec3_length(air));
    return drive(&guidance->airspeed, clamp(rate, -limits->acceleration, limits->acceleration),
                 guidance->response.speed_lag, limits->slowest, limits->fastest);
}

static Command steer_aeroplane(Guidance *guidance, Vec3 air, Demand now, Demand ahead)
{
    Command command = {.bank = steer_bank(guidance, air, ahead)};
    command.climb = steer_climb(guidance, air, now);
    command.airspeed = steer_airspeed(guidance, air, now);
    return command;
}

/// Steers the velocity that the thrust would leave it with, to the demand one lag ahead.
static Command steer_multirotor(Guidance *guidance, Vec3 air, Demand ahead, double yaw)
{
    const Response *response = &guidance->response;
    Vec3 settled = vec3_add_scaled(air, response->lag, guidance->thrust);
    Vec3 wanted = vec3_add_scaled(vec3_scale(vec3_sub(ahead.to, ahead.from), 1 / TICK),
                                  guidance->steering.velocity_gain, vec3_sub(ahead.from, settled));

    // Height has the first call on the thrust.
    double most = response->limits.acceleration;
    double upward = clamp(wanted.z, -VERTICAL_THRUST * most, VERTICAL_THRUST * most);
    Vec3 thrust =
        response_saturate(vec3_at(vec3_xy(wanted), 0), sqrt(square(most) - square(upward)));
    thrust.z = upward;
    guidance->thrust = vec3_lerp(guidance->thrust, thrust, tick_share(response->lag));
    return (Command){.thrust = thrust, .yaw = yaw};
}

Command guidance_steer(Guidance *guidance, const Telemetry *telemetry, const Trajectory *trajectory,
                       int serial)
{
    const Response *response = &guidance->response;
    if (!telemetry->aloft)
        return (Command){.serial = serial, .airspeed = response->limits.cruise};
    if (guidance->fixes == 0)
        take_over(guidance, telemetry, trajectory);

    // Where it is, and where it should be.
    filter(guidance, telemetry);
    double time = telemetry->time;
    Pose plan = trajectory_motion(trajectory, time).pose;
    Height height = aim_height(guidance, trajectory, time, plan.position.z);
    Vec3 aim = vec3_at(vec3_xy(plan.position), height.altitude);
    guidance->deviation = vec3_distance(guidance->position, plan.position);

    // It needs the plan's velocity, plus what closes the error, less the wind of this moment.
    Vec3 air = telemetry->air_velocity;
    Vec3 wind = vec3_sub(telemetry->velocity, air);
    Vec3 offset = vec3_sub(closing_velocity(guidance, vec3_sub(aim, guidance->position)), wind);
    Demand ahead = demand_at(trajectory, time + response->lag, height.scale, offset);
    Command command =
        performance_hovers(&response->limits)
            ? steer_multirotor(guidance, air, ahead, plan.yaw)
            : steer_aeroplane(guidance, air, demand_at(trajectory, time, height.scale, offset),
                              ahead);
    command.serial = serial;
    return command;
}
