#include "agent/planning/route/waypoints.h"

#include "agent/planning/sensing/passes.h"
#include "agent/planning/timing/flypast.h"
#include "agent/planning/timing/vacancy.h"

#define SAME_ENTRY 1e-6 // m and rad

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

static bool same_pass(const Pass *a, const Pass *b)
{
    bool same_course =
        isnan(a->entry.yaw) ? isnan(b->entry.yaw) : fabs(a->entry.yaw - b->entry.yaw) < SAME_ENTRY;
    return same_course && vec3_distance(a->entry.position, b->entry.position) < SAME_ENTRY &&
           a->turn == b->turn && a->airspeed == b->airspeed;
}

// Adds the passes that a target has, other than the chosen one. Fails if it is left with none.
static bool add_passes(Waypoint *waypoint, const RouteRequest *request, Error *error)
{
    Space space = request->surroundings.space;
    space.altitudes = leg_space(space.world, &request->envelope).altitudes;
    PassArray passes = {0};
    passes_generate((Viewer){request->vehicle, &request->envelope, &space},
                    &request->targets->items[waypoint->target], &passes, error);
    ARRAY_EACH (const Pass, pass, &passes)
        if (!waypoint->chosen || !same_pass(pass, waypoint->passes.items))
            ARRAY_PUSH(&waypoint->passes, *pass);
    ARRAY_FREE(&passes);
    waypoint->complete = true;
    return waypoint->passes.count > 0;
}

void waypoints_widen(Waypoint *waypoint, const RouteRequest *request)
{
    Error ignored;
    if (!waypoint->complete)
        add_passes(waypoint, request, &ignored);
}

// Gives a target's waypoint its first passes, and the pose that the legs before it look ahead to.
static bool offer_passes(Waypoint *waypoint, const Errand *errand, const RouteRequest *request,
                         Error *error)
{
    bool fixed = errand->chosen && request->targets->items[errand->target].partners > 0;
    waypoint->chosen =
        errand->chosen && flypast_is_clear(&request->surroundings.space, &errand->pass, error);
    waypoint->complete = fixed;
    if (waypoint->chosen)
        ARRAY_PUSH(&waypoint->passes, errand->pass);
    else if (fixed || !add_passes(waypoint, request, error))
        return false;

    waypoint->pose = waypoint->passes.items[0].entry;
    if (waypoint->passes.count > 1) {
        Vec3 sum = {0};
        ARRAY_EACH (const Pass, pass, &waypoint->passes)
            sum = vec3_add(sum, pass->entry.position);
        waypoint->pose = (Pose){vec3_scale(sum, 1.0 / waypoint->passes.count), NAN, 0};
    }
    return true;
}

static bool comes_after(const Target *target, int first)
{
    ARRAY_EACH (const int, before, &target->after)
        if (*before == first)
            return true;
    return false;
}

// Fails if a target comes after one that is left out.
static bool may_follow(const TargetArray *targets, int target, const SkipArray *skips, Error *error)
{
    ARRAY_EACH (const Skip, skip, skips)
        if (comes_after(&targets->items[target], skip->target))
            return FAIL(error, "it comes after target %s, which is left out",
                        targets->items[skip->target].id);
    return true;
}

// Marks the errands whose targets are required, or come before one that is. The caller frees it.
static bool *find_needed(const RouteRequest *request)
{
    const ErrandArray *errands = &request->task->errands;
    bool *needed = memory_allocate((size_t)errands->count + 1, sizeof *needed);
    for (int i = errands->count - 1; i >= 0; i--) {
        const Target *target = &request->targets->items[errands->items[i].target];
        needed[i] |= target->required && !target->strip.present; // a search may spare a strip
        for (int before = 0; before < i && needed[i]; before++)
            needed[before] |= comes_after(target, errands->items[before].target);
    }
    return needed;
}

static bool list_target(const RouteRequest *request, const Errand *errand, bool needed,
                        WaypointArray *waypoints, SkipArray *skips, Setback *setback)
{
    const Target *target = &request->targets->items[errand->target];
    Waypoint waypoint = {
        .kind = WAYPOINT_TARGET,
        .target = errand->target,
        .window = errand->window,
        .free_by = INFINITY,
        .dwell = target->dwell,
        .leg = target->leg,
        .benefit = target_benefit(target, greatest(target->opens, request->from.time)),
        .any_altitude = !target->sensing.present && !target->strip.present && target->partners == 0,
        .optional = !needed,
        .hurried = request->task->hurry};
    Error error;
    if (may_follow(request->targets, errand->target, skips, &error) &&
        offer_passes(&waypoint, errand, request, &error)) {
        ARRAY_PUSH(waypoints, waypoint);
        return true;
    }
    ARRAY_FREE(&waypoint.passes);
    if (waypoint.optional || request->airborne) {
        ARRAY_PUSH(skips, (Skip){errand->target, text_copy(error.message)});
        return true;
    }
    setback_set(setback, CAUSE_BLOCKED, "target %s: %s", target->id, error.message);
    setback->target = errand->target;
    return false;
}

static bool list_targets(const RouteRequest *request, WaypointArray *waypoints, SkipArray *skips,
                         Setback *setback)
{
    const ErrandArray *errands = &request->task->errands;
    bool *needed = find_needed(request);
    bool listed = true;
    for (int i = 0; i < errands->count && listed; i++)
        listed = list_target(request, &errands->items[i], needed[i], waypoints, skips, setback);
    free(needed);
    return listed;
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
        PassArray point = {0};
        ARRAY_PUSH(&point, (Pass){.entry = vehicle->end.pose});
        ARRAY_PUSH(waypoints, (Waypoint){.kind = WAYPOINT_END,
                                         .target = -1,
                                         .pose = vehicle->end.pose,
                                         .passes = point,
                                         .chosen = true,
                                         .complete = true,
                                         .window = window,
                                         .free_by = INFINITY,
                                         .hurried = request->task->hurry});
    } else {
        ARRAY_EACH (Waypoint, waypoint, waypoints)
            waypoint->free_by = deadline;
    }
    if (!has_end || vehicle->end.then == ENDING_HOLD)
        ARRAY_PUSH(waypoints,
                   (Waypoint){.kind = WAYPOINT_HOLD, .target = -1, .window = {0, INFINITY}});
    return true;
}

void waypoints_drop(WaypointArray *waypoints, int index, const char *reason,
                    const TargetArray *targets, SkipArray *skips)
{
    ARRAY_PUSH(skips, (Skip){waypoints->items[index].target, text_copy(reason)});
    ARRAY_FREE(&waypoints->items[index].passes);
    for (int i = index + 1; i < waypoints->count; i++)
        waypoints->items[i - 1] = waypoints->items[i];
    waypoints->count--;

    for (int i = index; i < waypoints->count && waypoints->items[i].kind == WAYPOINT_TARGET; i++) {
        Error error;
        if (!may_follow(targets, waypoints->items[i].target, skips, &error)) {
            waypoints_drop(waypoints, i, error.message, targets, skips);
            return;
        }
    }
}

void waypoints_free(WaypointArray *waypoints)
{
    ARRAY_EACH (Waypoint, waypoint, waypoints)
        ARRAY_FREE(&waypoint->passes);
    ARRAY_FREE(waypoints);
}

void waypoints_blame(const Waypoint *waypoint, const TargetArray *targets, Error *error)
{
    if (waypoint->kind == WAYPOINT_TARGET)
        error_prefix(error, "target %s", targets->items[waypoint->target].id);
    else
        error_prefix(error, "%s", waypoint->kind == WAYPOINT_END ? "its end" : "its hold");
}
