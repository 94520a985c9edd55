// Separation of two trajectories, at every moment and not only at samples.
#pragma once

#include "core/fleet/reservation.h"
#include "core/world/world.h"

/// A trajectory with its bounds, borrowed.
typedef struct Mover {
    const Trajectory *trajectory;
    const Extent *extent;
} Mover;

/// The least slack between any point of one box and any point of the other.
double separation_of_boxes(const Extent *a, const Extent *b, Separation rule);

/// The first time, from `since` on and for ever after, at which two movers break the rule widened
/// by `margin`; infinite if they never do. It may overlook a millimetre. Two holds count as clear
/// only if no point of one is too close to any point of the other.
double separation_first_loss(Mover a, Mover b, Separation rule, double margin, double since);

/// The first time from `since` on at which two reservations conflict; infinite if they never do.
double reservations_conflict(const Reservation *a, const Reservation *b, Separation rule,
                             double since);
