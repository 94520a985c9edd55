#include "perception/glimpse.h"

static bool check_frame(const Frame *frame, const CameraArray *cameras, Error *error)
{
    if (frame->camera < 0 || frame->camera >= cameras->count)
        return FAIL(error, "a frame is from camera %d, but the vehicle has %d", frame->camera,
                    cameras->count);
    if (frame->count < 0 || frame->count > FRAME_CAPACITY)
        return FAIL(error, "a frame has %d detections, expected 0 to %d", frame->count,
                    FRAME_CAPACITY);
    Attitude attitude = frame->attitude;
    double sum = frame->time + vec3_length(frame->position) + attitude.yaw + attitude.pitch +
                 attitude.roll + frame->gimbal.pan + frame->gimbal.tilt;
    for (int i = 0; i < frame->count; i++)
        for (int side = 0; side < SIDE_COUNT; side++)
            sum += vec2_length(frame->detections[i].pixels[side]);
    return isfinite(sum) || FAIL(error, "a frame holds a number that is not finite");
}

// Sets a sighting's rays and their error. Where the lens's model ends, the outline is cut off.
static void cast_rays(const View *view, const Camera *camera, const Detection *detection,
                      Sighting *sighting)
{
    for (int side = 0; side < SIDE_COUNT; side++) {
        bool holds = view_cast(view, detection->pixels[side], &sighting->rays[side]);
        sighting->cut[side] = detection->cut[side] || !holds;
        double sigma = camera->pixel_noise * view_pixel_angle(view, sighting->rays[side]);
        sighting->pixel_sigma = greatest(sighting->pixel_sigma, sigma);
    }
}

bool glimpse_of_frame(const Frame *frame, int vehicle, const CameraArray *cameras,
                      const Conditions *conditions, Glimpse *glimpse, Error *error)
{
    if (!check_frame(frame, cameras, error))
        return false;
    const Camera *camera = &cameras->items[frame->camera];
    glimpse->time = frame->time;
    glimpse->camera = frame->camera;
    glimpse->origin = frame->position;
    glimpse->view = camera_view_swivelled(camera, frame->attitude, frame->gimbal);
    glimpse->count = frame->count;
    for (int i = 0; i < frame->count; i++) {
        glimpse->sightings[i] = (Sighting){.time = frame->time,
                                           .vehicle = vehicle,
                                           .origin = frame->position,
                                           .attitude_sigma = conditions->attitude_sigma,
                                           .position_sigma = conditions->position_sigma,
                                           .drift = conditions->drift,
                                           .range = camera->range};
        cast_rays(&glimpse->view, camera, &frame->detections[i], &glimpse->sightings[i]);
    }
    return true;
}
