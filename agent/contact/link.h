// The link to the coordinator, as far as it decides how long before a switch a plan must be made.
#pragma once

#include <stdbool.h>

#define PLANNING_DELAY 0.2 // s allowed for planning, at the least
#define ROUND_TRIP 0.2     // s allowed for the ledger's verdict, at the least

/// Zeroed, it is as good as a link can be.
typedef struct Link {
    double time;       // s, when it was last measured
    double measured;   // s, the round trip then
    double slack;      // s that are added to that, because verdicts have come too late
    double overrun;    // s that are added for planning, because it has taken too long
    bool awaits_recap; // the agent may have missed anything
} Link;

/// Takes the port's round trip at time `now`. What has been added fades.
void link_measure(Link *link, double now, double round_trip);

/// Takes note that a verdict has not come in time.
void link_miss(Link *link);

/// Takes note that planning has taken some seconds, and that those were too many.
void link_overrun(Link *link, double taken);

/// The seconds to allow for planning.
double link_planning(const Link *link);

/// The seconds to allow for a verdict.
double link_round_trip(const Link *link);

/// Whether a verdict may take longer than the least, or never come.
bool link_is_slow(const Link *link);

/// Whether there is no point in proposing anything but an emergency.
bool link_is_down(const Link *link);
