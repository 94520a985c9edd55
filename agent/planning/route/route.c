#include "agent/planning/route/route.h"

#include "agent/planning/automatic/automatic.h"
#include "agent/planning/route/deadlines.h"
#include "agent/planning/route/scout.h"
#include "agent/planning/route/settle.h"
#include "agent/planning/route/stage.h"

// A leg may fail only because of how the one before it arrived. So each waypoint has a few ways of
// being passed, and the search backs up to try them before it gives anything up.
#define FAILURES 6 // legs that may fail before a waypoint is given up
#define HASTY_FAILURES 2

RouteRequest route_request(const Vehicle *vehicle, const Envelope *envelope, const World *world)
{
    // A start or an end may lie closer to the floor or ceiling than a plan would choose to go.
    Space space = leg_space(world, envelope);
    Interval limits = {world->airspace.floor, world->airspace.ceiling};
    Start start = vehicle->start;
    double first = start.pose.position.z;
    double last = vehicle->end.present ? vehicle->end.pose.position.z : first;
    space.altitudes.low = clamp(least(first, last), limits.low, space.altitudes.low);
    space.altitudes.high = clamp(greatest(first, last), space.altitudes.high, limits.high);

    return (RouteRequest){.vehicle = vehicle,
                          .surroundings = {.space = space},
                          .envelope = *envelope,
                          .from = {start.pose, start.time, start.speed},
                          .since = start.time};
}

Random *route_random(uint64_t seed, int vehicle)
{
    return random_create(seed, "planning", vehicle);
}

Leg route_leg(const RouteRequest *request, Departure from)
{
    return (Leg){.surroundings = request->surroundings,
                 .envelope = request->envelope,
                 .from = from,
                 .airspeed = request->envelope.cruise,
                 .hasty = request->hasty,
                 .random = request->random};
}

// Plans the legs that are missing. Returns the index of the waypoint that stops it, or -1.
static int advance(Route *route, Setback *setback)
{
    int furthest = route->planned;
    int failures = 0;
    int most = route->hasty ? HASTY_FAILURES : FAILURES;
    Setback last = {0};
    while (route->planned < route->waypoints.count) {
        int index = route->planned;
        if (stage_plan(route, index, &last)) {
            if (++route->planned > furthest) {
                furthest = route->planned;
                failures = 0;
            }
            route->stages[route->planned].tried = 0;
            continue;
        }

        // The first failure, by the best passage, is the one to explain, or the least late.
        if (failures++ == 0 || (index == furthest && last.earliest < setback->earliest))
            *setback = last;

        // A time in the gap between close poses can be kept by setting out later.
        if (failures == 1 && last.spare > 0 && index > 0 &&
            stage_postpone(route, index - 1, last.spare)) {
            route->planned--;
            continue;
        }
        route->hopeless = failures == 1 && stage_is_hopeless(route, index, setback);
        if (route->hopeless || (route->hasty && last.cause == CAUSE_TRAFFIC))
            return index;
        if (failures < most && stage_worth_retrying(route, index, last.cause))
            continue;
        if (failures >= most || index < furthest || index == 0 ||
            !stage_worth_retrying(route, index - 1, last.cause))
            return furthest;
        route->planned--;
    }
    return -1;
}

// Goes back to plan afresh from a waypoint, or from an earlier one that has no leg.
static void rewind_to(Route *route, int index)
{
    route->planned = index < 0 ? 0 : index < route->planned ? index : route->planned;
    route->stages[route->planned].tried = 0;
}

// Gives up the least that may let the route past a waypoint. Returns false if nothing may be given
// up.
static bool concede(Route *route, int stuck, Plan *plan, Setback *setback)
{
    const RouteRequest *request = route->request;
    WaypointArray *waypoints = &route->waypoints;
    Waypoint *waypoint = &waypoints->items[stuck];
    if ((setback->cause != CAUSE_BLOCKED || setback->spare > 0) &&
        least(waypoint->window.high, waypoint->free_by) < INFINITY) {
        int first = deadlines_hurry(waypoints, stuck);
        if (first >= 0) {
            rewind_to(route, first);
            return true;
        }
    }

    // Leave out the target itself, or else one before it. In the air, a required one goes last.
    Error own = setback->error;
    waypoints_blame(waypoint, request->targets, &setback->error);
    int dropped = waypoint->optional ? stuck : -1;
    if (dropped < 0 && !route->hopeless)
        dropped = deadlines_spare(waypoints, stuck, setback->cause == CAUSE_LATE,
                                  request->envelope.cruise);
    if (dropped < 0 && request->airborne && waypoint->kind == WAYPOINT_TARGET)
        dropped = stuck;
    if (route->hasty && (dropped >= 0 || setback->cause != CAUSE_LATE))
        return false;
    if (dropped >= 0) {
        char *reason = dropped == stuck
                           ? text_copy(own.message)
                           : text_format("left out for the sake of %s", setback->error.message);
        waypoints_drop(waypoints, dropped, reason, request->targets, &plan->skips);
        free(reason);
        rewind_to(route, dropped - 1);
        return true;
    }

    if (request->airborne && !route->hopeless && waypoint->window.high < INFINITY) {
        waypoint->window.high = INFINITY;
        waypoint->hurried = true;
        rewind_to(route, stuck);
        return true;
    }
    setback->target = waypoint->target;
    return false;
}

