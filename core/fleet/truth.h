// The truth of a simulation. Only the simulator, and the inspection after a flight, may read it.
#pragma once

#include "core/world/world.h"

typedef enum Model {
    MODEL_AIRFRAME,  // lagged bank, climb and speed under guidance
    MODEL_KINEMATIC, // flies the plan exactly
} Model;

typedef enum IncidentKind {
    INCIDENT_ADD_TARGET, // a target becomes known
    INCIDENT_LOSE,       // a vehicle drops out for good
} IncidentKind;

/// Something that befalls the mission in flight.
typedef struct Incident {
    IncidentKind kind;
    double time; // s
    int vehicle; // index of the one that is lost, or -1
    int target;  // index of the one that is added, or -1
} Incident;

typedef ARRAY(Incident) IncidentArray;

typedef struct Truth {
    Model model;
    double duration;       // s; infinite to run until the mission ends
    Vec3 wind;             // m/s, where the air moves to
    double gust;           // m/s, one sigma
    double position_sigma; // m, of navigation
    double attitude_sigma; // rad, of navigation
    double drift;          // s over which navigation errors are correlated; 0 if they are not
    double detection_probability; // of each object in view, in each frame
    double clutter;               // the mean number of false detections in a frame
    bool detects_known;   // detectors also report the fleet, known traffic and mapped obstacles
    ObstacleArray hidden; // obstacles that are on no map
    TrafficArray hidden_traffic; // traffic that nobody is told of; its extents are not set
    TrafficArray movers;         // things to be tracked, likewise; their radius is 0
    IncidentArray incidents;     // in order of time
} Truth;

/// Traffic by its number among all that there is: the world's comes first, and then the hidden.
const Traffic *truth_traffic(const Truth *truth, const World *world, int number);

/// Releases what the truth owns.
void truth_free(Truth *truth);
