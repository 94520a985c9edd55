// The tree that both searches walk: its nodes are vertices and stops, reached on some course, and
// its branches are relaxed paths.
#pragma once

#include "agent/planning/vertex/chart.h"
#include "core/base/table.h"

/// The way to one stop from the one before.
typedef struct Stage {
    Pose stop; // a yaw of NAN is free
    Chart chart;
    double beyond;  // m at least, from the stop through those after it
    Interval costs; // m at the stop: less is waited out, and more is too late
} Stage;

/// A vertex or a stop that has been reached.
typedef struct Reach {
    Pose pose;
    double cost; // m from the start, with what waiting at stops is worth
    int stage;   // how many stops have been reached
    int vertex;  // in that stage's chart; CHART_ORIGIN at a stop
    int parent;  // node, or -1
    int first;   // where the branch from its parent starts in `Branches.segments`
    int count;   // of that branch's segments
} Reach;

/// A branch that has not been tested.
typedef struct Move {
    int node;      // that it leaves
    int vertex;    // that it goes to
    double yaw;    // rad on which it arrives; NAN for a relaxed path
    double length; // m at least
} Move;

typedef struct Branches {
    const Leg *leg;
    ARRAY(Stage) stages;
    ARRAY(Reach) nodes; // the first is the start
    ARRAY(Move) moves;
    ARRAY(Segment) segments; // of every node
    Path branch;             // under test
    Table reached;           // stage, vertex and course -> the cheapest node
    int courses;             // that are told apart at a vertex
    int work;                // that may still be done, in moves offered
} Branches;

/// The root of the tree through a list of stops from a leg's departure. The list is cut short
/// before any stop after the first that straight lines cannot reach.
Branches branches_make(const Leg *leg, const Pose *stops, int count);

/// Releases a tree.
void branches_free(Branches *branches);

/// Begins a search: forgets where the tree has been, and sets its fineness and its work.
void branches_begin(Branches *branches, int courses, int work);

/// Queues the move from a node to a vertex by the least that a whole route through it can cost,
/// unless that is `limit` or more.
void branches_offer(Branches *branches, Move move, double limit, Heap *queue);

/// Raises the cost of a node that is early at a stop to that of the flight that waits for it. That
/// ends after the opening if the poses are too close, or obstacles leave no room, for just so much.
void branches_wait(Branches *branches, int node);

/// Takes the cheapest moves from a queue until one is clear and is the best way yet to its vertex
/// on its course, and returns its new node. Returns -1 at `limit`, or when the work runs out.
int branches_take(Branches *branches, double limit, Heap *queue);

/// Replaces `path` with the way from the start to a node, up to where it has made `stops` stops. If
/// `joints` is not NULL, appends the distance along the path of each node, from the start on.
void branches_trace(const Branches *branches, int node, int stops, Path *path, DoubleArray *joints);
