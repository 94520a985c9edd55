// The stages that both the tests and the benchmark use.
#pragma once

#include "tests/support/fusion/stage.h"

/// One labelled object that wanders before three cameras.
static inline Stage repertoire_wanderer(uint64_t seed, double wander)
{
    return (Stage){.seed = seed,
                   .duration = 20,
                   .actors = 1,
                   .cameras = 3,
                   .enter = stage_crosser,
                   .camera = stage_ring,
                   .wander = wander,
                   .sigma = radians(0.1),
                   .position_sigma = 0.2,
                   .labelled = true};
}

/// Twenty objects that cross before four cameras, in clutter.
static inline Stage repertoire_crowd(uint64_t seed)
{
    return (Stage){.seed = seed,
                   .duration = 30,
                   .actors = 20,
                   .cameras = 4,
                   .enter = stage_crosser,
                   .camera = stage_ring,
                   .wander = 0.1,
                   .sigma = radians(0.1),
                   .missed = 0.1,
                   .clutter = 5};
}

/// A boat that stops and turns under two circling aircraft.
static inline Stage repertoire_boat(uint64_t seed)
{
    return (Stage){.seed = seed,
                   .duration = 80,
                   .actors = 1,
                   .cameras = 2,
                   .enter = stage_boat,
                   .steer = stage_stop_and_turn,
                   .camera = stage_orbit,
                   .sigma = radians(0.2),
                   .position_sigma = 0.5,
                   .missed = 0.1,
                   .clutter = 0.5};
}
