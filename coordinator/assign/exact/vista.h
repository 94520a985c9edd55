// A vista: the best that a partial schedule has done and may yet do. Nothing in it is ever worse
// than a schedule that grows from it by appending, so whatever it rules out is rightly ruled out.
#pragma once

#include "coordinator/assign/exact/spans.h"

/// A tour that may still grow.
typedef struct Front {
    const Tour *tour;
    const Stop *last; // before its end
    double clock;     // s, the least expected time of that stop
    Span direct;      // from there to its end
    Span homeward;    // to its end from there, or from any target that it may add
} Front;

/// A target that some front may add, with the best of each measure over those fronts.
typedef struct Prospect {
    const Target *target;
    Span entry;    // from whatever would come before it
    double time;   // s, when it is expected
    double worth;  // its benefit then
    double finish; // s, when that vehicle reaches its end
    double extra;  // cost that it adds to the direct way there
} Prospect;

typedef struct Vista {
    const Spans *spans;
    Merit past;   // of the closed tours, and of the others up to their last visits; but for costs
    double spent; // the cost of those, as in `MEASURE_COST`
    ARRAY(Front) fronts;
    ARRAY(Prospect) prospects;

    // Room to work in.
    ARRAY(Span) nearest; // for each target: from the nearest other one that is not yet visited
    DoubleArray numbers, levels;
} Vista;

/// Takes stock of a schedule in which the tours from `first_open` on may grow, and sets `past`,
/// `spent` and `fronts`. Returns false if one of them can no longer be made flyable.
bool vista_review(Vista *vista, const Schedule *schedule, int first_open);

/// Finds the `prospects` of the schedule that was last reviewed.
void vista_survey(Vista *vista, const Schedule *schedule);

/// When a front could expect to visit a target next; infinite if it can never add it.
double vista_time(const Vista *vista, const Front *front, int target);

/// Releases what a vista owns.
void vista_free(Vista *vista);
