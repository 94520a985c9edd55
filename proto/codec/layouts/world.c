// The layouts of world.proto.
#include "proto/codec/finish.h"
#include "proto/codec/layouts/fields.h"

static void release_world(void *value)
{
    world_free(value);
}

static const Layout obstacle = {
    FIELDS(Obstacle, PLAIN(Obstacle, id), PLAIN(Obstacle, shape),
           STRUCTS(Obstacle, footprint, layout_vec2), STRUCT(Obstacle, center, layout_vec3),
           NUMBER(Obstacle, radius, SIZE), RENAMED("bottom", Obstacle, base, .rule = RULE_BOUND),
           NUMBER(Obstacle, top, BOUND), NUMBER(Obstacle, since, BOUND),
           NUMBER(Obstacle, until, BOUND)),
    .finish = finish_obstacle,
};

static const Layout separation = {
    FIELDS(Separation, NUMBER(Separation, horizontal, LIMIT), NUMBER(Separation, vertical, LIMIT),
           PLAIN(Separation, layered)),
};

static const Layout airspace = {
    FIELDS(Airspace, STRUCTS(Airspace, boundary, layout_vec2), NUMBER(Airspace, floor, BOUND),
           NUMBER(Airspace, ceiling, BOUND), STRUCT(Airspace, separation, separation),
           NUMBER(Airspace, clearance, SIZE)),
    .finish = finish_airspace,
};

static const Layout traffic = {
    FIELDS(Traffic, PLAIN(Traffic, id), NUMBER(Traffic, radius, SIZE),
           STRUCT(Traffic, trajectory, layout_trajectory), NUMBER(Traffic, size, SIZE)),
};

const Layout layout_world = {
    FIELDS(World, STRUCT(World, airspace, airspace), STRUCTS(World, obstacles, obstacle),
           STRUCTS(World, traffic, traffic)),
    .finish = finish_world,
    .release = release_world,
};

const Layout layout_conditions = {
    FIELDS(Conditions, STRUCT(Conditions, forecast, layout_vec3), PLAIN(Conditions, exact),
           NUMBER(Conditions, wind_error, SIZE), NUMBER(Conditions, gust, SIZE),
           NUMBER(Conditions, position_sigma, SIZE), NUMBER(Conditions, attitude_sigma, SIZE),
           NUMBER(Conditions, drift, LIMIT)),
};

const Layout layout_incident = {
    FIELDS(Incident, PLAIN(Incident, kind), NUMBER(Incident, time, SIZE),
           NUMBER(Incident, vehicle, VEHICLE_OR_NONE), NUMBER(Incident, target, TARGET_OR_NONE),
           PLAIN(Incident, victim)),
    .finish = finish_incident,
};

static const Layout outage = {
    FIELDS(Outage, NUMBER(Outage, since, SIZE), NUMBER(Outage, until, LIMIT),
           NUMBER(Outage, loss, FRACTION), NUMBER(Outage, delay, SIZE),
           NUMBER(Outage, vehicle, VEHICLE_OR_NONE)),
};

const Layout layout_truth = {
    FIELDS(Truth, PLAIN(Truth, model), NUMBER(Truth, duration, LIMIT),
           STRUCT(Truth, wind, layout_vec3), NUMBER(Truth, gust, SIZE),
           NUMBER(Truth, position_sigma, SIZE), NUMBER(Truth, attitude_sigma, SIZE),
           NUMBER(Truth, drift, LIMIT), NUMBER(Truth, detection_probability, FRACTION),
           NUMBER(Truth, clutter, SIZE), STRUCTS(Truth, hidden, obstacle),
           STRUCTS(Truth, incidents, layout_incident), STRUCTS(Truth, hidden_traffic, traffic),
           STRUCTS(Truth, movers, traffic), PLAIN(Truth, detects_known),
           STRUCTS(Truth, outages, outage)),
};
