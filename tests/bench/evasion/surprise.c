#include "surprise.h"

#include "core/base/angle.h"
#include "core/fleet/errands.h"
#include "tests/support/field.h"

#define HALF 1500.0      // m from the middle of the field to the start, and to the end
#define HEIGHT 90.0      // m of the flight
#define BUILDINGS 300    // in a town
#define TARGETS 3        // if there are any
#define SWITCH_DELAY 1.0 // s, as an agent has
#define HASTE 0.2        // s, likewise

static void lay_out(Surprise *surprise, Random *random)
{
    Vec3 start = {-HALF, 0, HEIGHT};
    Vec3 end = {HALF, random_uniform(random, -300, 300), HEIGHT};
    surprise->vehicle = random_chance(random, 0.25)
                            ? field_multirotor(start, end)
                            : field_aeroplane((Pose){start, 0, 0}, (Pose){end, 0, 0});
    surprise->world = world_empty();
    surprise->world.airspace.floor = HEIGHT - 40;
    surprise->world.airspace.ceiling = HEIGHT + 50;
    surprise->town = random_chance(random, 0.5);
    if (surprise->town)
        field_scatter(&surprise->world, random, BUILDINGS, HALF, start, end, 150);
    world_index(&surprise->world);

    int count = random_chance(random, 0.5) ? TARGETS : 0;
    for (int i = 0; i < count; i++) {
        Vec3 place = vec3_lerp(start, end, (i + 1.0) / (count + 1));
        place = (Vec3){place.x, place.y + random_uniform(random, -250, 250), 0};
        ARRAY_PUSH(
            &surprise->targets,
            (Target){.id = "t", .position = place, .radius = 20, .value = 1, .closes = INFINITY});
        ARRAY_PUSH(&surprise->task.errands, errand_for(&surprise->targets, i));
    }
    surprise->task.arrive_at = NAN;
}

// Plans the flight at cruise, and makes the times of that plan the ones to keep.
static bool plan_flight(Surprise *surprise, Random *random)
{
    Conditions conditions = {.position_sigma = 0.5, .attitude_sigma = radians(0.2)};
    if (random_chance(random, 0.5))
        conditions.forecast = vec3_scale(vec3_from_angles(random_uniform(random, 0, TAU), 0), 3);
    Envelope envelope;
    if (!envelope_derive(&surprise->vehicle.performance, &conditions, &envelope, NULL))
        return false;
    RouteRequest *request = &surprise->replan.request;
    *request = route_request(&surprise->vehicle, &envelope, &surprise->world);
    request->targets = &surprise->targets;
    request->task = &surprise->task;
    request->random = random;

    Setback setback;
    if (!route_plan(request, &surprise->plan, &setback))
        return false;
    surprise->vehicle.end.at = surprise->plan.arrival;
    surprise->task.errands.count = 0;
    ARRAY_EACH (const Visit, visit, &surprise->plan.visits) {
        Errand errand = errand_for(&surprise->targets, visit->target);
        errand.window = (Interval){visit->time - 1, visit->time + 1};
        if (visit->pass.high > surprise->replan.now)
            ARRAY_PUSH(&surprise->task.errands, errand);
    }
    return true;
}

static void add_hazard(Surprise *surprise, Vec2 center, double radius, Random *random)
{
    double top = random_chance(random, 0.3) ? HEIGHT + random_uniform(random, -5, 20) : INFINITY;
    double doubt = random_uniform(random, 2, 15);
    ARRAY_PUSH(&surprise->hazards,
               (Hazard){surprise->hazards.count + 1, center, radius, doubt, -INFINITY, .top = top});
}

static void add_wall(Surprise *surprise, Pose met, Random *random)
{
    Vec2 along = vec2_from_angle(met.yaw + random_uniform(random, 0.3, PI - 0.3));
    int half = 2 + random_below(random, 5);
    for (int i = -half; i <= half; i++)
        add_hazard(surprise, vec2_add_scaled(vec3_xy(met.position), 20 * i, along), 10, random);
}

