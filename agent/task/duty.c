#include "agent/task/duty.h"

#include "agent/pilot.h"
#include "agent/planning/watch/pursuit.h"

#define RETRY 1.0         // s after finding no plan
#define WELL_IN_RANGE 0.8 // of a camera's range, for it to see what is round the cue too

static void begin(Pilot *pilot, double now)
{
    Duty *duty = &pilot->duty;
    duty->active = true;
    duty->near = INFINITY;
    duty->next_plan = now;
    duty->roamer = pilot->briefing.vehicle;
    duty->roamer.end = (End){.pose.yaw = NAN, .at = NAN, .by = INFINITY, .then = ENDING_HOLD};
    duty->roamer.endurance = INFINITY;
    pilot->notebook.due = true;
}

// The plan being flown only leads to a hold, and recovery knows what to do about that.
static void stand_down(Pilot *pilot, double now)
{
    pilot->duty.active = false;
    if (pilot->purpose != PURPOSE_OFFER)
        pilot->purpose = PURPOSE_DIVERSION;
    pilot->notebook.due = true;
    recovery_restart(&pilot->recovery, now);
}

void duty_obey(Pilot *pilot, WatchOrder *order, double now)
{
    Duty *duty = &pilot->duty;
    const Briefing *briefing = &pilot->briefing;
    int slot = watch_order_slot(order, briefing->index);
    bool serves = slot >= 0 && now < order->team.items[slot].leave &&
                  order->team.items[slot].cameras.count > 0;

    // The coordinator awaits a new finish from any vehicle that it has called, however late.
    if (slot >= 0)
        pilot->progress.finished = false;
    bool own = duty->active && order->subject.watch == duty->order.subject.watch;
    if (order->subject.time < duty->order.subject.time || (!serves && !own))
        return;
    duty_free(duty);
    duty->order = *order;
    *order = (WatchOrder){0};
    if (!serves) {
        stand_down(pilot, now);
        return;
    }

    // The station is chosen once for each task.
    const WatchOrder *latest = &duty->order;
    Station station = duty->focus.station;
    if (!own) {
        begin(pilot, now);
        station = station_choose(&latest->team.items[slot].cameras, &pilot->envelope,
                                 &briefing->world, latest->task.cue.z, latest->task.comm_range);
    }
    ARRAY_EACH (const Camera, camera, &latest->team.items[slot].cameras)
        if (vec3_distance(pilot->guidance.position, latest->task.cue) <
            WELL_IN_RANGE * camera->range)
            duty->near = least(duty->near, now);
    duty->focus = focus_make(latest, briefing->index, station, duty->near);
}

void duty_look(Pilot *pilot)
{
    Duty *duty = &pilot->duty;
    const Subject *own = &pilot->sight.subject, *told = &duty->order.subject;
    if (!duty->active || !pilot->sight.heeded || !own->found || own->watch != told->watch ||
        (told->found && own->seen <= told->seen))
        return;
    WatchOrder order = duty->order;
    order.subject = *own;
    duty->focus = focus_make(&order, pilot->briefing.index, duty->focus.station, duty->near);
}

// The next time for this vehicle to plan. The team takes turns, so that their claims seldom cross.
static double next_turn(const Focus *focus, double now, double life)
{
    double phase = life * focus->slot / focus->slots;
    return phase + life * floor((now - phase) / life + 1.5) - TICK / 2;
}

bool duty_step(Pilot *pilot, Port *port, Error *error)
{
    Duty *duty = &pilot->duty;
    double now = port_time(port);
    const Trajectory *flying = &pilot->claim.flying.trajectory;
    if (duty->active && now >= duty->order.team.items[duty->focus.slot].leave)
        stand_down(pilot, now);
    if (!duty->active || pilot->claim.pending || link_is_down(&pilot->link))
        return true;

    // News that blocks the plan is met with a new one, before recovery would turn to a hold.
    Replan replan = pilot_replan(pilot, &pilot->progress.task, now);
    if (pilot->picture.changed && isnan(pilot->recovery.since)) {
        pilot->picture.changed = !replan_is_clear(&replan, flying, now, NULL);
        duty->next_plan = pilot->picture.changed ? now : duty->next_plan;
    }
    if (now < duty->next_plan || replan.switch_time >= trajectory_exit_time(flying) ||
        recovery_is_urgent(pilot, &replan))
        return true;

    Proposal proposal = {.switch_time = replan.switch_time};
    double life;
    if (!pursuit_plan(&replan, &duty->order, &duty->focus, &proposal.plan, &life)) {
        duty->next_plan = now + RETRY;
        return true;
    }
    duty->next_plan = next_turn(&duty->focus, now, life);
    return pilot_propose(pilot, port, proposal, PURPOSE_DUTY, error);
}

void duty_free(Duty *duty)
{
    message_free(&(Message){MESSAGE_WATCH_ORDER, .watch_order = duty->order});
    duty->order = (WatchOrder){0};
}
