// A flypast: a pass, flown at its airspeed from the moment that a leg reaches its entry.
#pragma once

#include "agent/planning/leg.h"
#include "core/fleet/pass.h"

/// Checks that a pass is clear of everything that does not move.
bool flypast_is_clear(const Space *space, const Pass *pass, Error *error);

/// Replaces `trajectory` with a pass that is flown from its entry, where the vehicle is `from`.
void flypast_make(const Pass *pass, const Envelope *envelope, Departure from,
                  Trajectory *trajectory);

/// A time from `from.time` to `latest` at which the pass can be entered and meet nothing that
/// moves: the first of a few that are tried. Fails, saying what it meets at once, if there is none.
bool flypast_opening(const Leg *leg, const Pass *pass, Departure from, double latest, double *time,
                     Setback *setback);