static void add_cluster(Surprise *surprise, Pose met, Random *random)
{
    add_hazard(surprise, vec3_xy(met.position), 10, random);
    for (int i = 2 + random_below(random, 5); i > 0; i--) {
        Vec2 away = vec2_from_angle(met.yaw + random_uniform(random, -PI / 2, PI / 2));
        Vec2 place = vec2_add_scaled(vec3_xy(met.position), random_uniform(random, 40, 160), away);
        add_hazard(surprise, place, random_uniform(random, 3, 20), random);
    }
}

// A lone camera cannot tell the range: the same bearings fit a course at each of several scales.
static void blur_range(const Surprise *surprise, Intruder *intruder)
{
    Motion own = trajectory_motion(&surprise->plan.trajectory, intruder->time);
    IntruderCourse likeliest = intruder->courses[0];
    for (; intruder->count < INTRUDER_COURSES; intruder->count++) {
        double scale = 0.5 * pow(1.2, intruder->count - 1);
        IntruderCourse *course = &intruder->courses[intruder->count];
        *course = likeliest;
        course->position = vec3_lerp(own.pose.position, likeliest.position, scale);
        course->velocity = vec3_lerp(own.velocity, likeliest.velocity, scale);
    }
}

// An aircraft from anywhere ahead or abeam, which is at the place `ahead` seconds from now.
static void add_intruder(Surprise *surprise, Pose met, double ahead, Random *random)
{
    double yaw = met.yaw + random_uniform(random, PI / 4, TAU - PI / 4);
    Vec3 velocity = vec3_scale(vec3_from_angles(yaw, 0), random_uniform(random, 10, 35));
    Intruder intruder = {.id = 1, .time = surprise->replan.now, .count = 1};
    intruder.courses[0] =
        (IntruderCourse){.position = vec3_add_scaled(met.position, -ahead, velocity),
                         .velocity = velocity,
                         .doubt = random_uniform(random, 2, 15)};
    intruder.courses[0].growth = random_uniform(random, 0.2, 2);
    if (random_chance(random, 0.3))
        blur_range(surprise, &intruder);
    ARRAY_PUSH(&surprise->intruders, intruder);
}

static void spring(Surprise *surprise, Random *random)
{
    double ahead = random_uniform(random, 4, 25);
    Pose met = trajectory_motion(&surprise->plan.trajectory, surprise->replan.now + ahead).pose;
    Vec2 left = vec2_left(vec2_from_angle(met.yaw));
    met.position = vec3_add_scaled(met.position, random_uniform(random, -10, 10), vec3_at(left, 0));
    if (surprise->kind == SURPRISE_MAST)
        add_hazard(surprise, vec3_xy(met.position), random_uniform(random, 3, 30), random);
    else if (surprise->kind == SURPRISE_WALL)
        add_wall(surprise, met, random);
    else if (surprise->kind == SURPRISE_CLUSTER)
        add_cluster(surprise, met, random);
    else
        add_intruder(surprise, met, ahead, random);
}

Surprise *surprise_create(uint64_t seed, char *planner)
{
    Random *random = random_create(seed, "surprise", 0);
    Surprise *surprise = memory_allocate(1, sizeof *surprise);
    double now = random_uniform(random, 2, 90);
    surprise->kind = (SurpriseKind)(seed % SURPRISE_KINDS);
    surprise->replan = (Replan){.request.random = random,
                                .hazards = &surprise->hazards,
                                .intruders = &surprise->intruders,
                                .flying = &surprise->plan,
                                .now = now,
                                .switch_time = now + SWITCH_DELAY,
                                .haste = HASTE};
    lay_out(surprise, random);
    surprise->vehicle.planner = planner;
    if (!plan_flight(surprise, random)) {
        surprise_destroy(surprise);
        return NULL;
    }
    spring(surprise, random);
    return surprise;
}

void surprise_destroy(Surprise *surprise)
{
    random_destroy(surprise->replan.request.random);
    world_free(&surprise->world);
    ARRAY_FREE(&surprise->targets);
    ARRAY_FREE(&surprise->task.errands);
    plan_free(&surprise->plan);
    ARRAY_FREE(&surprise->hazards);
    ARRAY_FREE(&surprise->intruders);
    free(surprise);
}
