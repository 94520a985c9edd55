// The helm: flies a real vehicle along its agent's trajectory, through its autopilot.
//
// It never blocks, never arms or takes off, and never changes the mode. Times are on the steady
// clock; `epoch` is that clock's reading at mission time zero, or NAN before the launch.
#pragma once

#include "core/fleet/envelope.h"
#include "core/fleet/reservation.h"
#include "core/world/geodesy.h"
#include "core/world/world.h"

typedef struct Helm Helm;

typedef struct HelmOptions {
    const char *link;        // as given to --vehicle
    int system;              // the autopilot's MAVLink id; 0 for the only one on the link
    const char *signing_key; // the file of the key that MAVLink frames are signed with, or NULL
} HelmOptions;

/// What the helm must know of the mission. It keeps copies.
typedef struct HelmOrders {
    Geodetic origin; // its altitude is above mean sea level
    Performance performance;
    Conditions conditions;
    double floor, ceiling; // m
} HelmOrders;

/// Opens the link. Returns NULL if the options are bad or it cannot be opened.
Helm *helm_open(const HelmOptions *options, Error *error);

/// Lets go of the vehicle and closes the link, or does nothing for NULL.
void helm_close(Helm *helm);

/// The descriptor that is readable when the autopilot has sent something.
int helm_descriptor(const Helm *helm);

/// Sets the mission's frame and the vehicle's limits, and drops any course of an earlier mission.
/// Until then the helm only listens.
bool helm_brief(Helm *helm, const HelmOrders *orders, Error *error);

/// Sets the course to fly. It is copied. One that is not where the vehicle is, is not flown.
void helm_follow(Helm *helm, const Reservation *course);

/// Reads what has come and sends what is due. Call it when the descriptor is readable, and at least
/// twenty times a second. `command` is the agent's latest, for its gaze and yaw; it may be NULL.
void helm_step(Helm *helm, double now, double epoch, const Command *command);

/// The vehicle's state, carried to the moment `at`. Its time and clock error are left zero.
Telemetry helm_telemetry(const Helm *helm, double at);

/// For a person: why the agent is not in control, or else an empty text.
const char *helm_remark(const Helm *helm);
