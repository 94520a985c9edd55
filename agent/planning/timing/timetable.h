// A timetable: where everything that moves is, at even steps of time. It tells in microseconds
// about how badly a flight meets the traffic and the fleet. It is a guide for searches, and may err
// a little either way: only the verifier can say that a flight is clear.
#pragma once

#include "agent/planning/leg.h"

#define TIMETABLE_BATCH 8 // movers that are compared at once

/// A batch of movers at one step, relative to the leg's departure. An absent one is far away.
typedef struct Positions {
    float x[TIMETABLE_BATCH], y[TIMETABLE_BATCH], z[TIMETABLE_BATCH]; // m
} Positions;

/// How far to keep from each of a batch of movers.
typedef struct Reaches {
    float inverse[TIMETABLE_BATCH]; // 1/m
    float squash[TIMETABLE_BATCH];  // the ratio of the reach beside it to that above it
    float round[TIMETABLE_BATCH];   // 1 for a ball, and 0 for an upright drum
    double widest;                  // m, the greatest of their reaches
    double speed;                   // m/s, the greatest of their speeds
} Reaches;

typedef struct Timetable {
    Vec3 origin;          // m
    double start, step;   // s
    int steps;            // it has this many rows, and one more
    int batches;          // in a row
    Positions *positions; // row by row
    Reaches *reaches;
} Timetable;

/// How a flight meets the movers.
typedef struct Encounter {
    double time;  // s, of the first meeting; infinite if there is none
    double reach; // m to keep from what is met then
    double depth; // the sum, over the movers that are met, of how deeply: from 0 to 1 for each
    int count;    // of those movers
} Encounter;

/// Tabulates, for `duration` seconds from the leg's departure, what may come near a box.
Timetable timetable_make(const Leg *leg, Extent box, double duration);

/// Releases a timetable.
void timetable_free(Timetable *timetable);

/// How a flight meets the movers, until it or the timetable ends.
Encounter timetable_meet(const Timetable *timetable, const Trajectory *flight);

/// How deeply a point is within reach of a mover at a time, from 0 to 1.
double timetable_depth(const Timetable *timetable, Vec3 point, double time);
