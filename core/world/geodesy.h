// Geodesy: from WGS84 latitude and longitude to the plane that touches the Earth at an origin.
#pragma once

#include "core/base/vec.h"

/// A place on or above the WGS84 ellipsoid.
typedef struct Geodetic {
    double latitude;  // rad, north
    double longitude; // rad, east
    double altitude;  // m
} Geodetic;

/// Metres east, north and up from `origin` to the point at the origin's altitude with this
/// latitude and longitude. x and y are its place on the tangent plane; z is never positive, as the
/// Earth curves away below the plane.
Vec3 geodesy_offset(Geodetic origin, double latitude, double longitude);

/// The inverse: the place at the origin's altitude whose offset has this x and y.
Geodetic geodesy_place(Geodetic origin, Vec2 offset);

/// The angle, anticlockwise, from the plane's y axis to true north at a place.
double geodesy_convergence(Geodetic origin, Geodetic place);
