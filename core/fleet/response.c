#include "core/fleet/response.h"

#include "core/base/angle.h"
#include "core/fleet/telemetry.h"

#define LEAST_SPEED 0.4 // of cruise, for an aeroplane with no least speed: it steers by moving
#define TURN_SHARE 0.8  // of a bound on the whole acceleration, for turning
#define SPEED_SHARE 0.6 // and for changing speed; the squares of the two add up to one
#define TRIM 0.04 // of cruise, either way, that a constant-speed aircraft has to keep time with
#define MOST_ACCELERATION (0.7 * GRAVITY) // m/s^2: a multirotor tilted by 35 degrees
#define MOST_CLIMB radians(85)            // bank and heading mean nothing at the vertical

#define ROTOR_LAG 0.25 // s
#define LAG_TURN 0.15  // rad of its tightest turn that an aeroplane flies in one lag
#define LEAST_LAG 0.15 // s, for the smallest aeroplanes
#define MOST_LAG 0.5   // s, for the largest

Performance response_as_aeroplane(Performance performance)
{
    if (performance.slowest == 0)
        performance.slowest = LEAST_SPEED * performance.cruise;
    if (performance.turn_radius == 0) {
        performance.turn_radius =
            square(performance.fastest) / (TURN_SHARE * performance.acceleration);
        performance.acceleration *= SPEED_SHARE;
    }
    return performance;
}

Response response_of(const Performance *performance)
{
    Performance limits = *performance;
    limits.acceleration = least(limits.acceleration, MOST_ACCELERATION);
    double lag = ROTOR_LAG;

    if (!performance_hovers(performance)) {
        if (limits.fastest - limits.slowest < 2 * TRIM * limits.cruise) {
            limits.slowest = least(limits.slowest, (1 - TRIM) * limits.cruise);
            limits.fastest = greatest(limits.fastest, (1 + TRIM) * limits.cruise);
        }
        limits = response_as_aeroplane(limits);
        limits.climb_angle = least(limits.climb_angle, MOST_CLIMB);
        lag = clamp(LAG_TURN * limits.turn_radius / limits.cruise, LEAST_LAG, MOST_LAG);
    }
    return (Response){limits, lag, 2 * lag};
}
