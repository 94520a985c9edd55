// A thicket: a tree of poses, sorted into cells, so that effort is spread evenly over the room that
// it has reached and a branch near any pose is found at once.
#pragma once

#include "agent/planning/leg.h"
#include "core/base/heap.h"
#include "core/base/table.h"

#define CELL_BRANCHES 6 // that a cell remembers; a new one replaces one at random

typedef struct Branch {
    Pose pose;        // facing away from the root
    double length;    // m from the root
    int parent;       // or -1
    int first, count; // of the segments that lead to it from its parent, in `Thicket.segments`
} Branch;

/// A box of places and a sector of yaws.
typedef struct Cell {
    int branches[CELL_BRANCHES];
    int count; // of all that have been added
} Cell;

typedef struct Thicket {
    const Leg *leg;
    double width, height; // m, of a cell
    double stage;         // m from the root that a cell spans; infinite unless long ways are wanted
    ARRAY(Branch) branches;
    ARRAY(Segment) segments;
    ARRAY(Cell) cells;
    Table places; // a cell's key -> its index + 1
    Table blocks; // the key of a larger box -> how many cells it has
    Heap turns;   // cells, by the effort that they have had
} Thicket;

/// An empty thicket for a leg, which it borrows. If a path is to be at least `shortest` metres
/// long, a place is worth reaching again by a longer way.
Thicket thicket_make(const Leg *leg, double shortest);

/// Releases a thicket.
void thicket_free(Thicket *thicket);

/// Names the cell that a pose is in.
uint64_t thicket_key(const Thicket *thicket, Pose pose);

/// Adds a branch at the end of a path from its parent, which is -1 for a root. Returns its index.
/// One in a `narrow` place also gets a small cell, so that those in the open do not crowd it out.
int thicket_add(Thicket *thicket, int parent, const Path *edge, bool narrow);

/// A branch of the cell that has had least effort, which is charged for it.
int thicket_next(Thicket *thicket);

/// The effort that even the least tried cell has had, in turns.
double thicket_effort(const Thicket *thicket);

/// A branch from which a pose may be easy to reach; or -1 if none is seen in some random looks.
int thicket_leading_to(Thicket *thicket, Pose pose, int looks);

/// Appends the path from the root to a branch.
void thicket_trace(const Thicket *thicket, int branch, Path *path);
