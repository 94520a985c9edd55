// A scenario: everything that a scenario file says, in metres, seconds and radians.
#pragma once

#include "coordinator/search/search.h"
#include "core/base/error.h"
#include "core/fleet/envelope.h"
#include "core/fleet/task.h"
#include "core/fleet/truth.h"
#include "core/fleet/watch.h"
#include "core/world/geodesy.h"
#include "core/world/world.h"

#include <stdint.h>

/// What an assignment is judged by, once the required targets are in.
typedef enum Objective {
    OBJECTIVE_BENEFIT,  // the most decayed value
    OBJECTIVE_DISTANCE, // the most targets, and then the least distance flown in all
    OBJECTIVE_MAKESPAN, // the most targets, and then the earliest finish of the last vehicle
} Objective;

typedef struct Scenario {
    char *name; // the file's name if the scenario gives none
    uint64_t seed;
    bool anchored; // it has an origin
    Geodetic origin;
    World world; // indexed
    VehicleArray vehicles;
    TargetArray targets;
    SearchArray searches;
    WatchTaskArray watches; // the `tracking` section
    Vec3 forecast;          // m/s
    double forecast_gust;   // m/s, one sigma
    char *assigner;         // the name of a row in the table of assigners
    Objective objective;
    double time_limit;     // s of wall clock for assignment; 0 for a fixed amount of work
    bool arrive_together;  // every vehicle reaches its end at the same, earliest, time
    double time_tolerance; // s, in flight
    Truth truth;           // the `simulation` section
} Scenario;

/// What the command line changes in a scenario. Each applies before the scenario is validated.
typedef struct Overrides {
    ARRAY(const char *) settings; // each KEY=VALUE, with a dotted path for the key
    const char *seed;             // or NULL
    const char *planner;          // for every vehicle; or NULL
    const char *assigner;         // or NULL
    const char *time_limit;       // or NULL
} Overrides;

/// Reads and validates a scenario file. An error names the file, the line, the key and what was
/// expected, and leaves nothing to release. `overrides` may be NULL.
bool scenario_load(const char *path, const Overrides *overrides, Scenario *scenario, Error *error);

/// Releases everything that a scenario owns.
void scenario_free(Scenario *scenario);

/// The scenario without its incidents and the targets that they add, which are the last. It borrows
/// everything, and is not to be released.
Scenario scenario_at_launch(const Scenario *scenario);

/// What the fleet is told. For a plan that is not `flown`, the `simulation` section plays no part.
Conditions scenario_conditions(const Scenario *scenario, bool flown);

/// What one vehicle is told: the same, unless it is real and `flown`. Its conditions are then the
/// forecast and its uncertainty, and owe nothing to the `simulation` section.
Conditions scenario_vehicle_conditions(const Scenario *scenario, int vehicle, bool flown);
