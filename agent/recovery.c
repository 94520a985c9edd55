#include "agent/recovery.h"

#include "agent/pilot.h"

#define FIRST_PATIENCE 0.5 // s before trying again for a route; it doubles each time
#define MOST_PATIENCE 16.0 // s
#define REVIEW_PERIOD 1.0  // s between checks against intruders, whose forecasts move on with time
#define HOPE_PERIOD 2.0    // s between tries at making up lost time

// Whether a forecast of an intruder has moved on, or run out, since the plan was last checked.
static bool has_aged(const Pilot *pilot, double now)
{
    double next = pilot->recovery.next_review;
    ARRAY_EACH (const Intruder, intruder, &pilot->picture.intruders)
        if (now >= next && intruder_is_live(intruder, next - REVIEW_PERIOD))
            return true;
    return false;
}

// Checks the plan against whatever has been heard since it was last checked.
static void review(Pilot *pilot, const Replan *replan)
{
    Recovery *recovery = &pilot->recovery;
    if (!pilot->picture.changed && !has_aged(pilot, replan->now))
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

// A clear plan may be late for the sake of something that has since shrunk or gone.
static bool catch_up(Pilot *pilot, Port *port, const Replan *replan, Error *error)
{
    Recovery *recovery = &pilot->recovery;
    if (!recovery->hopeful || replan->now < recovery->next_hope)
        return true;
    recovery->hopeful = false;
    recovery->next_hope = replan->now + HOPE_PERIOD;
    Proposal proposal = {.switch_time = replan->switch_time};
    return !replan_catch_up(replan, &proposal.plan) ||
           pilot_propose(pilot, port, proposal, PURPOSE_ROUTE, error);
}

void recovery_restart(Recovery *recovery, double now)
{
    recovery->diverted = true;
    recovery->since = recovery->next_try = now;
    recovery->patience = FIRST_PATIENCE;
}

bool recovery_step(Pilot *pilot, Port *port, Error *error)
{
    if (pilot->claim.pending)
        return true;
    Recovery *recovery = &pilot->recovery;
    Replan replan = pilot_replan(pilot, &pilot->progress.task, port_time(port));
    replan.haste = ROUND_TRIP;
    review(pilot, &replan);
    if (isnan(recovery->since))
        return catch_up(pilot, port, &replan, error);

    // Look for a better plan, if one is needed and it is time to.
    const Trajectory *flying = &pilot->claim.flying.trajectory;
    if (replan.now < recovery->next_try || replan.switch_time >= trajectory_exit_time(flying))
        return true;
    if (!recovery->diverted && replan_is_clear(&replan, flying, replan.switch_time, NULL)) {
        recovery->since = NAN;
        return true;
    }

    // A hold buys the time for a fuller search, which follows at once.
    Proposal proposal = {.switch_time = replan.switch_time};
    Setback setback = {0};
    Remedy remedy = replan_remedy(&replan, &proposal.plan, &setback);
    recovery->reason = setback.error;
    recovery->next_try = replan.now + (remedy == REMEDY_HOLD ? 0 : recovery->patience);
    if (replan_is_clear(&replan, flying, replan.now, NULL))
        recovery->patience = least(2 * recovery->patience, MOST_PATIENCE);
    if (remedy == REMEDY_KEEP)
        return true;

    // An evasion cannot wait for a verdict that may be no.
    proposal.emergency = remedy == REMEDY_EVASION;
    if (proposal.emergency)
        proposal.switch_time -= replan.haste;
    return pilot_propose(pilot, port, proposal,
                         remedy == REMEDY_ROUTE ? PURPOSE_ROUTE : PURPOSE_DIVERSION, error);
}
