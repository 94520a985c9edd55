// What the stages of an inspection share.
#pragma once

#include "coordinator/inspect/polyline.h"
#include "coordinator/results/outcome.h"
#include "coordinator/scenario/scenario.h"

#define INSPECTION_SLACK 0.02         // m that is forgiven for taking a curve as a polyline
#define INSPECTION_ROUNDING 1e-6      // s or m, the last decimal in trajectories.csv
#define INSPECTION_GUST_SIGMAS 6      // no gust is stronger, in any number of flights
#define INSPECTION_OVERSPEED_SIGMAS 4 // of a gust from behind
#define INSPECTION_STRETCH 16         // chords that share a box in a search

typedef struct Inspection {
    const Scenario *scenario; // the rules
    Outcome *outcome;         // takes the findings
    Polyline *lines;          // one for each vehicle
    bool exact;               // the flights are plans, or follow them exactly
    bool confirming;          // claims are being confirmed, so they must leave room for rounding
    double time_tolerance;    // s
    Vec3 wind;                // m/s, the mean
    double gust;              // m/s, one sigma
} Inspection;

/// The worst breach of one rule so far. Zeroed, there is none.
typedef struct Breach {
    double excess;   // beyond the limit and its tolerance, in any unit; positive for a breach
    double time;     // s
    double measured; // what to report, in the rule's unit
} Breach;

/// Keeps the worse of two breaches in `worst`, and says whether that is the new one.
static inline bool breach_keep(Breach *worst, Breach breach)
{
    if (breach.excess <= worst->excess)
        return false;
    *worst = breach;
    return true;
}

/// Whether a vehicle's flight is a real one.
bool inspect_is_real(const Inspection *inspection, int vehicle);

/// The inspection in one vehicle's weather. Nobody knows the wind that a real one meets, so that is
/// the forecast, with gusts that cover its uncertainty.
Inspection inspect_weather(const Inspection *inspection, int vehicle);

/// When a vehicle is lost in flight; infinite if it is not.
double inspect_loss_time(const Inspection *inspection, int vehicle);

/// Judges a vehicle's speed, acceleration, turns and climbs through the air.
void inspect_kinematics(const Inspection *inspection, int vehicle);

/// Judges where and when each flight starts and ends.
void inspect_endpoints(const Inspection *inspection);

/// Judges the distances between vehicles and from the traffic, and lists the conflicts.
void inspect_conflicts(const Inspection *inspection);

/// Judges the distances from obstacles, and measures the least.
void inspect_clearance(const Inspection *inspection);

/// Judges a vehicle against the floor, the ceiling and the boundary.
void inspect_airspace(const Inspection *inspection, int vehicle);

/// Judges the visits and sets their quality, and judges whether every target is accounted for.
void inspect_visits(const Inspection *inspection);

/// Keeps the visits that count, at starts at which they do, and skips the others' targets.
void inspect_confirm(const Inspection *inspection);

/// Why the conditions or the window of a visit do not hold, as a new string; NULL if they do. It
/// sets the visit's quality.
char *inspect_dwell(const Inspection *inspection, Visit *visit);

/// Why one of the outcome's visits does not fit with the others, as a new string; NULL if it does.
char *inspect_ties(const Inspection *inspection, const Visit *visit);

/// The seconds by which a visit may miss a time.
static inline double inspect_time_slack(const Inspection *inspection)
{
    return inspection->time_tolerance - (inspection->confirming ? 2 * INSPECTION_ROUNDING : 0);
}
