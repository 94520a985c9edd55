// How a vehicle answers its commands. The simulated airframe behaves so, guidance is tuned to it,
// and the envelope's margins follow from it.
#pragma once

#include "core/fleet/vehicle.h"

#define GUST_TIME 3.0       // s over which gusts are correlated
#define GUST_VERTICAL 0.5   // vertical gusts, as a share of the horizontal ones
#define VELOCITY_NOISE 0.1  // m/s of error in a measured velocity, per metre of error in position
#define POSITION_FILTER 2.0 // s over which guidance averages measured positions

typedef struct Response {
    Performance limits; // as flown: the acceleration is finite, and only a multirotor has no radius
    double lag;         // s, of bank and climb, or of a multirotor's acceleration
    double speed_lag;   // s, of an aeroplane's airspeed
} Response;

/// The same limits in an aeroplane's terms, for a vehicle that does not hover: it gets a least
/// speed if it has none, and a bound on its whole acceleration is split into a turn radius and a
/// rate of change of speed.
Performance response_as_aeroplane(Performance performance);

/// The response of a vehicle with this performance.
Response response_of(const Performance *performance);

/// A vector shortened, if need be, to the length `most`.
static inline Vec3 response_saturate(Vec3 a, double most)
{
    double length = vec3_length(a);
    return length > most ? vec3_scale(a, most / length) : a;
}
