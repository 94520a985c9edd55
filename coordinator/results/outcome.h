// An outcome: everything that is known about a mission once it has been planned or flown.
#pragma once

#include "core/fleet/hazard.h"
#include "core/fleet/task.h"
#include "core/fleet/telemetry.h"

#include <stdint.h>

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
    double time;      // s, or NAN
    double earliest;  // s, the earliest time that works in place of one that is too early; or NAN
    char *message;
} Violation;

/// Something that happened.
typedef struct Event {
    double time;      // s
    const char *kind; // a fixed word, such as "replan"
    int vehicle;      // index, or -1
    int target;       // index, or -1
    int track;        // a hazard's id, or 0
    char *message;
} Event;

/// One vehicle's part in the mission.
typedef struct Sortie {
    Flight flight;         // planned or true, every `Outcome.step / Outcome.stride` seconds
    Trajectory first_plan; // as it stood at the start; empty if there was none
    double arrival;        // s, at its end; NAN if it has none or did not reach it
    double length;         // m flown until it finished
    double bending_energy; // 1/m, over that length
} Sortie;

/// Wall-clock seconds.
typedef struct Timing {
    double load, assign, plan, total;
} Timing;

typedef struct Outcome {
    bool flown;
    uint64_t seed;
    double duration; // s
    double step;     // s between the rows of the CSV files
    int stride;      // samples to a row, so that a coarse step never coarsens the inspection
    ARRAY(Sortie)
        sorties; // one for each vehicle; their flights are empty if nothing could be planned
    VisitArray visits;
    SkipArray skips;
    ARRAY(Violation) violations;
    ARRAY(Event) events;
    HazardArray hazards; // as they were last estimated
    TrackPointArray tracks;
    double min_separation; // m between two vehicles; infinite if no two were aloft together
    double min_clearance;  // m from an obstacle; infinite if there is none
    Timing timing;
} Outcome;
