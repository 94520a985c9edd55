#include "sim/camera/spotter.h"

#include "sim/camera/imager_outline.h"

#include <string.h>

#define PHANTOM_TRIES 8  // one may land outside a lens's field, or over the eye
#define LEAST_SIZE 2     // pixels across or high, below which the detector sees nothing
#define SPECK_SHARE 0.5  // of false detections, those that look like a small whole object
#define LARGEST_SPECK 40 // pixels across
#define TOWNSCAPE                                                                                  \
    15.0 // m below the eye: a mapped obstacle that is lower is lost against the ground

/// Detections that are being gathered.
typedef struct Haul {
    const Spotter *spotter;
    const Scene *scene;
    Random *random;
    int capacity; // of detections
    int count;
    Detection *detections;
} Haul;

static Random *random_of_camera(uint64_t seed, const char *kind, int vehicle, int index)
{
    char *purpose = text_format("%s %d", kind, index);
    Random *random = random_create(seed, purpose, vehicle);
    free(purpose);
    return random;
}

Spotter spotter_make(const Camera *camera, int vehicle, int index, const World *world,
                     const Truth *truth, uint64_t seed)
{
    return (Spotter){.camera = camera,
                     .vehicle = vehicle,
                     .world = world,
                     .truth = truth,
                     .unknown = random_of_camera(seed, "camera", vehicle, index),
                     .known = random_of_camera(seed, "known to camera", vehicle, index)};
}

void spotter_free(Spotter *spotter)
{
    random_destroy(spotter->unknown);
    random_destroy(spotter->known);
    vicinity_free(&spotter->vicinity);
}

static double detection_width(const Detection *detection)
{
    return vec2_distance(detection->pixels[SIDE_LEFT], detection->pixels[SIDE_RIGHT]);
}

// Adds noise to a detection and puts it in the haul: in a full one, in place of a narrower.
static void add_detection(Haul *haul, Detection detection)
{
    const Camera *camera = haul->spotter->camera;
    for (int side = 0; side < SIDE_COUNT; side++) {
        Vec2 *pixel = &detection.pixels[side];
        pixel->x += random_normal(haul->random, camera->pixel_noise);
        pixel->y += random_normal(haul->random, camera->pixel_noise);
        *pixel = (Vec2){clamp(pixel->x, 0, camera->width), clamp(pixel->y, 0, camera->height)};
    }
    if (haul->count < haul->capacity) {
        haul->detections[haul->count++] = detection;
        return;
    }
    Detection *narrowest = haul->detections;
    for (int i = 1; i < haul->count; i++)
        if (detection_width(&haul->detections[i]) < detection_width(narrowest))
            narrowest = &haul->detections[i];
    if (detection_width(narrowest) < detection_width(&detection))
        *narrowest = detection;
}

// Gives the detector its chance at something that is in sight.
static void detect(Haul *haul, const Detection *detection)
{
    double height = vec2_distance(detection->pixels[SIDE_TOP], detection->pixels[SIDE_BOTTOM]);
    if (greatest(detection_width(detection), height) >= LEAST_SIZE &&
        random_chance(haul->random, haul->spotter->truth->detection_probability))
        add_detection(haul, *detection);
}

static void add_obstacle(Haul *haul, const Obstacle *obstacle)
{
    Detection detection = {0};
    if (outline_find(haul->scene, obstacle, &detection))
        detect(haul, &detection);
}

static void add_ball(Haul *haul, Vec3 center, double size)
{
    Detection detection = {0};
    if (outline_of_ball(haul->scene, center, size, &detection))
        detect(haul, &detection);
}

static void add_traffic(Haul *haul, const TrafficArray *traffic)
{
    Vec3 position;
    ARRAY_EACH (const Traffic, other, traffic)
        if (traffic_position(other, haul->scene->time, &position))
            add_ball(haul, position, other->size);
}

static double random_scale(Random *random, double low, double high)
{
    return exp(random_uniform(random, log(low), log(high)));
}

