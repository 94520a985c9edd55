#include "agent/recovery.h"

#include "agent/pilot.h"

#define FIRST_PATIENCE 0.5 // s before trying again for a route; it doubles each time
#define MOST_PATIENCE 16.0 // s
#define REVIEW_PERIOD 1.0  // s between checks against intruders, whose forecasts move on with time
#define HOPE_PERIOD 2.0    // s between tries at making up lost time

// On a slow link, the time to a meeting within which the agent acts alone.
#define LAST_MOMENT 6.0  // s that a manoeuvre needs
#define ROUND_TRIPS 2    // that asking may take, with a refusal
#define BLIND_REACH 25.0 // s, with no link at all; further off, the link may yet come back

// Whether a forecast of an intruder has moved on, or run out, since the plan was last checked.
static bool has_aged(const Pilot *pilot, const Replan *replan)
{
    double next = pilot->recovery.next_review;
    ARRAY_EACH (const Intruder, intruder, replan->intruders)
        if (replan->now >= next && intruder_is_live(intruder, next - REVIEW_PERIOD))
            return true;
    return false;
}

// Checks the plan against whatever has been heard since it was last checked.
static void review(Pilot *pilot, const Replan *replan)
{
    Recovery *recovery = &pilot->recovery;
    if (!pilot->picture.changed && !has_aged(pilot, replan))
        return;
    recovery->next_review = replan->now + REVIEW_PERIOD;
    pilot->picture.changed = false;
    recovery->hopeful = true;
    if (isnan(recovery->since) &&
        replan_is_clear(replan, &pilot->claim.flying.trajectory, replan->now, NULL))
        return;
    recovery->since = fmin(recovery->since, replan->now);
    recovery->next_try = replan->now;
    recovery->patience = FIRST_PATIENCE;
}

bool recovery_is_urgent(const Pilot *pilot, const Replan *replan)
{
    const Link *link = &pilot->link;
    const Trajectory *flying = &replan->flying->trajectory;
    double reach =
        link_is_down(link) ? BLIND_REACH : LAST_MOMENT + ROUND_TRIPS * link_round_trip(link);
    if (!link_is_slow(link) || replan->now >= trajectory_exit_time(flying) ||
        replan->now + reach <= trajectory_start_time(flying))
        return false;
    Trajectory next = {0};
    trajectory_part(flying, replan->now, replan->now + reach, &next);
    bool clear = replan_is_clear(replan, &next, replan->now, NULL);
    trajectory_free(&next);
    return !clear;
}

// Has a replan ask nobody. Whatever it finds is flown at once, as an emergency.
static void go_alone(Replan *replan)
{
    replan->switch_time -= replan->haste;
    replan->haste = 0;
}

// Proposes a plan, unless the time to switch to it has passed while it was being made.
static bool submit(Pilot *pilot, Port *port, const Replan *replan, Proposal proposal,
                   Purpose purpose, Error *error)
{
    double now = port_clock(port);
    if (now + GUIDANCE_LOOK_AHEAD <= proposal.switch_time)
        return pilot_propose(pilot, port, proposal, purpose, error);
    plan_free(&proposal.plan);
    link_overrun(&pilot->link, now - replan->now);
    pilot->recovery.next_try = now;
    pilot->recovery.hopeful = true;
    return true;
}

// A clear plan may be late for the sake of something that has since shrunk or gone.
static bool catch_up(Pilot *pilot, Port *port, const Replan *replan, Error *error)
{
    Recovery *recovery = &pilot->recovery;
    if (!recovery->hopeful || replan->now < recovery->next_hope || link_is_down(&pilot->link))
        return true;
    recovery->hopeful = false;
    recovery->next_hope = replan->now + HOPE_PERIOD;
    Proposal proposal = {.switch_time = replan->switch_time};
    return !replan_catch_up(replan, &proposal.plan) ||
           submit(pilot, port, replan, proposal, PURPOSE_ROUTE, error);
}

void recovery_restart(Recovery *recovery, double now)
{
    recovery->diverted = true;
    recovery->since = recovery->next_try = now;
    recovery->patience = FIRST_PATIENCE;
}

// Looks for a better plan than the one being flown.
static bool remedy(Pilot *pilot, Port *port, const Replan *replan, Error *error)
{
    Recovery *recovery = &pilot->recovery;
    const Trajectory *flying = &pilot->claim.flying.trajectory;
    if (replan->switch_time >= trajectory_exit_time(flying))
        return true;
    if (!recovery->diverted && replan_is_clear(replan, flying, replan->switch_time, NULL)) {
        recovery->since = NAN;
        return true;
    }

    // A hold buys the time for a fuller search, which follows at once.
    Proposal proposal = {.switch_time = replan->switch_time};
    Setback setback = {0};
    Remedy found = replan_remedy(replan, &proposal.plan, &setback);
    recovery->reason = setback.error;
    recovery->next_try = replan->now + (found == REMEDY_HOLD ? 0 : recovery->patience);
    if (replan_is_clear(replan, flying, replan->now, NULL))
        recovery->patience = least(2 * recovery->patience, MOST_PATIENCE);
    if (found == REMEDY_KEEP)
        return true;

    // An evasion cannot wait for a verdict that may be no.
    proposal.emergency = found == REMEDY_EVASION || replan->haste == 0;
    if (proposal.emergency)
        proposal.switch_time -= replan->haste;
    return submit(pilot, port, replan, proposal,
                  found == REMEDY_ROUTE ? PURPOSE_ROUTE : PURPOSE_DIVERSION, error);
}

bool recovery_step(Pilot *pilot, Port *port, Error *error)
{
    // A verdict is awaited unless there is news that cannot wait for it.
    Recovery *recovery = &pilot->recovery;
    Replan replan = pilot_replan(pilot, &pilot->progress.task, port_time(port));
    replan.haste = link_round_trip(&pilot->link);
    if (pilot->claim.pending) {
        if (!pilot->picture.changed || !recovery_is_urgent(pilot, &replan))
            return true;
        if (!pilot_withdraw(pilot, port, INFINITY, error))
            return false;
    }
    review(pilot, &replan);
    if (isnan(recovery->since))
        return catch_up(pilot, port, &replan, error);
    if (replan.now < recovery->next_try)
        return true;

    // With no link, a vehicle keeps to its reservation while that is safe. One that has had to
    // leave it is no safer in a hold than on its way, if it knows where the others were going.
    bool down = link_is_down(&pilot->link);
    bool astray = recovery->unentered && recovery->diverted && !pilot->blank;
    if ((down && astray) || recovery_is_urgent(pilot, &replan)) {
        go_alone(&replan);
    } else if (down) {
        recovery->next_try = replan.now + REVIEW_PERIOD;
        return true;
    }
    return remedy(pilot, port, &replan, error);
}
