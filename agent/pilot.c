#include "agent/pilot.h"

#include "agent/progress.h"

// A new plan parts from the old one no sooner than the sum of these and guidance's look-ahead.
#define PLANNING_DELAY 0.2 // s allowed for planning
#define ROUND_TRIP 0.2     // s allowed for the ledger's verdict

#define FIRST_PATIENCE 1.0 // s before trying again for a route; it doubles each time
#define MOST_PATIENCE 16.0 // s
#define GIVE_UP 180.0      // s without a route, after which the vehicle stays in its hold

bool pilot_brief(Pilot *pilot, Briefing *briefing, Error *error)
{
    pilot->briefing = *briefing;
    *briefing = (Briefing){0};
    const Briefing *own = &pilot->briefing;
    pilot->random = route_random(own->seed, own->index);
    pilot->recovery.since = NAN;
    if (!envelope_derive(&own->vehicle.performance, &own->conditions, &pilot->envelope, error))
        return false;
    pilot->guidance =
        guidance_make(&own->vehicle.performance, &pilot->envelope, &own->world.airspace);
    return true;
}

static RouteRequest request_of(const Pilot *pilot)
{
    const Briefing *briefing = &pilot->briefing;
    RouteRequest request = route_request(&briefing->vehicle, &pilot->envelope, &briefing->world);
    request.targets = &briefing->targets;
    request.task = &pilot->progress.task;
    request.surroundings.vehicle = briefing->index;
    request.surroundings.reservations = &pilot->picture.reservations;
    request.random = pilot->random;
    return request;
}

static bool propose(Pilot *pilot, Port *port, Proposal proposal, double deadline, Error *error)
{
    proposal.basis = pilot->picture.version;
    proposal.margin = pilot->envelope.margin;
    Message message = claim_propose(&pilot->claim, proposal, deadline);
    return port_send(port, &message, error);
}

bool pilot_assign(Pilot *pilot, Port *port, Assignment *assignment, Error *error)
{
    ARRAY_FREE(&pilot->progress.task.errands);
    pilot->progress.task = assignment->task;
    assignment->task = (Task){0};
    RouteRequest request = request_of(pilot);
    if (assignment->probe)
        request.surroundings.reservations = NULL;

    Proposal proposal = {.switch_time = request.from.time};
    Setback setback;
    pilot->recovery.proposed_route = true;
    if (route_plan(&request, &proposal.plan, &setback))
        return propose(pilot, port, proposal, INFINITY, error);
    Refusal refusal = {setback.error.message, setback.earliest, setback.target,
                       setback.cause == CAUSE_FLEET};
    return port_send(port, &(Message){.kind = MESSAGE_REFUSAL, .refusal = refusal}, error);
}

// Takes note that the latest proposal is now the plan being flown.
static void adopt(Pilot *pilot)
{
    if (!pilot->launched)
        progress_drop_skipped(&pilot->progress, &pilot->claim.flying);
    pilot->recovery.diverted = !pilot->recovery.proposed_route;
    if (!pilot->recovery.diverted)
        pilot->recovery.since = NAN;
}

static bool confirm(Port *port, Confirmation confirmation, Error *error)
{
    return port_send(port, &(Message){.kind = MESSAGE_CONFIRMATION, .confirmation = confirmation},
                     error);
}

bool pilot_hear(Pilot *pilot, Port *port, Verdict verdict, Error *error)
{
    int serial = pilot->claim.serial;
    Confirmation confirmation;
    bool answer = claim_hear(&pilot->claim, verdict, port_time(port), &confirmation);
    if (pilot->claim.serial != serial)
        adopt(pilot);
    else if (!verdict.accepted)
        pilot->recovery.next_try = 0;
    return !answer || confirm(port, confirmation, error);
}

static Replan replan_of(const Pilot *pilot, double now)
{
    return (Replan){.request = request_of(pilot),
                    .hazards = &pilot->picture.hazards,
                    .flying = &pilot->claim.flying,
                    .now = now,
                    .switch_time = now + PLANNING_DELAY + ROUND_TRIP + GUIDANCE_LOOK_AHEAD};
}

