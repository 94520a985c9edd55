#include "sim/imager.h"

#include "core/base/angle.h"
#include "core/base/random.h"
#include "sim/gimbal.h"
#include "sim/imager_outline.h"

#define SAME_TIME 1e-9   // s within which a frame falls on a tick
#define PHANTOM_TRIES 8  // one lands straight above or below the eye only rarely
#define LEAST_SIZE 2     // pixels across or high, below which the detector sees nothing
#define SPECK_SHARE 0.5  // of false detections, those that look like a small whole object
#define LARGEST_SPECK 40 // pixels across

/// Where a camera is and how its vehicle lies.
typedef struct Stance {
    Vec3 position; // m
    Attitude attitude;
} Stance;

struct Imager {
    Camera camera;
    int index; // among the vehicle's cameras
    const World *world;
    const Truth *truth;
    Random *random;
    double time;              // s, of the previous tick; NAN before the first
    Stance actual, navigated; // at the previous tick
    int64_t next;             // the next frame's number: its time is this over the rate
    Gimbal gimbal;
    bool gazing; // the gimbal is to face `gaze`
    Vec3 gaze;   // m
};

Imager *imager_create(const Camera *camera, int vehicle, int index, const World *world,
                      const Truth *truth, uint64_t seed)
{
    Imager *imager = memory_allocate(1, sizeof *imager);
    char *purpose = text_format("camera %d", index);
    *imager = (Imager){.camera = *camera,
                       .index = index,
                       .world = world,
                       .truth = truth,
                       .random = random_create(seed, purpose, vehicle),
                       .time = NAN};
    free(purpose);
    return imager;
}

void imager_destroy(Imager *imager)
{
    if (imager)
        random_destroy(imager->random);
    free(imager);
}

void imager_command(Imager *imager, const Command *command)
{
    imager->gazing = command->gazing && imager->camera.gimbal;
    imager->gaze = command->gaze;
}

// The stance a fraction `back` of the way from `now` to `before`.
static Stance stance_between(Stance now, Stance before, double back)
{
    now.position = vec3_lerp(now.position, before.position, back);
    now.attitude.yaw += back * angle_signed(before.attitude.yaw - now.attitude.yaw);
    now.attitude.pitch += back * (before.attitude.pitch - now.attitude.pitch);
    now.attitude.roll += back * angle_signed(before.attitude.roll - now.attitude.roll);
    return now;
}

static double detection_width(const Detection *detection)
{
    return vec2_distance(detection->pixels[SIDE_LEFT], detection->pixels[SIDE_RIGHT]);
}

// Adds noise to a detection and puts it in the frame: in a full one, in place of a narrower.
static void add_detection(Imager *imager, Frame *frame, Detection detection)
{
    const Camera *camera = &imager->camera;
    for (int side = 0; side < SIDE_COUNT; side++) {
        Vec2 *pixel = &detection.pixels[side];
        pixel->x += random_normal(imager->random, camera->pixel_noise);
        pixel->y += random_normal(imager->random, camera->pixel_noise);
        *pixel = (Vec2){clamp(pixel->x, 0, camera->width), clamp(pixel->y, 0, camera->height)};
    }
    if (frame->count < FRAME_CAPACITY) {
        frame->detections[frame->count++] = detection;
        return;
    }
    Detection *narrowest = frame->detections;
    for (int i = 1; i < frame->count; i++)
        if (detection_width(&frame->detections[i]) < detection_width(narrowest))
            narrowest = &frame->detections[i];
    if (detection_width(narrowest) < detection_width(&detection))
        *narrowest = detection;
}

// Gives the detector its chance at something that is in sight.
static void detect(Imager *imager, Frame *frame, const Detection *detection)
{
    double height = vec2_distance(detection->pixels[SIDE_TOP], detection->pixels[SIDE_BOTTOM]);
    if (greatest(detection_width(detection), height) >= LEAST_SIZE &&
        random_chance(imager->random, imager->truth->detection_probability))
        add_detection(imager, frame, *detection);
}

