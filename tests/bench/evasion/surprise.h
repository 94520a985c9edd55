// Surprises: generated flights, each at the moment that something is found in its way.
#pragma once

#include "agent/planning/route/replan.h"

/// What is found. A seed's kind is its remainder by `SURPRISE_KINDS`.
typedef enum SurpriseKind {
    SURPRISE_MAST,
    SURPRISE_WALL,
    SURPRISE_CLUSTER,
    SURPRISE_INTRUDER,
    SURPRISE_KINDS,
} SurpriseKind;

typedef struct Surprise {
    Replan replan; // it refers to the fields below
    SurpriseKind kind;
    bool town; // or else open air
    World world;
    Vehicle vehicle; // it owns no memory
    TargetArray targets;
    Task task;
    Plan plan;
    HazardArray hazards;
    IntruderArray intruders;
} Surprise;

/// Creates the surprise for a seed, or returns NULL if its flight cannot be planned. A quarter are
/// flown by multirotors, and half each in wind, in a town, and with timed targets. What is found
/// lies 4 to 25 s ahead.
Surprise *surprise_create(uint64_t seed, char *planner);

/// Releases a surprise.
void surprise_destroy(Surprise *surprise);
