// One vehicle's route in a world of a test's making.
#pragma once

#include "agent/planning/route/route.h"
#include "core/base/angle.h"
#include "tests/support/field.h"
#include "tests/support/suite.h"

#define OUTING_DWELL 3 // s, of a target with a chosen pass

typedef struct Outing {
    World world;
    Vehicle vehicle;
    Vec3 wind;
    TargetArray targets; // all are in the task, in order; their ids are borrowed
    ReservationArray reservations;
    Task task;
    Random *random;
    Plan plan;
    Setback setback;
} Outing;

/// An outing in an empty world between a floor and a ceiling.
static inline Outing outing_make(Vehicle vehicle, double floor, double ceiling, int seed)
{
    Outing outing = {.world = world_empty(),
                     .vehicle = vehicle,
                     .task = {.arrive_at = NAN},
                     .random = random_create((uint64_t)seed, "outing", 0)};
    outing.world.airspace.floor = floor;
    outing.world.airspace.ceiling = ceiling;
    return outing;
}

/// Adds a target to the task, and returns it.
static inline Target *outing_add_target(Outing *outing, Vec2 place, double opens, double closes)
{
    ARRAY_PUSH(&outing->targets, (Target){.id = "t",
                                          .position = vec3_at(place, 0),
                                          .radius = 10,
                                          .value = 1,
                                          .opens = opens,
                                          .closes = closes});
    ARRAY_PUSH(&outing->task.errands, errand_for(&outing->targets, outing->targets.count - 1));
    return &ARRAY_LAST(&outing->targets);
}

/// Adds a target with a dwell, and chooses for it a straight pass of five seconds in still air,
/// whose visit starts after one. Returns the target.
static inline Target *outing_add_pass(Outing *outing, Pose entry, double airspeed)
{
    Vec2 place =
        vec2_add_scaled(vec3_xy(entry.position), 2.5 * airspeed, vec2_from_angle(entry.yaw));
    Target *target = outing_add_target(outing, place, 0, INFINITY);
    target->radius = 3 * airspeed;
    target->dwell = OUTING_DWELL;
    Errand *errand = &ARRAY_LAST(&outing->task.errands);
    errand->chosen = true;
    errand->pass = (Pass){.entry = entry,
                          .length = 5 * airspeed,
                          .airspeed = airspeed,
                          .lead = 1,
                          .duration = 5,
                          .quality = 0.75};
    return target;
}

/// The request for the outing's route, flown exactly.
static inline RouteRequest outing_request(Outing *outing)
{
    world_index(&outing->world);
    Envelope envelope;
    ck_assert(envelope_derive(&outing->vehicle.performance,
                              &(Conditions){.forecast = outing->wind, .exact = true}, &envelope,
                              NULL));
    RouteRequest request = route_request(&outing->vehicle, &envelope, &outing->world);
    request.targets = &outing->targets;
    request.task = &outing->task;
    request.surroundings.reservations = &outing->reservations;
    request.surroundings.vehicle = outing->reservations.count;
    request.random = outing->random;
    return request;
}

/// Plans the route, and says whether there is one.
static inline bool outing_plan(Outing *outing)
{
    RouteRequest request = outing_request(outing);
    plan_free(&outing->plan);
    return route_plan(&request, &outing->plan, &outing->setback);
}

/// Plans the route, and asserts that it is safe and goes from the start to the end.
static inline void outing_assert_planned(Outing *outing)
{
    ck_assert_msg(outing_plan(outing), "%s", outing->setback.error.message);
    const Trajectory *trajectory = &outing->plan.trajectory;
    const Vehicle *vehicle = &outing->vehicle;
    field_assert_flown(trajectory, &vehicle->performance, outing->wind, &outing->world,
                       trajectory_last_time(trajectory) + 60);
    assert_near(trajectory_motion(trajectory, vehicle->start.time).pose.position,
                vehicle->start.pose.position, 1e-3);
    if (vehicle->end.present)
        assert_near(trajectory_motion(trajectory, outing->plan.arrival).pose.position,
                    vehicle->end.pose.position, 1e-3);
}

/// Releases an outing.
static inline void outing_free(Outing *outing)
{
    world_free(&outing->world);
    ARRAY_FREE(&outing->targets);
    reservations_free(&outing->reservations);
    ARRAY_FREE(&outing->task.errands);
    random_destroy(outing->random);
    plan_free(&outing->plan);
}
