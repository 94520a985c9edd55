// A flyby: a pass that is being considered, placed by where it is half-way through the visit.
#pragma once

#include "agent/planning/sensing/passes.h"
#include "core/vision/sensing.h"

typedef struct Flyby {
    Pose middle;     // level
    double turn;     // rad/m, positive to the left
    double airspeed; // m/s; 0 for a hover
    int camera;      // index; it plays no part for a plain target
    double merit;    // the higher, the sooner it is tried
} Flyby;

typedef ARRAY(Flyby) FlybyArray;

/// How near the best flyby came to being a pass. A later stage is nearer.
typedef struct Refusal {
    Flaw flaw;               // the latest condition that has failed
    const Obstacle *blocker; // for FLAW_BLOCKED
    Breach breach;           // of one that is in view but not clear
    bool cornered;           // one is in view and clear, but has no way in or out
} Refusal;

/// A search for the passes of one vehicle over one target.
typedef struct Viewing {
    Viewer viewer;
    Watch watch;     // with the room that is asked for
    int fineness;    // 1, or how many times more closely to search
    Refusal refusal; // so far
} Viewing;

/// The viewing's watch, as if nothing were in the way.
Watch viewing_in_the_open(const Viewing *viewing);

/// Notes that a condition has failed.
void viewing_refuse(Viewing *viewing, Flaw flaw);

/// The vehicle's state half-way through the visit, in the forecast wind.
Vantage flyby_vantage(const Envelope *envelope, const Flyby *flyby);

/// Makes the pass of a flyby, if the conditions hold all through the dwell, it is clear, and there
/// is a way in and out. If not, it notes why.
bool flyby_prove(Viewing *viewing, const Flyby *flyby, Pass *pass);
