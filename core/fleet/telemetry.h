// What passes between a vehicle and its agent on every tick, and what is recorded of a flight.
#pragma once

#include "core/curve/trajectory.h"

#define TICKS_PER_SECOND 10
#define TICK (1.0 / TICKS_PER_SECOND) // s between one command and the next
#define GRAVITY 9.80665               // m/s^2

typedef struct Attitude {
    double yaw;   // rad, of the nose, anticlockwise from east
    double pitch; // rad, positive up
    double roll;  // rad, positive with the right wing down
} Attitude;

/// Who flies a vehicle.
typedef enum Authority {
    AUTHORITY_AGENT, // its agent does, or may
    AUTHORITY_PILOT, // it is not in the mode that takes the agent's commands
    AUTHORITY_UNFIT, // its failsafes or limits have not passed the checks
    AUTHORITY_STALE, // its autopilot has not been heard lately; the state is the last that was
} Authority;

/// A vehicle's state as its own navigation has it, errors included.
typedef struct Telemetry {
    double time;       // s
    bool aloft;        // false before its start and after its exit
    Vec3 position;     // m
    Vec3 velocity;     // m/s over the ground
    Vec3 air_velocity; // m/s through the air
    Attitude attitude;
    Authority authority;
    double clock_error; // s, a bound on how far its clock is from the coordinator's
} Telemetry;

/// What guidance asks of the vehicle until the next tick.
typedef struct Command {
    int serial;      // of the reservation being flown
    double bank;     // rad, for an aeroplane
    double climb;    // rad, of an aeroplane's path through the air
    double airspeed; // m/s, for an aeroplane
    Vec3 thrust;     // m/s^2, a multirotor's acceleration
    double yaw;      // rad, for a multirotor
    bool facing;     // that yaw is to aim a camera, and is not the plan's
    bool gazing;     // its gimbals are to face `gaze`; otherwise they point as if fixed
    Vec3 gaze;       // m
} Command;

/// One row of a flight, planned or true.
typedef struct Sample {
    double time;   // s
    Vec3 position; // m
    Attitude attitude;
    double speed;        // m/s through the air
    Authority authority; // if stale, the row only bridges a gap in what was recorded
} Sample;

typedef ARRAY(Sample) Flight;

/// The state of a vehicle that flies a trajectory exactly in a steady wind. An aeroplane points
/// into its airflow and banks for a balanced turn; one that `hovers` stays level and faces its
/// course.
Sample sample_of_trajectory(const Trajectory *trajectory, double time, Vec3 wind, bool hovers);

/// The sample at a time between two others, on the cubic that passes them at these velocities over
/// the ground. If they are far apart in time, it is marked as stale.
Sample sample_on_cubic(const Sample *a, Vec3 at_a, const Sample *b, Vec3 at_b, double time);
