// Settling: bringing a vehicle from whatever state it is in to one that planners can start from.
#pragma once

#include "agent/planning/leg.h"

/// Replaces `trajectory` with the shortest straight run after which a multirotor is at rest, or an
/// aeroplane is within its envelope's speeds and climb angle. Returns false if it already is.
bool settle_plan(Departure from, const Envelope *envelope, Trajectory *trajectory);
