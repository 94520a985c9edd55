#include "coordinator/search/sight.h"

#include "agent/planning/sensing/sightline.h"
#include "core/base/angle.h"
#include "core/verify/clearance.h"

// Places to look from are tried along rays that rise from the ground.
#define BEARINGS 24
#define SLOPES 6 // from the vertical down to the shallowest that reaches the floor
#define PLACES 6 // along the part of a ray that lies between the floor and the ceiling

/// A search for places to look from.
typedef struct Lookout {
    Space space;
    double range;     // m, of the camera that sees furthest
    Interval heights; // m above the ground, from which it may look
    Vec3 lucky;       // m from the ground to the last place that worked, which often works again
} Lookout;

static bool is_allowed(const Lookout *lookout, Vec3 eye)
{
    return clearance_of_point(&lookout->space, eye).barrier == BARRIER_NONE;
}

static bool is_in_sight(const Lookout *lookout, Vec3 point, Vec3 eye)
{
    return !sightline_blocker(lookout->space.world, point, eye);
}

static bool is_seen_along(Lookout *lookout, Vec3 point, Vec3 ray)
{
    double near = lookout->heights.low / ray.z;
    double far = least(lookout->heights.high / ray.z, lookout->range);
    for (int i = 0; i < PLACES; i++) {
        Vec3 offset = vec3_scale(ray, near + (far - near) * i / (PLACES - 1));
        if (!is_in_sight(lookout, point, vec3_add(point, offset)))
            return false;
        if (is_allowed(lookout, vec3_add(point, offset))) {
            lookout->lucky = offset;
            return true;
        }
    }
    return false;
}

static bool can_be_seen(Lookout *lookout, Vec3 point)
{
    const Polygon *boundary = &lookout->space.world->airspace.boundary;
    if (lookout->heights.low > lookout->heights.high || !is_in_sight(lookout, point, point))
        return false;
    Vec3 eye = vec3_add(point, lookout->lucky);
    if (is_in_sight(lookout, point, eye) && is_allowed(lookout, eye))
        return true;

    double shallowest = asin(lookout->heights.low / lookout->range);
    if (boundary->count > 0 &&
        polygon_distance(boundary, vec3_xy(point)) > lookout->range * cos(shallowest))
        return false;
    if (is_seen_along(lookout, point, (Vec3){0, 0, 1}))
        return true;
    for (int slope = 1; slope <= SLOPES; slope++) {
        double pitch = PI / 2 + (shallowest - PI / 2) * slope / SLOPES;
        for (int bearing = 0; bearing < BEARINGS; bearing++)
            if (is_seen_along(lookout, point, vec3_from_angles(TAU * bearing / BEARINGS, pitch)))
                return true;
    }
    return false;
}

void sight_mark_hidden(Ground *ground, double level, const World *world, const VehicleArray *fleet)
{
    const Airspace *airspace = &world->airspace;
    Lookout lookout = {
        .space = {.world = world, .altitudes = {airspace->floor, airspace->ceiling}}};
    ARRAY_EACH (const Vehicle, vehicle, fleet)
        ARRAY_EACH (const Camera, camera, &vehicle->cameras)
            lookout.range = greatest(lookout.range, camera->range);
    level += SIGHTLINE_LIFT;
    lookout.heights = (Interval){greatest(airspace->floor - level, SIGHTLINE_LIFT),
                                 least(airspace->ceiling - level, lookout.range)};
    lookout.lucky.z = lookout.heights.low;

    for (int index = 0; index < ground->rows * ground->columns; index++)
        if (ground->patches[index] == PATCH_UNSEEN &&
            !can_be_seen(&lookout, vec3_at(ground_centre(ground, index), level)))
            ground->patches[index] = PATCH_HIDDEN;
}
