// What an obstacle's looks show of its extent: how wide it is from each side, points on its
// outline, and its ends. A hull gives the cylinder that holds it (Shah 2011, 6.4.1).
#pragma once

#include "perception/estimation/fix.h"

/// A point on or within the outline.
typedef struct Mark {
    Vec2 point; // m
    Vec2 error; // m, one sigma, along the direction in which it is least sure
} Mark;

/// What is known of a top, or of a base with the sign of heights reversed.
typedef struct Height {
    double at_least, at_most; // m
} Height;

typedef struct Hull {
    double narrowest, widest; // m, of the half-widths seen
    ARRAY(Mark) marks;
    bool cornered[2]; // a corner has been located on the left, and on the right
    Height ends[2];   // the top and the base
} Hull;

/// A circle in plan that holds an obstacle.
typedef struct Disc {
    Vec2 center;   // m
    double radius; // m, the best estimate
    double doubt;  // m to add to be sure
    double error;  // m, the part of the doubt that is due to noise
} Disc;

/// Makes a hull know nothing. It must be zeroed or in use.
void hull_clear(Hull *hull);

/// Makes a hull a copy of another.
void hull_assign(Hull *hull, const Hull *source);

/// Releases what a hull owns.
void hull_free(Hull *hull);

/// Adds the widths that a fix has from where the looks were taken.
void hull_add_widths(Hull *hull, const LookArray *looks, const Fix *fix);

/// Adds the points where each side's rays meet, whatever the shape. `center` is roughly where.
void hull_add_corners(Hull *hull, const LookArray *looks, Vec2 center);

/// Adds the point nearest to `center` on every side ray, cut or not: the obstacle reaches them all.
void hull_add_rays(Hull *hull, const LookArray *looks, Vec2 center);

/// Adds what the looks show of the top and the base of something that `disc` holds.
void hull_add_ends(Hull *hull, const LookArray *looks, Disc disc);

/// Keeps only the outermost mark in each of a few directions from `center`.
void hull_thin(Hull *hull, Vec2 center);

/// Removes the marks that may lie within a disc, given their errors and its own.
void hull_prune(Hull *hull, Disc disc);

/// The disc from an edge to the farthest that the looks follow the obstacle before it is cut off.
/// The obstacle is taken to face the camera, and to be as deep as that is wide.
Disc hull_edge_disc(const LookArray *looks, Vec2 edge);

/// The disc that holds a hull's marks, which must include corners on both sides. What lies between
/// them is taken to be as deep as it is wide.
Disc hull_corner_disc(const Hull *hull);

/// Grows a disc to hold the marks, and sets its doubt.
Disc hull_enclose(const Hull *hull, Disc disc);

/// The height that the top is surely below, or the base above; infinite if there is none.
double hull_end(const Hull *hull, Side end);
