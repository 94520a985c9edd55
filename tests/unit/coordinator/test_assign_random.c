// Random missions, flown again by a timing model that shares no code with the assigners', and by
// the planner.
#include "agent/planning/route/route.h"
#include "coordinator/assign/assigner.h"
#include "core/base/angle.h"
#include "core/base/random.h"
#include "tests/support/suite.h"

#include <string.h>

#define MISSIONS 60
#define MOST_VEHICLES 4
#define MOST_TARGETS 24
#define COLUMNS 6      // of the grid on which every start, end and target has a cell of its own
#define CELL 300.0     // m: so wide that no point lies inside a turn at another
#define ARC_STEPS 200  // to add up the time of a turn in wind
#define TOLERANCE 1e-3 // s

typedef struct Mission {
    Scenario scenario;
    Envelope envelopes[MOST_VEHICLES];
} Mission;

static Vec3 take_cell(Random *random, bool *taken)
{
    int cell = random_below(random, COLUMNS * COLUMNS);
    while (taken[cell])
        cell = (cell + 1) % (COLUMNS * COLUMNS);
    taken[cell] = true;
    div_t place = div(cell, COLUMNS);
    double x = CELL * place.rem + random_uniform(random, 0, CELL / 3);
    return (Vec3){x, CELL * place.quot + random_uniform(random, 0, CELL / 3), 0};
}

static Envelope random_envelope(Random *random, Vec3 wind)
{
    Envelope envelope = {.wind = wind, .acceleration = 2, .agility.climb = 0.3};
    envelope.hovers = random_chance(random, 0.3);
    envelope.cruise = random_uniform(random, 10, 20);
    envelope.fastest = envelope.cruise + 3 * random_below(random, 3);
    envelope.slowest = envelope.hovers ? 0 : envelope.cruise;
    envelope.agility.radius = envelope.hovers ? 0 : random_uniform(random, 20, 45);
    envelope.margin = 3 * random_below(random, 2);
    return envelope;
}

static Vehicle random_vehicle(Random *random, bool *taken)
{
    static char planner[] = "auto";
    Vehicle vehicle = {.start.speed = NAN, .end = {.pose.yaw = NAN, .at = NAN}, .planner = planner};
    vehicle.start.pose.position = take_cell(random, taken);
    vehicle.start.pose.yaw = random_chance(random, 0.2) ? NAN : random_uniform(random, 0, TAU);
    vehicle.start.time = random_uniform(random, 0, 20);
    vehicle.endurance = random_chance(random, 0.5) ? INFINITY : random_uniform(random, 100, 600);
    vehicle.end.present = random_chance(random, 0.7);
    vehicle.end.pose.position = take_cell(random, taken);
    vehicle.end.by = random_uniform(random, 50, 600);
    return vehicle;
}

static Target random_target(Random *random, bool *taken)
{
    Target target = {.id = text_copy("site"), .radius = 10, .closes = INFINITY};
    target.position = take_cell(random, taken);
    target.value = random_uniform(random, 1, 100);
    target.decay = 0.002 * random_below(random, 3);
    target.required = random_chance(random, 0.1);
    if (random_chance(random, 0.6)) {
        target.opens = random_uniform(random, 0, 400);
        target.closes = target.opens + 40 * random_below(random, 2);
    }
    return target;
}

static Mission mission_create(int index)
{
    Random *random = random_create(1, "assignment", index);
    Mission mission = {.scenario.world = world_empty()};
    Scenario *scenario = &mission.scenario;
    world_index(&scenario->world);

    bool taken[COLUMNS * COLUMNS] = {0};
    Vec3 wind = vec3_scale(vec3_from_angles(index, 0), 2.5 * random_below(random, 3));
    for (int count = 1 + random_below(random, MOST_VEHICLES); count > 0; count--) {
        mission.envelopes[scenario->vehicles.count] = random_envelope(random, wind);
        ARRAY_PUSH(&scenario->vehicles, random_vehicle(random, taken));
    }
    for (int count = random_below(random, MOST_TARGETS + 1); count > 0; count--)
        ARRAY_PUSH(&scenario->targets, random_target(random, taken));
    random_destroy(random);
    return mission;
}

static void mission_free(Mission *mission)
{
    world_free(&mission->scenario.world);
    targets_free(&mission->scenario.targets);
    ARRAY_FREE(&mission->scenario.vehicles);
}

static double top_ground_speed(const Envelope *envelope, double yaw)
{
    return wind_ground_speed(envelope->wind, vec3_from_angles(yaw, 0), envelope->fastest);
}

