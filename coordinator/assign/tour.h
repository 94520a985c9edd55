// A tour: one vehicle's stops in order, with their times.
//
// It is timed at every tempo. Where a tempo misses a deadline, the excess is added to that tempo's
// shortfall and the clock is put back. A tour can be flown if it has no shortfall at full tempo,
// and a change fits at a tempo if it adds to no shortfall there or above. So a required target that
// needs all of the speed on one hop does not hand that speed to optional targets on the others.
#pragma once

#include "coordinator/assign/chart.h"
#include "coordinator/assign/hop.h"

// Rounding that a deadline forgives, in seconds.
#define TOUR_TOLERANCE 1e-6

typedef struct Stop {
    int target;                 // index; -1 at the start and the end
    Spot *spot;                 // NULL at the end of a vehicle that may finish anywhere
    double opens, closes;       // s
    Hop hop;                    // that leads here
    double time;                // s, when it is expected: at cruise, or sooner if a deadline asks
    double benefit;             // of the visit at that time
    double fading;              // benefit lost per second of delay, from here up to the next wait
    double ready[TEMPO_COUNT];  // s, the soonest departure
    double latest[TEMPO_COUNT]; // s, the last arrival that adds no shortfall
} Stop;

typedef struct Tour {
    Chart *chart;
    ARRAY(Stop) stops;              // the start, the visits and the end
    double shortfalls[TEMPO_COUNT]; // s; infinite if a hop has no way
    double benefit;                 // of all its visits
} Tour;

/// The tour from a vehicle's start directly to its end.
Tour tour_create(Chart *chart);

/// A copy that shares the chart.
Tour tour_copy(const Tour *tour);

/// Releases a tour.
void tour_free(Tour *tour);

/// Whether it meets every deadline at full tempo.
bool tour_is_flyable(const Tour *tour);

/// A target's stop, with no hop and no times yet.
Stop tour_stop(const Tour *tour, int target);

/// The hop between two stops, leaving on the yaw that `from` was reached with.
Hop tour_hop(const Tour *tour, const Stop *from, const Stop *to);

/// When a stop is expected, after leaving the one before at `departure`. It needs the stop's hop
/// and its latest arrival at full tempo.
double stop_expected_time(const Stop *stop, double departure);

/// Measures the detours that a visit before the stop at `position` would use. Returns true if one
/// is longer than it seemed.
bool tour_measure(const Tour *tour, int target, int position);

/// Puts a visit before the stop at `position`, if that fits at the tempo.
bool tour_insert(Tour *tour, int target, int position, Tempo tempo);
