// A tour: one vehicle's stops in order. The passes follow from the order.
//
// For every pass of every stop it keeps the soonest that the visit can begin and the latest arrival
// from which the rest can be flown, each over all choices of pass at the other stops. So a tour is
// flyable if any choice is, and whether one more visit fits does not depend on the tour's length.
#pragma once

#include "coordinator/assign/model/model.h"

// Rounding that a deadline forgives, in seconds.
#define TOUR_TOLERANCE 1e-6

typedef struct Stop {
    int target;      // index; -1 at the start and the end
    int forced;      // the only pass that it may use; -1 for any
    Site *site;      // on the vehicle's chart
    Interval window; // s, for the start of the visit
    double due;      // s by which it must begin, for those that come after it; may be infinite
    double grace;    // s by which it may seem late, because a plan already keeps it

    // The rest is set by `tour_retime`.
    const Link *link; // that leads here
    int labels;       // where its passes begin in the tour's `labels`
    int pass;         // the one that is chosen
    double soonest;   // s that the visit can begin, by any pass, whatever follows
    double latest;    // s that it may be reached, by any pass
    double base;      // s that the link which leads here takes of the time to spare
    double time;      // s, when it is expected: at cruise, or sooner if a deadline asks
    double fading;    // benefit lost per second of delay, from here up to the next wait
} Stop;

/// The times of one pass of one stop.
typedef struct Label {
    double soonest; // s; infinite if it cannot be reached in time
    double latest;  // s; minus infinity if the rest cannot be flown from it
} Label;

typedef struct Tour {
    FleetModel *model;
    const Flier *flier;
    unsigned long stamp; // equal in two tours only if they are the same; 0 until it is retimed
    ARRAY(Stop) stops;   // the start, the visits and the end
    ARRAY(Label) labels;
    bool flyable;   // it meets every deadline; if not, what follows is not set
    double benefit; // of its visits; several views of one target share its benefit
    double length;  // m
    double flight;  // s at cruise, without the waits
} Tour;

/// The tour from a vehicle's start directly to its end.
Tour tour_create(FleetModel *model, int vehicle);

/// Makes a tour, which may be zeroed, the same as another. It reuses its memory.
void tour_assign(Tour *tour, const Tour *source);

/// Releases a tour.
void tour_free(Tour *tour);

/// A stop at a target's site, within a window and by any pass.
Stop tour_stop(Site *site, Interval window);

/// The last arrival at a stop that keeps its own deadlines, with the slack.
double tour_deadline(const Tour *tour, const Stop *stop);

/// The seconds beyond its expected time to allow for a visit that other vehicles wait for.
double tour_allowance(const Tour *tour, double time);

/// Works out the times and chooses the passes, after a change to the stops. Returns `flyable`.
bool tour_retime(Tour *tour);

/// Puts a stop before the one at `position`. The tour must then be retimed.
void tour_insert(Tour *tour, int position, Stop stop);

/// Takes out the stop at `position`. The tour must then be retimed.
void tour_erase(Tour *tour, int position);

/// The position of a target's stop, or 0 if it has none.
int tour_find(const Tour *tour, int target);

/// Measures the detours of its links. Returns true, and retimes it, if one is longer than it
/// seemed.
bool tour_measure(Tour *tour);
