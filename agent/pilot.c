#include "agent/pilot.h"

#include "agent/gaze.h"
#include "agent/progress.h"
#include "agent/tasking.h"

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

Replan pilot_replan(const Pilot *pilot, const Task *task, double now)
{
    const Briefing *briefing = &pilot->briefing;
    RouteRequest request = route_request(&briefing->vehicle, &pilot->envelope, &briefing->world);
    request.targets = &briefing->targets;
    request.task = task;
    if (pilot->duty.active) {
        static const Task idle = {.arrive_at = NAN};
        request.vehicle = &pilot->duty.roamer;
        request.task = &idle;
    }
    request.surroundings.vehicle = briefing->index;
    request.surroundings.reservations = &pilot->picture.reservations;
    request.random = pilot->random;
    return (Replan){.request = request,
                    .hazards = &pilot->picture.hazards,
                    .intruders = &pilot->picture.intruders,
                    .flying = &pilot->claim.flying,
                    .now = now,
                    .switch_time = now + SWITCH_DELAY};
}

// Takes note that the latest proposal is now the plan being flown.
static bool adopt(Pilot *pilot, Port *port, Error *error)
{
    pilot->recovery.diverted = pilot->purpose == PURPOSE_DIVERSION;
    if (!pilot->recovery.diverted)
        pilot->recovery.since = NAN;
    const Claim *claim = &pilot->claim;
    return port_fly(port, claim->serial, claim->proposal.margin, &claim->flying.trajectory,
                    error) &&
           progress_switch(pilot, port, error);
}

bool pilot_propose(Pilot *pilot, Port *port, Proposal proposal, Purpose purpose, Error *error)
{
    double deadline = pilot->launched ? proposal.switch_time - GUIDANCE_LOOK_AHEAD : INFINITY;
    proposal.basis = pilot->picture.version;
    proposal.margin = greatest(proposal.margin, pilot->envelope.margin);
    pilot->purpose = purpose;
    Message message = claim_propose(&pilot->claim, proposal, deadline);
    return port_send(port, &message, error) && (!proposal.emergency || adopt(pilot, port, error));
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
    if (claim_hear(&pilot->claim, verdict, port_time(port), &confirmation) &&
        !confirm(port, confirmation, error))
        return false;
    if (!verdict.accepted)
        pilot->recovery.next_try = pilot->duty.next_plan = 0;
    return pilot->claim.serial == serial || adopt(pilot, port, error);
}

bool pilot_step(void *state, Port *port, Error *error)
{
    Pilot *pilot = state;
    double now = port_time(port);
    Telemetry telemetry = port_telemetry(port);
    if (pilot->claim.serial == 0)
        return FAIL(error, "launched with no plan");
    if (pilot->lost) {
        port_retire(port);
        return true;
    }

    // Steer by the plan that stands.
    Command command = guidance_steer(&pilot->guidance, &telemetry, &pilot->claim.flying.trajectory,
                                     pilot->claim.serial);
    gaze_direct(pilot, now, &command);
    port_command(port, &command);

    // A real vehicle's flight is recorded here, and any vehicle may have left its plan.
    if (pilot->briefing.vehicle.real && !recorder_step(&pilot->recorder, port, &telemetry, error))
        return false;
    if (!stray_step(pilot, port, &telemetry, error))
        return false;
    if (pilot->stray.adrift)
        return true;

    // Say what has been done, or cannot be.
    if (!progress_report(pilot, port, &telemetry, error))
        return false;

    // Keep the plan clear, and only then see to a new task.
    Confirmation withdrawal;
    if (claim_expire(&pilot->claim, now, &withdrawal) && !confirm(port, withdrawal, error))
        return false;
    const Plan *flying = &pilot->claim.flying;
    if (now >= fmax(trajectory_exit_time(&flying->trajectory), flying->finish))
        port_retire(port);
    return duty_step(pilot, port, error) && recovery_step(pilot, port, error) &&
           tasking_step(pilot, port, error);
}

void pilot_free(Pilot *pilot)
{
    message_free(&(Message){.kind = MESSAGE_BRIEFING, .briefing = pilot->briefing});
    random_destroy(pilot->random);
    picture_free(&pilot->picture);
    claim_free(&pilot->claim);
    ARRAY_FREE(&pilot->progress.task.errands);
    ARRAY_FREE(&pilot->offer.task.errands);
    duty_free(&pilot->duty);
    recorder_free(&pilot->recorder);
    witness_free(&pilot->witness);
    *pilot = (Pilot){0};
}
