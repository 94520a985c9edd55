// Reckoning: the vehicle's state in the mission's frame and on our clock, from what its autopilot
// reports. Heights are above the origin's altitude, so a level flight stays level however far it
// goes from where the mission's plane touches the Earth.
#pragma once

#include "core/fleet/telemetry.h"
#include "core/world/geodesy.h"
#include "proto/mavlink/messages.h"

#define RECKONING_STALE 1.0 // s after which a report is too old to fly by

/// Maps the autopilot's clock to ours, by the reports that came most promptly.
typedef struct BootClock {
    int reports;     // that it has had
    double latest;   // s on the autopilot's clock
    double quickest; // s from its clock to ours, at the least
    double offset;   // s that are added; it follows `quickest` smoothly
} BootClock;

/// It owns no memory. Times are minus infinity before the first report.
typedef struct Reckoning {
    Geodetic origin;    // of the mission's frame
    BootClock clock;    // the autopilot's
    bool placed;        // it has had a position, if only before a restart
    double fixed;       // s on the autopilot's clock, of the latest position
    Vec3 position;      // m, smoothed
    Vec3 velocity;      // m/s over the ground
    Vec3 acceleration;  // m/s^2, smoothed
    double convergence; // rad from the frame's y axis to true north, where the vehicle is
    double levelled;    // s on the autopilot's clock, of the latest attitude
    Attitude attitude;  // with its yaw from true east
    Attitude turning;   // rad/s of each angle
    double sensed;      // s on our clock, when the latest airspeed came
    double airspeed;    // m/s, as indicated
} Reckoning;

/// A place as MAVLink gives it.
typedef struct Coordinates {
    int32_t latitude, longitude; // 1e-7 degrees
    float altitude;              // m above mean sea level
} Coordinates;

/// A vector as MAVLink gives it.
typedef struct Ned {
    float north, east, down; // by true north
} Ned;

/// A reckoning that has heard nothing.
Reckoning reckoning_make(Geodetic origin);

/// Takes in a message that came at `now`. It is false if the autopilot has restarted, and then
/// forgets what it knew. Values that cannot be true are ignored.
bool reckoning_hear(Reckoning *reckoning, const MavMessage *message, double now);

/// Seconds from the latest report in a message to `now`. It is infinite if there has been none.
double reckoning_age(const Reckoning *reckoning, MavId id, double now);

/// Position, velocity and attitude, carried to `at` unless they are stale by then.
Telemetry reckoning_state(const Reckoning *reckoning, double at);

/// A point of the mission's frame, for the autopilot.
Coordinates reckoning_coordinates(const Reckoning *reckoning, Vec3 point);

/// A vector at the vehicle, for the autopilot.
Ned reckoning_ned(const Reckoning *reckoning, Vec3 vector);

/// A yaw at the vehicle, for the autopilot: in radians clockwise from true north.
double reckoning_heading(const Reckoning *reckoning, double yaw);
