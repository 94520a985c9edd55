// Rotation-minimising frames: axes that are carried along a path without twisting about it.
//
// Unlike the Frenet frame, one is defined on straights and at inflections; unlike "left" and "up",
// it is defined in a vertical climb. A curve at a fixed offset in it runs parallel to the path.
#pragma once

#include "core/curve/path.h"

/// Three unit vectors at right angles, in right-handed order.
typedef struct PathFrame {
    Vec3 ahead, left, up;
} PathFrame;

/// The frame of a pose with its wings level.
PathFrame frame_level(Pose pose);

/// Carries the frame at `from` metres along a path, which has no corners, on to `to`.
PathFrame frame_carry(const Path *path, PathFrame frame, double from, double to);
