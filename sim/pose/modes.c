#include "sim/pose/modes.h"

#include "sim/pose/reports.h"

#define PX4_MODE(main, sub) ((uint32_t)(main) << 16 | (uint32_t)(sub) << 24)
#define STREAM_GAP 0.5     // s: offboard setpoints must come at 2 Hz
#define STREAM_LEAD 1.0    // s, and for this long, before the switch
#define PILOT_CONTINUES 16 // the bit of FS_OPTIONS that leaves a pilot flying without the station

uint32_t modes_number(PoseKind kind, FlightMode mode)
{
    // LOITER, GUIDED, CRUISE, RTL and the glide in FBWA; LOITER, GUIDED, POSHOLD, RTL and LAND.
    static const uint32_t plane[FLIGHT_MODES] = {12, 15, 7, 11, 5};
    static const uint32_t copter[FLIGHT_MODES] = {5, 4, 16, 6, 9};
    static const uint32_t px4[FLIGHT_MODES] = {PX4_MODE(4, 3), PX4_MODE(6, 0), PX4_MODE(3, 0),
                                               PX4_MODE(4, 5), PX4_MODE(4, 6)};
    if (kind == POSE_ARDUPLANE)
        return plane[mode];
    return kind == POSE_ARDUCOPTER ? copter[mode] : px4[mode];
}

void modes_note_setpoint(Poser *poser)
{
    double now = poser->aircraft.truth.time;
    if (now - poser->streamed > STREAM_GAP)
        poser->streaming = now;
    poser->streamed = now;
}

bool modes_change(Poser *poser, FlightMode mode)
{
    Aircraft *aircraft = &poser->aircraft;
    if (mode == aircraft->mode)
        return true;
    bool streaming = aircraft->truth.time - poser->streamed <= STREAM_GAP &&
                     poser->streamed - poser->streaming >= STREAM_LEAD;
    if (aircraft_runs_px4(aircraft) && mode == FLIGHT_GUIDED && !streaming)
        return false;

    // ArduPilot tells of a change at once. PX4 leaves it to its next heartbeat.
    aircraft_enter(aircraft, mode);
    if (!aircraft_runs_px4(aircraft))
        reports_send(poser, MAV_HEARTBEAT);
    return true;
}

/// The mode for a value of COM_OBL_RC_ACT.
static FlightMode after_offboard(double action)
{
    if (action <= 2)
        return FLIGHT_STICKS;
    if (action == 3)
        return FLIGHT_RETURN;
    return action == 5 ? FLIGHT_HOLD : FLIGHT_LAND;
}

/// The mode that ArduPilot takes when its ground station is lost.
static FlightMode after_station(const Aircraft *aircraft)
{
    bool piloted = aircraft->mode == FLIGHT_HOLD || aircraft->mode == FLIGHT_STICKS;
    if (!piloted && aircraft->mode != FLIGHT_GUIDED)
        return aircraft->mode;

    // A plane that is to "continue" does so only in GUIDED, on its last heading if it has one.
    if (aircraft->kind == POSE_ARDUPLANE) {
        double action = aircraft_parameter(aircraft, "FS_LONG_ACTN");
        if (action == 2 || action == 3)
            return FLIGHT_LAND;
        return action == 0 && !piloted ? FLIGHT_GUIDED : FLIGHT_RETURN;
    }
    if (piloted && ((int32_t)aircraft_parameter(aircraft, "FS_OPTIONS") & PILOT_CONTINUES))
        return aircraft->mode;
    double action = aircraft_parameter(aircraft, "FS_GCS_ENABLE");
    return action == 5 || action == 7 ? FLIGHT_LAND : FLIGHT_RETURN;
}

/// Whether ArduPilot's failsafe is on, and a station that it has once heard has fallen silent.
static bool station_lost(const Poser *poser)
{
    const Aircraft *aircraft = &poser->aircraft;
    bool plane = aircraft->kind == POSE_ARDUPLANE;
    double enabled = aircraft_parameter(aircraft, plane ? "FS_GCS_ENABL" : "FS_GCS_ENABLE");
    double patience = aircraft_parameter(aircraft, plane ? "FS_LONG_TIMEOUT" : "FS_GCS_TIMEOUT");
    bool only_in_auto = plane && enabled == 3;
    return enabled != 0 && !only_in_auto && aircraft->truth.time - poser->station > patience;
}

void modes_watch(Poser *poser)
{
    const Aircraft *aircraft = &poser->aircraft;
    if (aircraft_runs_px4(aircraft)) {
        double silence = aircraft->truth.time - poser->streamed;
        if (aircraft->mode == FLIGHT_GUIDED &&
            silence > aircraft_parameter(aircraft, "COM_OF_LOSS_T"))
            modes_change(poser, after_offboard(aircraft_parameter(aircraft, "COM_OBL_RC_ACT")));
        return;
    }

    bool was_lost = poser->failsafe;
    poser->failsafe = station_lost(poser);
    if (poser->failsafe && !was_lost) {
        reports_warn(poser, "GCS Failsafe");
        modes_change(poser, after_station(aircraft));
    }
}
