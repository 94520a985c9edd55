// ArduPlane, in GUIDED. Roll and pitch expire after 3 s, and it then flies to its guided point, at
// the last airspeed and altitude that were set. So those are kept on the plan, just ahead of it.
#include "agent/autopilot/wing.h"

#define GUIDED 15
#define ROLL_AND_PITCH 0xfc // ArduPlane reads the bits of those two rates as "use this angle"
#define ALTITUDE_TICKS 2    // between altitudes, which only the throttle works to
#define ORBIT_TICKS 10      // between guided points

static Checklist requirements(const Performance *limits, const Envelope *envelope)
{
    double pitch = wing_pitch_needed(envelope), rise = wing_rise_needed(envelope);
    return (Checklist){
        .requirements = {
            {"THR_FAILSAFE", 1, 1, .reason = "it notices if it loses its pilot"},
            {"FS_GCS_ENABL", 1, 2, .reason = "it notices if it loses its ground station"},
            {"FS_LONG_ACTN", 1, 1, .reason = "it comes home when it has lost either"},
            {"AIRSPEED_MIN", 1, limits->slowest,
             .reason = "it flies as slowly as the scenario says"},
            {"AIRSPEED_MAX", limits->fastest, INFINITY,
             .reason = "it flies as fast as the scenario says"},
            {"ROLL_LIMIT_DEG", wing_bank_needed(envelope), INFINITY,
             .reason = "it turns as the scenario says"},
            {"PTCH_LIM_MAX_DEG", pitch, INFINITY, .reason = "it climbs as the scenario says"},
            {"PTCH_LIM_MIN_DEG", -90, -pitch, .reason = "it descends as the scenario says"},
            {"TECS_CLMB_MAX", rise, INFINITY,
             .reason = "it has the power for the scenario's climb"},
            {"TECS_SINK_MAX", rise, INFINITY,
             .reason = "it keeps its speed in the scenario's descent"},
        }};
}

/// An airspeed beyond the autopilot's limits would be refused, not clamped.
static void send_airspeed(Controls *controls, double airspeed)
{
    airspeed = clamp(airspeed, checklist_value(&controls->checklist, "AIRSPEED_MIN"),
                     checklist_value(&controls->checklist, "AIRSPEED_MAX"));
    contact_command(&controls->contact, (MavCommandInt){.command = MAV_CMD_GUIDED_CHANGE_SPEED,
                                                        .param2 = (float)airspeed});
}

/// ArduPlane denies altitudes of exactly 0 and -1, so those are moved up by a centimetre.
static void send_altitude(Controls *controls, double height)
{
    float altitude = (float)(controls->reckoning.origin.altitude + height);
    if (fabsf(altitude) < 1e-3F || fabsf(altitude + 1) < 1e-3F)
        altitude += 0.01F;
    contact_command(&controls->contact,
                    (MavCommandInt){.command = MAV_CMD_GUIDED_CHANGE_ALTITUDE, .z = altitude});
}

/// With its second parameter 0, this never changes the mode.
static void send_orbit(Controls *controls, Orbit orbit)
{
    Coordinates centre = reckoning_coordinates(&controls->reckoning, orbit.centre);
    contact_command(&controls->contact, (MavCommandInt){.command = MAV_CMD_DO_REPOSITION,
                                                        .param1 = -1,
                                                        .param3 = (float)orbit.radius,
                                                        .param4 = orbit.side > 0 ? 1 : 0,
                                                        .x = centre.latitude,
                                                        .y = centre.longitude,
                                                        .z = centre.altitude});
}

static void fly(Controls *controls, const Trajectory *trajectory, const Command *agents)
{
    (void)agents;
    Command command = wing_steer(controls, trajectory);
    wing_send(controls, command, 0, ROLL_AND_PITCH);
    send_airspeed(controls, command.airspeed);

    // Where it loiters if these are our last words.
    double time = controls->state.time;
    Interval allowed = controls->stint.guidance.altitudes;
    double height =
        clamp(trajectory_motion(trajectory, time).pose.position.z, allowed.low, allowed.high);
    if (controls->stint.ticks % ORBIT_TICKS == 0) {
        Motion then = trajectory_motion(trajectory, time + LONGEST_TIMEOUT);
        Vec3 position = vec3_at(vec3_xy(then.pose.position), height);
        send_orbit(controls, wing_orbit(controls, position, then.velocity, then.acceleration));
    }
    if (controls->stint.ticks % ALTITUDE_TICKS == 0)
        send_altitude(controls, height);
}

/// It loiters by itself on entering GUIDED. After a course it is rolled onto a level circle.
static void hold(Controls *controls, bool flown)
{
    if (!flown || controls->stint.ticks > 0)
        return;
    Orbit orbit = wing_orbit_here(controls);
    double lateral = square(vec2_length(vec3_xy(controls->state.velocity))) / orbit.radius;
    wing_send(controls, (Command){.bank = atan2(-orbit.side * lateral, GRAVITY)}, 0,
              ROLL_AND_PITCH);
    send_orbit(controls, orbit);
    send_altitude(controls, orbit.centre.z);
    send_airspeed(controls, controls->envelope.cruise);
}

const Autopilot ARDUPLANE = {.name = "ArduPlane",
                             .mode = "GUIDED",
                             .mode_mask = UINT32_MAX,
                             .mode_bits = GUIDED,
                             .estimator = MAV_EKF_STATUS_REPORT,
                             .checklist = requirements,
                             .fly = fly,
                             .hold = hold};
