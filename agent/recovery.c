#include "agent/recovery.h"

#include "agent/pilot.h"

#define FIRST_PATIENCE 1.0 // s before trying again for a route; it doubles each time
#define MOST_PATIENCE 16.0 // s

// Checks the plan against whatever has been heard since it was last checked.
static void review(Pilot *pilot, const Replan *replan)
{
    Recovery *recovery = &pilot->recovery;
    if (!pilot->picture.changed)
        return;
    pilot->picture.changed = false;
    if (isnan(recovery->since) &&
        replan_is_clear(replan, &pilot->claim.flying.trajectory, replan->now, NULL))
        return;
    recovery->since = fmin(recovery->since, replan->now);
    recovery->next_try = replan->now;
    recovery->patience = FIRST_PATIENCE;
}

bool recovery_step(Pilot *pilot, Port *port, Error *error)
{
    if (pilot->claim.pending)
        return true;
    Recovery *recovery = &pilot->recovery;
    Replan replan = pilot_replan(pilot, &pilot->progress.task, port_time(port));
    review(pilot, &replan);

    // Look for a better plan, if one is needed and it is time to.
    const Trajectory *flying = &pilot->claim.flying.trajectory;
    if (isnan(recovery->since) || replan.now < recovery->next_try ||
        replan.switch_time >= trajectory_exit_time(flying))
        return true;
    if (!recovery->diverted && replan_is_clear(&replan, flying, replan.switch_time, NULL)) {
        recovery->since = NAN;
        return true;
    }

    Proposal proposal = {.switch_time = replan.switch_time};
    Setback setback = {0};
    Remedy remedy = replan_remedy(&replan, &proposal.plan, &setback);
    recovery->reason = setback.error;
    recovery->next_try = replan.now + recovery->patience;
    if (replan_is_clear(&replan, flying, replan.now, NULL))
        recovery->patience = least(2 * recovery->patience, MOST_PATIENCE);
    if (remedy == REMEDY_KEEP)
        return true;

    // An evasion cannot wait for a verdict that may be no.
    proposal.emergency = remedy == REMEDY_EVASION;
    return pilot_propose(pilot, port, proposal,
                         remedy == REMEDY_ROUTE ? PURPOSE_ROUTE : PURPOSE_DIVERSION, error);
}