// Joins the stages on to the plan's trajectory, and notes what each achieves.
static void assemble(const Route *route, Plan *plan)
{
    const RouteRequest *request = route->request;
    plan->arrival = NAN;
    plan->finish = request->from.time;
    plan->since = request->since;
    for (int i = 0; i < route->waypoints.count; i++) {
        const Waypoint *waypoint = &route->waypoints.items[i];
        const Stage *stage = &route->stages[i];
        trajectory_append(&plan->trajectory, &stage->whole);
        if (waypoint->kind == WAYPOINT_HOLD)
            continue;
        plan->finish = trajectory_last_time(&plan->trajectory);
        if (waypoint->kind == WAYPOINT_END)
            plan->arrival = plan->finish;
        else
            ARRAY_PUSH(&plan->visits, stage->visit);
        if (stage->note && !plan->note) {
            Error note;
            error_format(&note, "%s", stage->note);
            waypoints_blame(waypoint, request->targets, &note);
            plan->note = text_copy(note.message);
        }
    }
}

// Checks the departure, fixes what it leaves open that planners cannot, and settles the vehicle.
static bool depart(Route *route, Plan *plan, Setback *setback)
{
    const RouteRequest *request = route->request;
    Departure from = request->from;
    if (!waypoints_check(&request->surroundings.space, from.pose.position,
                         request->airborne ? "its position" : "its start", setback))
        return false;
    if (isnan(from.pose.yaw)) {
        const Waypoint *first = route->waypoints.items;
        Vec3 onward = first->kind == WAYPOINT_HOLD
                          ? (Vec3){0, 1, 0}
                          : vec3_sub(first->pose.position, from.pose.position);
        from.pose.yaw = vec2_angle(vec3_xy(onward));
    }

    // A start gives its speed through the air. A multirotor too slow for the wind starts at rest.
    if (!request->airborne && !isnan(from.speed)) {
        Vec3 wind = request->envelope.wind;
        Vec3 course = vec3_from_angles(from.pose.yaw, from.pose.pitch);
        from.speed =
            from.speed > vec3_length(wind) ? wind_ground_speed(wind, course, from.speed) : 0;
    }

    // A multirotor that is in haste need not stop, unless it is to hold.
    Trajectory settling = {0};
    route->from = from;
    bool flows = route->hasty && request->airborne && request->envelope.hovers &&
                 route->waypoints.items[0].kind != WAYPOINT_HOLD;
    if (!flows && settle_plan(from, &request->envelope, &settling)) {
        trajectory_append(&plan->trajectory, &settling);
        route->from = leg_departure(&settling);
    }
    trajectory_free(&settling);
    return true;
}

static bool solve(Route *route, Plan *plan, Setback *setback)
{
    const RouteRequest *request = route->request;
    if (route->planner == &AUTOMATIC_PLANNER && !request->airborne &&
        !scout_end(stage_leg(route, 0), &route->waypoints, setback))
        return false;
    for (int stuck = advance(route, setback); stuck >= 0; stuck = advance(route, setback))
        if (!concede(route, stuck, plan, setback))
            return false;
    assemble(route, plan);
    if (route->planner->annotate) {
        Leg whole = route_leg(request, request->from);
        route->planner->annotate(&whole, plan);
    }

    Error error;
    return verifier_pass(&request->surroundings, &request->vehicle->performance,
                         request->envelope.wind, &plan->trajectory, request->from.time, &error) ||
           setback_set(setback, CAUSE_BLOCKED, "the verifier refused its plan: %s", error.message);
}

bool route_plan(const RouteRequest *request, Plan *plan, Setback *setback)
{
    *plan = (Plan){0};
    Route route = {.request = request, .planner = planner_find(request->vehicle->planner)};
    if (!route.planner)
        return setback_set(setback, CAUSE_BLOCKED, "there is no planner named %s",
                           request->vehicle->planner);

    route.hasty = request->hasty && route.planner->plan_hastily;
    bool done = waypoints_list(request, &route.waypoints, &plan->skips, setback);
    int count = route.waypoints.count;
    route.stages = memory_allocate((size_t)count + 1, sizeof *route.stages);
    done = done && depart(&route, plan, setback) && solve(&route, plan, setback);

    for (int i = 0; i < count; i++) {
        trajectory_free(&route.stages[i].leg);
        trajectory_free(&route.stages[i].whole);
    }
    free(route.stages);
    waypoints_free(&route.waypoints);
    if (!done)
        plan_free(plan);
    return done;
}
