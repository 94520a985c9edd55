// A hop: how long a vehicle needs from one stop to the next, estimated without planning a path.
#pragma once

#include "core/fleet/envelope.h"

/// How much of a vehicle's speed may be counted on.
typedef enum Tempo {
    TEMPO_CRUISE,
    TEMPO_BRISK, // above cruise, with some speed in hand: the most that an optional target may ask
    TEMPO_FULL,  // all of the speed and none of the slack
    TEMPO_COUNT,
} Tempo;

typedef struct Hop {
    double yaw;                  // rad, on arrival; NAN if it is still free
    double cruising;             // s that it is expected to take at cruise
    double budgets[TEMPO_COUNT]; // s to allow for it at each tempo; infinite if there is no way
} Hop;

/// The hop between two poses, either of whose yaws may be NAN for free. `detour` is the metres that
/// obstacles add, and `entry_speed` the airspeed that it must start at, or NAN.
Hop hop_estimate(const Envelope *envelope, Pose from, Pose to, double detour, double entry_speed);

/// The airspeed of a tempo.
double tempo_airspeed(const Envelope *envelope, Tempo tempo);

/// The seconds to leave before each deadline.
double tempo_slack(const Envelope *envelope, Tempo tempo);

/// The fastest tempo that may be used to fit a target.
Tempo tempo_limit(bool required);
