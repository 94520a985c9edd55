// Puzzles: generated worlds with a way through that is known by construction.
//
// A random flight, the witness, is laid first. The world is then built round it, as closely as it
// allows. Nothing here needs Check.
#pragma once

#include "core/fleet/envelope.h"
#include "core/world/world.h"

#include <stdint.h>

/// What a puzzle may have besides permanent obstacles and a boundary. They are combined with `|`.
typedef enum PuzzleFeature {
    PUZZLE_HEIGHT = 1,     // room between the floor and the ceiling
    PUZZLE_MULTIROTOR = 2, // in place of an aeroplane
    PUZZLE_ZONES = 4,      // obstacles that come and go
    PUZZLE_TRAFFIC = 8,
    PUZZLE_WIND = 16,
    PUZZLE_TIMES = 32, // an arrival `by` or `at` a time
    PUZZLE_ANY = 63,
} PuzzleFeature;

typedef struct Puzzle {
    World world;        // indexed
    Vehicle vehicle;    // it exits at its end, and owns no memory
    Vec3 wind;          // m/s, as forecast
    Envelope envelope;  // the vehicle's in that wind, flown exactly
    Trajectory witness; // one answer, which the verifier has passed
    unsigned features;  // those that it has
} Puzzle;

/// The puzzle for a seed. It has a random choice of the `allowed` features.
Puzzle puzzle_make(uint64_t seed, unsigned allowed);

/// Releases a puzzle.
void puzzle_free(Puzzle *puzzle);
