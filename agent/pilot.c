#include "agent/pilot.h"

#include "agent/contact/rejoin.h"
#include "agent/task/gaze.h"
#include "agent/task/progress.h"
#include "agent/task/tasking.h"

bool pilot_brief(Pilot *pilot, Briefing *briefing, Error *error)
{
    pilot->briefing = *briefing;
    *briefing = (Briefing){0};
    const Briefing *own = &pilot->briefing;
    pilot->random = route_random(own->seed, own->index);
    pilot->recovery.since = NAN;
    pilot->notebook.briefed = own->targets.count;
    if (!envelope_derive(&own->vehicle.performance, &own->conditions, &pilot->envelope, error))
        return false;
    pilot->guidance =
        guidance_make(&own->vehicle.performance, &pilot->envelope, &own->world.airspace);
    return true;
}

Replan pilot_replan(const Pilot *pilot, const Task *task, double now)
{
    const Briefing *briefing = &pilot->briefing;
    RouteRequest request = route_request(&briefing->vehicle, &pilot->envelope, &briefing->world);
    request.targets = &briefing->targets;
    request.task = task;
    static const Task idle = {.arrive_at = NAN};
    if (pilot->duty.active)
        request.vehicle = &pilot->duty.roamer;
    if (pilot->duty.active || pilot->obedience.directive.kind != ORDER_RESUME)
        request.task = &idle;
    request.surroundings.vehicle = briefing->index;
    request.surroundings.reservations = &pilot->picture.reservations;
    request.random = pilot->random;
    const Sight *sight = &pilot->sight;
    double lead = link_planning(&pilot->link) + link_round_trip(&pilot->link) + GUIDANCE_LOOK_AHEAD;
    return (Replan){.request = request,
                    .hazards = sight->heeded ? &sight->all_hazards : &pilot->picture.hazards,
                    .intruders = sight->heeded ? &sight->all_intruders : &pilot->picture.intruders,
                    .flying = &pilot->claim.flying,
                    .now = now,
                    .switch_time = now + lead};
}

bool pilot_commit(Pilot *pilot, Port *port, Error *error)
{
    pilot->notebook.due |= outbox_is_due(&pilot->outbox);
    return note_write(pilot, port, error) && outbox_send(&pilot->outbox, port, error);
}

// Takes note that the latest proposal is now the plan being flown.
static void adopt(Pilot *pilot, double now)
{
    Recovery *recovery = &pilot->recovery;
    recovery->diverted = pilot->purpose == PURPOSE_DIVERSION;
    recovery->unentered = pilot->claim.proposal.emergency;
    if (!recovery->diverted)
        recovery->since = NAN;
    obedience_switch(pilot, now);
    progress_switch(pilot, now);
}

bool pilot_steer(const Pilot *pilot, Port *port, Error *error)
{
    const Claim *claim = &pilot->claim;
    return pilot->stray.disowned ||
           port_fly(port, claim->serial, claim->margin, &claim->flying.trajectory, error);
}

// Acts on a change of claim, once it is in the note: flies any new plan, and tells the ledger.
static bool declare(Pilot *pilot, Port *port, bool switched, Message *message, Error *error)
{
    if (switched)
        adopt(pilot, port_time(port));
    if (switched && message->kind == MESSAGE_PROPOSAL)
        message->proposal.plan = pilot->claim.flying;
    pilot->notebook.due |= switched || message->kind == MESSAGE_PROPOSAL;
    return note_write(pilot, port, error) && (!switched || pilot_steer(pilot, port, error)) &&
           port_send(port, message, error) && outbox_send(&pilot->outbox, port, error);
}

bool pilot_propose(Pilot *pilot, Port *port, Proposal proposal, Purpose purpose, Error *error)
{
    double deadline = pilot->launched ? proposal.switch_time - GUIDANCE_LOOK_AHEAD : INFINITY;
    proposal.basis = pilot->picture.version;
    proposal.margin = greatest(proposal.margin, pilot->envelope.margin);
    pilot->purpose = purpose;
    Message message = claim_propose(&pilot->claim, proposal, deadline);
    return declare(pilot, port, proposal.emergency, &message, error);
}

bool pilot_withdraw(Pilot *pilot, Port *port, double time, Error *error)
{
    Message message = {.kind = MESSAGE_CONFIRMATION};
    if (!claim_expire(&pilot->claim, time, &message.confirmation))
        return true;
    pilot->recovery.next_try = pilot->duty.next_plan = 0;
    pilot->recovery.hopeful = true;
    return port_send(port, &message, error);
}

