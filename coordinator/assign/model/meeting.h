// A meeting: several vehicles that view one target at the same moment, from different sides.
#pragma once

#include "coordinator/assign/model/bid.h"

/// One vehicle's part in a meeting.
typedef struct Seat {
    int vehicle;
    int position;    // of the stop that the visit would come before
    int pass;        // at the vehicle's site
    Interval times;  // s, at which it could begin
    double expected; // s, when it would at cruise
    double cost;     // s of the tour's time to spare
} Seat;

typedef struct Meeting {
    ARRAY(Seat) seats; // one for each view, or none if there can be no meeting; the caller's
    double time;       // s
} Meeting;

/// Finds cheap seats for all the views of a target within a window: on different vehicles, with
/// lines of sight far enough apart, and separated. Any vehicle may take part. One whose `route`
/// names the target must, and so must `host` unless that is -1.
Meeting meeting_arrange(const Schedule *schedule, int target, Interval window, bool appends,
                        int host);
