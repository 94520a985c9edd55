// An outcome: everything that is known about a mission once it has been planned or flown.
#pragma once

#include "coordinator/search/findings.h"
#include "core/fleet/task.h"
#include "core/fleet/telemetry.h"
#include "core/vision/hazard.h"
#include "core/vision/track_point.h"
#include "proto/order.h"

#include <stdint.h>

#define RESULTS_VERSION 1           // of the result files; it rises when a key changes its meaning
#define OUTCOME_LONGEST_SPACING 0.1 // s between two samples of a flight

typedef enum Status {
    STATUS_OK,
    STATUS_INFEASIBLE, // a required task could not be met
    STATUS_UNSAFE,     // a safety rule was broken
    STATUS_FAILED,     // the system failed
} Status;

/// A rule that was broken, or a requirement that could not be met.
typedef struct Violation {
    const char *rule; // a fixed word, such as "separation"
    bool unsafe;      // it is a safety rule
    int vehicle;      // index, or -1
    int other;        // index of the second vehicle of a pair, or -1
    int target;       // index, or -1
    double time;      // s, or NAN
    double earliest;  // s, the earliest time that works in place of one that is too early; or NAN
    char *message;    // a whole statement that names who, when and how much
} Violation;

/// An unbroken time for which a vehicle is too close to another, or to traffic.
typedef struct Episode {
    int vehicle;     // index
    int other;       // index of the second vehicle, or -1
    int traffic;     // index, or -1
    Interval times;  // s
    double distance; // m, the least in those times
    double time;     // s, at that distance
} Episode;

/// Something that happened.
typedef struct Event {
    double time;      // s
    const char *kind; // a fixed word, such as "replan"
    int vehicle;      // index, or -1
    int target;       // index, or -1
    int track;        // a hazard's id, or 0
    char *message;    // for a person
} Event;

/// One vehicle's part in the mission. Its flight has a sample at the vehicle's start, one at each
/// multiple of the outcome's spacing until the mission ends, and one at the moment of exit.
typedef struct Sortie {
    Flight flight;                 // planned or true, every `Outcome.step / Outcome.stride` seconds
    Trajectory first_plan;         // as it stood at the start; empty if there was none
    double arrival;                // s, at its end; NAN if it has none or did not reach it
    double length;                 // m flown until it finished
    double bending_energy;         // 1/m, over that length
    IntervalArray speed_intervals; // m/s, of the first plan
} Sortie;

/// One vehicle's time in the team of a tracking task.
typedef struct Stint {
    int vehicle;    // index
    double called;  // s
    double arrived; // s, when it first came near the subject; NAN if it did not
    double left;    // s; NAN while it serves
} Stint;

/// What came of a tracking task.
typedef struct WatchLog {
    ARRAY(Stint) stints; // in the order of their calls; only foreseen, if nothing is flown
    double tracked;      // the share of the task's time for which the subject was; NAN if not flown
    double spread;       // m, the most between two vehicles that had arrived; NAN if no two had
    char *trouble;       // the first way in which it fell short, or NULL
} WatchLog;

/// An operator's order that was accepted. One for the whole fleet is one of these for each vehicle.
typedef struct Instruction {
    uint64_t nonce; // of the order
    OrderKind kind;
    double time;  // s
    double heard; // s, when the vehicle confirmed that it had it; or NAN
    int vehicle;  // index, or -1 if it adds a target
    int place;    // the index that the target had in flight, or -1
    char *text;   // the target in YAML, or empty
} Instruction;

/// Wall-clock seconds.
typedef struct Timing {
    double load, assign, plan, total;
} Timing;

typedef struct Outcome {
    bool flown;             // the flights are true ones, not plans
    bool failed;            // the system failed; a violation says how
    uint64_t seed;          // of every random choice
    double duration;        // s
    double step;            // s between the rows of the CSV files
    int stride;             // samples to a row, so that a coarse step never coarsens the inspection
    ARRAY(Sortie) sorties;  // one for each vehicle
    VisitArray visits;      // in any order
    SkipArray skips;        // the targets that are not visited
    FindingsArray searches; // one for each search task
    ARRAY(WatchLog) watches;     // one for each tracking task
    ARRAY(Violation) violations; // none if all is well
    ARRAY(Episode) conflicts;    // in order of their starts
    ARRAY(Event) events;         // in any order
    ARRAY(Instruction) orders;   // in order of time
    HazardArray hazards;         // as they were last estimated
    TrackPointArray tracks;      // each track's points in order of time
    double min_separation;       // m between two vehicles; infinite if no two were aloft together
    double min_clearance;        // m from an obstacle; infinite if there is none
    double bound;                // on the objective, that the assigner has proved; or NAN
    bool declined;               // the assigner would not take on a problem of this size
    Timing timing;               // the only part that may differ between two runs with one seed
} Outcome;

/// An outcome with an empty sortie for each vehicle, for rows every `step` seconds.
Outcome outcome_create(int vehicle_count, double step);

/// Releases everything that an outcome owns, and leaves it empty.
void outcome_free(Outcome *outcome);

/// The seconds between two samples of a flight: `step / stride`.
double outcome_spacing(const Outcome *outcome);

/// Whether any vehicle has a flight. None has if nothing could be planned.
bool outcome_has_flights(const Outcome *outcome);

/// The gravest status that `failed` and the violations call for.
Status outcome_status(const Outcome *outcome);

/// The word for a status in a summary.
const char *status_name(Status status);

/// Adds a violation with a message formatted as by printf. `rule` must outlive the outcome. The
/// result, valid until the next addition, is for setting `earliest`, `target` and `other`.
Violation *outcome_add_violation(Outcome *outcome, const char *rule, bool unsafe, int vehicle,
                                 double time, const char *format, ...)
    __attribute__((format(printf, 6, 7)));

/// Adds an event with a message formatted as by printf. `kind` must outlive the outcome. The
/// result, valid until the next addition, is for setting `target` and `track`.
Event *outcome_add_event(Outcome *outcome, double time, const char *kind, int vehicle,
                         const char *format, ...) __attribute__((format(printf, 5, 6)));

/// The earliest visit to a target, or NULL if it has none.
const Visit *outcome_first_visit(const Outcome *outcome, int target);

/// The last order that a vehicle was given until a time, or NULL.
const Instruction *outcome_last_order(const Outcome *outcome, int vehicle, double time);

/// What the visits earn. A target with several views earns once, at the earliest.
double outcome_score(const Outcome *outcome, const TargetArray *targets);

/// A copy of the visits in order of time. Release it with `ARRAY_FREE`.
VisitArray outcome_sorted_visits(const Outcome *outcome);
