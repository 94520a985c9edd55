#include "agent/planning/route/route.h"

#include "agent/planning/automatic/automatic.h"
#include "agent/planning/planner.h"
#include "agent/planning/route/hold.h"
#include "agent/planning/route/passage.h"
#include "agent/planning/route/scout.h"
#include "agent/planning/route/settle.h"
#include "agent/planning/route/waypoints.h"

// A leg may fail only because of how the one before it arrived. So each waypoint has a few ways of
// being passed, and the search backs up to try them before it gives anything up.
#define FAILURES 6          // legs that may fail before a waypoint is given up
#define HOLDING_BACK 5      // times the time to fly the vehicle's scale
#define SHORTEST_FLIGHT 0.5 // s, for a vehicle that ends where it starts

// The search's state at one waypoint.
typedef struct Stage {
    Trajectory leg; // to it
    int tried;      // passages
    bool scouted;
    double course; // rad: a yaw on which there is a way to it, once that is `scouted`
} Stage;

typedef struct Route {
    const RouteRequest *request;
    const Planner *planner;
    Departure from; // once the vehicle has settled
    WaypointArray waypoints;
    Stage *stages; // one for each waypoint
    int planned;   // how many of them have their leg
    bool hopeless; // the waypoint that stops it cannot be reached, however the others are passed
} Route;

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
                          .from = {start.pose, start.time, start.speed}};
}

Random *route_random(uint64_t seed, int vehicle)
{
    return random_create(seed, "planning", vehicle);
}

static Leg leg_from(const RouteRequest *request, Departure from)
{
    return (Leg){.surroundings = request->surroundings,
                 .envelope = request->envelope,
                 .from = from,
                 .airspeed = request->envelope.cruise,
                 .random = request->random};
}

// The leg that departs for a waypoint, as yet with no end.
static Leg leg_at(const Route *route, int index)
{
    Leg leg = leg_from(route->request,
                       index > 0 ? leg_departure(&route->stages[index - 1].leg) : route->from);
    leg.any_start_yaw = index == 0 && isnan(route->request->from.pose.yaw) && isnan(leg.from.speed);
    return leg;
}

// Whether `auto` should give up early on a leg: in the air, or while a target can be left out.
static bool is_brisk(const Route *route, int index)
{
    return route->planner == &AUTOMATIC_PLANNER &&
           (route->request->airborne || route->waypoints.items[index].optional ||
            waypoints_spare(&route->waypoints, index, false) >= 0);
}

// Plans the leg to a waypoint by the next of its passages.
static bool plan_leg(Route *route, int index, Setback *setback)
{
    const RouteRequest *request = route->request;
    const Waypoint *waypoint = &route->waypoints.items[index];
    Stage *stage = &route->stages[index];
    int attempt = stage->tried++;
    Leg leg = leg_at(route, index);
    if (waypoint->kind == WAYPOINT_HOLD)
        return hold_plan(&leg, &leg.surroundings, &stage->leg, setback);

    leg.to = waypoint->pose;
    leg.window = waypoint->window;
    leg.hurry = waypoint->hurried;
    leg.airspeed = waypoints_airspeed(&route->waypoints, index, leg.from, &leg.envelope);
    const Waypoint *next = index + 1 < route->waypoints.count ? waypoint + 1 : NULL;
    if (!next)
        leg.window.low =
            clamp(request->vehicle->start.time + SHORTEST_FLIGHT, leg.window.low, leg.window.high);

    // Whatever leaves no room to hold may have passed a little later.
    bool crowded =
        attempt > 0 && (setback->cause == CAUSE_FLEET || setback->cause == CAUSE_TRAFFIC);
    if (crowded && next && next->kind == WAYPOINT_HOLD && stage->leg.knots.count > 0)
        leg.window.low = clamp(trajectory_last_time(&stage->leg) +
                                   attempt * HOLDING_BACK * leg_scale(&leg) / leg.airspeed,
                               leg.window.low, leg.window.high);

    // Other vehicles may be in the way only at this altitude.
    if (crowded && waypoint->kind == WAYPOINT_TARGET)
        leg.to.position =
            waypoints_other_altitude(&leg.surroundings.space, leg.to.position, attempt);
    if (isnan(leg.to.yaw)) {
        // When time is short, it takes the quickest course in and worries about the way out later.
        bool direct = attempt > 0 && setback->cause == CAUSE_LATE;
        Passages passages = passage_choose(
            &leg, next && next->kind != WAYPOINT_HOLD && !direct ? &next->pose : NULL, !next);
        leg.to = passages.poses[direct ? 0 : attempt % passages.count];
        if (attempt == 1 && stage->scouted && setback->cause == CAUSE_BLOCKED)
            leg.to.yaw = stage->course;
        leg.any_end_yaw = !next || (route->planner->chooses_courses && attempt == 0);
    }
    if (leg.any_start_yaw)
        leg.from.pose.yaw = passage_departure(&leg);

    ARRAY(Pose) onward = {0};
    for (int i = index + 1; i < route->waypoints.count; i++)
        if (route->waypoints.items[i].kind != WAYPOINT_HOLD)
            ARRAY_PUSH(&onward, route->waypoints.items[i].pose);
    leg.onward = onward.items;
    leg.onward_count = onward.count;
    bool planned = (is_brisk(route, index) ? automatic_plan_briskly
                                           : route->planner->plan)(&leg, &stage->leg, setback);
    ARRAY_FREE(&onward);
    return planned;
}