/// Flies to a point at top speed, by the shorter of a left and a right turn and then straight.
/// Moves the pose there and returns the seconds taken.
static double fly(const Envelope *envelope, Pose *pose, Vec3 to)
{
    double radius = envelope->agility.radius;
    Vec2 chord = vec3_xy(vec3_sub(to, pose->position));
    double yaw = radius > 0 && !isnan(pose->yaw) ? pose->yaw : vec2_angle(chord);

    double turn = 0;
    double straight = INFINITY;
    for (int side = -1; side <= 1; side += 2) {
        Vec2 spoke = vec2_add_scaled(chord, -side * radius, vec2_left(vec2_from_angle(yaw)));
        double tangent = sqrt(vec2_dot(spoke, spoke) - square(radius));
        double course = vec2_angle(spoke) + side * atan2(radius, tangent);
        double angle = side * (angle_positive(side * (course - yaw) + 1e-9) - 1e-9);
        if (radius * fabs(angle) + tangent < radius * fabs(turn) + straight) {
            turn = angle;
            straight = tangent;
        }
    }

    double speed = top_ground_speed(envelope, yaw + turn);
    if (envelope->hovers)
        speed = least(speed, sqrt(straight * envelope->acceleration));
    double time = straight / speed + (envelope->hovers ? speed / envelope->acceleration : 0);
    for (int step = 0; step < ARC_STEPS; step++)
        time += radius * fabs(turn) / ARC_STEPS /
                top_ground_speed(envelope, yaw + turn * (step + 0.5) / ARC_STEPS);
    *pose = (Pose){.position = to, .yaw = yaw + turn};
    return time;
}

/// The seconds by which a vehicle would beat its deadline, leaving a pose at a time.
static double time_to_spare(const Mission *mission, int index, Pose pose, double time)
{
    const Vehicle *vehicle = &mission->scenario.vehicles.items[index];
    double deadline = vehicle->start.time + vehicle->endurance;
    if (!vehicle->end.present)
        return deadline - time;
    return least(deadline, vehicle->end.by) - time -
           fly(&mission->envelopes[index], &pose, vehicle->end.pose.position);
}

/// Checks one vehicle's task against its visits, which start at `visit`. Returns their benefit.
/// The course through a target is the assigner's to choose, so this leaves it on the best for each.
static double check_task(const Mission *mission, int vehicle, const Task *task, const Visit *visit)
{
    Pose pose = mission->scenario.vehicles.items[vehicle].start.pose;
    double time = mission->scenario.vehicles.items[vehicle].start.time;
    double benefit = 0;
    for (int i = 0; i < task->errands.count; i++, visit++) {
        ck_assert(visit->target == task->errands.items[i].target && visit->vehicle == vehicle);
        const Target *target = &mission->scenario.targets.items[visit->target];
        time += fly(&mission->envelopes[vehicle], &pose, target->position);
        ck_assert_double_ge(visit->time, greatest(time, target->opens) - TOLERANCE);
        ck_assert_double_le(visit->time, target->closes + TOLERANCE);
        time = visit->time;
        pose.yaw = NAN;
        benefit += target->value * exp(-target->decay * time);
    }
    ck_assert_double_ge(time_to_spare(mission, vehicle, pose, time), -TOLERANCE);
    return benefit;
}

/// Whether some vehicle could make a visit and nothing else, with `spare` seconds at each deadline.
/// With none to spare it may leave the target on any course.
static bool fits_alone(const Mission *mission, const Target *target, double spare)
{
    for (int index = 0; index < mission->scenario.vehicles.count; index++) {
        Start start = mission->scenario.vehicles.items[index].start;
        double time = start.time + fly(&mission->envelopes[index], &start.pose, target->position);
        if (spare <= 0)
            start.pose.yaw = NAN;
        if (time + spare <= target->closes &&
            time_to_spare(mission, index, start.pose, greatest(time, target->opens)) >= spare)
            return true;
    }
    return false;
}

/// A reason blames the other visits, or the reserve, just when the target would fit alone.
static void check_skip(const Mission *mission, const Skip *skip)
{
    // In wind, the assigners allow a little more for a turn than it takes.
    const double doubt = 1;
    const Target *target = &mission->scenario.targets.items[skip->target];
    if (strstr(skip->reason, "no room"))
        ck_assert(fits_alone(mission, target, -TOLERANCE));
    else if (strstr(skip->reason, "reserve"))
        ck_assert(!target->required);
    else
        ck_assert_msg(*skip->reason && !fits_alone(mission, target, doubt), "%s", skip->reason);
}

