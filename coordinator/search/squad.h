// A squad: the vehicles that can take part in a search, one of each kind.
#pragma once

#include "agent/planning/sensing/strips.h"
#include "coordinator/scenario/scenario.h"
#include "coordinator/search/search.h"

/// Vehicles that fly and see alike.
typedef struct Kind {
    const Vehicle *vehicle; // the first of them
    Envelope envelope;
    Space space;
    int count;
} Kind;

typedef struct Squad {
    const Search *search;
    const World *world;
    ARRAY(Kind) kinds;
    double altitude; // m, to search from
    double turn;     // m of sweeping that takes as long as moving on to another strip
    double longest;  // m that a strip may be, to leave its vehicle time for more
    double speed;    // m/s, the sum of the vehicles' cruising speeds
    int size;        // vehicles
} Squad;

typedef ARRAY(Sweep) SweepArray;

/// Gathers the vehicles with no `route` whose cameras sweep the ground from the search's altitude.
/// Fails, with the reason, if there is none. Release it with `ARRAY_FREE(&squad->kinds)`.
bool squad_gather(const Scenario *scenario, bool flown, const Search *search, Squad *squad,
                  Error *error);

/// The width of strips along a course and back. It suits the narrowest swath, so that any vehicle
/// can take over any strip, unless the search is much quicker without the vehicles that have it.
double squad_strip_width(const Squad *squad, double course);

/// Replaces `sweeps` with all the ways in which the squad can sweep a strip. Returns whether there
/// is any; for a strip to be `shared`, every kind whose swath is wide enough must have one.
bool squad_sweeps(const Squad *squad, const Target *strip, bool shared, SweepArray *sweeps);
