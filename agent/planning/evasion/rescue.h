// Rescue: a plan from where a vehicle in fact is, when that is not on the plan that it has.
#pragma once

#include "agent/planning/route/replan.h"
#include "core/fleet/telemetry.h"

/// A trajectory that starts from a vehicle's true state and ends in a hold.
typedef struct Rescue {
    Trajectory trajectory;
    double margin; // m, the radius of the tube that the vehicle can be expected in
    bool verified; // it keeps that margin from everything
} Rescue;

/// The way to the nearest clear hold. Where none keeps every margin, it gives up as little room as
/// it can: the fleet's before the map's, since other vehicles can give way. The replan's old plan
/// plays no part.
Rescue rescue_plan(const Replan *replan, const Telemetry *state);

/// Where a vehicle that somebody else flies is going, with room for whatever they may do in the
/// next seconds. It is a forecast, which takes no account of what is in the way.
Rescue rescue_forecast(const Replan *replan, const Telemetry *state);
