// A scene: a vehicle's surroundings, with what the cameras have found in them.
//
// Hazards become extra obstacles, and intruders become traffic in a shallow copy of the world. So
// every planner, and the verifier, sees them as it sees what is mapped.
#pragma once

#include "agent/planning/route/replan.h"

/// What is given up of the room round hazards and intruders. Below zero, room is added. The room
/// round anything else is given up only where it is already out of reach, and its margins go first.
typedef struct Concession {
    double doubt;     // the fraction of the estimate's doubt
    double margin;    // of the vehicle's margin
    double clearance; // of the airspace's clearance, or of its separation
    double map;       // of the room round what is mapped
    double fleet;     // of the room round other vehicles
} Concession;

typedef struct Scene {
    Surroundings surroundings; // they refer to `world`
    World world;               // it owns only the list of traffic, and the intruders in it
    int mapped;                // how much of that traffic is the map's, and comes first
    ReservationArray narrowed; // shallow copies of the fleet's, if any of their room is conceded
} Scene;

/// Creates the scene of a replan at its present time. It borrows from the replan's request.
Scene *scene_create(const Replan *replan, Concession conceded);

/// Releases a scene.
void scene_destroy(Scene *scene);
