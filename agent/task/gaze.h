// Pointing the cameras: at the subject of a tracking task, or at the target of a visit.
#pragma once

#include "agent/pilot.h"

/// Adds to a command where the gimbals are to face. A multirotor on duty turns its first camera
/// there too, if that is fixed. Between visits, a multirotor keeps an intruder in its image.
void gaze_direct(const Pilot *pilot, double now, Command *command);
