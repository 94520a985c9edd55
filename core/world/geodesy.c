#include "core/world/geodesy.h"

#include "core/base/angle.h"

// The two numbers that define the WGS84 ellipsoid.
#define EQUATORIAL_RADIUS 6378137.0 // m
#define FLATTENING (1 / 298.257223563)

#define PLACE_ROUNDS 6 // of refinement, each of which gains two digits or more
#define ECCENTRICITY_SQUARED (FLATTENING * (2 - FLATTENING))

// From the Earth's centre, with z to the north pole and x through the prime meridian.
static Vec3 earth_centred(Geodetic place)
{
    Vec3 up = vec3_from_angles(place.longitude, place.latitude);
    double to_axis = EQUATORIAL_RADIUS / sqrt(1 - ECCENTRICITY_SQUARED * square(up.z));
    Vec3 point = vec3_scale(up, to_axis + place.altitude);
    point.z -= ECCENTRICITY_SQUARED * to_axis * up.z;
    return point;
}

/// The unit vectors at a place, from the Earth's centre.
typedef struct Axes {
    Vec3 east, north, up;
} Axes;

static Axes axes_at(Geodetic place)
{
    Vec3 up = vec3_from_angles(place.longitude, place.latitude);
    Vec3 east = vec3_from_angles(place.longitude + PI / 2, 0);
    return (Axes){east, vec3_cross(up, east), up};
}

Vec3 geodesy_offset(Geodetic origin, double latitude, double longitude)
{
    Axes axes = axes_at(origin);
    Geodetic place = {latitude, longitude, origin.altitude};
    Vec3 chord = vec3_sub(earth_centred(place), earth_centred(origin));
    return (Vec3){vec3_dot(chord, axes.east), vec3_dot(chord, axes.north),
                  vec3_dot(chord, axes.up)};
}

Geodetic geodesy_place(Geodetic origin, Vec2 offset)
{
    // Tilt the vertical by what is still missing, as if the Earth were a sphere.
    Axes axes = axes_at(origin);
    Geodetic place = origin;
    for (int round = 0; round < PLACE_ROUNDS; round++) {
        Vec3 reached = geodesy_offset(origin, place.latitude, place.longitude);
        Vec2 tilt = vec2_scale(vec2_sub(offset, vec3_xy(reached)), 1 / EQUATORIAL_RADIUS);
        Vec3 up = vec3_add_scaled(axes_at(place).up, tilt.x, axes.east);
        up = vec3_add_scaled(up, tilt.y, axes.north);
        place = (Geodetic){vec3_pitch(up), vec2_angle(vec3_xy(up)), origin.altitude};
    }
    return place;
}

double geodesy_convergence(Geodetic origin, Geodetic place)
{
    Axes axes = axes_at(origin);
    Vec3 north = axes_at(place).north;
    return atan2(-vec3_dot(north, axes.east), vec3_dot(north, axes.north));
}
