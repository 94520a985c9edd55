#include "perception/estimation/look.h"

#define SAME_TIME 1e-6  // s
#define LEAST_LEVEL 0.2 // the horizontal part of a ray 78 degrees steep; steeper has no azimuth

// A range rests on how bearings change, and an error that drifts changes by less than its size.
#define MOST_DRIFT_SHARE 0.2 // of a single look's variance, for each look in a fit

// No sensor is believed to be better than this, whatever it claims.
#define LEAST_ANGLE_SIGMA 2e-4   // rad
#define LEAST_POSITION_SIGMA 0.1 // m

static double ray_slope(Vec3 ray)
{
    return ray.z / greatest(vec2_length(vec3_xy(ray)), 1e-6);
}

bool look_from_sighting(const Sighting *sighting, Look *look)
{
    Vec2 left = vec3_xy(sighting->rays[SIDE_LEFT]), right = vec3_xy(sighting->rays[SIDE_RIGHT]);
    double level = least(vec2_length(left), vec2_length(right));
    if (level < LEAST_LEVEL)
        return false;

    // An error of direction is a larger one of azimuth, the steeper the ray.
    *look = (Look){
        .since = sighting->time,
        .until = sighting->time,
        .count = 1,
        .origin = sighting->origin,
        .middle = vec2_unit(vec2_add(vec2_unit(left), vec2_unit(right))),
        .half = atan2(vec2_cross(right, left), vec2_dot(right, left)) / 2,
        .pixel_variance = square(greatest(sighting->pixel_sigma, LEAST_ANGLE_SIGMA) / level),
        .attitude_variance = square(sighting->attitude_sigma / level),
        .position_variance = square(greatest(sighting->position_sigma, LEAST_POSITION_SIGMA)),
        .drift = sighting->drift,
        .range = sighting->range,
    };
    for (int side = 0; side < SIDE_COUNT; side++) {
        look->headings[side] = vec2_unit(vec3_xy(sighting->rays[side]));
        look->slopes[side] = ray_slope(sighting->rays[side]);
        look->cut[side] = sighting->cut[side];
    }

    // A tilted horizon does change the width, if the sides are seen at different heights.
    double rise = look->slopes[SIDE_LEFT] - look->slopes[SIDE_RIGHT];
    double slope = look->slopes[SIDE_LEFT] - rise / 2;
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
    for (int side = 0; side < SIDE_COUNT; side++) {
        look->headings[side] =
            vec2_unit(vec2_lerp(look->headings[side], later->headings[side], weight));
        blend(&look->slopes[side], later->slopes[side], weight);
    }
    blend(&look->pixel_variance, later->pixel_variance, weight);
    blend(&look->attitude_variance, later->attitude_variance, weight);
    return true;
}

bool look_is_whole(const Look *look)
{
    return !look->cut[SIDE_LEFT] && !look->cut[SIDE_RIGHT];
}

bool look_is_afloat(const Look *look)
{
    return look_is_whole(look) && !look->cut[SIDE_TOP] && !look->cut[SIDE_BOTTOM];
}

bool look_is_endless(const Look *look)
{
    return look->cut[SIDE_LEFT] && look->cut[SIDE_RIGHT];
}

Vec2 look_aim(const Look *look)
{
    if (look_is_whole(look) || look_is_endless(look))
        return look->middle;
    return look->headings[look->cut[SIDE_LEFT] ? SIDE_RIGHT : SIDE_LEFT];
}

// The part of navigation's variance that a look keeps, if the error is renewed on every tick.
static double fresh_share(const Look *look)
{
    return 1 / least(look->count, 1 + (look->until - look->since) / TICK);
}

LookSlack look_slack(const Look *look)
{
    double share = least(fresh_share(look) + 2 * look->drift / LOOK_SECONDS, 1);
    return (LookSlack){sqrt(look->pixel_variance / look->count + share * look->attitude_variance),
                       sqrt(share * look->position_variance)};
}

LookErrors look_errors(const Look *look, double distance, int together)
{
    // If the error drifts, the mean of many looks is no better than one look in every two time
    // constants.
    double share = least(fresh_share(look) + 2 * look->drift / LOOK_SECONDS,
                         greatest(MOST_DRIFT_SHARE * together, 1));

    // The mean of the bearings along a path is not quite the bearing from its middle.
    double bend = square(look->travel / distance) / 12;
    double shift = share * look->position_variance / square(distance) + square(bend);
    double turn = share * look->attitude_variance, pixel = look->pixel_variance / look->count;
    return (LookErrors){.middle = pixel / 2 + turn + shift,
                        .half = pixel / 2 + square(look->half) * shift,
                        .side = pixel + turn + shift};
}