// Whether trying a waypoint again could come out differently.
static bool worth_retrying(const Route *route, int index, Cause cause)
{
    const Waypoint *waypoint = &route->waypoints.items[index];
    bool has_courses = isnan(waypoint->pose.yaw) && route->request->envelope.agility.radius > 0;
    bool by_chance = cause == CAUSE_FLEET || cause == CAUSE_TRAFFIC;
    int tried = route->stages[index].tried;
    if (waypoint->kind == WAYPOINT_HOLD)
        return false;
    if (cause == CAUSE_LATE)
        return has_courses && tried == 1;
    return tried < (has_courses ? MOST_PASSAGES - 1 : by_chance ? 2 : 1);
}

// Whether a leg that has failed would fail however it, and those before it, were flown. If not,
// notes a course on which it can arrive.
static bool is_hopeless(Route *route, int index, Setback *setback)
{
    const Waypoint *waypoint = &route->waypoints.items[index];
    Stage *stage = &route->stages[index];
    bool retries = index > 0 || waypoint->optional || worth_retrying(route, index, setback->cause);
    if (setback->cause != CAUSE_BLOCKED || waypoint->kind == WAYPOINT_HOLD || !retries)
        return false;
    Leg leg = leg_at(route, index);
    leg.any_start_yaw |= index > 0;
    stage->scouted = scout_way(leg, waypoint->pose, &stage->course, setback);
    return !stage->scouted;
}

// Plans the legs that are missing. Returns the index of the waypoint that stops it, or -1.
static int advance(Route *route, Setback *setback)
{
    int furthest = route->planned;
    int failures = 0;
    Setback last = {0};
    while (route->planned < route->waypoints.count) {
        int index = route->planned;
        if (plan_leg(route, index, &last)) {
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
        route->hopeless = failures == 1 && is_hopeless(route, index, setback);
        if (route->hopeless)
            return index;
        if (failures < FAILURES && worth_retrying(route, index, last.cause))
            continue;
        if (failures >= FAILURES || index < furthest || index == 0 ||
            !worth_retrying(route, index - 1, last.cause))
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
    if (setback->cause != CAUSE_BLOCKED && waypoint->window.high < INFINITY) {
        int first = waypoints_hurry(waypoints, stuck);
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
        dropped = waypoints_spare(waypoints, stuck, setback->cause == CAUSE_LATE);
    if (dropped < 0 && request->airborne && waypoint->kind == WAYPOINT_TARGET)
        dropped = stuck;
    if (dropped >= 0) {
        char *reason = dropped == stuck
                           ? text_copy(own.message)
                           : text_format("left out for the sake of %s", setback->error.message);
        ARRAY_PUSH(&plan->skips, (Skip){waypoints->items[dropped].target, reason});
        waypoints_remove(waypoints, dropped);
        rewind_to(route, dropped - 1);
        return true;
    }

    if (request->airborne && !route->hopeless && waypoint->window.high < INFINITY) {
        waypoint->window.high = INFINITY;
        rewind_to(route, stuck);
        return true;
    }
    setback->target = waypoint->target;
    return false;
}

// Joins the legs on to the plan's trajectory, and notes what each achieves.
static void assemble(const Route *route, Plan *plan)
{
    plan->arrival = NAN;
    plan->finish = route->request->from.time;
    for (int i = 0; i < route->waypoints.count; i++) {
        const Waypoint *waypoint = &route->waypoints.items[i];
        trajectory_append(&plan->trajectory, &route->stages[i].leg);
        if (waypoint->kind == WAYPOINT_HOLD)
            continue;
        plan->finish = trajectory_last_time(&plan->trajectory);
        if (waypoint->kind == WAYPOINT_END)
            plan->arrival = plan->finish;
        else
            ARRAY_PUSH(
                &plan->visits,
                (Visit){waypoint->target, route->request->surroundings.vehicle, plan->finish, 1});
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

    Trajectory settling = {0};
    route->from = from;
    if (settle_plan(from, &request->envelope, &settling)) {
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
        !scout_end(leg_at(route, 0), &route->waypoints, setback))
        return false;
    for (int stuck = advance(route, setback); stuck >= 0; stuck = advance(route, setback))
        if (!concede(route, stuck, plan, setback))
            return false;
    assemble(route, plan);
    if (route->planner->annotate) {
        Leg whole = leg_from(request, request->from);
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

    bool done = waypoints_list(request, &route.waypoints, &plan->skips, setback);
    int count = route.waypoints.count;
    route.stages = memory_allocate((size_t)count + 1, sizeof *route.stages);
    done = done && depart(&route, plan, setback) && solve(&route, plan, setback);

    for (int i = 0; i < count; i++)
        trajectory_free(&route.stages[i].leg);
    free(route.stages);
    ARRAY_FREE(&route.waypoints);
    if (!done)
        plan_free(plan);
    return done;
}