bool pilot_hear(Pilot *pilot, Port *port, Verdict verdict, Error *error)
{
    // A verdict that is too late is one to allow more time for.
    Claim *claim = &pilot->claim;
    double now = port_time(port);
    if (claim->pending && now > claim->deadline) {
        link_miss(&pilot->link);
        pilot->recovery.next_try = pilot->duty.next_plan = 0;
    }
    if (!verdict.accepted)
        pilot->recovery.next_try = pilot->duty.next_plan = 0;
    if (verdict.accepted && verdict.serial == claim->serial)
        pilot->recovery.unentered = false;

    int serial = claim->serial;
    Message message = {.kind = MESSAGE_CONFIRMATION};
    return !claim_hear(claim, verdict, now, &message.confirmation) ||
           declare(pilot, port, claim->serial != serial, &message, error);
}

// Steers by the plan that stands.
static void steer(Pilot *pilot, Port *port, const Telemetry *telemetry)
{
    Command command = guidance_steer(&pilot->guidance, telemetry, &pilot->claim.flying.trajectory,
                                     pilot->claim.serial);
    gaze_direct(pilot, port_time(port), &command);
    port_command(port, &command);
}

// Keeps the plan clear, and only then sees to a new task.
static bool plan_ahead(Pilot *pilot, Port *port, Error *error)
{
    double now = port_time(port);
    if (pilot->claim.pending && now > pilot->claim.deadline)
        link_miss(&pilot->link);
    return pilot_withdraw(pilot, port, now, error) && duty_step(pilot, port, error) &&
           recovery_step(pilot, port, error) && obedience_step(pilot, port, error) &&
           tasking_step(pilot, port, error);
}

// Whether a simulated vehicle has left, and the coordinator has been told all.
static bool is_through(const Pilot *pilot, double now)
{
    const Plan *flying = &pilot->claim.flying;
    return !pilot->briefing.vehicle.real && !pilot->link.awaits_recap &&
           now >= fmax(trajectory_exit_time(&flying->trajectory), flying->finish);
}

bool pilot_step(void *state, Port *port, Error *error)
{
    Pilot *pilot = state;
    double now = port_time(port);
    Telemetry telemetry = port_telemetry(port);
    if (pilot->lost && !pilot->briefing.vehicle.real) {
        port_retire(port);
        return true;
    }

    // Take stock of the link, and of what has come over it or has not.
    link_measure(&pilot->link, now, port_round_trip(port));
    if (pilot->picture.early.count > 0 && !pilot->link.awaits_recap &&
        !rejoin_greet(pilot, port, error))
        return false;
    sight_step(&pilot->sight, &pilot->picture, now, link_is_slow(&pilot->link));
    duty_look(pilot);
    if (pilot->claim.serial > 0)
        steer(pilot, port, &telemetry);

    // A real vehicle's flight is recorded here, and any vehicle may have left its plan.
    if (pilot->briefing.vehicle.real && !recorder_step(&pilot->recorder, port, &telemetry, error))
        return false;
    if (pilot->claim.serial == 0 && !rejoin_strike_out(pilot, now))
        return true;
    if (!stray_step(pilot, port, &telemetry, error))
        return false;
    if (pilot->stray.adrift || pilot->claim.serial == 0)
        return pilot_commit(pilot, port, error);

    // Say what has been done, or cannot be.
    if (!pilot->blank)
        progress_report(pilot, &telemetry, now);
    if (!pilot_commit(pilot, port, error) || !plan_ahead(pilot, port, error))
        return false;
    if (is_through(pilot, now))
        port_retire(port);
    return true;
}

void pilot_free(Pilot *pilot)
{
    message_free(&(Message){.kind = MESSAGE_BRIEFING, .briefing = pilot->briefing});
    random_destroy(pilot->random);
    picture_free(&pilot->picture);
    sight_free(&pilot->sight);
    outbox_free(&pilot->outbox);
    ARRAY_FREE(&pilot->notebook.sky);
    claim_free(&pilot->claim);
    ARRAY_FREE(&pilot->progress.task.errands);
    ARRAY_FREE(&pilot->offer.task.errands);
    duty_free(&pilot->duty);
    recorder_free(&pilot->recorder);
    witness_free(&pilot->witness);
    *pilot = (Pilot){0};
}
