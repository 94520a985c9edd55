// Kumar's tree: turn-straight branches towards random points, each tried for a way to the goal.
//
// Times are measured as lengths, as they are for his vehicle of unit speed.
#pragma once

#include "agent/planning/leg.h"

/// A pose on a branch.
typedef struct DenseNode {
    Pose pose;
    double length; // m from the start
    int parent;    // node, or -1
    int first;     // where the way from its parent starts in `DenseTree.segments`
    int count;     // of that way's segments
    int failures;  // branches from it that were blocked at once
} DenseNode;

typedef struct DenseTree {
    const Leg *leg;
    double wanted;  // m that the path should be long; zero for as short as may be
    int slices;     // of the benchmark, the straight line from the start to the goal
    double spacing; // m between the nodes of a branch
    ARRAY(DenseNode) nodes;
    ARRAY(Segment) segments; // of every node
    Path branch, step;       // under test
    Path best;               // the best path to the goal so far; empty if there is none
} DenseTree;

/// A tree of only the leg's start. The best path is the longest of at most `wanted` metres or, if
/// there is none, the shortest.
DenseTree dense_tree_make(const Leg *leg, double wanted);

/// Releases a tree.
void dense_tree_free(DenseTree *tree);

/// The length that a path should have when it passes a point: its share of the wanted length, by
/// the slice of the benchmark that the point projects on to.
double dense_tree_local_length(const DenseTree *tree, Vec3 point);

/// The node to grow towards a point from. If `timely`, it is one through which the point is reached
/// at about its local length; otherwise the nearest.
int dense_tree_select(const DenseTree *tree, Vec3 point, bool timely);

/// Grows a branch from a node towards a point, as far as it is clear, and tries each new node for a
/// better path to the goal.
void dense_tree_grow(DenseTree *tree, int node, Vec3 point);
