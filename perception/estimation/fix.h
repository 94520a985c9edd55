// A fix: where one camera's rays touch an obstacle, by weighted least squares over the rays from
// several places along its path (Shah 2011, 5.3.2).
//
// Each side's rays meet at a corner, or near a point of a round outline. The two sides are fitted
// together: the angle between them is good to a pixel, so its growth gives the range of something
// dead ahead, which shows no parallax but looms. The rays to a top or a base climb as it nears, and
// so give a range with neither side in view. The unknown is the inverse of the range, in which all
// this is nearly linear, however little is known.
#pragma once

#include "perception/estimation/look.h"
#include "perception/estimation/mark.h"

typedef struct Fix {
    Mark marks[SIDE_COUNT]; // along the newest look's rays
    Mark middle; // on the chord between the sides, whose range is better known than theirs
    bool kinked; // older looks had to be left out, since they fit no fixed points
} Fix;

/// Fits the newest of some looks, which all have the same sides cut. `limit` is passed on to the
/// marks. `told` is the range if another camera has given it, or 0.
Fix fix_find(const LookArray *looks, double limit, double told);

/// Whether a top or a base faces the camera, so that its ray goes to the obstacle's nearest point.
/// One that the camera is beyond is outlined by the farthest.
bool fix_end_is_near(const Look *look, Side end);
