// Whether each flight starts and ends where, when and how the scenario says.
#include "coordinator/inspect/inspection.h"

#include "core/base/angle.h"

#include <string.h>

#define START_REACH 0.01               // m from the start position
#define FLOWN_END_REACH 10.0           // m from the end position, for an airframe under guidance
#define EXACT_COURSE_SLACK radians(1)  // rad
#define FLOWN_COURSE_SLACK radians(20) // rad
#define LAST_ROW_SLACK 0.001           // s that an arrival may follow the last row by
#define VANISHING_SLACK 1.0            // s that the last row may precede the mission's end by

double inspect_loss_time(const Inspection *inspection, int vehicle)
{
    ARRAY_EACH (const Incident, incident, &inspection->scenario->truth.incidents)
        if (inspection->outcome->flown && incident->kind == INCIDENT_LOSE &&
            incident->vehicle == vehicle && incident->time <= inspection->scenario->truth.duration)
            return incident->time;

    // One that went with an earlier `skein run` is known only as far as that had recorded it.
    const Flight *flight = &inspection->outcome->sorties.items[vehicle].flight;
    ARRAY_EACH (const Event, event, &inspection->outcome->events)
        if (event->vehicle == vehicle && strcmp(event->kind, "loss") == 0)
            return flight->count > 0 ? ARRAY_LAST(flight).time : 0;
    return INFINITY;
}

// How far the wind can turn a vehicle's course from its heading.
static double crab_angle(const Inspection *inspection, const Performance *performance)
{
    double wind = vec3_length(inspection->wind) + INSPECTION_GUST_SIGMAS * inspection->gust +
                  vec3_distance(inspection->wind, inspection->scenario->forecast);
    return wind == 0 ? 0 : wind < performance->slowest ? asin(wind / performance->slowest) : PI;
}

// Judges the position at a start or an end, and the course over the interval that adjoins it.
static void judge_pose(const Inspection *inspection, int index, bool at_start, double time,
                       double reach)
{
    const Vehicle *vehicle = &inspection->scenario->vehicles.items[index];
    const Polyline *line = &inspection->lines[index];
    const char *rule = at_start ? "start" : "end";
    Pose pose = at_start ? vehicle->start.pose : vehicle->end.pose;
    double miss = vec3_distance(polyline_position(line, time), pose.position);
    if (miss > reach) {
        outcome_add_violation(inspection->outcome, rule, at_start, index, time,
                              "%s is %.2f m from its %s at %.2f s", vehicle->id, miss, rule, time);
        return;
    }

    double radius = vehicle->performance.turn_radius;
    double spacing = outcome_spacing(inspection->outcome);
    double from = at_start ? time : time - spacing;
    Vec3 chord = vec3_sub(polyline_position(line, from + spacing), polyline_position(line, from));
    if (isnan(pose.yaw) || radius == 0 || vec3_length(chord) < START_REACH)
        return;

    // The vehicle may have turned all along the chord.
    double airspeed = line->samples[polyline_find(line, from)].speed;
    Inspection own = inspect_weather(inspection, index);
    double most = greatest(vec3_length(chord), airspeed * spacing) / radius +
                  crab_angle(&own, &vehicle->performance) +
                  (inspection->exact ? EXACT_COURSE_SLACK : FLOWN_COURSE_SLACK);
    double angle = vec3_angle_between(chord, vec3_from_angles(pose.yaw, pose.pitch));
    if (angle > most)
        outcome_add_violation(inspection->outcome, rule, at_start, index, time,
                              "%s is %.1f degrees off the direction of its %s at %.2f s",
                              vehicle->id, degrees(angle), rule, time);
}

static void judge_start(const Inspection *inspection, int index)
{
    const Vehicle *vehicle = &inspection->scenario->vehicles.items[index];
    double first = polyline_times(&inspection->lines[index]).low;
    if (fabs(first - vehicle->start.time) > INSPECTION_ROUNDING)
        outcome_add_violation(inspection->outcome, "start", true, index, first,
                              "%s first appears at %.3f s; it starts at %g s", vehicle->id, first,
                              vehicle->start.time);
    else if (!inspect_is_real(inspection, index))
        judge_pose(inspection, index, true, first, START_REACH);
}

// A vehicle that does not exit stays in the airspace, and so in the record, to the very end or
// until it is lost.
static void judge_presence(const Inspection *inspection, int index, double mission_end)
{
    const Vehicle *vehicle = &inspection->scenario->vehicles.items[index];
    bool exits = vehicle->end.present && vehicle->end.then == ENDING_EXIT &&
                 !isnan(inspection->outcome->sorties.items[index].arrival);
    double last = polyline_times(&inspection->lines[index]).high;
    double loss = inspect_loss_time(inspection, index);
    if (last > loss + VANISHING_SLACK)
        outcome_add_violation(inspection->outcome, "rows", true, index, last,
                              "%s flies until %.1f s; it is lost at %g s", vehicle->id, last, loss);
    else if (!exits && last < least(mission_end, loss) - VANISHING_SLACK)
        outcome_add_violation(inspection->outcome, "rows", true, index, last,
                              "%s vanishes at %.1f s; the mission ends at %.1f s", vehicle->id,
                              last, mission_end);
}

