#include "sim/pose/loops.h"

#include "core/base/angle.h"
#include "core/fleet/response.h"

#define DAMPING 0.75      // of path following: NAVL1_DAMPING, and near NPFG_DAMPING
#define POSITION_GAIN 1.0 // 1/s: PSC_POSXY_P, and near MPC_XY_P
#define VELOCITY_GAIN 2.0 // 1/s: PSC_VELXY_P, and near MPC_XY_VEL_P_ACC
#define BRAKING 0.5       // of its acceleration that a multirotor counts on to stop at a point
#define YAW_LAG 0.25      // s in which a multirotor's yaw follows its command
#define LEAST_SPEED 1.0   // m/s and
#define LEAST_TIME 0.1    // s that anything is divided by

Setpoint setpoint_at(Vec3 position)
{
    const Vec3 none = {NAN, NAN, NAN};
    return (Setpoint){position, none, none, NAN, NAN};
}

double loops_bank_along(const WingTuning *tuning, const Telemetry *state, Vec2 point, Vec2 tangent,
                        double curvature)
{
    // It aims to close with the path, more steeply the further off it is.
    Vec2 velocity = vec3_xy(state->velocity);
    double speed = greatest(vec2_length(velocity), LEAST_SPEED);
    double frequency = TAU / greatest(tuning->period, LEAST_TIME);
    double off = vec2_cross(tangent, vec2_sub(vec3_xy(state->position), point));
    double closing = atan(off * frequency / (2 * DAMPING * speed));
    double error = angle_signed(vec2_angle(tangent) - closing - vec2_angle(velocity));

    // The path's own turn counts as it comes near. Crabbing takes more bank for the same turn.
    double lateral = 2 * DAMPING * frequency * speed * clamp(error, -1, 1) +
                     square(speed * cos(closing)) * curvature;
    double crab = cos(vec2_angle(velocity) - state->attitude.yaw);
    return clamp(-atan2(lateral, GRAVITY * greatest(crab, 0.5)), -tuning->bank, tuning->bank);
}

double loops_bank_round(const WingTuning *tuning, const Telemetry *state, Vec2 centre,
                        double radius)
{
    double size = greatest(fabs(radius), 1), sense = radius < 0 ? 1 : -1;
    Vec2 outward = vec2_from_angle(vec2_angle(vec2_sub(vec3_xy(state->position), centre)));
    return loops_bank_along(tuning, state, vec2_add_scaled(centre, size, outward),
                            vec2_scale(vec2_left(outward), sense), sense / size);
}

double loops_climb(const WingTuning *tuning, const Telemetry *state, double height)
{
    double rate = (height - state->position.z) / greatest(tuning->height_lag, LEAST_TIME);
    double speed = greatest(vec3_length(state->air_velocity), LEAST_SPEED);
    return asin(clamp(clamp(rate, -tuning->sink, tuning->climb) / speed, -1, 1));
}

/// The vector with zero for each coordinate that is not given.
static Vec3 given(Vec3 a)
{
    return (Vec3){isnan(a.x) ? 0 : a.x, isnan(a.y) ? 0 : a.y, isnan(a.z) ? 0 : a.z};
}

/// The vector with its level part no longer than `most`.
static Vec3 limit_level(Vec3 a, double most)
{
    return vec3_at(vec3_xy(response_saturate(vec3_at(vec3_xy(a), 0), greatest(most, 0))), a.z);
}

Command loops_rotor(const RotorTuning *tuning, const Telemetry *state, const Setpoint *setpoint)
{
    // An error in position asks for a velocity from which it can still stop.
    Vec3 error = given(vec3_sub(setpoint->position, state->position));
    double stoppable = sqrt(2 * BRAKING * fabs(tuning->acceleration) * vec3_length(error));
    Vec3 velocity = vec3_add(given(setpoint->velocity),
                             response_saturate(vec3_scale(error, POSITION_GAIN), stoppable));
    velocity = limit_level(velocity, tuning->speed);
    velocity.z = clamp(velocity.z, -tuning->sink, tuning->climb);

    // An axis that has only an acceleration is not held to any velocity.
    Vec3 slip = vec3_sub(velocity, state->velocity);
    if (isnan(setpoint->position.x) && isnan(setpoint->velocity.x))
        slip.x = slip.y = 0;
    if (isnan(setpoint->position.z) && isnan(setpoint->velocity.z))
        slip.z = 0;
    Vec3 thrust = vec3_add_scaled(given(setpoint->acceleration), VELOCITY_GAIN, slip);

    double yaw = isnan(setpoint->yaw) ? state->attitude.yaw : setpoint->yaw;
    return (Command){.thrust = limit_level(thrust, tuning->acceleration),
                     .yaw = yaw + (isnan(setpoint->yaw_rate) ? 0 : YAW_LAG * setpoint->yaw_rate)};
}
