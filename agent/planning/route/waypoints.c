#include "agent/planning/route/waypoints.h"

#include "agent/planning/route/passage.h"
#include "agent/planning/timing/vacancy.h"

// What a straight line between waypoints is taken to grow by, for detours and for turns.
#define DETOUR_FACTOR 1.03
#define TURN_RADII 1.5

bool waypoints_check(const Space *space, Vec3 point, const char *name, Setback *setback)
{
    Breach breach = clearance_of_point(space, point);
    if (breach.barrier == BARRIER_NONE)
        return true;
    if (breach.barrier == BARRIER_ALTITUDE)
        return setback_set(setback, CAUSE_BLOCKED, "%s is below the floor or above the ceiling",
                           name);
    if (breach.barrier == BARRIER_BOUNDARY)
        return setback_set(setback, CAUSE_BLOCKED,
                           "%s is not inside the boundary by the margin of %.1f m", name,
                           space->margin);
    return setback_set(
        setback, CAUSE_BLOCKED,
        "%s is %.1f m from %s, and needs the clearance of %g m and a margin of %.1f m", name,
        greatest(obstacle_distance(breach.obstacle, point), 0), breach_name(breach),
        space->world->airspace.clearance, space->margin);
}

static bool list_targets(const RouteRequest *request, WaypointArray *waypoints, SkipArray *skips,
                         Setback *setback)
{
    // Targets are passed at the altitude of the start, or as near to it as is clear.
    Space space = request->surroundings.space;
    space.altitudes = leg_space(space.world, &request->envelope).altitudes;
    double altitude = request->vehicle->start.pose.position.z;
    ARRAY_EACH (const Errand, errand, &request->task->errands) {
        const Target *target = &request->targets->items[errand->target];
        Waypoint waypoint = {
            .kind = WAYPOINT_TARGET,
            .target = errand->target,
            .pose = {.yaw = NAN},
            .window = errand->window,
            .benefit = target_benefit(target, greatest(target->opens, request->from.time)),
            .optional = !target->required,
            .hurried = request->task->hurry};
        Error error;
        if (passage_point(&space, target, altitude, &waypoint.pose.position, &error)) {
            ARRAY_PUSH(waypoints, waypoint);
        } else if (waypoint.optional || request->airborne) {
            ARRAY_PUSH(skips, (Skip){errand->target, text_copy(error.message)});
        } else {
            setback_set(setback, CAUSE_BLOCKED, "target %s: %s", target->id, error.message);
            setback->target = errand->target;
            return false;
        }
    }
    return true;
}

// Checks that the end is free at some time in its window at which it could be reached.
static bool end_is_vacant(const RouteRequest *request, Interval window, Setback *setback)
{
    const Envelope *envelope = &request->envelope;
    Vec3 end = request->vehicle->end.pose.position;
    double soonest = request->from.time + vec3_distance(request->from.pose.position, end) /
                                              (envelope->fastest + vec3_length(envelope->wind));
    window.low = greatest(window.low, soonest);
    double vacant;
    return window.low > window.high ||
           vacancy_first(&request->surroundings.space, end, window, &vacant, setback) ||
           FAIL_WITHIN(&setback->error, "its end");
}

bool waypoints_list(const RouteRequest *request, WaypointArray *waypoints, SkipArray *skips,
                    Setback *setback)
{
    if (!list_targets(request, waypoints, skips, setback))
        return false;

    const Vehicle *vehicle = request->vehicle;
    double deadline = vehicle_deadline(vehicle);
    bool has_end = vehicle->end.present && !request->arrived;
    if (has_end) {
        if (!waypoints_check(&request->surroundings.space, vehicle->end.pose.position, "its end",
                             setback))
            return false;
        double at = isnan(request->task->arrive_at) ? vehicle->end.at : request->task->arrive_at;
        Interval window = {isnan(at) ? 0 : at, fmin(at, deadline)};
        if (window.low > window.high + ON_TIME)
            return setback_set(setback, CAUSE_BLOCKED,
                               "it must be at its end by %.2f s, so cannot arrive at %.2f s",
                               deadline, at);
        if (!request->airborne && !end_is_vacant(request, window, setback))
            return false;
        ARRAY_PUSH(waypoints, (Waypoint){.kind = WAYPOINT_END,
                                         .target = -1,
                                         .pose = vehicle->end.pose,
                                         .window = window,
                                         .hurried = request->task->hurry});
    } else {
        ARRAY_EACH (Waypoint, waypoint, waypoints)
            waypoint->window.high = least(waypoint->window.high, deadline);
    }
    if (!has_end || vehicle->end.then == ENDING_HOLD)
        ARRAY_PUSH(waypoints,
                   (Waypoint){.kind = WAYPOINT_HOLD, .target = -1, .window = {0, INFINITY}});
    return true;
}

