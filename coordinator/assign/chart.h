// A chart: the spots that one vehicle may fly between, and what obstacles add to the ways between
// them. Finding a detour is a path search, so it counts as zero until someone measures it.
#pragma once

#include "coordinator/scenario/scenario.h"

typedef struct Detour {
    const struct Spot *to;
    double length; // m more than a straight line; infinite if there is no way
} Detour;

typedef struct Spot {
    Pose pose;             // a yaw of NAN is free
    char *obstruction;     // why there is no clear point to visit a target from; or NULL
    ARRAY(Detour) detours; // those measured so far
} Spot;

typedef struct Chart {
    const World *world;
    const TargetArray *targets;
    const Vehicle *vehicle;
    const Envelope *envelope;
    Spot start, end;
    Spot *sites;     // one for each target, shared by vehicles of one envelope and altitude
    bool owns_sites; // it is the first chart of those that share them
} Chart;

/// One chart for each vehicle. They point into the scenario and the envelopes.
Chart *charts_create(const Scenario *scenario, const Envelope *envelopes);

/// Releases `count` charts.
void charts_destroy(Chart *charts, int count);

/// The detour between two spots in metres, or zero if it has not been measured.
double spot_detour(const Spot *from, const Spot *to);

/// Measures the detour between two of a chart's spots, unless that has been done. Returns true if
/// the way is longer than it seemed before the call.
bool chart_measure(Chart *chart, Spot *from, Spot *to);
