// Likeness: whether a sighting shows something that is known to be there.
//
// Each side in sight must lie on the known outline, and each side that is cut off must lie within
// it. The sides share the errors of attitude and position, so they are judged together: an outline
// may be out of place by a degree, and still not be wrong in width by more than a few pixels.
#pragma once

#include "core/vision/sighting.h"
#include "core/world/obstacle.h"

/// Something that moves, where it is expected.
typedef struct Ball {
    Vec3 center;  // m
    double size;  // m across
    double stray; // m that it may be from there
} Ball;

/// The misfit of a sighting to a mapped obstacle: lower is better, and infinite is no match.
double likeness_to_obstacle(const Sighting *sighting, const Obstacle *obstacle);

/// The same for a ball.
double likeness_to_ball(const Sighting *sighting, Ball ball);

/// The metres by which a mapped obstacle that matches may seem to be out of place.
double likeness_shift(const Sighting *sighting);
