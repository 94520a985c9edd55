#include "core/vision/camera.h"

// Turns two perpendicular axes in their plane, the first towards the second.
static void turn(Vec3 *first, Vec3 *second, double angle)
{
    Vec2 by = vec2_from_angle(angle);
    Vec3 turned = vec3_add_scaled(vec3_scale(*first, by.x), by.y, *second);
    *second = vec3_add_scaled(vec3_scale(*second, by.x), -by.y, *first);
    *first = turned;
}

double camera_focal(const Camera *camera)
{
    return camera->width / (2 * tan(camera->fov / 2));
}

View camera_view(const Camera *camera, Attitude attitude)
{
    return camera_view_swivelled(camera, attitude, (Swivel){0});
}

View camera_view_swivelled(const Camera *camera, Attitude attitude, Swivel swivel)
{
    View view = {.ahead = {1, 0, 0},
                 .right = {0, -1, 0},
                 .down = {0, 0, -1},
                 .focal = camera_focal(camera),
                 .middle = {camera->width / 2.0, camera->height / 2.0}};

    // From level and facing east to the airframe's axes.
    turn(&view.ahead, &view.right, -attitude.yaw);
    turn(&view.ahead, &view.down, -attitude.pitch);
    turn(&view.right, &view.down, attitude.roll);

    // From the airframe to the camera.
    turn(&view.ahead, &view.right, camera->pan + swivel.pan);
    turn(&view.ahead, &view.down, camera->tilt + swivel.tilt);
    return view;
}

Vec2 view_pixel(const View *view, Vec3 direction)
{
    Vec2 across = {vec3_dot(direction, view->right), vec3_dot(direction, view->down)};
    return vec2_add_scaled(view->middle, view->focal / vec3_dot(direction, view->ahead), across);
}

bool view_holds(const View *view, Vec3 direction)
{
    double ahead = vec3_dot(direction, view->ahead);
    return view->focal * fabs(vec3_dot(direction, view->right)) < view->middle.x * ahead &&
           view->focal * fabs(vec3_dot(direction, view->down)) < view->middle.y * ahead;
}

Vec3 view_ray(const View *view, Vec2 pixel)
{
    Vec2 across = vec2_scale(vec2_sub(pixel, view->middle), 1 / view->focal);
    Vec3 ray = vec3_add_scaled(view->ahead, across.x, view->right);
    return vec3_unit(vec3_add_scaled(ray, across.y, view->down));
}
