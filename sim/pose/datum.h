// Between a poser's own frame, east, north and up, and the frames that MAVLink speaks in.
#pragma once

#include "sim/pose/poser.h"

#define DATUM_DEGREE 1e7 // units of a latitude or longitude on the wire

/// A position's place on the Earth, with its altitude above mean sea level.
Geodetic datum_place(const Poser *poser, Vec3 position);

/// The level position of a latitude and a longitude on the wire. False if there is no such place.
bool datum_locate(const Poser *poser, int32_t latitude, int32_t longitude, Vec2 *position);

/// The height of an altitude in one of the global frames. NAN in any other frame.
double datum_height(const Poser *poser, int frame, double altitude);

/// A vector at the aircraft as true north, east and down.
Vec3 datum_to_ned(const Poser *poser, Vec3 vector);

/// The inverse. An axis that is NAN leaves the vertical, or the level axes, as they are.
Vec3 datum_from_ned(const Poser *poser, Vec3 ned);

/// A yaw as a bearing clockwise from true north, from -pi to pi. It is its own inverse.
double datum_bearing(const Poser *poser, double yaw);

/// A position in the autopilot's local frame, which is neither at home nor at the origin, and takes
/// the Earth for a sphere.
Vec3 datum_to_local(const Poser *poser, Vec3 position);

/// The inverse.
Vec3 datum_from_local(const Poser *poser, Vec3 local);
