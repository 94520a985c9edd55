// The layouts of hazard.proto.
#include "proto/codec/layouts/fields.h"
const Layout layout_track_report = {
    FIELDS(TrackReport, NUMBER(TrackReport, time, FINITE), NUMBER(TrackReport, vehicle, VEHICLE),
           NUMBER(TrackReport, track, POSITIVE), NUMBER(TrackReport, sightings, SIZE),
           STRUCT(TrackReport, position, layout_vec3), STRUCT(TrackReport, velocity, layout_vec3),
           MEMBER(TrackReport, covariance, .rule = RULE_FINITE, .storage = STORAGE_FIXED),
           NUMBER(TrackReport, radius, SIZE), NUMBER(TrackReport, doubt, SIZE),
           RENAMED("bottom", TrackReport, base, .rule = RULE_BOUND),
           NUMBER(TrackReport, top, BOUND)),
};

const Layout layout_hazard = {
    FIELDS(Hazard, NUMBER(Hazard, id, POSITIVE), STRUCT(Hazard, center, layout_vec2),
           NUMBER(Hazard, radius, SIZE), NUMBER(Hazard, doubt, SIZE),
           RENAMED("bottom", Hazard, base, .rule = RULE_BOUND), NUMBER(Hazard, top, BOUND)),
};
