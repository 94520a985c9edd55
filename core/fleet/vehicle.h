// A vehicle: what it can do, and where its flight starts and ends.
#pragma once

#include "core/curve/trajectory.h"
#include "core/vision/camera.h"

/// The limits of flight, relative to the air.
typedef struct Performance {
    double slowest, cruise, fastest; // m/s
    double turn_radius;              // m; 0 turns on the spot
    double climb_angle;              // rad
    double acceleration; // m/s^2 of speed, or of velocity if `turn_radius` is 0; may be infinite
    double torsion;      // 1/m, the most that the `ph` planner may use; 0 sets no bound
} Performance;

typedef struct Start {
    Pose pose;    // over the ground; a yaw of NAN is the planner's to choose
    double speed; // m/s through the air; NAN is the planner's to choose
    double time;  // s
} Start;

typedef struct End {
    bool present;
    Pose pose;   // over the ground; a yaw of NAN is the planner's to choose
    double at;   // s, the exact time of arrival; NAN if there is none
    double by;   // s, the deadline; may be infinite
    Ending then; // a hold if there is no end
} End;

/// The errors that a real vehicle's margins allow for.
typedef struct Uncertainty {
    double position; // m, one sigma of navigation
    double attitude; // rad, one sigma of navigation
    double gust;     // m/s, one sigma
    double wind;     // m/s, a bound on how far the mean wind is from the forecast
} Uncertainty;

typedef struct Vehicle {
    char *id;
    Start start;
    End end;
    Performance performance;
    double endurance; // s aloft; may be infinite
    char *planner;    // the name of a row in the table of planners
    CameraArray cameras;
    char *detector;          // the ZeroMQ endpoint of an outside detector, or NULL; it is not sent
    bool routed;             // it visits the targets of `route`, in that order, and no others
    IntArray route;          // indices of targets
    bool real;               // its agent joins over the network, and is not started or simulated
    Uncertainty uncertainty; // if it is `real`; it is not sent
} Vehicle;

typedef ARRAY(Vehicle) VehicleArray;

/// Whether it is flown as a multirotor: it turns on the spot and can hover.
bool performance_hovers(const Performance *performance);

/// The latest time at which the vehicle may arrive, given its end and its endurance.
double vehicle_deadline(const Vehicle *vehicle);

/// Frees a vehicle from the times of its end, but not from its endurance.
void vehicle_excuse(Vehicle *vehicle);

/// Releases what a vehicle owns.
void vehicle_free(Vehicle *vehicle);
