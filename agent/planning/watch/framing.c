#include "agent/planning/watch/framing.h"

#define SAFE_OFFSET 0.6 // within which there is no risk
#define LOST_OFFSET 1.1 // beyond which there is no hope
#define BEHIND 10.0     // the offset of a point that is abeam of a camera, or behind it

Optics optics_make(const CameraArray *cameras, bool hovers)
{
    Optics optics = {.pivots = hovers};
    for (; optics.count < cameras->count && optics.count < OPTICS_CAPACITY; optics.count++) {
        Camera camera = cameras->items[optics.count];
        camera.pan -= hovers ? cameras->items[0].pan : 0;
        double across = tan(camera.fov / 2);
        optics.items[optics.count] = (Optic){camera_view(&camera, (Attitude){0}),
                                             {across, across * camera.height / camera.width},
                                             camera.range,
                                             camera.gimbal};
    }
    return optics;
}

Stance stance_of(Vec3 velocity, Vec3 acceleration, Vec3 wind)
{
    Vec3 nose = vec3_unit(vec3_sub(velocity, wind));
    return (Stance){nose, vec2_cross(vec3_xy(nose), vec3_xy(acceleration))};
}

// A line of sight in the vehicle's axes: forward, left and up.
static Vec3 aboard(const Optics *optics, Stance stance, Vec3 sight)
{
    if (optics->pivots)
        return (Vec3){vec2_length(vec3_xy(sight)), 0, sight.z};
    Vec3 left = vec3_at(vec2_unit(vec2_left(vec3_xy(stance.nose))), 0);
    Vec2 level = {vec3_dot(sight, left), vec3_dot(sight, vec3_cross(stance.nose, left))};
    Vec2 lift = vec2_unit((Vec2){stance.turning, GRAVITY});
    return (Vec3){vec3_dot(sight, stance.nose), vec2_cross(level, lift), vec2_dot(level, lift)};
}

static double picture_offset(const Optic *optic, Vec3 sight)
{
    double ahead = vec3_dot(sight, optic->view.ahead);
    double out = greatest(fabs(vec3_dot(sight, optic->view.right)) / optic->half.x,
                          fabs(vec3_dot(sight, optic->view.down)) / optic->half.y);
    return out < BEHIND * ahead ? out / ahead : BEHIND;
}

double framing_offset(const Optics *optics, Stance stance, Vec3 sight)
{
    Vec3 local = aboard(optics, stance, sight);
    double best = INFINITY;
    for (int i = 0; i < optics->count; i++) {
        // The edge of the range is sharper than that of the picture, since rocking leaves it be.
        const Optic *optic = &optics->items[i];
        double far = vec3_dot(sight, sight) / square(optic->range);
        best = least(best, optic->gimbal ? far : greatest(far, picture_offset(optic, local)));
    }
    return best;
}

double framing_risk(double offset)
{
    double share = clamp((offset - SAFE_OFFSET) / (LOST_OFFSET - SAFE_OFFSET), 0, 1);
    return square(share) * (3 - 2 * share);
}
