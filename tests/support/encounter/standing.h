// Generated encounters with things that stand still and are on no map. docs/obstacles.md states
// the rule by which each leaves room to evade.
#pragma once

#include <stdint.h>
#include <stdio.h>

/// What stands in the way. A seed's kind is its remainder by `STANDING_KINDS`.
typedef enum StandingKind {
    STANDING_THIN_MAST,
    STANDING_THICK_MAST,
    STANDING_BOX,
    STANDING_WALL,
    STANDING_WALL_END_ON,
    STANDING_WIDE_WALL, // wider than the image
    STANDING_OPEN_CLUSTER,
    STANDING_CLOSED_CLUSTER,
    STANDING_L_INSIDE,
    STANDING_L_OUTSIDE,
    STANDING_LOW,
    STANDING_HANGING,
    STANDING_SPHERE,
    STANDING_KINDS,
} StandingKind;

/// Writes a whole scenario as YAML.
void encounter_standing(uint64_t seed, FILE *scenario);
