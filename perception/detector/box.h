// Plain boxes as outlines.
//
// A box lies along the image's edges, and an outline's sides are taken against the horizon. When
// the aircraft banks, a mast leans in the image and its box is much wider than it is. The object is
// taken to be upright: square-ended if it is long, like a mast, and otherwise round, like a ball.
#pragma once

#include "proto/detector/messages.h"

/// The outline of the object in a box, which must overlap the image. A side is cut where the box
/// reaches the image's edge.
Detection box_outline(ImageBox box, const Camera *camera, const View *view);

/// Replaces a frame's detections, using its pose.
void box_fill_frame(const Findings *findings, const Camera *camera, Frame *frame);