// Checks the plan against whatever has been heard since it was last checked.
static void review(Pilot *pilot, double now)
{
    Recovery *recovery = &pilot->recovery;
    if (!pilot->picture.changed || pilot->claim.pending)
        return;
    pilot->picture.changed = false;
    Replan replan = replan_of(pilot, now);
    if (isnan(recovery->since) &&
        replan_is_clear(&replan, &pilot->claim.flying.trajectory, now, NULL))
        return;
    recovery->since = fmin(recovery->since, now);
    recovery->next_try = now;
    recovery->patience = FIRST_PATIENCE;
}

// Looks for a better plan, if one is needed and it is time to, and proposes it.
static bool recover(Pilot *pilot, Port *port, double now, Error *error)
{
    Recovery *recovery = &pilot->recovery;
    Replan replan = replan_of(pilot, now);
    const Trajectory *flying = &pilot->claim.flying.trajectory;
    if (isnan(recovery->since) || pilot->claim.pending || now < recovery->next_try ||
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
    pilot->picture.revised = false;
    recovery->next_try = now + recovery->patience;
    if (replan_is_clear(&replan, flying, now, NULL))
        recovery->patience = least(2 * recovery->patience, MOST_PATIENCE);
    if (remedy == REMEDY_KEEP)
        return true;

    // An evasion cannot wait for a verdict that may be no.
    recovery->proposed_route = remedy == REMEDY_ROUTE;
    proposal.emergency = remedy == REMEDY_EVASION;
    if (!propose(pilot, port, proposal, replan.switch_time - GUIDANCE_LOOK_AHEAD, error))
        return false;
    if (proposal.emergency)
        adopt(pilot);
    return true;
}

// Tries again for the targets that a hazard had cost, now that its estimate has changed.
static bool regain(Pilot *pilot, Port *port, double now, Error *error)
{
    Replan replan = replan_of(pilot, now);
    if (!pilot->picture.revised || pilot->claim.pending || !isnan(pilot->recovery.since) ||
        replan.switch_time >= pilot->claim.flying.finish)
        return true;
    pilot->picture.revised = false;
    int skipped = progress_count_skipped(&pilot->progress, &pilot->claim.flying);
    Proposal proposal = {.switch_time = replan.switch_time};
    if (skipped == 0 || !replan_regain(&replan, skipped, &proposal.plan))
        return true;
    pilot->recovery.proposed_route = true;
    return propose(pilot, port, proposal, replan.switch_time - GUIDANCE_LOOK_AHEAD, error);
}

// Whether the vehicle has waited in a hold for a way on for as long as it is going to.
static bool is_stuck(const Pilot *pilot, double now)
{
    const Recovery *recovery = &pilot->recovery;
    return recovery->diverted && !pilot->progress.finished && now > recovery->since + GIVE_UP &&
           now >= pilot->claim.flying.trajectory.hold_time;
}

bool pilot_step(void *state, Port *port, Error *error)
{
    Pilot *pilot = state;
    double now = port_time(port);
    Telemetry telemetry = port_telemetry(port);
    if (pilot->claim.serial == 0)
        return FAIL(error, "launched with no plan");

    // Steer by the plan that stands.
    Command command = guidance_steer(&pilot->guidance, &telemetry, &pilot->claim.flying.trajectory,
                                     pilot->claim.serial);
    port_command(port, &command);

    // Say what has been done, or cannot be.
    if (!progress_report(pilot, port, telemetry.aloft, error) ||
        (is_stuck(pilot, now) && !progress_give_up(pilot, port, error)))
        return false;
    if (now >= trajectory_exit_time(&pilot->claim.flying.trajectory)) {
        port_retire(port);
        return true;
    }

    // Keep the plan clear.
    Confirmation withdrawal;
    if (claim_expire(&pilot->claim, now, &withdrawal) && !confirm(port, withdrawal, error))
        return false;
    review(pilot, now);
    return recover(pilot, port, now, error) && regain(pilot, port, now, error);
}

void pilot_free(Pilot *pilot)
{
    message_free(&(Message){.kind = MESSAGE_BRIEFING, .briefing = pilot->briefing});
    random_destroy(pilot->random);
    reservations_free(&pilot->picture.reservations);
    ARRAY_FREE(&pilot->picture.hazards);
    claim_free(&pilot->claim);
    ARRAY_FREE(&pilot->progress.task.errands);
    *pilot = (Pilot){0};
}
