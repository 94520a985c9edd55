#include "core/vision/sensing.h"

#include "core/base/angle.h"

#define ON_SURFACE 0.05  // m from an obstacle within which a target lies on it
#define OWN_SURFACE 0.02 // of a line of sight, at the target's end, that may be in that obstacle
#define CONE_SPLITS 6    // times that a cone of sight is halved before it is taken as blocked

// The efficiency of a quantity that has used a share of the way from its best to its limit.
static double efficiency(double share)
{
    return greatest(1 - square(share), 0);
}

// The share of a limit, which may be zero or infinite, that a value uses.
static double share_of(double value, double limit)
{
    return limit > 0 ? value / limit : 0;
}

// The best range is the geometric mean of the limits.
static double range_efficiency(double range, Interval limits)
{
    double best = sqrt(limits.low * limits.high);
    double limit = range < best ? limits.low : limits.high;
    return efficiency(share_of(fabs(range - best), fabs(limit - best)));
}

static Glimpse flawed(Flaw flaw, double measured, double limit)
{
    return (Glimpse){.flaw = flaw, .measured = measured, .limit = limit};
}

Vec3 sensing_spin(Attitude before, Attitude after, double duration)
{
    // The cross products of three axes with their images add up to 2 sin(angle) along the axis of
    // the rotation, and the dot products to 1 + 2 cos(angle).
    Camera nose = {0};
    View a = camera_view(&nose, before), b = camera_view(&nose, after);
    Vec3 axis = vec3_add(vec3_cross(a.ahead, b.ahead),
                         vec3_add(vec3_cross(a.right, b.right), vec3_cross(a.down, b.down)));
    double trace =
        vec3_dot(a.ahead, b.ahead) + vec3_dot(a.right, b.right) + vec3_dot(a.down, b.down);
    return vec3_scale(vec3_unit(axis), atan2(vec3_length(axis), trace - 1) / duration);
}

// Whether an obstacle enters a part of the cone that widens from `apex` to `radius` at `eye`. The
// part lies between two capsules, and is halved while they disagree.
static bool enters_cone(const Obstacle *obstacle, Vec3 apex, Vec3 eye, double radius, Interval part,
                        int splits)
{
    Vec3 a = vec3_lerp(apex, eye, part.low), b = vec3_lerp(apex, eye, part.high);
    if (!obstacle_within(obstacle, a, b, radius * part.high))
        return false;
    if (radius == 0 || splits == CONE_SPLITS || obstacle_within(obstacle, a, b, radius * part.low))
        return true;
    double middle = part.low > 0 ? sqrt(part.low * part.high) : part.high / 4;
    return enters_cone(obstacle, apex, eye, radius, (Interval){part.low, middle}, splits + 1) ||
           enters_cone(obstacle, apex, eye, radius, (Interval){middle, part.high}, splits + 1);
}

static bool hides(const Obstacle *obstacle, Vec3 point, Vec3 eye, double radius)
{
    if (!obstacle_is_permanent(obstacle) || !obstacle_within(obstacle, point, eye, radius))
        return false;
    double from = obstacle_distance(obstacle, point) < ON_SURFACE ? OWN_SURFACE : 0;
    return enters_cone(obstacle, point, eye, radius, (Interval){from, 1}, 0);
}

const Obstacle *sensing_blocker(const Watch *watch, Vec3 eye)
{
    Vec3 point = watch->target->position;
    double radius = greatest(watch->room.position, 0);
    ARRAY_EACH (const Obstacle, obstacle, &watch->extra)
        if (hides(obstacle, point, eye, radius))
            return obstacle;
    if (!watch->world)
        return NULL;

    GridSweep sweep;
    grid_sweep(&watch->world->grid, point, eye, radius, &sweep);
    for (int i = grid_next(&sweep); i >= 0; i = grid_next(&sweep))
        if (hides(&watch->world->obstacles.items[i], point, eye, radius))
            return &watch->world->obstacles.items[i];
    return NULL;
}

// The angle by which the room's error in position can turn a line of sight of this length.
static double parallax(const Watch *watch, double range)
{
    return asin(clamp(share_of(watch->room.position, range), -1, 1));
}

// Judges the range and the incidence, which depend only on where the camera is.
static Glimpse judge_place(const Watch *watch, const Camera *camera, Vec3 sight)
{
    const Sensing *sensing = &watch->target->sensing;
    Interval limits = {sensing->range.low, least(sensing->range.high, camera->range)};
    double range = vec3_length(sight);
    if (range - watch->room.position < limits.low)
        return flawed(FLAW_TOO_NEAR, range, limits.low);
    if (range + watch->room.position > limits.high)
        return flawed(FLAW_TOO_FAR, range, limits.high);

    double incidence = vec3_angle_between(vec3_scale(sight, -1), sensing->normal);
    if (least(incidence + parallax(watch, range), PI) > sensing->incidence)
        return flawed(FLAW_INCIDENCE, incidence, sensing->incidence);
    return (Glimpse){.quality = range_efficiency(range, limits) *
                                efficiency(share_of(incidence, sensing->incidence))};
}

