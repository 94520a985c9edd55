// Flight modes, and the rules by which one follows another.
//
// Each mode holds part of the attitude still. Level flight, a climb and a loop keep the wings
// level, and a turn keeps one bank and a pitch of zero. So a turn is entered and left by a roll,
// which is straight, or by the 3D mode, which holds nothing still.
#pragma once

#include "core/curve/airplane.h"

/// The length in metres of a roll.
double modes_roll_length(Agility agility);

/// The mode that a segment's shape belongs to. A roll has the shape of level flight.
Manoeuvre modes_of_shape(const Segment *segment);

/// Whether the bank has to change between two segments.
bool modes_need_roll(const Segment *before, const Segment *after);

/// Replaces `path` with a sequence of modes that keeps to the rules, from a pose at any bank to
/// another with the wings level. A yaw of NAN at the end is free. Fails if there is none.
bool modes_connect(Pose from, Pose to, Agility agility, Path *path);

/// Tags every segment with its mode, splitting the rolls from the straights beside each turn.
void modes_label(Path *path, Agility agility);
