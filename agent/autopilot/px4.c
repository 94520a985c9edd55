// PX4, in offboard. It leaves the mode when it has had no setpoint for COM_OF_LOSS_T.
//
// A fixed wing follows an offboard path only at its trim airspeed, which cannot keep time. So a
// course is flown by attitude and throttle, and only a hold as a path.
#include "agent/autopilot/rotor.h"
#include "agent/autopilot/wing.h"
#include "core/base/angle.h"

#define MAIN_MODE 0xff0000
#define OFFBOARD 0x060000
#define ACTION_RETURN 3
#define ACTION_HOLD 5
#define IGNORE_RATES 0x07
#define DRAG_PACE 0.4 // rad/s at which the estimate of drag settles, critically damped

// What both kinds need.
// clang-format off
#define FAILSAFES \
    {"MAV_FWDEXTSP", 1, 1, .reason = "it takes setpoints"}, \
    {"COM_OF_LOSS_T", 3 * TICK, LONGEST_TIMEOUT, .reason = "it notices if its agent dies"}, \
    {"COM_OBL_RC_ACT", ACTION_HOLD, ACTION_HOLD, "it holds or comes home if its agent dies", \
     .also = ACTION_RETURN}, \
    {"NAV_RCL_ACT", 1, 3, .reason = "it holds, comes home or lands if it loses its pilot"}
// clang-format on

static Checklist multicopter_requirements(const Performance *limits, const Envelope *envelope)
{
    double vertical = rotor_vertical_speed(envelope);
    double tilt = ceil(degrees(atan2(limits->acceleration, GRAVITY)));
    return (Checklist){
        .bytewise = true,
        .requirements = {
            FAILSAFES,
            {"MPC_XY_VEL_MAX", limits->fastest, INFINITY,
             .reason = "it flies as fast as the scenario says"},
            {"MPC_Z_VEL_MAX_UP", vertical, INFINITY, .reason = "it climbs as the scenario says"},
            {"MPC_Z_VEL_MAX_DN", vertical, INFINITY, .reason = "it descends as the scenario says"},
            {"MPC_TILTMAX_AIR", tilt, INFINITY, .reason = "it accelerates as the scenario says"},
        }};
}

static Checklist fixed_wing_requirements(const Performance *limits, const Envelope *envelope)
{
    double pitch = wing_pitch_needed(envelope);

    // Changing speed takes the power of a climb or a descent.
    double surge = ceil(10 * envelope->fastest * envelope->acceleration / GRAVITY) / 10;
    double power = greatest(wing_rise_needed(envelope), surge);
    return (Checklist){
        .bytewise = true,
        .requirements = {
            FAILSAFES,
            {"FW_AIRSPD_MIN", 1, limits->slowest,
             .reason = "it flies as slowly as the scenario says"},
            {"FW_AIRSPD_MAX", limits->fastest, INFINITY,
             .reason = "it flies as fast as the scenario says"},
            {"FW_R_LIM", wing_bank_needed(envelope), INFINITY,
             .reason = "it turns as the scenario says"},
            {"FW_P_LIM_MAX", pitch, INFINITY, .reason = "it climbs as the scenario says"},
            {"FW_P_LIM_MIN", -90, -pitch, .reason = "it descends as the scenario says"},
            {"FW_T_CLMB_MAX", power, INFINITY,
             .reason = "it has the power for the scenario's climb and acceleration"},
            {"FW_T_SINK_MIN", power, INFINITY,
             .reason = "it has the drag for the scenario's descent and braking"},
            {"FW_THR_MIN", 0, 1, .reason = "its throttle can be worked out"},
            {"FW_THR_TRIM", 0, 1, .reason = "its throttle can be worked out"},
            {"FW_THR_MAX", 0, 1, .reason = "its throttle can be worked out"},
        }};
}

