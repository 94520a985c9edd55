// A stabilised gimbal: it holds a camera's axis steady in the world, whatever the airframe does,
// and turns it at a limited rate.
#pragma once

#include "core/vision/camera.h"

#define GIMBAL_SLEW 2.0 // rad/s: about 115 degrees a second, as small survey gimbals manage

/// Zeroed, it is stowed.
typedef struct Gimbal {
    bool deployed; // otherwise it is locked to the airframe, and the camera points as if fixed
    Vec3 axis;     // unit, in the world as navigated, while it is deployed
} Gimbal;

/// Turns for `duration` towards a direction, or back to its stowed position for NULL, and returns
/// its angles. `attitude` is the vehicle's, as navigated.
Swivel gimbal_turn(Gimbal *gimbal, const Camera *camera, Attitude attitude, const Vec3 *direction,
                   double duration);
