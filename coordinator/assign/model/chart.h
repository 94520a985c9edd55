// A chart: the sites that vehicles of one kind fly between, the passes at each, and the hops
// between those. Everything on it is worked out when it is first asked for.
#pragma once

#include "coordinator/assign/model/budget.h"
#include "coordinator/scenario/scenario.h"

// The most passes at one site.
#define MOST_PASSES 40

/// From the start of the visit on one pass to the start of the visit on another.
typedef struct Hop {
    double gap;     // s to allow at the least; infinite if it cannot be flown
    float cruising; // s at cruise
    float length;   // m, with the second pass
} Hop;

/// The hops from each pass of one site to each pass of another.
typedef struct Link {
    double detour; // m that obstacles add; zero until it is measured; infinite if there is no way
    bool measured;
    Hop hops[]; // a row for each pass of the first site
} Link;

/// A target, or a vehicle's start or end.
typedef struct Site {
    const Target *target; // NULL at a start or an end
    int index;            // in the chart
    PassArray passes;     // none until it is surveyed, and none if it is obstructed
    char *obstruction;    // why it has no pass; or NULL
    bool fanned;          // its passes are courses through one point, and any other would do
    bool anywhere;        // it is the end of a vehicle that has none
    bool optional;        // it is a target that nothing required depends on
    bool timed;           // it has a deadline
    double speed;         // m/s through the air at a start; 0 if it is free, and elsewhere
    double rest;          // s from the start of its visit to the moment that a `leg` counts from
    Vec3 middle;          // m
    double reach;         // m from the middle, within which its passes begin and end
    double stay;          // s, the least from the start of its visit until a vehicle may go on
    Link **links;         // to each site; NULL where there is none yet
    float *bounds;        // s, at most any gap: to each site, and then from each; or NULL
} Site;

typedef struct Chart {
    const Scenario *scenario;
    const Vehicle *vehicle; // the first of its kind
    const Envelope *envelope;
    Budget *budget;    // that its work is charged to
    ARRAY(Site) sites; // the targets, and then a start and an end for each of its vehicles
} Chart;

/// Whether a vehicle has the same passes and hops as those of a chart.
bool chart_suits(const Chart *chart, const Vehicle *vehicle, const Envelope *envelope);

/// A chart of the targets, with no starts or ends yet. `vital` is as in `FleetModel`.
Chart chart_create(const Scenario *scenario, const Vehicle *vehicle, const Envelope *envelope,
                   const bool *vital, Budget *budget);

/// Adds a vehicle's start and then its end, and returns the index of the start. All are added
/// before anything else is asked.
int chart_add_ends(Chart *chart, const Vehicle *vehicle);

/// Releases a chart.
void chart_destroy(Chart *chart);

/// A target's site, with its passes.
Site *chart_survey(Chart *chart, int target);

/// The index of a pass at a target's site, which is added if it is new; -1 if there is no room. It
/// must be called before the site has links.
int chart_adopt(Chart *chart, int target, const Pass *pass);
