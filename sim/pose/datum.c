#include "sim/pose/datum.h"

#include "core/base/angle.h"

#define POWER_ON ((Vec3){6, -4, -1.5}) // m from home, where the estimator had its first fix
#define ARDUPILOT_EARTH 6378100.0      // m
#define PX4_EARTH 6371000.0            // m
#define FARTHEST radians(10)           // from the origin that a place can be put in its frame

Geodetic datum_place(const Poser *poser, Vec3 position)
{
    Geodetic place = geodesy_place(poser->origin, vec3_xy(position));
    place.altitude = poser->origin.altitude + position.z;
    return place;
}

bool datum_locate(const Poser *poser, int32_t latitude, int32_t longitude, Vec2 *position)
{
    double north = radians(latitude / DATUM_DEGREE), east = radians(longitude / DATUM_DEGREE);
    Vec3 there = vec3_from_angles(east, north);
    Vec3 here = vec3_from_angles(poser->origin.longitude, poser->origin.latitude);
    *position = vec3_xy(geodesy_offset(poser->origin, north, east));
    return fabs(north) <= PI / 2 && fabs(east) <= PI && vec3_angle_between(here, there) < FARTHEST;
}

double datum_height(const Poser *poser, int frame, double altitude)
{
    if (!isfinite(altitude))
        return NAN;
    if (frame == MAV_FRAME_GLOBAL || frame == MAV_FRAME_GLOBAL_INT)
        return altitude - poser->origin.altitude;
    if (frame == MAV_FRAME_GLOBAL_RELATIVE_ALT || frame == MAV_FRAME_GLOBAL_RELATIVE_ALT_INT)
        return altitude + poser->aircraft.home.z;
    return NAN;
}

/// The yaw of true north where the aircraft is.
static double north_yaw(const Poser *poser)
{
    Geodetic place = datum_place(poser, poser->aircraft.belief.position);
    return PI / 2 + geodesy_convergence(poser->origin, place);
}

Vec3 datum_to_ned(const Poser *poser, Vec3 vector)
{
    Vec2 north = vec2_from_angle(north_yaw(poser)), level = vec3_xy(vector);
    return (Vec3){vec2_dot(level, north), vec2_cross(level, north), -vector.z};
}

Vec3 datum_from_ned(const Poser *poser, Vec3 ned)
{
    // Swapping two axes and turning the third over is a half turn, so twice undoes it.
    return datum_to_ned(poser, ned);
}

double datum_bearing(const Poser *poser, double yaw)
{
    return angle_signed(north_yaw(poser) - yaw);
}

static double earth_radius(const Poser *poser)
{
    return aircraft_runs_px4(&poser->aircraft) ? PX4_EARTH : ARDUPILOT_EARTH;
}

Vec3 datum_to_local(const Poser *poser, Vec3 position)
{
    Geodetic zero = datum_place(poser, vec3_add(poser->aircraft.home, POWER_ON));
    Geodetic place = datum_place(poser, position);
    double parallel = earth_radius(poser) * cos((place.latitude + zero.latitude) / 2);
    return (Vec3){earth_radius(poser) * (place.latitude - zero.latitude),
                  parallel * angle_signed(place.longitude - zero.longitude),
                  zero.altitude - place.altitude};
}

Vec3 datum_from_local(const Poser *poser, Vec3 local)
{
    Geodetic zero = datum_place(poser, vec3_add(poser->aircraft.home, POWER_ON));
    double latitude = zero.latitude + local.x / earth_radius(poser);
    double parallel = earth_radius(poser) * cos((latitude + zero.latitude) / 2);
    Vec3 offset = geodesy_offset(poser->origin, latitude, zero.longitude + local.y / parallel);
    return vec3_at(vec3_xy(offset), zero.altitude - local.z - poser->origin.altitude);
}
