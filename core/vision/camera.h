// A camera on a vehicle, fixed or on a gimbal.
//
// Its field is that of a pinhole camera: `fov` wide, centred on its axis, in the shape of its
// image. With a calibrated lens that is the widest such field that it truly sees, and only the
// pixels differ.
#pragma once

#include "core/base/memory.h"
#include "core/fleet/telemetry.h"
#include "core/vision/lens.h"

typedef struct Camera {
    double tilt;        // rad, down from the nose
    double pan;         // rad, to the right
    double fov;         // rad, horizontal
    int width, height;  // pixels
    double rate;        // frames per second
    double range;       // m
    double pixel_noise; // pixels, one sigma
    bool gimbal;        // it turns to face what it is asked to; otherwise it points as if fixed
    Lens lens;          // zeroed, it is ideal
} Camera;

typedef ARRAY(Camera) CameraArray;

/// How far a gimbal has turned its camera: these are added to the camera's own pan and tilt.
typedef struct Swivel {
    double pan;  // rad, to the right
    double tilt; // rad, down
} Swivel;

/// A camera as it points at one moment. Pixels run right and down from the top left corner.
typedef struct View {
    Vec3 ahead, right, down; // unit vectors in the world: the optical axis and the image's axes
    double focal;            // pixels, of the pinhole camera that has its field
    Vec2 middle;             // pixels, half of the image's size
    const Lens *lens;        // the camera's own, which must outlive the view; NULL if it is ideal
} View;

/// The focal length, in pixels, of the pinhole camera that has its field.
double camera_focal(const Camera *camera);

/// The view from a vehicle with this attitude.
View camera_view(const Camera *camera, Attitude attitude);

/// The view from a vehicle with this attitude, once its gimbal has turned.
View camera_view_swivelled(const Camera *camera, Attitude attitude, Swivel swivel);

/// The pixel at which a direction appears. The direction must have a part along `view->ahead`.
Vec2 view_pixel(const View *view, Vec3 direction);

/// Whether a direction is within the field.
bool view_holds(const View *view, Vec3 direction);

/// The unit direction that appears at a pixel.
Vec3 view_ray(const View *view, Vec2 pixel);

/// Finds the same, and says whether the lens's model holds at that pixel.
bool view_cast(const View *view, Vec2 pixel, Vec3 *ray);

/// The angle, in radians, that a pixel spans round a unit direction, at most.
double view_pixel_angle(const View *view, Vec3 ray);
