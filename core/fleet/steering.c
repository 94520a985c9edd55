#include "core/fleet/steering.h"

#include "core/fleet/telemetry.h"

#define GAIN_RATIO 3.0 // of the velocity gain to the position gain: a damping ratio of 0.87
#define NOISE_ROOM 2.0 // sigmas of noise in the commanded acceleration that a reserve holds
#define GUST_RISE 1.0  // s in which a gust typically changes by its sigma
#define SIGMAS 5.5     // of each normal error: passed once in millions of independent draws

// How many of their scales the margins hold of the errors that gusts cause beyond a reserve. These
// two are fitted to long simulated flights.
#define GUST_SWING 22.0
#define GUST_OUTRUN 30.0

double steering_quiet_gain(Reserve reserve, Disturbance disturbance)
{
    double noise = hypot(VELOCITY_NOISE * disturbance.position, disturbance.airflow / GAIN_RATIO);
    return noise > 0 ? reserve.acceleration / (NOISE_ROOM * noise) : INFINITY;
}

Steering steering_make(const Response *response, Reserve level, Reserve vertical, double quiet_gain)
{
    double gain = least(1 / (response->lag + TICK), quiet_gain);
    return (Steering){level, vertical, gain, gain / GAIN_RATIO};
}

/// The gap beyond which closing in proportion would need more than the reserve to stop.
static double knee(const Steering *steering, Reserve reserve)
{
    return reserve.acceleration / square(steering->position_gain);
}

double steering_closing_speed(const Steering *steering, Reserve reserve, double gap)
{
    if (gap < knee(steering, reserve))
        return steering->position_gain * gap;
    return sqrt(reserve.acceleration * (2 * gap - knee(steering, reserve)));
}

/// The gap that is closed at this speed.
static double gap_closed_at(const Steering *steering, Reserve reserve, double speed)
{
    double gap = speed / steering->position_gain;
    if (gap < knee(steering, reserve))
        return gap;
    return (square(speed) / reserve.acceleration + knee(steering, reserve)) / 2;
}

/// The share of an error's sigma that is left after averaging over `time`.
static double averaged(double drift, double time)
{
    return sqrt((drift + TICK) / (drift + TICK + time));
}

static double gust_stray(const Steering *steering, Reserve reserve, double gust)
{
    if (gust == 0)
        return 0;

    // While no limit is reached the loop is linear, and driven by the gust's rate of change.
    double damping = steering->position_gain * square(steering->velocity_gain);
    double linear = SIGMAS * gust / sqrt(GUST_TIME * damping);

    // A gust may rise faster than the vehicle can accelerate, or exceed its reserve of speed. Each
    // gives the error an exponential tail, which matters less as the reserve grows.
    double swing = GUST_SWING * square(gust) / reserve.acceleration *
                   least(square(gust / (GUST_RISE * reserve.acceleration)), 1);
    double outrun =
        GUST_OUTRUN * square(gust) * GUST_TIME / reserve.speed * exp(-reserve.speed / gust);
    return linear + hypot(swing, outrun);
}

double steering_stray(const Steering *steering, Reserve reserve, Disturbance disturbance)
{
    double settling = 1 / steering->position_gain;
    double position = disturbance.position * averaged(disturbance.drift, POSITION_FILTER);
    double attitude =
        disturbance.airflow / GAIN_RATIO + disturbance.misaim / steering->velocity_gain;
    double velocity = VELOCITY_NOISE * disturbance.position * averaged(0, settling) +
                      attitude * averaged(disturbance.drift, settling);
    double navigation =
        hypot(SIGMAS * position, gap_closed_at(steering, reserve, SIGMAS * velocity));
    return disturbance.blur + disturbance.kick / steering->velocity_gain +
           hypot(navigation, gust_stray(steering, reserve, disturbance.gust));
}
