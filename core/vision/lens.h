// A calibrated lens: where in the image each direction appears, by the models of ROS and OpenCV.
//
// Directions are in the camera's axes: x to the right, y down and z ahead.
#pragma once

#include "core/base/error.h"
#include "core/base/vec.h"

#define LENS_COEFFICIENTS 8

typedef enum LensModel {
    LENS_IDEAL,       // not calibrated: a pinhole, which the camera's `fov` describes
    LENS_RATIONAL,    // k1, k2, p1, p2, k3, k4, k5, k6; "plumb bob" is the first five
    LENS_EQUIDISTANT, // k1, k2, k3, k4: a fisheye
} LensModel;

typedef struct Lens {
    LensModel model;
    Vec2 focal;  // pixels: fx and fy
    Vec2 center; // pixels from the image's top left corner, where the optical axis meets it
    double skew; // pixels to the right, for each unit down
    double coefficients[LENS_COEFFICIENTS];
    double limit; // rad from the axis up to which the model holds; set by `lens_measure`
} Lens;

/// Sets the limit, short of where the model would fold over. Fails if there is no usable field.
bool lens_measure(Lens *lens, Error *error);

/// The pixel at which a direction appears. Beyond the limit it means nothing, but goes on outward.
Vec2 lens_pixel(const Lens *lens, Vec3 direction);

/// Finds the unit direction that appears at a pixel. If the model does not hold there, it gives the
/// nearest at which it does, and is false.
bool lens_ray(const Lens *lens, Vec2 pixel, Vec3 *ray);

/// The angle, in radians, that a pixel spans round a unit direction, where that is greatest.
double lens_pixel_angle(const Lens *lens, Vec3 ray);

/// The horizontal field of view of the widest pinhole camera, with the same axis and the same shape
/// of image, all of whose view this lens sees. Fails if the model holds in too little of the image.
bool lens_field(const Lens *lens, int width, int height, double *fov, Error *error);
