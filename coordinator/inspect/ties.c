// The ties between visits: several views at once, `after`, `leg` and `route`.
#include "coordinator/inspect/inspection.h"
#include "core/base/angle.h"

#define VIEW_ANGLE_SLACK radians(0.05) // forgiven for the last decimals of a time

static const Target *target_of(const Inspection *inspection, int index)
{
    return &inspection->scenario->targets.items[index];
}

static const Vehicle *vehicle_of(const Inspection *inspection, const Visit *visit)
{
    return &inspection->scenario->vehicles.items[visit->vehicle];
}

static Vec3 sight_of(const Inspection *inspection, const Visit *visit)
{
    return vec3_sub(polyline_position(&inspection->lines[visit->vehicle], visit->time),
                    target_of(inspection, visit->target)->position);
}

static char *pair_fault(const Inspection *inspection, const Visit *a, const Visit *b)
{
    const char *first = vehicle_of(inspection, a)->id, *second = vehicle_of(inspection, b)->id;
    if (a->vehicle == b->vehicle)
        return text_format("%s claims it more than once", first);
    if (fabs(a->time - b->time) > 2 * inspect_time_slack(inspection))
        return text_format("%s and %s view it %.2f s apart", first, second,
                           fabs(a->time - b->time));
    if (inspection->lines[a->vehicle].count == 0 || inspection->lines[b->vehicle].count == 0)
        return NULL;

    double angle = vec3_angle_between(sight_of(inspection, a), sight_of(inspection, b));
    double needed = target_of(inspection, a->target)->view_angle;
    if (angle < needed - (inspection->confirming ? 0 : VIEW_ANGLE_SLACK))
        return text_format("%s and %s view it %.1f degrees apart; the least is %.1f", first, second,
                           degrees(angle), degrees(needed));
    return NULL;
}

static char *views_fault(const Inspection *inspection, const Visit *visit)
{
    int views = 0, needed = target_of(inspection, visit->target)->partners + 1;
    ARRAY_EACH (const Visit, other, &inspection->outcome->visits) {
        if (other->target != visit->target)
            continue;
        views++;
        char *fault = other != visit ? pair_fault(inspection, visit, other) : NULL;
        if (fault)
            return fault;
    }
    if (views != needed)
        return text_format("it has %d view%s and needs %d", views, views == 1 ? "" : "s", needed);
    return NULL;
}

static char *after_fault(const Inspection *inspection, const Visit *visit)
{
    ARRAY_EACH (const int, index, &target_of(inspection, visit->target)->after) {
        const Target *first = target_of(inspection, *index);
        const Visit *done = outcome_first_visit(inspection->outcome, *index);
        if (!done)
            return text_format("it must come after %s, which is not visited", first->id);
        if (visit->time < done->time + first->dwell - inspect_time_slack(inspection))
            return text_format("it starts at %.2f s, before %s is done at %.2f s", visit->time,
                               first->id, done->time + first->dwell);
    }
    return NULL;
}

// Where a target is in a vehicle's route; -1 if it is not.
static int place_in_route(const Vehicle *vehicle, int target)
{
    for (int i = 0; i < vehicle->route.count; i++)
        if (vehicle->route.items[i] == target)
            return i;
    return -1;
}

// A route's order stands even when another vehicle has taken over its targets.
static char *route_fault(const Inspection *inspection, const Visit *visit)
{
    const Vehicle *own = vehicle_of(inspection, visit);
    if (own->routed && place_in_route(own, visit->target) < 0)
        return text_format("it is not on the route of %s", own->id);

    ARRAY_EACH (const Vehicle, vehicle, &inspection->scenario->vehicles) {
        const Visit *before = NULL;
        for (int i = place_in_route(vehicle, visit->target) - 1; i >= 0 && !before; i--)
            before = outcome_first_visit(inspection->outcome, vehicle->route.items[i]);
        if (before && before->time > visit->time)
            return text_format("the route of %s has it after %s", vehicle->id,
                               target_of(inspection, before->target)->id);
    }
    return NULL;
}

static char *leg_fault(const Inspection *inspection, const Visit *visit)
{
    const Vehicle *vehicle = vehicle_of(inspection, visit);
    double leg = target_of(inspection, visit->target)->leg;
    if (leg == 0)
        return NULL;

    // A picture that was missed in flight leaves no time to count the next leg from.
    int place = place_in_route(vehicle, visit->target);
    if (inspection->outcome->flown && place > 0 &&
        !outcome_first_visit(inspection->outcome, vehicle->route.items[place - 1]))
        return NULL;

    double since = vehicle->start.time;
    ARRAY_EACH (const Visit, other, &inspection->outcome->visits)
        if (other->vehicle == visit->vehicle && other->time < visit->time)
            since = greatest(since, other->time + target_of(inspection, other->target)->dwell);
    if (fabs(visit->time - since - leg) > inspect_time_slack(inspection))
        return text_format("the leg of %s to it takes %.2f s, not %g s", vehicle->id,
                           visit->time - since, leg);
    return NULL;
}

char *inspect_ties(const Inspection *inspection, const Visit *visit)
{
    char *fault = views_fault(inspection, visit);
    fault = fault ? fault : after_fault(inspection, visit);
    fault = fault ? fault : route_fault(inspection, visit);
    return fault ? fault : leg_fault(inspection, visit);
}
