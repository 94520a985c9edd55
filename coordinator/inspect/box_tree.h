// A tree of boxes, for finding those that are near another box.
#pragma once

#include "core/base/memory.h"
#include "core/base/vec.h"

/// An upright box. Its heights may be infinite.
typedef struct Box {
    Vec3 low, high; // m, opposite corners
} Box;

typedef struct BoxNode {
    Box box;  // holds every box below the node
    int item; // the caller's number for a leaf; -1 for a branch
    int next; // index of the first node that is not below this one
} BoxNode;

typedef ARRAY(BoxNode) BoxNodeArray;

/// Zeroed, it is empty.
typedef struct BoxTree {
    BoxNodeArray leaves; // the boxes that were added
    BoxNodeArray nodes;  // depth first
} BoxTree;

/// The smallest box that holds both.
Box box_union(Box a, Box b);

/// The least distance between two boxes; zero if they touch.
double box_distance(Box a, Box b);

/// Adds a box. Searches find it once the tree is built.
void box_tree_add(BoxTree *tree, Box box, int item);

/// Arranges the boxes for searching.
void box_tree_build(BoxTree *tree);

/// Replaces `found` with the leaves within `reach` of a box.
void box_tree_near(const BoxTree *tree, Box box, double reach, BoxNodeArray *found);

/// Releases a tree and leaves it empty.
void box_tree_free(BoxTree *tree);
