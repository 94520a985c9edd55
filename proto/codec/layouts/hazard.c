// The layouts of hazard.proto.
#include "proto/codec/layouts/fields.h"

// A polygon is made anew from its vertices, so that it is convex whatever was sent.
static bool finish_convex(void *value, Error *error)
{
    (void)error;
    Convex *polygon = value, sent = *polygon;
    polygon->count = 0;
    convex_add(polygon, sent.vertices, sent.count);
    return true;
}

static bool finish_footprint(void *value, Error *error)
{
    const Footprint *footprint = value;
    return (footprint->core.count > 0 ? footprint->outline.count > 2
                                      : footprint->outline.count == 0) ||
           FAIL(error, "expected a core and an outline with an area, or neither");
}

static const Layout convex = {
    FIELDS(Convex, MEMBER(Convex, vertices, .layout = &layout_vec2, .storage = STORAGE_BOUNDED,
                          .count_offset = offsetof(Convex, count))),
    .finish = finish_convex,
};

static const Layout layout_footprint = {
    FIELDS(Footprint, STRUCT(Footprint, core, convex), STRUCT(Footprint, outline, convex)),
    .finish = finish_footprint,
};

const Layout layout_track_report = {
    FIELDS(TrackReport, NUMBER(TrackReport, time, FINITE), NUMBER(TrackReport, vehicle, VEHICLE),
           NUMBER(TrackReport, track, POSITIVE), NUMBER(TrackReport, sightings, SIZE),
           NUMBER(TrackReport, seen, FINITE), PLAIN(TrackReport, state),
           STRUCT(TrackReport, position, layout_vec3),
           MEMBER(TrackReport, covariance, .rule = RULE_FINITE, .storage = STORAGE_FIXED),
           STRUCT(TrackReport, footprint, layout_footprint),
           RENAMED("bottom", TrackReport, base, .rule = RULE_BOUND),
           NUMBER(TrackReport, top, BOUND)),
};

const Layout layout_hazard = {
    FIELDS(Hazard, NUMBER(Hazard, id, POSITIVE), STRUCT(Hazard, center, layout_vec2),
           NUMBER(Hazard, radius, SIZE), NUMBER(Hazard, doubt, SIZE),
           RENAMED("bottom", Hazard, base, .rule = RULE_BOUND), NUMBER(Hazard, top, BOUND),
           STRUCT(Hazard, footprint, layout_footprint), NUMBER(Hazard, revision, SIZE),
           PLAIN(Hazard, withdrawn)),
};