double waypoints_airspeed(const WaypointArray *waypoints, int index, Departure from,
                          const Envelope *envelope)
{
    if (waypoints->items[index].hurried)
        return envelope->fastest;

    // Each later deadline asks for one steady speed from here to there, at which the wind's drift
    // is made up too. The leg's own window is the planner's business.
    double airspeed = envelope->cruise;
    double distance = 0;
    Vec3 place = from.pose.position;
    for (int i = index; i < waypoints->count && waypoints->items[i].kind != WAYPOINT_HOLD; i++) {
        const Waypoint *waypoint = &waypoints->items[i];
        Vec3 line = vec3_sub(waypoint->pose.position, place);
        double slowing =
            envelope->cruise / wind_ground_speed(envelope->wind, vec3_unit(line), envelope->cruise);
        distance += DETOUR_FACTOR * vec3_length(line) * slowing +
                    TURN_RADII * envelope->agility.radius +
                    (envelope->hovers ? square(envelope->cruise) / envelope->acceleration : 0);
        place = waypoint->pose.position;
        if (i > index)
            airspeed =
                greatest(airspeed, distance / greatest(waypoint->window.high - from.time, 1e-9));
        if (waypoint->window.low == waypoint->window.high)
            break;
    }
    return least(airspeed, envelope->fastest);
}

Vec3 waypoints_other_altitude(const Space *space, Vec3 point, int attempt)
{
    Separation rule = space->world->airspace.separation;
    double step = 1.05 * ((rule.layered ? rule.vertical : rule.horizontal) + 2 * space->margin);
    for (int i = attempt; i < attempt + 2; i++) {
        Vec3 other = {point.x, point.y, point.z + (i % 2 ? step : -step)};
        if (clearance_of_point(space, other).barrier == BARRIER_NONE)
            return other;
    }
    return point;
}

// The first of the waypoints whose legs bear on when one is reached: those since the last set time.
static int first_bearing_on(const WaypointArray *waypoints, int index)
{
    while (index > 0 &&
           waypoints->items[index - 1].window.low < waypoints->items[index - 1].window.high)
        index--;
    return index;
}

int waypoints_hurry(WaypointArray *waypoints, int index)
{
    int first = -1;
    for (int i = index - 1; i >= first_bearing_on(waypoints, index); i--) {
        if (!waypoints->items[i].hurried)
            first = i;
        waypoints->items[i].hurried = true;
    }
    return first;
}

int waypoints_spare(const WaypointArray *waypoints, int index, bool late)
{
    // Look among those that bear on it, and at the set time before them, and only then further
    // back.
    int chosen = -1;
    double cheapest = INFINITY;
    int first = late ? first_bearing_on(waypoints, index) - 1 : index;
    for (int i = index - 1; i >= 0 && (i >= first || chosen < 0); i--) {
        const Waypoint *waypoint = &waypoints->items[i];
        Vec3 next = waypoint[1].pose.position;
        double added = vec3_distance(waypoint->pose.position, next);
        if (i > 0)
            added += vec3_distance(waypoint[-1].pose.position, waypoint->pose.position) -
                     vec3_distance(waypoint[-1].pose.position, next);
        double price = waypoint->benefit / (greatest(added, 0) + 1);
        if (waypoint->optional && price < cheapest) {
            cheapest = price;
            chosen = i;
        }
    }
    return chosen;
}

void waypoints_remove(WaypointArray *waypoints, int index)
{
    for (int i = index + 1; i < waypoints->count; i++)
        waypoints->items[i - 1] = waypoints->items[i];
    waypoints->count--;
}

void waypoints_blame(const Waypoint *waypoint, const TargetArray *targets, Error *error)
{
    if (waypoint->kind == WAYPOINT_TARGET)
        error_prefix(error, "target %s", targets->items[waypoint->target].id);
    else
        error_prefix(error, "%s", waypoint->kind == WAYPOINT_END ? "its end" : "its hold");
}
