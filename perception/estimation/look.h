// A look: a sighting as it appears in plan, or the mean of a few in a row.
//
// Obstacles are upright, so each side ray stands for a vertical plane that touches the obstacle.
// The two sides share the error of navigation, and their difference is nearly free of it. A look
// therefore has a bearing, which is rough, and a width, which is good to a pixel.
#pragma once

#include "core/vision/sighting.h"

#define LOOK_SECONDS 0.5 // averaged into one look; the bearing changes nearly linearly in that time

typedef struct Look {
    double since, until;       // s, the times of its first and last sightings
    int count;                 // of sightings
    Vec3 origin;               // m
    double travel;             // m between the first origin and the last
    Vec2 middle;               // unit, half-way between the side rays
    double half;               // rad from the middle to either side; noise can make it negative
    Vec2 headings[SIDE_COUNT]; // unit, of the rays
    double slopes[SIDE_COUNT]; // of the rays
    bool cut[SIDE_COUNT];      // the object goes on beyond that ray
    double pixel_variance;     // rad^2, of one side's azimuth in one sighting
    double attitude_variance;  // rad^2, of the bearing in one sighting
    double position_variance;  // m^2, in one sighting
    double drift;              // s over which the errors of attitude and position are correlated
    double range;              // m, the farthest that the camera detects
} Look;

typedef ARRAY(Look) LookArray;

/// The variances of a look's angles, in rad^2.
typedef struct LookErrors {
    double middle; // of the bearing
    double half;   // of the half-width
    double side;   // of one side alone
} LookErrors;

/// One sigma of the errors of one of a look's rays, taken alone.
typedef struct LookSlack {
    double angle;    // rad
    double position; // m
} LookSlack;

/// Makes a look of a sighting. False if a side ray is so nearly vertical that it has no azimuth.
bool look_from_sighting(const Sighting *sighting, Look *look);

/// Averages a later look of one sighting into this one. False, changing nothing, if it is too much
/// later or differently cut.
bool look_merge(Look *look, const Look *later);

/// Whether it shows both sides.
bool look_is_whole(const Look *look);

/// Whether it shows both sides, the top and the bottom.
bool look_is_afloat(const Look *look);

/// Whether it shows neither side.
bool look_is_endless(const Look *look);

/// The unit direction that a look measures: its middle, or its one side if only the other is cut.
Vec2 look_aim(const Look *look);

/// The errors for an object `distance` away, when `together` looks are treated as independent.
/// Errors that drift are enlarged so that no sum of those looks is trusted too much.
LookErrors look_errors(const Look *look, double distance, int together);

/// The errors of one ray, with none of the drift averaged away.
LookSlack look_slack(const Look *look);

/// +1 for the left side or the top, -1 for the right side or the bottom.
static inline double side_sign(int side)
{
    return side == SIDE_LEFT || side == SIDE_TOP ? 1 : -1;
}
