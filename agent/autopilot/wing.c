#include "agent/autopilot/wing.h"

#include "core/base/angle.h"

#define INCIDENCE_FILTER 3.0       // s over which the angle of the nose to the path is averaged
#define MOST_INCIDENCE radians(12) // short of a stall
#define SPEED_GRACE 0.05           // of a limit of airspeed, that a gust may take it past
#define SPEED_RESCUE 0.15          // further, by when the whole climb or descent goes to regain it
#define WIDEST_ORBIT 2.0           // of the tightest: a gentler turn is not carried on

double wing_bank_needed(const Envelope *envelope)
{
    return ceil(degrees(atan2(square(envelope->fastest) / envelope->agility.radius, GRAVITY)));
}

double wing_pitch_needed(const Envelope *envelope)
{
    return ceil(degrees(envelope->agility.climb));
}

double wing_rise_needed(const Envelope *envelope)
{
    return ceil(10 * envelope->fastest * sin(envelope->agility.climb)) / 10;
}

/// The share of the steepest slope that is left, from 1 to -1, when the airspeed is past a limit by
/// a share of it.
static double slope_left(double excess)
{
    return 1 - 2 * clamp((excess - SPEED_GRACE) / SPEED_RESCUE, 0, 1);
}

Command wing_steer(Controls *controls, const Trajectory *trajectory)
{
    const Telemetry *state = &controls->state;
    const Performance *limits = &controls->limits;
    Stint *stint = &controls->stint;
    double incidence = state->attitude.pitch - vec3_pitch(state->air_velocity);
    stint->incidence += (clamp(incidence, -MOST_INCIDENCE, MOST_INCIDENCE) - stint->incidence) *
                        (stint->ticks == 0 ? 1 : TICK / INCIDENCE_FILTER);

    // A commanded pitch overrides the autopilot's own care for the airspeed.
    Command command = guidance_steer(&stint->guidance, state, trajectory, 0);
    double airspeed = vec3_length(state->air_velocity);
    command.climb =
        clamp(command.climb, -limits->climb_angle * slope_left(airspeed / limits->fastest - 1),
              limits->climb_angle * slope_left(1 - airspeed / limits->slowest));
    command.airspeed = clamp(command.airspeed, limits->slowest, limits->fastest);
    return command;
}

void wing_send(Controls *controls, Command command, double throttle, uint8_t mask)
{
    // The quaternion of a turn by the heading, then the pitch, then the roll.
    double heading = reckoning_heading(&controls->reckoning, controls->state.attitude.yaw);
    Vec2 h = vec2_from_angle(heading / 2), r = vec2_from_angle(command.bank / 2);
    Vec2 p = vec2_from_angle((command.climb + controls->stint.incidence) / 2);
    MavSetAttitudeTarget target = {.q = {(float)(r.x * p.x * h.x + r.y * p.y * h.y),
                                         (float)(r.y * p.x * h.x - r.x * p.y * h.y),
                                         (float)(r.x * p.y * h.x + r.y * p.x * h.y),
                                         (float)(r.x * p.x * h.y - r.y * p.y * h.x)},
                                   .thrust = (float)throttle,
                                   .target_system = controls->contact.system,
                                   .target_component = MAV_COMPONENT_AUTOPILOT,
                                   .type_mask = mask};
    contact_send(&controls->contact,
                 (MavMessage){MAV_SET_ATTITUDE_TARGET, .set_attitude_target = target});
}

Orbit wing_orbit(const Controls *controls, Vec3 position, Vec3 velocity, Vec3 acceleration)
{
    Vec2 left = vec2_left(vec2_unit(vec3_xy(velocity)));
    double lateral = vec2_dot(left, vec3_xy(acceleration));
    double tightest = controls->envelope.agility.radius;
    double present = square(vec2_length(vec3_xy(velocity))) / fabs(lateral);
    bool turning = present < WIDEST_ORBIT * tightest;

    Orbit orbit = {.radius = turning ? greatest(present, tightest) : tightest,
                   .side = turning && lateral < 0 ? -1 : 1};
    orbit.centre = vec3_add_scaled(position, orbit.side * orbit.radius, vec3_at(left, 0));
    return orbit;
}

Orbit wing_orbit_here(const Controls *controls)
{
    return wing_orbit(controls, controls->state.position, controls->state.velocity,
                      controls->reckoning.acceleration);
}
