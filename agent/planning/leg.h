// A leg: the question that every planner answers.
#pragma once

#include "core/base/random.h"
#include "core/fleet/envelope.h"
#include "core/verify/verifier.h"

#define ON_TIME 1e-4 // s by which a plan may miss a set time

/// Where, when and how fast a vehicle is.
typedef struct Departure {
    Pose pose;
    double time;  // s
    double speed; // m/s over the ground; NAN if it is the planner's to choose
} Departure;

/// A waypoint beyond the end of a leg.
typedef struct Landmark {
    Pose pose;       // a yaw of NAN is free
    Interval window; // s, in which to arrive
} Landmark;

typedef struct Leg {
    Surroundings surroundings;
    Envelope envelope;
    Departure from;
    Pose to;
    bool any_start_yaw;    // `from` has only a suggested yaw
    bool any_end_yaw;      // `to` has only a suggested yaw
    Interval window;       // s, in which to arrive
    double airspeed;       // m/s to fly at, unless the window or the traffic needs another
    double final_airspeed; // m/s at which an aeroplane arrives, if it has the room; 0 for any
    bool hurry; // the earliest arrival is wanted, whatever else the method would minimise
    bool hasty; // an answer is needed at once, so the shared searches give up early
    const Landmark *onward; // the waypoints after it, in order
    int onward_count;
    Random *random;
} Leg;

typedef enum Cause {
    CAUSE_BLOCKED, // no flyable way was found
    CAUSE_LATE,    // the way is too long for the time
    CAUSE_TRAFFIC, // traffic, or an obstacle that comes and goes, is in every way that was tried
    CAUSE_FLEET,   // another vehicle's reservation is
} Cause;

/// Why there is no plan.
typedef struct Setback {
    Cause cause;
    double earliest; // s, the earliest arrival that works, for CAUSE_LATE, or the next that does
                     // after a time in the gap between close poses; otherwise NAN
    double spare;    // s by which a time in that gap is after the last that works; otherwise 0
    int target;      // the index of the target that could not be visited, or -1
    Error error;
    const char *note; // a constant remark that a planner may leave when it succeeds
} Setback;

/// Fills in a setback, with a message formatted as by printf, and returns false.
bool setback_set(Setback *setback, Cause cause, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/// The room that a vehicle with this envelope has in a world: inside the floor and the ceiling by
/// its vertical margin, or midway between them if they are too close for that.
Space leg_space(const World *world, const Envelope *envelope);

/// Whether a path is clear of everything that stays put.
bool leg_is_clear(const Leg *leg, const Path *path);

/// Whether a path could go round a zone: it is there during the leg, and over neither end.
bool leg_can_shun(const Leg *leg, const Obstacle *zone);

/// The state at the last knot of a trajectory, from which the next leg departs.
Departure leg_departure(const Trajectory *trajectory);

/// The state of a trajectory at a time within its knots.
Departure leg_departure_at(const Trajectory *trajectory, double time);

/// The speed through the air of a departure; NAN if its speed is.
double leg_airspeed(Departure departure, const Envelope *envelope);

/// Whether a trajectory ends at the leg's final airspeed, if it has one.
bool leg_ends_at_speed(const Leg *leg, const Trajectory *trajectory);

/// The distance over which the vehicle manoeuvres: its turn radius, or a like measure if it has
/// none.
double leg_scale(const Leg *leg);
