#include "coordinator/mission/operator/overview.h"

#include "coordinator/mission/live/readiness.h"
#include "coordinator/mission/operator/orders.h"
#include "core/fleet/errands.h"

#define QUIET 2.0      // s unheard that are worth showing, well before the targets lapse
#define LEAST_TUBE 0.5 // m, for a flight with no margin

static void set_activity(Synopsis *synopsis, Activity activity, char *remark)
{
    synopsis->activity = activity;
    synopsis->remark = remark;
}

static void describe_waiting(const Mission *mission, int vehicle, Synopsis *synopsis)
{
    char *awaited = mission->scenario->vehicles.items[vehicle].real
                        ? readiness_awaited(mission, vehicle, clock_steady())
                        : NULL;
    set_activity(synopsis, ACTIVITY_WAITING,
                 awaited ? text_format("it must %s", awaited) : text_copy("ready for the launch"));
    free(awaited);
}

// What there is to say of the order that stands for a vehicle, as a new string; or NULL.
static char *order_remark(const Mission *mission, int vehicle)
{
    const Instruction *latest = outcome_last_order(mission->outcome, vehicle, INFINITY);
    if (latest && isnan(latest->heard))
        return text_format("it has yet to confirm the order to %s", order_name(latest->kind));
    if (!latest || latest->kind != ORDER_HOLD)
        return NULL;
    const Vehicle *craft = &mission->scenario->vehicles.items[vehicle];
    const Plan *plan = &mission->members[vehicle].plan;
    double left = craft->start.time + craft->endurance - mission->time;
    if (plan->visits.count > 0 || plan->arrival > mission->time)
        return text_copy("it has yet to find a hold");
    return isfinite(left) ? text_format("%.0f s of endurance left", left) : NULL;
}

static char *control_remark(const Mission *mission, int vehicle)
{
    char remark[SLOT_SIZE + 1] = {0};
    slot_read(&mission->venue->board.header->berths[vehicle].remark, remark, SLOT_SIZE);
    return text_copy(remark);
}

// The most pressing thing that is true of a vehicle in flight.
static void describe_flying(const Mission *mission, int vehicle, Authority authority,
                            Synopsis *synopsis)
{
    const Member *member = &mission->members[vehicle];
    double start = mission->scenario->vehicles.items[vehicle].start.time;
    double tube = greatest(mission->envelopes[vehicle].margin, LEAST_TUBE);
    bool finished = !isnan(member->finish) && !orders_detain(mission, vehicle);
    bool gone = finished && mission->time >= trajectory_exit_time(&member->plan.trajectory);
    OrderKind order = orders_directive(mission, vehicle).kind;
    if (member->lost || gone)
        set_activity(synopsis, member->lost ? ACTIVITY_LOST : ACTIVITY_FINISHED, NULL);
    else if (member->contact.silent || synopsis->silence >= QUIET)
        set_activity(synopsis, ACTIVITY_SILENT, order_remark(mission, vehicle));
    else if (authority != AUTHORITY_AGENT)
        set_activity(synopsis, authority == AUTHORITY_PILOT ? ACTIVITY_PILOT : ACTIVITY_ASTRAY,
                     control_remark(mission, vehicle));
    else if (synopsis->deviation > tube)
        set_activity(synopsis, ACTIVITY_ASTRAY, text_copy("it has left its plan"));
    else if (order == ORDER_HOLD)
        set_activity(synopsis, ACTIVITY_HOLDING, order_remark(mission, vehicle));
    else if (mission->time < start)
        set_activity(synopsis, ACTIVITY_WAITING, text_format("it starts at %g s", start));
    else if (finished)
        set_activity(synopsis, ACTIVITY_FINISHED, NULL);
    else if (order == ORDER_RECALL)
        set_activity(synopsis, ACTIVITY_RECALLED, order_remark(mission, vehicle));
    else
        set_activity(synopsis, member->watching ? ACTIVITY_TRACKING : ACTIVITY_FLYING,
                     order_remark(mission, vehicle));
}

static void find_next_visit(const Mission *mission, const Member *member, Synopsis *synopsis)
{
    ARRAY_EACH (const Visit, visit, &member->plan.visits) {
        if (!errands_find(&member->task.errands, visit->target))
            continue;
        synopsis->target = text_copy(mission->scenario->targets.items[visit->target].id);
        synopsis->due = visit->time;
        return;
    }
}

static Synopsis synopsis_of(const Mission *mission, int vehicle)
{
    const Member *member = &mission->members[vehicle];
    const Berth *berth = &mission->venue->board.header->berths[vehicle];
    Telemetry telemetry;
    slot_read(&berth->telemetry, &telemetry, sizeof telemetry);
    Synopsis synopsis = {.id = text_copy(mission_vehicle_id(mission, vehicle)),
                         .located = telemetry.aloft && !member->lost,
                         .speed = NAN,
                         .deviation = NAN,
                         .due = NAN,
                         .clock_error = NAN,
                         .silence = mission->launched ? crew_silence(mission->crew, vehicle) : NAN};
    if (berth->real && berth->heard > 0 && isfinite(telemetry.clock_error))
        synopsis.clock_error = telemetry.clock_error;
    if (berth->real && berth->heard > 0)
        synopsis.silence = fmax(synopsis.silence, clock_steady() - berth->heard);
    if (synopsis.located) {
        synopsis.position = telemetry.position;
        synopsis.speed = vec3_length(telemetry.velocity);
    }
    if (synopsis.located && mission->launched) {
        Motion planned = trajectory_motion(&member->plan.trajectory, telemetry.time);
        synopsis.deviation = vec3_distance(planned.pose.position, telemetry.position);
    }

    find_next_visit(mission, member, &synopsis);
    if (mission->launched)
        describe_flying(mission, vehicle, telemetry.authority, &synopsis);
    else
        describe_waiting(mission, vehicle, &synopsis);
    return synopsis;
}

Message overview_make(const Mission *mission, const Tower *tower)
{
    Overview overview = {text_copy(mission->scenario->name), .time = mission->time};
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++)
        ARRAY_PUSH(&overview.vehicles, synopsis_of(mission, vehicle));
    ARRAY_EACH (const Record, record, &mission->roster.records) {
        overview.done += record->fate == FATE_DONE;
        overview.skipped += record->fate == FATE_UNASSIGNED || record->fate == FATE_SHELVED ||
                            record->fate == FATE_ABANDONED;
    }
    overview.open = mission->scenario->targets.count - overview.done - overview.skipped;

    if (tower) {
        overview.phase = tower->over ? MISSION_OVER : MISSION_FLYING;
        hazards_estimates(tower->discoveries.hazards, &overview.hazards);
        ARRAY_EACH (const Intrusion, intrusion, &tower->intrusions.known)
            if (intruder_is_live(&intrusion->intruder, mission->time))
                ARRAY_PUSH(&overview.intruders, intrusion->intruder);
    }
    return (Message){MESSAGE_OVERVIEW, .overview = overview};
}
