// A leg: how long a vehicle needs from one stop to the next, estimated without planning a path.
#pragma once

#include "core/fleet/envelope.h"

/// How much of a vehicle's speed may be counted on.
typedef enum Pace {
    PACE_CRUISE,
    PACE_BRISK, // above cruise, with some speed in hand: the most that an optional target may ask
    PACE_FULL,  // all of the speed and none of the slack
    PACE_COUNT,
} Pace;

typedef struct Leg {
    double yaw;                 // rad, on arrival; NAN if it is still free
    double cruising;            // s that it is expected to take at cruise
    double budgets[PACE_COUNT]; // s to allow for it at each pace; infinite if there is no way
} Leg;

/// The leg between two poses, either of whose yaws may be NAN for free. `detour` is the metres that
/// obstacles add, and `entry_speed` the airspeed that it must start at, or NAN.
Leg leg_estimate(const Envelope *envelope, Pose from, Pose to, double detour, double entry_speed);

/// The airspeed of a pace.
double pace_airspeed(const Envelope *envelope, Pace pace);

/// The seconds to leave before each deadline.
double pace_slack(const Envelope *envelope, Pace pace);

/// The fastest pace that may be used to fit a target.
Pace pace_limit(bool required);
