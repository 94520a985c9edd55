// Dodging: the hard manoeuvre that gives hazards and intruders the widest berth.
//
// It is for when no plan keeps every margin. Mapped obstacles, the boundary, known traffic and the
// fleet get their full room, and the manoeuvre ends in a hold.
#pragma once

#include "agent/planning/evasion/scene.h"

typedef enum Dodge {
    DODGE_NONE,   // no manoeuvre of the fan is clear of what is mapped
    DODGE_FUTILE, // none does clearly better than the old plan, which is itself too close
    DODGE_NARROW, // the best gives up some room
    DODGE_WIDE,   // it seems to keep every margin
} Dodge;

/// Replaces `plan` with the best manoeuvre from the switch on, if the answer is narrow or wide.
/// `strict` is the replan's scene with nothing conceded.
Dodge dodge_plan(const Replan *replan, const Scene *strict, Plan *plan);
