#include "coordinator/mission/consult.h"

#include "agent/planning/route/route.h"
#include "coordinator/mission/contact/claims.h"

static Answer plan_here(Mission *mission, int vehicle, Assignment assignment)
{
    const Scenario *scenario = mission->scenario;
    Member *member = &mission->members[vehicle];
    if (!member->random)
        member->random = route_random(scenario->seed, vehicle);
    RouteRequest request = route_request(&scenario->vehicles.items[vehicle],
                                         &mission->envelopes[vehicle], &scenario->world);
    request.targets = &scenario->targets;
    request.task = &assignment.task;
    request.surroundings.vehicle = vehicle;
    request.surroundings.reservations = assignment.probe ? NULL : &mission->ledger.reservations;
    request.random = member->random;

    Proposal proposal = {.serial = ++member->serial,
                         .basis = mission->ledger.version,
                         .switch_time = request.from.time,
                         .margin = request.envelope.margin};
    Setback setback;
    if (route_plan(&request, &proposal.plan, &setback))
        return (Answer){.planned = true, .proposal = proposal};
    return (Answer){.reason = setback.error,
                    .earliest = setback.earliest,
                    .target = setback.target,
                    .crowded = setback.cause == CAUSE_FLEET};
}

static bool is_answer(const Mission *mission, const Message *message)
{
    return message->kind == MESSAGE_PROPOSAL
               ? claims_are_known(mission, &message->proposal.plan)
               : message->kind == MESSAGE_REFUSAL &&
                     message->refusal.target < mission->scenario->targets.count;
}

static bool is_confirmation(const Mission *mission, const Message *message)
{
    (void)mission;
    return message->kind == MESSAGE_CONFIRMATION && message->confirmation.switched;
}

// Waits for the message that is expected of an agent, and refuses any other.
static bool await(Mission *mission, int vehicle,
                  bool (*is_expected)(const Mission *, const Message *), Message *message,
                  Error *error)
{
    while (crew_receive(mission->crew, vehicle, message, error)) {
        if (is_expected(mission, message))
            return true;
        mission_refuse(mission, vehicle, "it is not the answer that was asked for");
        message_free(message);
    }
    return false;
}

bool consult_plan(Mission *mission, int vehicle, Assignment assignment, Answer *answer,
                  Error *error)
{
    *answer = (Answer){0};
    if (!mission->crew) {
        *answer = plan_here(mission, vehicle, assignment);
        return true;
    }

    Message message = {.kind = MESSAGE_ASSIGNMENT, .assignment = assignment};
    if (!crew_send(mission->crew, vehicle, &message, error) ||
        !await(mission, vehicle, is_answer, &message, error))
        return false;
    if (message.kind == MESSAGE_PROPOSAL) {
        *answer = (Answer){.planned = true, .proposal = message.proposal};
        return true;
    }
    Refusal refusal = message.refusal;
    *answer = (Answer){
        .earliest = refusal.earliest, .target = refusal.target, .crowded = refusal.crowded};
    error_format(&answer->reason, "%s", refusal.reason);
    message_free(&message);
    return true;
}

bool consult_accept(Mission *mission, int vehicle, Proposal *proposal, Error *error)
{
    MailArray mail = {0};
    Verdict verdict = ledger_propose(&mission->ledger, vehicle, proposal, &mail);
    plan_free(&mission->members[vehicle].plan);
    mission->members[vehicle].plan = proposal->plan;
    proposal->plan = (Plan){0};
    if (!mission_post(mission, &mail, error))
        return false;
    if (!verdict.accepted)
        return FAIL(error, "%s planned against a ledger that was out of date",
                    mission_vehicle_id(mission, vehicle));

    // Before the launch no verdict comes too late, so the confirmation only has to come.
    ledger_confirm(&mission->ledger, vehicle, (Confirmation){proposal->serial, true}, &mail);
    if (!mission_post(mission, &mail, error))
        return false;
    if (!mission->crew)
        return true;
    Message message;
    return await(mission, vehicle, is_confirmation, &message, error);
}

bool consult_reject(Mission *mission, int vehicle, Proposal *proposal, Error *error)
{
    plan_free(&proposal->plan);
    Message message = {MESSAGE_VERDICT, .verdict = {proposal->serial, false, -1}};
    return !mission->crew || crew_send(mission->crew, vehicle, &message, error);
}