// Whether an operator gave a vehicle an order before it arrived, which excuses the time.
static bool was_redirected(const Outcome *outcome, int index)
{
    return outcome_last_order(outcome, index, outcome->sorties.items[index].arrival) != NULL;
}

static void judge_arrival(const Inspection *inspection, int index)
{
    Outcome *outcome = inspection->outcome;
    const Vehicle *vehicle = &inspection->scenario->vehicles.items[index];
    const Polyline *line = &inspection->lines[index];
    double time = outcome->sorties.items[index].arrival;
    Interval aloft = polyline_times(line);
    if (isnan(time) || time < aloft.low - LAST_ROW_SLACK || time > aloft.high + LAST_ROW_SLACK) {
        outcome_add_violation(outcome, "end", false, index, NAN, "%s does not reach its end",
                              vehicle->id);
        return;
    }

    double reach = inspection->exact ? INSPECTION_SLACK : FLOWN_END_REACH;
    judge_pose(inspection, index, false, time, reach + polyline_leeway(line, time));
    if (was_redirected(outcome, index))
        return;
    if (fabs(time - vehicle->end.at) > inspection->time_tolerance)
        outcome_add_violation(outcome, "arrival", false, index, time,
                              "%s arrives at %.3f s; it is due at %g s", vehicle->id, time,
                              vehicle->end.at);
    if (time > vehicle->end.by + inspection->time_tolerance)
        outcome_add_violation(outcome, "deadline", false, index, time,
                              "%s arrives at %.3f s; it is due by %g s", vehicle->id, time,
                              vehicle->end.by);
}

// A vehicle's work, which is its visits and its arrival, must fit in its endurance.
static void judge_endurance(const Inspection *inspection, int index)
{
    const Vehicle *vehicle = &inspection->scenario->vehicles.items[index];
    if (isinf(vehicle->endurance))
        return;
    double finish = fmax(vehicle->start.time, inspection->outcome->sorties.items[index].arrival);
    ARRAY_EACH (const Visit, visit, &inspection->outcome->visits)
        if (visit->vehicle == index)
            finish = greatest(finish, visit->time);

    double aloft = finish - vehicle->start.time;
    if (aloft > vehicle->endurance + inspection->time_tolerance)
        outcome_add_violation(inspection->outcome, "endurance", true, index, finish,
                              "%s finishes after %.2f s aloft; its endurance is %g s", vehicle->id,
                              aloft, vehicle->endurance);
}

static void judge_together(const Inspection *inspection)
{
    const Sortie *sorties = inspection->outcome->sorties.items;
    const VehicleArray *vehicles = &inspection->scenario->vehicles;
    int first = -1, last = -1;
    for (int i = 0; i < vehicles->count; i++) {
        if (!vehicles->items[i].end.present || isnan(sorties[i].arrival) ||
            was_redirected(inspection->outcome, i))
            continue;
        if (first < 0 || sorties[i].arrival < sorties[first].arrival)
            first = i;
        if (last < 0 || sorties[i].arrival > sorties[last].arrival)
            last = i;
    }

    double spread = first < 0 ? 0 : sorties[last].arrival - sorties[first].arrival;
    if (spread > 2 * inspection->time_tolerance)
        outcome_add_violation(inspection->outcome, "together", false, -1, sorties[last].arrival,
                              "%s arrives %.3f s after %s; all are to arrive together",
                              vehicles->items[last].id, spread, vehicles->items[first].id);
}

void inspect_endpoints(const Inspection *inspection)
{
    const VehicleArray *vehicles = &inspection->scenario->vehicles;
    double mission_end = inspection->outcome->duration;
    for (int i = 0; i < vehicles->count; i++)
        if (inspection->lines[i].count > 0)
            mission_end = greatest(mission_end, polyline_times(&inspection->lines[i]).high);

    for (int i = 0; i < vehicles->count; i++) {
        if (inspection->lines[i].count == 0)
            continue;
        judge_start(inspection, i);
        judge_presence(inspection, i, mission_end);
        const Instruction *order = outcome_last_order(inspection->outcome, i, INFINITY);
        bool excused =
            isnan(inspection->outcome->sorties.items[i].arrival) &&
            (inspect_loss_time(inspection, i) < INFINITY || (order && order->kind == ORDER_HOLD));
        if (vehicles->items[i].end.present && !excused)
            judge_arrival(inspection, i);
        judge_endurance(inspection, i);
    }
    if (inspection->scenario->arrive_together)
        judge_together(inspection);
}
