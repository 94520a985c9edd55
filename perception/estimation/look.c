#include "perception/estimation/look.h"

#define LOOK_SECONDS 0.5 // averaged into one look; the bearing changes nearly linearly in that time
#define SAME_TIME 1e-6   // s
#define LEAST_LEVEL 0.2  // the horizontal part of a ray 78 degrees steep; steeper has no azimuth

// No sensor is believed to be better than this, whatever it claims.
#define LEAST_ANGLE_SIGMA 2e-4   // rad
#define LEAST_POSITION_SIGMA 0.1 // m

static void look_spread_sides(Look *look)
{
    Vec2 by = vec2_from_angle(look->half), along = vec2_scale(look->middle, by.x);
    for (int side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
        look->sides[side] = vec2_add_scaled(along, side_sign(side) * by.y, vec2_left(look->middle));
}

static double ray_slope(Vec3 ray)
{
    return ray.z / greatest(vec2_length(vec3_xy(ray)), 1e-6);
}

bool look_from_sighting(const Sighting *sighting, Look *look)
{
    Vec2 left = vec3_xy(sighting->rays[SIDE_LEFT]), right = vec3_xy(sighting->rays[SIDE_RIGHT]);
    double level = least(vec2_length(left), vec2_length(right));
    if (level < LEAST_LEVEL || (sighting->cut[SIDE_LEFT] && sighting->cut[SIDE_RIGHT]))
        return false;

    // An error of direction is a larger one of azimuth, the steeper the ray.
    *look = (Look){
        .since = sighting->time,
        .until = sighting->time,
        .count = 1,
        .origin = sighting->origin,
        .middle = vec2_unit(vec2_add(vec2_unit(left), vec2_unit(right))),
        .half = atan2(vec2_cross(right, left), vec2_dot(right, left)) / 2,
        .slopes = {ray_slope(sighting->rays[SIDE_TOP]), ray_slope(sighting->rays[SIDE_BOTTOM])},
        .pixel_variance = square(greatest(sighting->pixel_sigma, LEAST_ANGLE_SIGMA) / level),
        .attitude_variance = square(sighting->attitude_sigma / level),
        .position_variance = square(greatest(sighting->position_sigma, LEAST_POSITION_SIGMA)),
        .drift = sighting->drift,
        .range = sighting->range,
    };
    for (int side = 0; side < SIDE_COUNT; side++)
        look->cut[side] = sighting->cut[side];
    look_spread_sides(look);

    // A tilted horizon does change the width, if the sides are seen at different heights.
    double rise = ray_slope(sighting->rays[SIDE_LEFT]) - ray_slope(sighting->rays[SIDE_RIGHT]);
    double slope = ray_slope(sighting->rays[SIDE_LEFT]) - rise / 2;
    look->pixel_variance +=
        square(sighting->attitude_sigma) * (square(rise) + square(2 * slope * look->half)) / 2;
    return true;
}

static void blend(double *mean, double value, double weight)
{
    *mean += weight * (value - *mean);
}

bool look_merge(Look *look, const Look *later)
{
    if (later->until - look->since > LOOK_SECONDS - SAME_TIME)
        return false;
    for (int side = 0; side < SIDE_COUNT; side++)
        if (look->cut[side] != later->cut[side])
            return false;

    // The mean origin lies half-way along.
    double weight = 1.0 / ++look->count;
    look->travel = 2 * (1 - weight) * vec3_distance(look->origin, later->origin);
    look->until = later->until;
    look->origin = vec3_lerp(look->origin, later->origin, weight);
    look->middle = vec2_unit(vec2_lerp(look->middle, later->middle, weight));
    blend(&look->half, later->half, weight);
    blend(&look->slopes[0], later->slopes[0], weight);
    blend(&look->slopes[1], later->slopes[1], weight);
    blend(&look->pixel_variance, later->pixel_variance, weight);
    blend(&look->attitude_variance, later->attitude_variance, weight);
    look_spread_sides(look);
    return true;
}

bool look_is_whole(const Look *look)
{
    return !look->cut[SIDE_LEFT] && !look->cut[SIDE_RIGHT];
}

Vec2 look_aim(const Look *look)
{
    if (look_is_whole(look))
        return look->middle;
    return look->sides[look->cut[SIDE_LEFT] ? SIDE_RIGHT : SIDE_LEFT];
}

LookErrors look_errors(const Look *look, double distance, int together)
{
    // Navigation renews its error once a tick at most. If it drifts, the mean of many looks is no
    // better than one look in every two time constants, and no worse than a single look.
    double fresh = least(look->count, 1 + (look->until - look->since) / TICK);
    double share = least(1 / fresh + 2 * look->drift / LOOK_SECONDS, together);

    // The mean of the bearings along a path is not quite the bearing from its middle.
    double bend = square(look->travel / distance) / 12;
    double shift = share * look->position_variance / square(distance) + square(bend);
    double turn = share * look->attitude_variance, pixel = look->pixel_variance / look->count;
    return (LookErrors){.middle = pixel / 2 + turn + shift,
                        .half = pixel / 2 + square(look->half) * shift,
                        .side = pixel + turn + shift};
}
