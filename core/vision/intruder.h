// An intruder: an aircraft that nobody has told the fleet of, as the cameras have it.
#pragma once

#include "core/world/world.h"

#define INTRUDER_COURSES 10  // the most that stand for one intruder
#define INTRUDER_LIFE 30.0   // s after its time at which news expires, unless it lingers
#define INTRUDER_LINGER 60.0 // s, the most that it does

/// One way that an intruder may be flying: at a steady speed, climb and rate of turn.
typedef struct IntruderCourse {
    Vec3 position; // m, at the intruder's time
    Vec3 velocity; // m/s, then
    double turn;   // rad/s, anticlockwise
    double doubt;  // m that it may be off this course then
    double growth; // m/s by which that doubt grows
} IntruderCourse;

/// The whole of what is known, so later news replaces earlier.
typedef struct Intruder {
    int id;               // from 1
    double time;          // s, of the latest sighting that the estimate rests on
    double linger;        // s that the news lasts beyond its life, for one that is slow to pass
    double covariance[6]; // m^2, of the likeliest position: xx, xy, xz, yy, yz, zz
    int count;            // of courses; none says that it is gone, or never was
    IntruderCourse courses[INTRUDER_COURSES]; // the likeliest first
} Intruder;

typedef ARRAY(Intruder) IntruderArray;

/// The same course, as it is `ahead` seconds later.
IntruderCourse intruder_course_after(const IntruderCourse *course, double ahead);

/// When the news expires.
double intruder_expiry(const Intruder *intruder);

/// Whether the news still predicts anything at a time.
bool intruder_is_live(const Intruder *intruder, double now);

/// Takes news into a list of intruders, unless the list has the same or later. Returns whether the
/// list changed.
bool intruder_note(IntruderArray *intruders, const Intruder *news);

/// Appends the traffic to keep clear of from `now`, for `INTRUDER_LIFE` or until the news expires,
/// with its extents set: spheres that move along each course, with `separation` metres round it.
/// `share`, from 0 to 1, is how much of the estimate's doubt they allow for. The caller releases
/// them.
void intruder_traffic(const Intruder *intruder, double now, double separation, double share,
                      TrafficArray *traffic);
