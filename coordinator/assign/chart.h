// A chart: the places that one vehicle may fly between, and what obstacles add to the ways between
// them. Finding a detour is a path search, so it counts as zero until someone measures it.
#pragma once

#include "coordinator/scenario/scenario.h"

typedef struct Detour {
    const struct Place *to;
    double length; // m more than a straight line; infinite if there is no way
} Detour;

typedef struct Place {
    Pose pose;             // a yaw of NAN is free
    char *obstruction;     // why there is no clear point to visit a target from; or NULL
    ARRAY(Detour) detours; // those measured so far
} Place;

typedef struct Chart {
    const World *world;
    const TargetArray *targets;
    const Vehicle *vehicle;
    const Envelope *envelope;
    Place start, end;
    Place *sites;    // one for each target, shared by vehicles of one envelope and altitude
    bool owns_sites; // it is the first chart of those that share them
} Chart;

/// One chart for each vehicle. They point into the scenario and the envelopes.
Chart *charts_create(const Scenario *scenario, const Envelope *envelopes);

/// Releases `count` charts.
void charts_destroy(Chart *charts, int count);

/// The detour between two places in metres, or zero if it has not been measured.
double place_detour(const Place *from, const Place *to);

/// Measures the detour between two of a chart's places, unless that has been done. Returns true if
/// the way is longer than it seemed before the call.
bool chart_measure(Chart *chart, Place *from, Place *to);
