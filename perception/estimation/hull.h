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
    Height ends[2]; // the top and the base
} Hull;

/// A circle in plan that holds an obstacle.
typedef struct Disc {
    Vec2 center;   // m
    double radius; // m, the best estimate
    double doubt;  // m to add to be sure
} Disc;

/// Makes a hull know nothing. It must be zeroed or in use.
void hull_clear(Hull *hull);

/// Makes a hull a copy of another.
void hull_assign(Hull *hull, const Hull *source);

/// Releases what a hull owns.
void hull_free(Hull *hull);

/// Adds the widths that a fix has from where the looks were taken.
void hull_add_widths(Hull *hull, const LookArray *looks, const Fix *fix);

/// Adds the corners that the looks locate, whatever the shape, and a point on each of their rays.
void hull_add_marks(Hull *hull, const LookArray *looks, const Fix *fix);

/// Adds what the looks show of the top and the base of something that `disc` holds.
void hull_add_ends(Hull *hull, const LookArray *looks, Disc disc);

/// Keeps only the outermost mark in each of a few directions from `center`.
void hull_thin(Hull *hull, Vec2 center);

/// The disc round a fix that is `error` metres from the truth at most. If `marked`, it is grown to
/// hold the marks.
Disc hull_disc(const Hull *hull, const Fix *fix, double error, bool marked);

/// The height that the top is surely below, or the base above; infinite if there is none.
double hull_end(const Hull *hull, Side end);
