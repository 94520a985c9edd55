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
    INCIDENT_KILL,       // a process dies, whether by the script or not
    INCIDENT_RESTART,    // it is started again
} IncidentKind;

/// A process that may die and be started again.
typedef enum Victim {
    VICTIM_COORDINATOR,
    VICTIM_AGENT,
    VICTIM_PERCEPTION,
} Victim;

/// Something that befalls the mission in flight.
typedef struct Incident {
    IncidentKind kind;
    double time;   // s
    int vehicle;   // index of the one that is lost, or whose process it is; or -1
    int target;    // index of the one that is added, or -1
    Victim victim; // of a kill or a restart
} Incident;

typedef ARRAY(Incident) IncidentArray;

/// A spell of bad radio.
typedef struct Outage {
    double since, until; // s; it may last for ever
    double loss;         // the chance that a packet is lost
    double delay;        // s, each way
    int vehicle;         // index, or -1 for every simulated one
} Outage;

typedef ARRAY(Outage) OutageArray;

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
    OutageArray outages;
} Truth;

/// Traffic by its number among all that there is: the world's comes first, and then the hidden.
const Traffic *truth_traffic(const Truth *truth, const World *world, int number);

/// Releases what the truth owns.
void truth_free(Truth *truth);
