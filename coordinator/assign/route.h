// A route: one vehicle's stops in order, with their times.
//
// It is timed at every pace. Where a pace misses a deadline, the excess is added to that pace's
// shortfall and the clock is put back. A route can be flown if it has no shortfall at full pace,
// and a change fits at a pace if it adds to no shortfall there or above. So a required target that
// needs all of the speed on one leg does not hand that speed to optional targets on the others.
#pragma once

#include "coordinator/assign/chart.h"
#include "coordinator/assign/leg.h"

// Rounding that a deadline forgives, in seconds.
#define ROUTE_TOLERANCE 1e-6

typedef struct Stop {
    int target;                // index; -1 at the start and the end
    Place *place;              // NULL at the end of a vehicle that may finish anywhere
    double opens, closes;      // s
    Leg leg;                   // that leads here
    double time;               // s, when it is expected: at cruise, or sooner if a deadline asks
    double benefit;            // of the visit at that time
    double fading;             // benefit lost per second of delay, from here up to the next wait
    double ready[PACE_COUNT];  // s, the soonest departure
    double latest[PACE_COUNT]; // s, the last arrival that adds no shortfall
} Stop;

typedef struct Route {
    Chart *chart;
    ARRAY(Stop) stops;             // the start, the visits and the end
    double shortfalls[PACE_COUNT]; // s; infinite if a leg has no way
    double benefit;                // of all its visits
} Route;

/// The route from a vehicle's start directly to its end.
Route route_create(Chart *chart);

/// A copy that shares the chart.
Route route_copy(const Route *route);

/// Releases a route.
void route_free(Route *route);

/// Whether it meets every deadline at full pace.
bool route_is_flyable(const Route *route);

/// A target's stop, with no leg and no times yet.
Stop route_stop(const Route *route, int target);

/// The leg between two stops, leaving on the yaw that `from` was reached with.
Leg route_leg(const Route *route, const Stop *from, const Stop *to);

/// When a stop is expected, after leaving the one before at `departure`. It needs the stop's leg
/// and its latest arrival at full pace.
double stop_expected_time(const Stop *stop, double departure);

/// Measures the detours that a visit before the stop at `position` would use. Returns true if one
/// is longer than it seemed.
bool route_measure(const Route *route, int target, int position);

/// Puts a visit before the stop at `position`, if that fits at the pace.
bool route_insert(Route *route, int target, int position, Pace pace);
