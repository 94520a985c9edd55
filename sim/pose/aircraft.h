// A posing aircraft in flight: its airframe, what it believes, its mode, and what it has been told
// in that mode. It knows nothing of MAVLink.
#pragma once

#include "sim/airframe.h"
#include "sim/navigation.h"
#include "sim/pose/loops.h"
#include "sim/pose/parameters.h"
#include "sim/wind.h"

typedef enum FlightMode {
    FLIGHT_HOLD,   // circles or hovers
    FLIGHT_GUIDED, // takes commands: GUIDED, or offboard
    FLIGHT_STICKS, // keeps its height, and goes where the pilot's sticks send it
    FLIGHT_RETURN, // goes home, and holds above it
    FLIGHT_LAND,   // sinks to the height of home
    FLIGHT_MODES,
} FlightMode;

/// A value that counts for a time after it is given.
typedef struct Forced {
    double value;
    double until; // s
} Forced;

/// What the aircraft is doing in its present mode. A change of mode forgets it all.
typedef struct Demands {
    Setpoint setpoint; // an aeroplane circles its position unless it has a velocity too
    bool carried;      // its position moves on at its velocity
    double expiry;     // s, when its velocity and acceleration fall to zero; may be infinite
    double radius;     // m, of an aeroplane's circle, positive clockwise
    double airspeed;   // m/s
    Forced roll, pitch, throttle; // rad, rad and from 0 to 1; they override all the rest

    // ArduPlane's alone.
    double next_airspeed; // m/s that `airspeed` moves to,
    double airspeed_rate; // m/s^2, at this rate
    double height;        // m, which overrides the setpoint's; NAN if there is none
    double height_rate;   // m/s
    double heading;       // rad of yaw, which overrides the circle; NAN if there is none
    bool over_ground;     // that is a course
    double turning;       // m/s^2, at most, to get there
} Demands;

typedef struct Aircraft {
    PoseKind kind;
    Parameters parameters;
    Response response;
    double incidence; // rad of its nose above its path, at cruise
    Vec3 home;        // m
    Random *random;
    Wind wind;
    Navigation navigation;
    Airframe airframe;
    int64_t steps;     // of AIRFRAME_STEP, so far
    Telemetry truth;   // now
    Telemetry belief;  // the same, with its navigation's errors
    Attitude rotation; // rad/s, of each angle over the last step
    FlightMode mode;
    Demands demands;
} Aircraft;

/// Puts an aircraft in the air, holding. Release it even if this fails.
bool aircraft_make(Aircraft *aircraft, const PosePlan *plan, Error *error);

/// Releases what an aircraft owns.
void aircraft_free(Aircraft *aircraft);

/// Whether it is a multirotor.
bool aircraft_hovers(const Aircraft *aircraft);

/// Whether it runs PX4, and not ArduPilot.
bool aircraft_runs_px4(const Aircraft *aircraft);

/// The value of one of its parameters, or zero if it has none of the name.
double aircraft_parameter(const Aircraft *aircraft, const char *name);

/// Starts a mode afresh from where the aircraft is.
void aircraft_enter(Aircraft *aircraft, FlightMode mode);

/// Flies on for one `AIRFRAME_STEP`.
void aircraft_step(Aircraft *aircraft);
