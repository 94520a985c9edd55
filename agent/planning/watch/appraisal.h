// An appraisal: what it costs a vehicle on a tracking task to be somewhere, at each of the next few
// moments. The others are taken to fly what they have reserved.
//
// The cost only guides a search. Whatever is found still has to pass the verifier.
#pragma once

#include "agent/planning/leg.h"
#include "agent/planning/watch/focus.h"

#define MOMENTS 25 // the first is the departure

/// Another vehicle, traffic or an intruder, at each moment.
typedef struct Neighbour {
    Separation rule;
    double margin; // m, besides
    bool present[MOMENTS];
    Vec3 positions[MOMENTS]; // m
} Neighbour;

/// Another vehicle of the team, at each moment.
typedef struct Mate {
    Vec3 positions[MOMENTS]; // m
    Vec3 sights[MOMENTS];    // unit, towards the focus
    double risks[MOMENTS];   // of not seeing it, from 0 to 1
} Mate;

typedef struct Appraisal {
    const Leg *leg; // its surroundings, envelope and departure
    Station station;
    Optics optics;
    double comm_range;    // m
    double interval;      // s between moments
    Vec3 points[MOMENTS]; // m, of the focus
    ARRAY(Neighbour) neighbours;
    ARRAY(Mate) mates;
} Appraisal;

/// Appraises the moments, `interval` seconds apart, from a leg's departure. It borrows the leg.
Appraisal appraisal_create(const Leg *leg, const WatchOrder *order, const Focus *focus,
                           double interval);

/// The cost of being at `to` at a moment, having been at `from` at the one before.
double appraisal_cost(const Appraisal *appraisal, int moment, Vec3 from, Vec3 to, Stance stance);

/// What an obstacle between a place and the focus adds to that. It is slower to work out.
double appraisal_shadow(const Appraisal *appraisal, int moment, Vec3 position);

/// Releases what an appraisal owns.
void appraisal_free(Appraisal *appraisal);