static void add_traffic(Imager *imager, const Scene *scene, const TrafficArray *traffic,
                        Frame *frame)
{
    ARRAY_EACH (const Traffic, other, traffic) {
        Vec3 position;
        Detection detection;
        if (traffic_position(other, scene->time, &position) &&
            outline_of_ball(scene, position, other->size, &detection))
            detect(imager, frame, &detection);
    }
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
    Vec3 center = vec3_add_scaled(scene->eye, distance, view_ray(&scene->view, pixel));
    if (random_chance(random, SPECK_SHARE)) {
        double pixels = random_scale(random, LEAST_SIZE, LARGEST_SPECK);
        return outline_of_ball(scene, center, distance * pixels / scene->view.focal, detection);
    }
    double radius = distance * random_scale(random, 0.002, 0.15);
    double below = distance * random_scale(random, 0.005, 4);
    double above = distance * random_scale(random, 0.005, 4);
    Obstacle tower =
        obstacle_cylinder(NULL, vec3_xy(center), radius, center.z - below, center.z + above);
    return outline_find(scene, &tower, detection);
}

static void add_clutter(Imager *imager, Scene scene, Frame *frame)
{
    scene.world = NULL;
    int count = random_poisson(imager->random, imager->truth->clutter);
    for (int tries = PHANTOM_TRIES * count; count > 0 && tries > 0; tries--) {
        Detection detection = {0};
        if (outline_phantom(imager->random, &scene, &detection)) {
            add_detection(imager, frame, detection);
            count--;
        }
    }
}

static void take_frame(Imager *imager, Stance actual, Frame *frame)
{
    const Truth *truth = imager->truth;
    Scene scene = {.time = frame->time,
                   .eye = actual.position,
                   .view = camera_view_swivelled(&imager->camera, actual.attitude, frame->gimbal),
                   .range = imager->camera.range,
                   .world = imager->world,
                   .hidden = &truth->hidden};

    // What is there, less the misses, and what is not.
    ARRAY_EACH (const Obstacle, obstacle, &truth->hidden) {
        Detection detection = {0};
        if (outline_find(&scene, obstacle, &detection))
            detect(imager, frame, &detection);
    }
    add_traffic(imager, &scene, &truth->hidden_traffic, frame);
    add_traffic(imager, &scene, &truth->movers, frame);
    add_clutter(imager, scene, frame);

    // Shuffle, so that the order tells nothing.
    for (int i = frame->count - 1; i > 0; i--) {
        int other = random_below(imager->random, i + 1);
        Detection kept = frame->detections[i];
        frame->detections[i] = frame->detections[other];
        frame->detections[other] = kept;
    }
}

// Turns the gimbal for the time between two frames, by what the vehicle believes of its pose.
static Swivel turn_gimbal(Imager *imager, Stance believed)
{
    Vec3 direction = vec3_sub(imager->gaze, believed.position);
    bool aimed = imager->gazing && vec3_length(direction) > 0;
    return gimbal_turn(&imager->gimbal, &imager->camera, believed.attitude,
                       aimed ? &direction : NULL, 1 / imager->camera.rate);
}

void imager_advance(Imager *imager, const Sample *actual, const Telemetry *navigated,
                    FrameArray *frames)
{
    double now = actual->time, rate = imager->camera.rate;
    Stance truly = {actual->position, actual->attitude};
    Stance believed = {navigated->position, navigated->attitude};
    if (isnan(imager->time))
        imager->next = (int64_t)ceil((now - SAME_TIME) * rate);

    for (; (double)imager->next / rate <= now + SAME_TIME; imager->next++) {
        double time = (double)imager->next / rate, back = 0;
        if (time < now - SAME_TIME)
            back = (now - time) / (now - imager->time);
        Stance stance = stance_between(believed, imager->navigated, back);
        ARRAY_PUSH(frames, (Frame){.time = back > 0 ? time : now,
                                   .camera = imager->index,
                                   .position = stance.position,
                                   .attitude = stance.attitude,
                                   .gimbal = turn_gimbal(imager, stance)});
        take_frame(imager, stance_between(truly, imager->actual, back), &ARRAY_LAST(frames));
    }
    imager->time = now;
    imager->actual = truly;
    imager->navigated = believed;
}
