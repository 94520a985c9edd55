#include "sim/camera/imager.h"

#include "core/base/angle.h"
#include "sim/camera/gimbal.h"

#define SAME_TIME 1e-9 // s within which a frame falls on a tick

/// Where a camera is and how its vehicle lies.
typedef struct Stance {
    Vec3 position; // m
    Attitude attitude;
} Stance;

struct Imager {
    Camera camera;
    int index; // among the vehicle's cameras
    Spotter spotter;
    const CompanionArray *fleet; // NULL if the vehicle is alone
    double time;                 // s, of the previous tick; NAN before the first
    Stance actual, navigated;    // at the previous tick
    int64_t next;                // the next frame's number: its time is this over the rate
    Gimbal gimbal;
    bool gazing; // the gimbal is to face `gaze`
    Vec3 gaze;   // m
};

Imager *imager_create(const Camera *camera, int vehicle, int index, const World *world,
                      const Truth *truth, uint64_t seed)
{
    Imager *imager = memory_allocate(1, sizeof *imager);
    *imager = (Imager){.camera = *camera, .index = index, .time = NAN};
    imager->spotter = spotter_make(&imager->camera, vehicle, index, world, truth, seed);
    return imager;
}

void imager_destroy(Imager *imager)
{
    if (imager)
        spotter_free(&imager->spotter);
    free(imager);
}

void imager_accompany(Imager *imager, const CompanionArray *fleet)
{
    imager->fleet = fleet;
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

// Turns the gimbal for the time between two frames, by what the vehicle believes of its pose.
static Swivel turn_gimbal(Imager *imager, Stance believed)
{
    Vec3 direction = vec3_sub(imager->gaze, believed.position);
    bool aimed = imager->gazing && vec3_length(direction) > 0;
    return gimbal_turn(&imager->gimbal, &imager->camera, believed.attitude,
                       aimed ? &direction : NULL, 1 / imager->camera.rate);
}

// Fills a frame that falls a fraction `back` of the way to the previous tick.
static void take_frame(Imager *imager, Stance actual, double back, Frame *frame)
{
    Shot shot = {.eye = actual.position,
                 .view = camera_view_swivelled(&imager->camera, actual.attitude, frame->gimbal),
                 .fleet = imager->fleet,
                 .back = back};
    spotter_fill(&imager->spotter, &shot, frame);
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
        take_frame(imager, stance_between(truly, imager->actual, back), back, &ARRAY_LAST(frames));
    }
    imager->time = now;
    imager->actual = truly;
    imager->navigated = believed;
}
