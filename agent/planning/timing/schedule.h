// Arriving on time along a given path: by speed first, then by waiting, loitering or a longer way.
#pragma once

#include "agent/planning/leg.h"

/// The free choices in flying a path. Zeroed, it flies at one airspeed and spends spare time late
/// in the leg, which keeps that time in hand for surprises.
typedef struct Tactics {
    double early_distance; // m from the start over which to fly at `early_airspeed`
    double early_airspeed; // m/s
    double wait;           // s that a vehicle which hovers waits before it sets off
    bool anywhere;         // spend spare time at a random place
} Tactics;

/// Times a clear path to arrive within the leg's window, making it longer, and keeping it clear,
/// if need be. Takes no account of anything that moves. Between close poses it may take another
/// path altogether, with other yaws where the leg leaves them free, or fail as `schedule_gap` does.
bool schedule_path(const Leg *leg, const Path *path, Tactics tactics, Trajectory *trajectory,
                   Setback *setback);

/// The same with the plainest tactics and a generator of its own, so that one question always gets
/// one answer.
bool schedule_repeatably(const Leg *leg, const Path *path, Trajectory *trajectory);

/// As `schedule_path`, but by speed and waiting alone, for planners whose paths must keep their
/// shape. If the path is too short, `spare` is set to the length that it lacks; otherwise to zero.
bool schedule_speed(const Leg *leg, Tactics tactics, Trajectory *trajectory, double *spare,
                    Setback *setback);

/// Whether the leg's poses are so close that no level path between them ends within its window,
/// though shorter and longer ones exist. If so, the setback has CAUSE_BLOCKED, names the nearest
/// times that work, and has the later of them as its `earliest`.
bool schedule_gap(const Leg *leg, Setback *setback);