/// The throttle that pays for the climb and brings the airspeed to `wanted`, by the autopilot's own
/// figures for what the throttle does. What they miss is learnt as drag.
static double throttle_for(Controls *controls, double wanted)
{
    const Checklist *list = &controls->checklist;
    const Performance *limits = &controls->limits;
    Stint *stint = &controls->stint;
    double airspeed = vec3_length(controls->state.air_velocity), rise = controls->state.velocity.z;
    double worth = greatest(airspeed, limits->slowest) / GRAVITY; // m/s of climb for 1 m/s^2
    double surge = clamp((wanted - airspeed) / stint->guidance.response.speed_lag,
                         -limits->acceleration, limits->acceleration);
    double most = checklist_value(list, "FW_T_CLMB_MAX");
    double idle = -checklist_value(list, "FW_T_SINK_MIN");
    double power = clamp(rise + worth * (surge + stint->drag), idle, most);

    // Compare the airspeed with what the throttle should have made it.
    if (stint->ticks == 0)
        stint->expected = airspeed;
    double excess = airspeed - stint->expected;
    stint->expected += TICK * ((power - rise) / worth - stint->drag + 2 * DRAG_PACE * excess);
    stint->drag -= TICK * square(DRAG_PACE) * excess;

    double trim = checklist_value(list, "FW_THR_TRIM");
    double end = checklist_value(list, power > 0 ? "FW_THR_MAX" : "FW_THR_MIN");
    return trim + (end - trim) * power / (power > 0 ? most : idle);
}

/// PX4 does not limit an offboard attitude, so its limits are applied here.
static void fly(Controls *controls, const Trajectory *trajectory, const Command *agents)
{
    (void)agents;
    const Checklist *list = &controls->checklist;
    Command command = wing_steer(controls, trajectory);
    double bank = radians(checklist_value(list, "FW_R_LIM")), nose = controls->stint.incidence;
    command.bank = clamp(command.bank, -bank, bank);
    command.climb = clamp(command.climb, radians(checklist_value(list, "FW_P_LIM_MIN")) - nose,
                          radians(checklist_value(list, "FW_P_LIM_MAX")) - nose);
    wing_send(controls, command, throttle_for(controls, command.airspeed), IGNORE_RATES);
}

/// Sends the nearest point of a circle, with its tangent and its curvature.
static void follow_orbit(Controls *controls, Orbit orbit)
{
    const Reckoning *reckoning = &controls->reckoning;
    double speed = controls->envelope.cruise;
    Vec2 out =
        vec2_from_angle(vec2_angle(vec3_xy(vec3_sub(controls->state.position, orbit.centre))));
    Coordinates point = reckoning_coordinates(
        reckoning, vec3_add_scaled(orbit.centre, orbit.radius, vec3_at(out, 0)));
    Ned v = reckoning_ned(reckoning, vec3_at(vec2_scale(vec2_left(out), orbit.side * speed), 0));
    Ned a = reckoning_ned(reckoning, vec3_at(vec2_scale(out, -square(speed) / orbit.radius), 0));
    MavSetPositionTargetGlobalInt target = {.lat_int = point.latitude,
                                            .lon_int = point.longitude,
                                            .alt = point.altitude,
                                            .vx = v.north,
                                            .vy = v.east,
                                            .afx = a.north,
                                            .afy = a.east,
                                            .type_mask = MAV_IGNORE_YAW | MAV_IGNORE_YAW_RATE,
                                            .target_system = controls->contact.system,
                                            .target_component = MAV_COMPONENT_AUTOPILOT,
                                            .coordinate_frame = MAV_FRAME_GLOBAL_INT};
    contact_send(&controls->contact, (MavMessage){MAV_SET_POSITION_TARGET_GLOBAL_INT,
                                                  .set_position_target_global_int = target});
}

static void hold(Controls *controls, bool flown)
{
    (void)flown;
    if (controls->stint.ticks == 0)
        controls->stint.orbit = wing_orbit_here(controls);
    follow_orbit(controls, controls->stint.orbit);
}

/// The circle goes along with the aircraft, so it starts wherever offboard is selected.
static void stand_by(Controls *controls)
{
    follow_orbit(controls, wing_orbit_here(controls));
}

const Autopilot PX4_MULTICOPTER = {.name = "a PX4 multicopter",
                                   .mode = "offboard",
                                   .mode_mask = MAIN_MODE,
                                   .mode_bits = OFFBOARD,
                                   .hovers = true,
                                   .estimator = MAV_ESTIMATOR_STATUS,
                                   .checklist = multicopter_requirements,
                                   .fly = rotor_fly,
                                   .hold = rotor_hold,
                                   .stand_by = rotor_stop};

const Autopilot PX4_FIXED_WING = {.name = "a PX4 fixed wing",
                                  .mode = "offboard",
                                  .mode_mask = MAIN_MODE,
                                  .mode_bits = OFFBOARD,
                                  .estimator = MAV_ESTIMATOR_STATUS,
                                  .checklist = fixed_wing_requirements,
                                  .fly = fly,
                                  .hold = hold,
                                  .stand_by = stand_by};
