// A watch: a `tracking` task. The moving object that it follows is its subject.
#pragma once

#include "core/vision/camera.h"

#define SUBJECT_PACE 10.0 // m/s at which a subject that nobody sees is taken to be able to get away
#define SUBJECT_HELD 2.0  // s for which a subject counts as tracked after it was last seen

/// What the scenario asks for.
typedef struct WatchTask {
    char *id;
    Vec3 cue;           // m, near which the subject is first reported
    double from, until; // s
    int vehicles;       // how many are to follow it
    double comm_range;  // m, the most between any two of them; may be infinite
    bool required;      // the mission fails if the subject is never found
} WatchTask;

typedef ARRAY(WatchTask) WatchTaskArray;

/// An estimate of a subject. It is whole, so a later one replaces an earlier.
typedef struct Subject {
    int watch;            // index of the task
    bool found;           // if not, only `watch` and `time` mean anything
    double time;          // s, of the estimate
    double seen;          // s, of the newest sighting that it rests on
    Vec3 position;        // m
    Vec3 velocity;        // m/s
    double covariance[6]; // m^2, of the position: xx, xy, xz, yy, yz, zz
} Subject;

typedef ARRAY(Subject) SubjectArray;

/// One vehicle's place in a team.
typedef struct Post {
    int vehicle;         // index
    double leave;        // s, when it goes back to its other work, even if it hears nothing more
    CameraArray cameras; // so that the others can tell when it has the subject in view
} Post;

typedef ARRAY(Post) PostArray;

/// The whole state of a watch, as the coordinator has it. A later one replaces an earlier.
typedef struct WatchOrder {
    WatchTask task;
    PostArray team;  // the longest serving first; empty once the watch is over
    Subject subject; // its `time` is the order's
} WatchOrder;

/// The estimate at a later time, with no more sightings. Its doubt grows, and its speed fades: the
/// longer ago it was seen, the less its course says.
Subject subject_at(const Subject *subject, double time);

/// Whether it has been seen lately enough to count as tracked.
bool subject_is_held(const Subject *subject, double now);

/// The place of a vehicle in an order's team, or -1.
int watch_order_slot(const WatchOrder *order, int vehicle);

/// Releases tasks and their array.
void watch_tasks_free(WatchTaskArray *tasks);
