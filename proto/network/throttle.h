// A throttle: a token bucket, which bounds a rate and permits a burst.
#pragma once

#include "core/base/vec.h"

#include <stdbool.h>

typedef struct Quota {
    double rate;  // units a second
    double burst; // units
} Quota;

/// Zeroed, nothing has been spent.
typedef struct Throttle {
    double spent; // units that have not been earned back
    double time;  // s, when that was so
} Throttle;

/// Spends `cost` units, or is false if that would exceed the quota.
static inline bool throttle_spend(Throttle *throttle, Quota quota, double cost, double now)
{
    throttle->spent = fmax(0, throttle->spent - (now - throttle->time) * quota.rate);
    throttle->time = now;
    if (throttle->spent + cost > quota.burst)
        return false;
    throttle->spent += cost;
    return true;
}
