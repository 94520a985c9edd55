#include "sim/camera/gimbal.h"

#include "core/base/angle.h"

#define OPPOSITE 1e-9 // the sine below which two directions span no plane

// The unit vector `angle` of the way from one to another. Opposites are joined by way of `aside`.
static Vec3 turned_towards(Vec3 from, Vec3 to, Vec3 aside, double angle)
{
    Vec3 across = vec3_add_scaled(to, -vec3_dot(to, from), from);
    if (vec3_length(across) < OPPOSITE)
        across = aside;
    return vec3_unit(vec3_add_scaled(vec3_scale(from, cos(angle)), sin(angle), vec3_unit(across)));
}

// The angles that point a camera along a direction.
static Swivel swivel_along(const Camera *camera, Attitude attitude, Vec3 axis)
{
    View body = camera_view_swivelled(camera, attitude, (Swivel){-camera->pan, -camera->tilt});
    Vec3 local = {vec3_dot(axis, body.ahead), vec3_dot(axis, body.right),
                  vec3_dot(axis, body.down)};
    return (Swivel){angle_signed(vec2_angle(vec3_xy(local)) - camera->pan),
                    vec3_pitch(local) - camera->tilt};
}

Swivel gimbal_turn(Gimbal *gimbal, const Camera *camera, Attitude attitude, const Vec3 *direction,
                   double duration)
{
    if (!direction && !gimbal->deployed)
        return (Swivel){0};
    View stowed = camera_view(camera, attitude);
    if (!gimbal->deployed)
        gimbal->axis = stowed.ahead;

    // Turn as far as the time allows, and lock on coming home.
    Vec3 goal = direction ? vec3_unit(*direction) : stowed.ahead;
    double reach = GIMBAL_SLEW * duration;
    bool arrives = vec3_angle_between(gimbal->axis, goal) <= reach;
    gimbal->axis = arrives ? goal : turned_towards(gimbal->axis, goal, stowed.right, reach);
    gimbal->deployed = direction || !arrives;
    return gimbal->deployed ? swivel_along(camera, attitude, gimbal->axis) : (Swivel){0};
}
