#include "agent/autopilot/rotor.h"

#define STOPPED 0.3      // m/s
#define MOST_CLOSING 0.3 // of its cruise, at which it returns to where it should be

double rotor_vertical_speed(const Envelope *envelope)
{
    return envelope->fastest * sin(envelope->agility.climb);
}

/// A yaw of NAN leaves it to the autopilot.
static void send_motion(Controls *controls, Vec3 velocity, Vec3 acceleration, double yaw)
{
    const Reckoning *reckoning = &controls->reckoning;
    Ned v = reckoning_ned(reckoning, velocity), a = reckoning_ned(reckoning, acceleration);
    bool facing = isfinite(yaw);
    MavSetPositionTargetLocalNed target = {
        .vx = v.north,
        .vy = v.east,
        .vz = v.down,
        .afx = a.north,
        .afy = a.east,
        .afz = a.down,
        .yaw = facing ? (float)reckoning_heading(reckoning, yaw) : 0,
        .type_mask = MAV_IGNORE_POSITION | MAV_IGNORE_YAW_RATE | (facing ? 0 : MAV_IGNORE_YAW),
        .target_system = controls->contact.system,
        .target_component = MAV_COMPONENT_AUTOPILOT,
        .coordinate_frame = MAV_FRAME_LOCAL_NED};
    contact_send(&controls->contact, (MavMessage){MAV_SET_POSITION_TARGET_LOCAL_NED,
                                                  .set_position_target_local_ned = target});
}

static Vec3 velocity_towards(const Controls *controls, Vec3 aim)
{
    const Steering *steering = &controls->envelope.steering;
    Vec3 gap = vec3_sub(aim, controls->state.position);
    double speed = steering_closing_speed(steering, steering->level, vec3_length(gap));
    return vec3_scale(vec3_unit(gap), least(speed, MOST_CLOSING * controls->limits.cruise));
}

void rotor_fly(Controls *controls, const Trajectory *trajectory, const Command *command)
{
    // The velocity stands for a tick. The acceleration comes one lag late, so it is sent early.
    const Guidance *guidance = &controls->stint.guidance;
    double time = controls->state.time, ahead = time + guidance->response.lag;
    Pose plan = trajectory_motion(trajectory, time).pose;
    Vec3 velocity = trajectory_motion(trajectory, time + TICK / 2).velocity;
    Vec3 change = vec3_sub(trajectory_motion(trajectory, ahead + TICK).velocity,
                           trajectory_motion(trajectory, ahead).velocity);

    // It keeps its margin from the floor and the ceiling, even where the plan does not.
    Vec3 aim = plan.position;
    aim.z = clamp(aim.z, guidance->altitudes.low, guidance->altitudes.high);
    if (aim.z != plan.position.z)
        velocity.z = change.z = 0;
    send_motion(controls, vec3_add(velocity, velocity_towards(controls, aim)),
                response_saturate(vec3_scale(change, 1 / TICK), controls->limits.acceleration),
                command && command->facing ? command->yaw : plan.yaw);
}

void rotor_stop(Controls *controls)
{
    send_motion(controls, (Vec3){0}, (Vec3){0}, NAN);
}

void rotor_hold(Controls *controls, bool flown)
{
    (void)flown;
    Stint *stint = &controls->stint;
    if (!stint->anchored) {
        stint->anchor = controls->state.position;
        stint->anchored = vec3_length(controls->state.velocity) < STOPPED;
    }
    send_motion(controls, velocity_towards(controls, stint->anchor), (Vec3){0}, NAN);
}