// Judges where the target is in the image of a fixed camera, and how fast it moves there.
static Glimpse judge_image(const Watch *watch, const Camera *camera, Vantage vantage, Vec3 sight)
{
    const Sensing *sensing = &watch->target->sensing;
    View view = camera_view(camera, vantage.attitude);
    double range = vec3_length(sight);
    double doubt = watch->room.attitude + parallax(watch, range);
    double off_axis = vec3_angle_between(sight, view.ahead);
    double cone = sensing->fov > 0 ? sensing->fov : camera->fov / 2;
    if (off_axis + doubt > cone)
        return flawed(FLAW_OFF_AXIS, off_axis, cone);

    // The frame may be narrower than that cone.
    double ahead = vec3_dot(sight, view.ahead);
    Vec2 angles = {atan2(fabs(vec3_dot(sight, view.right)), ahead),
                   atan2(fabs(vec3_dot(sight, view.down)), ahead)};
    Vec2 edges = {camera->fov / 2, atan(view.middle.y / view.focal)};
    if (angles.x + doubt > edges.x)
        return flawed(FLAW_OUT_OF_FRAME, angles.x, edges.x);
    if (angles.y + doubt > edges.y)
        return flawed(FLAW_OUT_OF_FRAME, angles.y, edges.y);

    // The line of sight turns as the vehicle moves, and the camera turns with the vehicle.
    Vec3 along = vec3_unit(sight);
    Vec3 turning = vec3_scale(vec3_cross(vantage.velocity, along), share_of(1, range));
    double speed = vec3_length(vec3_cross(vec3_sub(turning, vantage.spin), along));
    double stray = vec3_length(turning) * share_of(watch->room.position, range);
    if (speed + stray + watch->room.spin > sensing->image_speed)
        return flawed(FLAW_IMAGE_SPEED, speed, sensing->image_speed);

    double outward = greatest(off_axis / cone, angles.y / edges.y);
    return (Glimpse){.quality = efficiency(greatest(outward, angles.x / edges.x)) *
                                efficiency(share_of(speed, sensing->image_speed))};
}

// Judges everything but the line of sight. A gimbal keeps the target still, on its axis.
static Glimpse judge_camera(const Watch *watch, const Camera *camera, Vantage vantage)
{
    Vec3 sight = vec3_sub(watch->target->position, vantage.position);
    Glimpse place = judge_place(watch, camera, sight);
    if (place.flaw != FLAW_NONE || camera->gimbal)
        return place;
    Glimpse image = judge_image(watch, camera, vantage, sight);
    image.quality *= place.quality;
    if (watch->roll == 0 && watch->roll_rate == 0)
        return image;

    // Rolling moves the target across the image, and the less the nearer it is to the nose.
    Vec3 nose = vec3_from_angles(vantage.attitude.yaw, vantage.attitude.pitch);
    for (int side = -1; side <= 1 && image.flaw == FLAW_NONE; side += 2) {
        Vantage rolled = vantage;
        rolled.attitude.roll += side * watch->roll;
        rolled.spin = vec3_add_scaled(vantage.spin, side * watch->roll_rate, nose);
        Glimpse worst = judge_image(watch, camera, rolled, sight);
        if (worst.flaw != FLAW_NONE)
            return worst;
    }
    return image;
}

static Glimpse judge_radius(const Watch *watch, Vec3 position)
{
    const Target *target = watch->target;
    double miss = vec2_distance(vec3_xy(position), vec3_xy(target->position));
    if (miss + watch->room.position > target->radius)
        return flawed(FLAW_RADIUS, miss, target->radius);
    return (Glimpse){.quality = 1};
}

bool sensing_is_better(Glimpse glimpse, Glimpse other)
{
    if (glimpse.flaw == other.flaw)
        return glimpse.quality > other.quality;
    return other.flaw != FLAW_NONE && (glimpse.flaw == FLAW_NONE || glimpse.flaw > other.flaw);
}

Glimpse sensing_glimpse(const Watch *watch, int camera, Vantage vantage)
{
    if (!watch->target->sensing.present)
        return judge_radius(watch, vantage.position);

    Glimpse best = {.flaw = FLAW_NO_CAMERA};
    for (int i = 0; i < watch->cameras->count; i++) {
        if (camera != ANY_CAMERA && camera != i)
            continue;
        Glimpse glimpse = judge_camera(watch, &watch->cameras->items[i], vantage);
        if (sensing_is_better(glimpse, best))
            best = glimpse;
    }
    const Obstacle *blocker =
        best.flaw == FLAW_NONE ? sensing_blocker(watch, vantage.position) : NULL;
    return blocker ? (Glimpse){.flaw = FLAW_BLOCKED, .blocker = blocker} : best;
}

char *sensing_describe(Glimpse glimpse)
{
    double measured = glimpse.measured, limit = glimpse.limit;
    switch (glimpse.flaw) {
    case FLAW_NONE:
        break;
    case FLAW_RADIUS:
        return text_format("it is %.2f m away; a visit is within %g m", measured, limit);
    case FLAW_NO_CAMERA:
        return text_copy("there is no camera");
    case FLAW_TOO_NEAR:
        return text_format("its range is %.1f m; the least is %g m", measured, limit);
    case FLAW_TOO_FAR:
        return text_format("its range is %.1f m; the most is %g m", measured, limit);
    case FLAW_INCIDENCE:
        return text_format("its incidence is %.1f degrees; the most is %.1f", degrees(measured),
                           degrees(limit));
    case FLAW_OFF_AXIS:
        return text_format("it is %.1f degrees off the camera's axis; the most is %.1f",
                           degrees(measured), degrees(limit));
    case FLAW_OUT_OF_FRAME:
        return text_format("it is %.1f degrees from the middle of a frame that ends at %.1f",
                           degrees(measured), degrees(limit));
    case FLAW_IMAGE_SPEED:
        return text_format("it moves in the image at %.2f rad/s; the most is %g rad/s", measured,
                           limit);
    case FLAW_BLOCKED:
        return text_format("the line of sight is blocked by %s",
                           glimpse.blocker->id ? glimpse.blocker->id : "an obstacle");
    }
    return text_copy("it is in view");
}
