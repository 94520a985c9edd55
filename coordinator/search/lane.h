// A lane: a straight band of ground, and the strips that can be flown along it.
#pragma once

#include "coordinator/search/squad.h"

typedef struct Lane {
    Vec2 along;      // unit
    double offset;   // m from the origin to its middle, to the left
    double width;    // m
    Interval extent; // m along it from the origin; may be infinite
} Lane;

typedef ARRAY(Lane) LaneArray;
typedef ARRAY(Vec2) PlaceArray;

/// A search that is being cut into strips.
typedef struct Cutting {
    Squad squad;
    PlaceArray wanted; // places on a grid that can be seen, and that no strip shows yet
    double spacing;    // m between them
    LaneArray strips;  // that have been chosen
    SweepArray sweeps; // scratch
} Cutting;

/// The strip that covers all of a lane, with no id, value or window.
Target lane_target(const Squad *squad, Lane lane);

/// Appends the parts of a lane that hold wanted places and can be flown: by any of the squad, or by
/// all of it if they are to be `shared`.
void lane_cut(Cutting *cutting, Lane lane, bool shared, LaneArray *parts);

/// How many wanted places in a lane are shown, whoever sweeps it and whichever way.
int lane_gain(Cutting *cutting, Lane lane);

/// Makes a lane a strip, and drops the wanted places that it shows.
void lane_choose(Cutting *cutting, Lane lane);

/// The metres of sweeping that a lane costs, with the turn into it.
double lane_cost(const Squad *squad, Lane lane);
