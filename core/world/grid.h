// A uniform grid, which finds the permanent obstacles near a line without looking at the others.
#pragma once

#include "core/world/obstacle.h"

#define GRID_BATCH 4   // members that are tested at once
#define GRID_MEMORY 32 // obstacles that a sweep remembers having offered

/// Each cell lists the obstacles that may touch it. The lists lie end to end, row by row, with one
/// array for each quantity, so that a batch of members fills the vector units.
typedef struct Grid {
    Vec2 corner; // m, to the south-west
    double cell; // m
    int columns, rows;
    int *first;             // for each cell, and one more: where its list starts
    int *members;           // indices of obstacles
    double *x, *y, *radius; // m, of each member's enclosing circle
    double *base, *top;     // m
} Grid;

/// A run of rows, columns or members, both ends included. It may be empty.
typedef struct GridSpan {
    int first, last;
} GridSpan;

/// A walk through the obstacles that may be near a line segment.
typedef struct GridSweep {
    const Grid *grid;
    Vec3 a, b;
    double reach;             // m
    Vec2 along;               // unit, from a to b
    double half;              // m, of the track from a to b
    GridSpan rows, members;   // that are still to be tested; the members are those of one row
    int batch;                // the first member of the batch last tested
    unsigned hits;            // a bit for each of that batch that is still to be offered
    int offered[GRID_MEMORY]; // index + 1, by the index's remainder
} GridSweep;

/// Indexes the permanent ones of some obstacles.
Grid grid_make(const ObstacleArray *obstacles);

/// Releases a grid and leaves it empty.
void grid_free(Grid *grid);

/// Starts a walk that offers every obstacle within `reach` of the segment from a to b, and a few
/// that are not. It may offer one twice.
void grid_sweep(const Grid *grid, Vec3 a, Vec3 b, double reach, GridSweep *sweep);

/// The index of the walk's next obstacle, or -1 after the last.
int grid_next(GridSweep *sweep);
