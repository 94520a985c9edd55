// A rapidly-exploring random tree in space, whose edges a vehicle can fly and are clear of all that
// is always there.
#pragma once

#include "agent/planning/leg.h"

typedef struct Node {
    Pose pose;       // as it is flown
    Vec3 lookout;    // m, a turn radius from it towards the leaves: nearness is measured from here
    int parent;      // index, or -1 for a root
    double distance; // m from its root
    int failures;    // steps from it that were not clear
    Path edge;       // as it is flown, between it and its parent
} Node;

/// Zeroed but for `leg` and `backward`, it is empty.
typedef struct RandomTree {
    const Leg *leg;
    bool backward; // it is flown from the leaves to the roots
    ARRAY(Node) nodes;
} RandomTree;

/// Adds a root.
void tree_plant(RandomTree *tree, Pose pose);

/// A random point round the ends of a leg: further afield as `progress` goes from 0 to 1.
Vec3 tree_sample(const Leg *leg, double progress);

/// The index of the node that is nearest to a point, favouring those that face it and have seldom
/// been blocked.
int tree_nearest(const RandomTree *tree, Vec3 point);

/// Adds a node one step from the nearest towards a point. Returns false if that is not clear.
bool tree_extend(RandomTree *tree, Vec3 point);

/// Adds a node at a pose, however far from its parent. Returns false if the way is not clear.
bool tree_attach(RandomTree *tree, int parent, Pose pose);

/// Removes the newest node.
void tree_retract(RandomTree *tree);

/// Appends the way between a node and its root, as it is flown, and returns the root's index.
int tree_trace(const RandomTree *tree, int index, Path *path);

/// Releases a tree's nodes.
void tree_free(RandomTree *tree);
