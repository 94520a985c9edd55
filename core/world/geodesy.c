#include "core/world/geodesy.h"

#include "core/base/angle.h"

// The two numbers that define the WGS84 ellipsoid.
#define EQUATORIAL_RADIUS 6378137.0 // m
#define FLATTENING (1 / 298.257223563)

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

Vec3 geodesy_offset(Geodetic origin, double latitude, double longitude)
{
    Vec3 up = vec3_from_angles(origin.longitude, origin.latitude);
    Vec3 east = vec3_from_angles(origin.longitude + PI / 2, 0);
    Vec3 north = vec3_cross(up, east);
    Geodetic place = {latitude, longitude, origin.altitude};
    Vec3 chord = vec3_sub(earth_centred(place), earth_centred(origin));
    return (Vec3){vec3_dot(chord, east), vec3_dot(chord, north), vec3_dot(chord, up)};
}