// Something that is not there, anywhere in the image: a small ball, or a cylinder up to a tower
// that fills its height. Its outline is found like a real one's, so that no one frame tells them
// apart.
static bool outline_phantom(Random *random, const Scene *scene, Detection *detection)
{
    Vec2 pixel = {.x = random_uniform(random, 0, 2 * scene->view.middle.x)};
    pixel.y = random_uniform(random, 0, 2 * scene->view.middle.y);
    double distance = scene->range / 2;
    Vec3 ray = view_ray(&scene->view, pixel), center = vec3_add_scaled(scene->eye, distance, ray);
    if (random_chance(random, SPECK_SHARE)) {
        double pixels = random_scale(random, LEAST_SIZE, LARGEST_SPECK);
        double size = distance * pixels * view_pixel_angle(&scene->view, ray);
        return outline_of_ball(scene, center, size, detection);
    }
    double radius = distance * random_scale(random, 0.002, 0.15);
    double below = distance * random_scale(random, 0.005, 4);
    double above = distance * random_scale(random, 0.005, 4);
    Obstacle tower =
        obstacle_cylinder(NULL, vec3_xy(center), radius, center.z - below, center.z + above);
    return outline_find(scene, &tower, detection);
}

static void add_clutter(Haul *haul)
{
    Scene open = *haul->scene;
    open.world = NULL;
    int count = random_poisson(haul->random, haul->spotter->truth->clutter);
    for (int tries = PHANTOM_TRIES * count; count > 0 && tries > 0; tries--) {
        Detection detection = {0};
        if (outline_phantom(haul->random, &open, &detection)) {
            add_detection(haul, detection);
            count--;
        }
    }
}

// Fills a frame with what is hidden, less the misses, and with what is not there.
static void fill_unknown(const Spotter *spotter, const Scene *scene, Frame *frame)
{
    Haul haul = {spotter, scene, spotter->unknown, FRAME_CAPACITY, 0, frame->detections};
    ARRAY_EACH (const Obstacle, obstacle, &spotter->truth->hidden)
        add_obstacle(&haul, obstacle);
    add_traffic(&haul, &spotter->truth->hidden_traffic);
    add_traffic(&haul, &spotter->truth->movers);
    add_clutter(&haul);
    frame->count = haul.count;

    // Shuffle, so that the order tells nothing.
    for (int i = frame->count - 1; i > 0; i--) {
        int other = random_below(haul.random, i + 1);
        Detection kept = frame->detections[i];
        frame->detections[i] = frame->detections[other];
        frame->detections[other] = kept;
    }
}

static void add_fleet(Haul *haul, const Shot *shot)
{
    if (!shot->fleet)
        return;
    ARRAY_EACH (const Companion, mate, shot->fleet)
        if (mate->vehicle != haul->spotter->vehicle)
            add_ball(haul, vec3_lerp(mate->position, mate->before, shot->back), VEHICLE_SIZE);
}

// Fills the room that is left in a frame with what is known.
static void fill_known(Spotter *spotter, const Scene *scene, const Shot *shot, Frame *frame)
{
    const World *world = spotter->world;
    Detection found[FRAME_CAPACITY];
    Haul haul = {spotter, scene, spotter->known, FRAME_CAPACITY - frame->count, 0, found};
    vicinity_cover(&spotter->vicinity, world, scene->eye, scene->range);
    ARRAY_EACH (const int, index, &spotter->vicinity.obstacles)
        if (world->obstacles.items[*index].top >= scene->eye.z - TOWNSCAPE)
            add_obstacle(&haul, &world->obstacles.items[*index]);
    add_traffic(&haul, &world->traffic);
    add_fleet(&haul, shot);

    // Slip each in at random.
    for (int i = 0; i < haul.count; i++) {
        int place = random_below(haul.random, frame->count + 1);
        Detection *slot = &frame->detections[place];
        memmove(slot + 1, slot, (size_t)(frame->count++ - place) * sizeof *slot);
        *slot = found[i];
    }
}

void spotter_fill(Spotter *spotter, const Shot *shot, Frame *frame)
{
    Scene scene = {.time = frame->time,
                   .eye = shot->eye,
                   .view = shot->view,
                   .range = spotter->camera->range,
                   .world = spotter->world,
                   .hidden = &spotter->truth->hidden};
    fill_unknown(spotter, &scene, frame);
    if (spotter->truth->detects_known && frame->count < FRAME_CAPACITY)
        fill_known(spotter, &scene, shot, frame);
}
