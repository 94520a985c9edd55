// The passes by which a vehicle can visit a target.
#pragma once

#include "core/fleet/envelope.h"
#include "core/fleet/pass.h"
#include "core/fleet/target.h"
#include "core/verify/clearance.h"

/// A vehicle in its airspace.
typedef struct Viewer {
    const Vehicle *vehicle;
    const Envelope *envelope;
    const Space *space;
} Viewer;

/// Appends passes that are clear and that visit the target, well spread in course and side, the
/// best first. A plain target with no dwell gets one point with a free course. Fails, with the
/// reason, if there is none. The same question always gets the same answer.
bool passes_generate(Viewer viewer, const Target *target, PassArray *passes, Error *error);
