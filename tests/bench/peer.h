// OMPL, as the peer that Skein's planners are measured against. It has its default settings, a
// Dubins state space, and an occupancy grid for collision checks whose making is not timed.
#pragma once

#ifdef __cplusplus
extern "C" {
#else
#include <stdbool.h>
#endif

/// A planar query, in metres and radians.
typedef struct PeerQuery {
    double start[3], goal[3]; // x, y and yaw
    double radius;            // of the tightest turn
    double corner[2];         // of the grid, to the south-west
    double cell;              // the side of one, and the spacing of the checks along an edge
    int columns, rows;
    const bool *blocked; // for each cell, row by row
} PeerQuery;

typedef struct PeerAnswer {
    bool solved;
    double length;  // m
    double seconds; // spent solving
} PeerAnswer;

/// RRT-Connect's first path.
PeerAnswer peer_connect(const PeerQuery *query);

/// RRT*'s best path after a time.
PeerAnswer peer_star(const PeerQuery *query, double seconds);

#ifdef __cplusplus
}
#endif
