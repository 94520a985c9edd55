// A bearing: what a camera knows of where something is.
#pragma once

#include "core/base/memory.h"
#include "core/base/vec.h"

/// The direction in which a sensor saw something.
typedef struct Bearing {
    double time;           // s
    int sensor;            // from 0; what one sensor sees at one time is a scan
    int label;             // from 1, of the object; 0 if it has to be associated
    Vec3 origin;           // m, of the sensor
    Vec3 direction;        // unit
    double sigma;          // rad, about each axis across the ray: pixel and attitude errors
    double position_sigma; // m, of the origin, along each axis
} Bearing;

typedef ARRAY(Bearing) BearingArray;

/// The variance in m^2, along each axis across the ray, of the point at `range` along it.
static inline double bearing_variance(const Bearing *bearing, double range)
{
    return square(bearing->sigma * range) + square(bearing->position_sigma);
}

/// Two unit vectors at right angles to a unit direction and to each other. The first is as near to
/// `hint` as it can be, so axes that are carried along do not twist. `hint` may be zero.
static inline void bearing_axes(Vec3 direction, Vec3 hint, Vec3 axes[2])
{
    Vec3 across = vec3_add_scaled(hint, -vec3_dot(hint, direction), direction);
    if (vec3_dot(across, across) < 0.01)
        across = vec3_cross(fabs(direction.z) < 0.9 ? (Vec3){0, 0, 1} : (Vec3){1, 0, 0}, direction);
    axes[0] = vec3_unit(across);
    axes[1] = vec3_cross(direction, axes[0]);
}
