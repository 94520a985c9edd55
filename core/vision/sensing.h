// Sensing: whether the conditions of a visit hold at one moment, and how good the picture is.
// After Kumar (2012), chapter 4; docs/sensing.md has the efficiency functions.
#pragma once

#include "core/fleet/target.h"
#include "core/vision/camera.h"
#include "core/world/world.h"

#define ANY_CAMERA (-1)

/// A vehicle at one moment, as its cameras feel it.
typedef struct Vantage {
    Vec3 position; // m
    Vec3 velocity; // m/s over the ground
    Attitude attitude;
    Vec3 spin; // rad/s about the world's axes; zero if it is not known
} Vantage;

/// The errors in spite of which the conditions must hold. A negative one is forgiven instead.
typedef struct Room {
    double position; // m
    double attitude; // rad
    double spin;     // rad/s
} Room;

/// Who looks at what, and past what. Every member after `cameras` may be left zero.
typedef struct Watch {
    const Target *target;
    const CameraArray *cameras;
    const World *world;  // its permanent obstacles block sight; may be NULL
    ObstacleArray extra; // so do these, if they are permanent; borrowed
    Room room;
    double roll;      // rad to either side, as more room
    double roll_rate; // rad/s, likewise
} Watch;

/// The conditions, in the order in which they are tested.
typedef enum Flaw {
    FLAW_NONE,
    FLAW_RADIUS, // the only one of a target without `sensing`
    FLAW_NO_CAMERA,
    FLAW_TOO_NEAR,
    FLAW_TOO_FAR,
    FLAW_INCIDENCE,
    FLAW_OFF_AXIS,
    FLAW_OUT_OF_FRAME,
    FLAW_IMAGE_SPEED,
    FLAW_BLOCKED,
} Flaw;

/// What one moment offers.
typedef struct Glimpse {
    Flaw flaw;               // the first condition that fails; FLAW_NONE if they all hold
    double quality;          // from 0 to 1; 0 with a flaw, and 1 inside a plain target's radius
    double measured, limit;  // m, rad or rad/s, of the flaw
    const Obstacle *blocker; // for FLAW_BLOCKED
} Glimpse;

/// The steady spin that turns one attitude into another in `duration` seconds.
Vec3 sensing_spin(Attitude before, Attitude after, double duration);

/// Judges one moment through the camera of that index, or through the best for ANY_CAMERA. If none
/// will do, the flaw is that of the camera that meets the most conditions.
Glimpse sensing_glimpse(const Watch *watch, int camera, Vantage vantage);

/// Whether a glimpse has a higher quality than another, or meets more of the conditions.
bool sensing_is_better(Glimpse glimpse, Glimpse other);

/// An obstacle that hides the target from somewhere within the watch's room of `eye`, or NULL. One
/// that the target lies on does not hide its own surface.
const Obstacle *sensing_blocker(const Watch *watch, Vec3 eye);

/// Says what a glimpse's flaw is, as a new string such as "its range is 162.0 m; the most is 150
/// m".
char *sensing_describe(Glimpse glimpse);
