// The messages to a detector. They are built on the stack, and borrow their text.
#include "core/base/angle.h"
#include "proto/detector/messages.h"
#include "proto/detector/names.h"

static void pack(const char *vehicle, WireFromVehicle *message, Bytes *bytes)
{
    message->version = DETECTOR_VERSION;
    message->vehicle = (char *)vehicle;
    bytes_resize(bytes, protobuf_c_message_get_packed_size(&message->base));
    protobuf_c_message_pack(&message->base, bytes->items);
}

static WireTally wire_tally(const Tally *tally)
{
    return (WireTally){WIRE_BASE(tally),
                       .used = tally->used,
                       .late = tally->late,
                       .early = tally->early,
                       .malformed = tally->malformed,
                       .surplus = tally->surplus,
                       .complaint = (char *)tally->complaint.message};
}

/// A camera, with room for the parts that it points to.
typedef struct HeldCamera {
    WireCamera camera;
    WireLens wire_lens;
    Lens lens; // an ideal one is given its matrix
} HeldCamera;

static WireCamera *hold_camera(const Camera *camera, HeldCamera *held)
{
    double focal = camera_focal(camera);
    Lens ideal = {.focal = {focal, focal},
                  .center = {camera->width / 2.0, camera->height / 2.0},
                  .limit = PI / 2};
    Lens *lens = &held->lens;
    *lens = camera->lens.model == LENS_IDEAL ? ideal : camera->lens;
    held->wire_lens = (WireLens){WIRE_BASE(lens),
                                 .fx = lens->focal.x,
                                 .fy = lens->focal.y,
                                 .cx = lens->center.x,
                                 .cy = lens->center.y,
                                 .skew = lens->skew,
                                 .fisheye = lens->model == LENS_EQUIDISTANT,
                                 .n_distortion = LENS_COEFFICIENTS,
                                 .distortion = lens->coefficients,
                                 .limit = lens->limit};
    held->camera = (WireCamera){WIRE_BASE(camera),        .width = camera->width,
                                .height = camera->height, .lens = &held->wire_lens,
                                .pan = camera->pan,       .tilt = camera->tilt,
                                .gimbal = camera->gimbal, .rate = camera->rate,
                                .range = camera->range,   .pixel_noise = camera->pixel_noise};
    return &held->camera;
}

void status_encode(const char *vehicle, const CameraArray *cameras, double time, double monotonic,
                   const Tally *tally, Bytes *bytes)
{
    size_t count = (size_t)cameras->count;
    HeldCamera *held = memory_allocate(count, sizeof *held);
    WireCamera **list = memory_allocate(count, sizeof *list);
    for (size_t i = 0; i < count; i++)
        list[i] = hold_camera(&cameras->items[i], &held[i]);

    WireTally counts = wire_tally(tally);
    WireStatus status = {WIRE_BASE(status),  .time = time,    .monotonic = monotonic,
                         .n_cameras = count, .cameras = list, .tally = &counts};
    pack(vehicle,
         &(WireFromVehicle){WIRE_BASE(from_vehicle), .kind_case = TO_DETECTOR(STATUS),
                            .status = &status},
         bytes);
    free(held);
    free(list);
}

static WireVector wire_vector(Vec3 vector)
{
    return (WireVector){WIRE_BASE(vector), vector.x, vector.y, vector.z};
}

/// An outline, with room for the parts that it points to.
typedef struct HeldOutline {
    WireOutline outline;
    WireExtreme sides[SIDE_COUNT];
} HeldOutline;

static WireOutline *hold_outline(const Detection *detection, HeldOutline *held)
{
    WireExtreme *sides = held->sides;
    for (int side = 0; side < SIDE_COUNT; side++) {
        Vec2 pixel = detection->pixels[side];
        sides[side] = (WireExtreme){WIRE_BASE(extreme), pixel.x, pixel.y, detection->cut[side]};
    }
    held->outline = (WireOutline){WIRE_BASE(outline), &sides[SIDE_LEFT], &sides[SIDE_RIGHT],
                                  &sides[SIDE_TOP], &sides[SIDE_BOTTOM]};
    return &held->outline;
}

void question_encode(const char *vehicle, uint64_t serial, const Frame *frame, const Camera *camera,
                     Bytes *bytes)
{
    HeldOutline held[FRAME_CAPACITY];
    WireOutline *outlines[FRAME_CAPACITY];
    for (int i = 0; i < frame->count; i++)
        outlines[i] = hold_outline(&frame->detections[i], &held[i]);

    // The pose, both as angles and as the camera's axes.
    Attitude angles = frame->attitude;
    View view = camera_view_swivelled(camera, angles, frame->gimbal);
    WireVector position = wire_vector(frame->position), right = wire_vector(view.right);
    WireVector down = wire_vector(view.down), ahead = wire_vector(view.ahead);
    WireAttitude attitude = {WIRE_BASE(attitude), angles.yaw, angles.pitch, angles.roll};
    WireSwivel gimbal = {WIRE_BASE(swivel), frame->gimbal.pan, frame->gimbal.tilt};

    WireFrame question = {WIRE_BASE(frame),
                          .serial = serial,
                          .time = frame->time,
                          .camera = frame->camera,
                          .position = &position,
                          .attitude = &attitude,
                          .gimbal = &gimbal,
                          .right = &right,
                          .down = &down,
                          .ahead = &ahead,
                          .n_outlines = (size_t)frame->count,
                          .outlines = outlines};
    pack(vehicle,
         &(WireFromVehicle){WIRE_BASE(from_vehicle), .kind_case = TO_DETECTOR(FRAME),
                            .frame = &question},
         bytes);
}

void farewell_encode(const char *vehicle, const char *failure, const Tally *tally, Bytes *bytes)
{
    WireTally counts = wire_tally(tally);
    WireFarewell farewell = {WIRE_BASE(farewell), (char *)failure, &counts};
    pack(vehicle,
         &(WireFromVehicle){WIRE_BASE(from_vehicle), .kind_case = TO_DETECTOR(FAREWELL),
                            .farewell = &farewell},
         bytes);
}
