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
                 .middle = {camera->width / 2.0, camera->height / 2.0},
                 .lens = camera->lens.model == LENS_IDEAL ? NULL : &camera->lens};

    // From level and facing east to the airframe's axes.
    turn(&view.ahead, &view.right, -attitude.yaw);
    turn(&view.ahead, &view.down, -attitude.pitch);
    turn(&view.right, &view.down, attitude.roll);

    // From the airframe to the camera.
    turn(&view.ahead, &view.right, camera->pan + swivel.pan);
    turn(&view.ahead, &view.down, camera->tilt + swivel.tilt);
    return view;
}

// A direction in the camera's own axes.
static Vec3 local_of(const View *view, Vec3 direction)
{
    return (Vec3){vec3_dot(direction, view->right), vec3_dot(direction, view->down),
                  vec3_dot(direction, view->ahead)};
}

Vec2 view_pixel(const View *view, Vec3 direction)
{
    Vec3 local = local_of(view, direction);
    return view->lens ? lens_pixel(view->lens, local)
                      : vec2_add_scaled(view->middle, view->focal / local.z, vec3_xy(local));
}

bool view_holds(const View *view, Vec3 direction)
{
    Vec3 local = local_of(view, direction);
    return view->focal * fabs(local.x) < view->middle.x * local.z &&
           view->focal * fabs(local.y) < view->middle.y * local.z;
}

bool view_cast(const View *view, Vec2 pixel, Vec3 *ray)
{
    Vec3 local = vec3_at(vec2_scale(vec2_sub(pixel, view->middle), 1 / view->focal), 1);
    bool holds = !view->lens || lens_ray(view->lens, pixel, &local);
    Vec3 level = vec3_add_scaled(vec3_scale(view->ahead, local.z), local.x, view->right);
    *ray = vec3_unit(vec3_add_scaled(level, local.y, view->down));
    return holds;
}

Vec3 view_ray(const View *view, Vec2 pixel)
{
    Vec3 ray;
    view_cast(view, pixel, &ray);
    return ray;
}

double view_pixel_angle(const View *view, Vec3 ray)
{
    return view->lens ? lens_pixel_angle(view->lens, local_of(view, ray)) : 1 / view->focal;
}
