// The layouts of sensing.proto.
#include "proto/codec/layouts/fields.h"

static const Layout detection = {
    FIELDS(Detection, MEMBER(Detection, pixels, .layout = &layout_vec2, .storage = STORAGE_FIXED),
           MEMBER(Detection, cut, .storage = STORAGE_FIXED)),
};

static const Layout swivel = {
    FIELDS(Swivel, NUMBER(Swivel, pan, FINITE), NUMBER(Swivel, tilt, FINITE)),
};

const Layout layout_frame = {
    FIELDS(Frame, NUMBER(Frame, time, FINITE), NUMBER(Frame, camera, SIZE),
           STRUCT(Frame, position, layout_vec3), STRUCT(Frame, attitude, layout_attitude),
           MEMBER(Frame, detections, .layout = &detection, .storage = STORAGE_BOUNDED,
                  .count_offset = offsetof(Frame, count)),
           STRUCT(Frame, gimbal, swivel)),
};

const Layout layout_sighting = {
    FIELDS(Sighting, NUMBER(Sighting, time, FINITE), NUMBER(Sighting, vehicle, VEHICLE),
           NUMBER(Sighting, trail, SIZE), STRUCT(Sighting, origin, layout_vec3),
           MEMBER(Sighting, rays, .layout = &layout_vec3, .storage = STORAGE_FIXED),
           MEMBER(Sighting, cut, .storage = STORAGE_FIXED), NUMBER(Sighting, pixel_sigma, SIZE),
           NUMBER(Sighting, attitude_sigma, SIZE), NUMBER(Sighting, position_sigma, SIZE),
           NUMBER(Sighting, drift, LIMIT), NUMBER(Sighting, range, LIMIT)),
};
