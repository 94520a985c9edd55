#include "coordinator/journal/fingerprint.h"

#include "coordinator/journal/digest.h"

#define GRAIN 1e-8 // of its unit, to which a number is rounded: libraries differ in the last bits

static void add_numbers(uint64_t *digest, const double *numbers, int count)
{
    for (int i = 0; i < count; i++)
        *digest = isnan(numbers[i]) ? digest_word(*digest, 1)
                                    : digest_number(*digest, round(numbers[i] / GRAIN) + 0.0);
}

#define ADD(digest, ...)                                                                           \
    add_numbers(digest, (const double[]){__VA_ARGS__}, COUNT_OF(((const double[]){__VA_ARGS__})))
#define XYZ(point) (point).x, (point).y, (point).z

static void add_polygon(uint64_t *digest, const Polygon *polygon)
{
    ARRAY_EACH (const Vec2, vertex, polygon)
        ADD(digest, vertex->x, vertex->y);
}

static void add_indices(uint64_t *digest, const IntArray *indices)
{
    ARRAY_EACH (const int, index, indices)
        ADD(digest, *index);
}

static void add_world(uint64_t *digest, const World *world)
{
    const Airspace *airspace = &world->airspace;
    add_polygon(digest, &airspace->boundary);
    ADD(digest, airspace->floor, airspace->ceiling, airspace->clearance,
        airspace->separation.horizontal, airspace->separation.vertical);
    ARRAY_EACH (const Obstacle, obstacle, &world->obstacles) {
        add_polygon(digest, &obstacle->footprint);
        if (obstacle->shape != SHAPE_PRISM)
            ADD(digest, XYZ(obstacle->center), obstacle->radius);
        ADD(digest, obstacle->base, obstacle->top, obstacle->since, obstacle->until);
    }
    ARRAY_EACH (const Traffic, traffic, &world->traffic)
        ARRAY_EACH (const Knot, knot, &traffic->trajectory.knots) {
            Vec3 position = path_pose(&traffic->trajectory.path, knot->distance).position;
            ADD(digest, traffic->radius, knot->time, XYZ(position));
        }
}

static void add_vehicle(uint64_t *digest, const Vehicle *vehicle)
{
    const Start *start = &vehicle->start;
    const End *end = &vehicle->end;
    const Performance *limits = &vehicle->performance;
    *digest = digest_text(*digest, vehicle->id);
    ADD(digest, XYZ(start->pose.position), start->pose.yaw, start->speed, start->time,
        limits->slowest, limits->cruise, limits->fastest, limits->turn_radius, limits->climb_angle,
        limits->acceleration, vehicle->endurance, vehicle->real);
    if (end->present)
        ADD(digest, XYZ(end->pose.position), end->pose.yaw, end->at, end->by,
            end->then == ENDING_EXIT);
    ARRAY_EACH (const Camera, camera, &vehicle->cameras)
        ADD(digest, camera->tilt, camera->pan, camera->fov, camera->range, camera->gimbal);
    add_indices(digest, &vehicle->route);
}

static void add_target(uint64_t *digest, const Target *target)
{
    const Sensing *sensing = &target->sensing;
    *digest = digest_text(*digest, target->id);
    ADD(digest, XYZ(target->position), target->radius, target->value, target->decay, target->opens,
        target->closes, target->required, target->dwell, target->leg, target->partners,
        target->view_angle);
    if (sensing->present)
        ADD(digest, sensing->range.low, sensing->range.high, XYZ(sensing->normal),
            sensing->incidence, sensing->fov, sensing->image_speed);
    add_indices(digest, &target->after);
}

uint64_t fingerprint_of(const Scenario *scenario)
{
    uint64_t digest = 0;
    ADD(&digest, scenario->origin.latitude, scenario->origin.longitude, scenario->origin.altitude,
        XYZ(scenario->forecast), scenario->forecast_gust, scenario->arrive_together);
    add_world(&digest, &scenario->world);
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        add_vehicle(&digest, vehicle);
    ARRAY_EACH (const Target, target, &scenario->targets)
        add_target(&digest, target);
    ARRAY_EACH (const WatchTask, task, &scenario->watches) {
        digest = digest_text(digest, task->id);
        ADD(&digest, XYZ(task->cue), task->from, task->until, task->vehicles, task->comm_range);
    }
    ARRAY_EACH (const Search, search, &scenario->searches) {
        digest = digest_text(digest, search->id);
        add_polygon(&digest, &search->outline);
        ADD(&digest, search->width, search->ground, search->altitude, search->overlap,
            search->window.low, search->window.high);
    }
    return digest;
}
