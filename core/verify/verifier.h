// The verifier: the one judge of whether a trajectory may be flown.
#pragma once

#include "core/fleet/reservation.h"
#include "core/verify/clearance.h"
#include "core/verify/flyable.h"

/// Everything that one vehicle must keep clear of.
typedef struct Surroundings {
    Space space;
    const ReservationArray *reservations; // the fleet's, or NULL
    int vehicle;                          // its own index: its own reservations are not in its way
} Surroundings;

/// A meeting with something that moves, or that comes and goes.
typedef struct Conflict {
    double time;      // s; infinite if there is no conflict
    int vehicle;      // the index of the other vehicle, or -1
    const char *name; // of the traffic or obstacle, if it is not a vehicle
    double reach;     // m: about how far to keep from it
    double until;     // s, when an obstacle goes; infinite for anything else
    int count;        // how many different things are met, of which this is the first
} Conflict;

/// The first conflict from `since` on with traffic, a reservation, or an obstacle that comes and
/// goes.
Conflict verifier_conflict(const Surroundings *surroundings, const Trajectory *trajectory,
                           double since);

/// Whether there is any such conflict, which is quicker to tell.
bool verifier_meets(const Surroundings *surroundings, const Trajectory *trajectory, double since);

/// Checks that a trajectory is clear of everything from `since` on, and for ever after if it holds.
bool verifier_clear(const Surroundings *surroundings, const Trajectory *trajectory, double since,
                    Error *error);

/// Checks that a trajectory is flyable, and clear from `since` on. Nothing is flown without it.
bool verifier_pass(const Surroundings *surroundings, const Performance *performance, Vec3 wind,
                   const Trajectory *trajectory, double since, Error *error);
