// A transit: the flight from one pose to another, estimated without looking at the obstacles.
#pragma once

#include "core/fleet/envelope.h"

/// How much of a vehicle's speed is counted on.
typedef enum Tempo {
    TEMPO_CRUISE,
    TEMPO_BRISK, // above cruise, with some speed in hand: the most that an optional target may ask
    TEMPO_FULL,  // all of the speed and none of the slack
} Tempo;

typedef struct Transit {
    Vec3 chord;                     // m, from its start to its end
    double length;                  // m
    double entry_speed, exit_speed; // m/s through the air; 0 for any
} Transit;

/// The shortest transit, at any speeds. Either yaw may be NAN for free.
Transit transit_between(const Envelope *envelope, Pose from, Pose to);

/// Appends the path that an aeroplane would fly. Returns false if there is none.
bool transit_path(Pose from, Pose to, Agility agility, Path *path);

/// The seconds to allow for a transit.
double transit_duration(const Envelope *envelope, const Transit *transit, Tempo tempo);

/// The airspeed of a tempo.
double tempo_airspeed(const Envelope *envelope, Tempo tempo);

/// The seconds to leave before a deadline.
double tempo_slack(const Envelope *envelope, Tempo tempo);
