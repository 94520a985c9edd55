// The kinds of autopilot, each a row of functions, and the controls that they are given.
#pragma once

#include "agent/autopilot/checklist.h"
#include "agent/autopilot/contact.h"
#include "agent/autopilot/reckoning.h"
#include "agent/guidance.h"

#define LONGEST_TIMEOUT 3.0 // s for which a dead agent's last command may stand

/// The circle that an aeroplane loiters on.
typedef struct Orbit {
    Vec3 centre;   // m
    double radius; // m
    int side;      // 1 if it turns left, -1 if right
} Orbit;

/// What the controls remember while they do one thing: fly a course, hold, or stand by.
typedef struct Stint {
    int ticks;         // so far
    Guidance guidance; // as new on the first of them
    double incidence;  // rad from an aeroplane's path up to its nose
    double expected;   // m/s, the airspeed that its throttle should have led to
    double drag;       // m/s^2 that its throttle must make up, beyond the trim
    Orbit orbit;       // where it holds
    bool anchored;     // a multirotor has stopped
    Vec3 anchor;       // m, where
} Stint;

/// All that an autopilot's row works with.
typedef struct Controls {
    Contact contact;     // to send by
    Reckoning reckoning; // for its frames
    Checklist checklist; // for its parameters
    Performance limits;  // as flown
    Envelope envelope;   // the part of them that plans use
    Telemetry state;     // at this tick; its time is the mission's
    Stint stint;         // since the last change of job
} Controls;

/// The functions that fly are called once a tick.
typedef struct Autopilot {
    const char *name;   // for a person
    const char *mode;   // the name of the one in which it takes our commands
    uint32_t mode_mask; // the bits of a heartbeat's custom mode that tell it
    uint32_t mode_bits; // and their value
    bool hovers;        // it flies a multirotor
    MavId estimator;    // the message with its estimator's status

    /// What its parameters must be for this vehicle.
    Checklist (*checklist)(const Performance *limits, const Envelope *envelope);

    /// Flies a trajectory. `command` is the agent's, or NULL.
    void (*fly)(Controls *controls, const Trajectory *trajectory, const Command *command);

    /// Loiters or hovers near where the stint began. `flown` says that it followed `fly`.
    void (*hold)(Controls *controls, bool flown);

    /// Sends what lets the pilot select the mode, or is NULL if nothing is needed.
    void (*stand_by)(Controls *controls);
} Autopilot;

extern const Autopilot ARDUPLANE, ARDUCOPTER, PX4_MULTICOPTER, PX4_FIXED_WING;

/// The row for the sender of a heartbeat, or NULL if there is none.
const Autopilot *autopilot_of(const MavHeartbeat *heartbeat);