typedef struct Merit {
    int required; // visits
    double score;
} Merit;

static Merit check_assigner(const Mission *mission, const char *name)
{
    Allotment result = assigner_run(assigner_find(name), &mission->scenario, mission->envelopes);
    Merit merit = {0};

    // Every route can be flown at its stated times, for the stated score.
    ck_assert_int_eq(result.tasks.count, mission->scenario.vehicles.count);
    int visits = 0;
    for (int vehicle = 0; vehicle < result.tasks.count; vehicle++) {
        const Task *task = &result.tasks.items[vehicle];
        if (task->errands.count > 0)
            merit.score += check_task(mission, vehicle, task, &result.visits.items[visits]);
        visits += task->errands.count;
    }
    ck_assert_int_eq(visits, result.visits.count);
    ck_assert_double_eq_tol(merit.score, result.score, 1e-6);

    // Every target is visited once, or skipped with a true reason.
    int mentions[MOST_TARGETS] = {0};
    ARRAY_EACH (const Visit, visit, &result.visits) {
        mentions[visit->target]++;
        merit.required += mission->scenario.targets.items[visit->target].required;
    }
    ARRAY_EACH (const Skip, skip, &result.skips) {
        mentions[skip->target]++;
        check_skip(mission, skip);
    }
    for (int target = 0; target < mission->scenario.targets.count; target++)
        ck_assert_int_eq(mentions[target], 1);

    allotment_free(&result);
    return merit;
}

START_TEST(assignments_can_be_flown_and_auto_is_never_worse)
{
    double greedy_total = 0;
    double auto_total = 0;
    for (int index = 0; index < MISSIONS; index++) {
        Mission mission = mission_create(index);
        Merit greedy = check_assigner(&mission, "greedy");
        Merit best = check_assigner(&mission, "auto");
        ck_assert_int_ge(best.required, greedy.required);
        if (best.required == greedy.required)
            ck_assert_double_ge(best.score, greedy.score - 1e-9);
        greedy_total += greedy.score;
        auto_total += best.score;
        mission_free(&mission);
    }
    ck_assert_double_gt(auto_total, 1.2 * greedy_total);
}
END_TEST

/// Gives each vehicle the performance that its envelope stands for, and the exact envelope of that.
static void make_exact(Mission *mission)
{
    for (int index = 0; index < mission->scenario.vehicles.count; index++) {
        Envelope *envelope = &mission->envelopes[index];
        Performance *performance = &mission->scenario.vehicles.items[index].performance;
        *performance = (Performance){.slowest = envelope->slowest,
                                     .cruise = envelope->cruise,
                                     .fastest = envelope->fastest,
                                     .turn_radius = envelope->agility.radius,
                                     .climb_angle = envelope->agility.climb,
                                     .acceleration = envelope->acceleration};
        Conditions conditions = {.forecast = envelope->wind, .exact = true};
        ck_assert(envelope_derive(performance, &conditions, envelope, NULL));
    }
}

/// The visits of a vehicle's task that the planner keeps.
static int count_planned(const Mission *mission, int vehicle, const Task *task)
{
    const Scenario *scenario = &mission->scenario;
    RouteRequest request = route_request(&scenario->vehicles.items[vehicle],
                                         &mission->envelopes[vehicle], &scenario->world);
    request.targets = &scenario->targets;
    request.task = task;
    request.random = route_random(1, vehicle);
    Plan plan;
    Setback setback;
    ck_assert_msg(route_plan(&request, &plan, &setback), "%s", setback.error.message);
    int visits = plan.visits.count;
    plan_free(&plan);
    random_destroy(request.random);
    return visits;
}

START_TEST(the_planner_keeps_every_visit_of_an_exact_assignment)
{
    for (int index = 0; index < MISSIONS; index++) {
        Mission mission = mission_create(index);
        make_exact(&mission);
        Allotment result =
            assigner_run(assigner_find("search"), &mission.scenario, mission.envelopes);
        for (int vehicle = 0; vehicle < result.tasks.count; vehicle++) {
            const Task *task = &result.tasks.items[vehicle];
            if (task->errands.count > 0)
                ck_assert_msg(count_planned(&mission, vehicle, task) == task->errands.count,
                              "mission %d, vehicle %d", index, vehicle);
        }
        allotment_free(&result);
        mission_free(&mission);
    }
}
END_TEST

SUITE("assign_random", assignments_can_be_flown_and_auto_is_never_worse,
      the_planner_keeps_every_visit_of_an_exact_assignment)
